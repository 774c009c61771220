//! The commands and their flags. Help, completions and the man page are all made from these.

use std::ops::Range;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueHint};

use super::parse;
use crate::control::OscAddress;
use crate::engine::{EngineChoice, Language};
use crate::export::Depth;
use crate::field::Pointer;
use crate::picture::{self, Region, Size, View};
use crate::scene::{Settings, ShaderOptions};
use crate::term::{ColorMode, Glyphs, PixelMode, Rate};

pub const EXAMPLES: &str = "\
Examples:
  fbmtui                                    Show moving clouds; press ? for help
  fbmtui new mine.rhai                      Start a scene of your own
  fbmtui mine.rhai                          Run it; it reloads when saved
  fbmtui clouds.frag                        Run a GLSL shader in the same way
  fbmtui ripples.frag photo.jpg             Give a shader an image
  fbmtui smoke.json                         Run what Shadertoy has exported
  fbmtui ridge --set octaves=8              Run a bundled scene with 8 octaves
  fbmtui mine.rhai --perform --osc 9000     Play to an audience, with a controller
  fbmtui render warp -o wall.png --size 3840x2160
  fbmtui doctor                             See why the picture is slow or dull";

const RENDER_EXAMPLES: &str = "\
Examples:
  fbmtui render clouds -o clouds.png --size 3840x2160 --samples 2
  fbmtui render mountains -o height.png --show height --normalize --depth 16
  fbmtui render fire -o fire.gif --size 320x240 --duration 3 --fps 20
  fbmtui render clouds -o frame-%04d.png --duration 10 --frames 0..150
  fbmtui render clouds -o - --duration 10 | ffmpeg -i - -pix_fmt yuv420p \\
    -vf 'scale=2*ceil(iw/2):2*ceil(ih/2):out_color_matrix=bt709,
      setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1' \\
    clouds.mp4";

/// Live-code fractal noise in a terminal
#[derive(Parser)]
#[command(name = "fbmtui", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true, args_override_self = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub live: Live,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write a scene to an image, an array or an animation
    #[command(after_help = RENDER_EXAMPLES)]
    Render(Box<Render>),
    /// Run scripts or shaders and report their errors
    Check(Check),
    /// Measure each engine's speed on a scene
    Bench(Bench),
    /// Start a new scene file
    New(New),
    /// List the bundled scenes
    List,
    /// Print a scene as a self-contained fragment shader
    Shader(Shader),
    /// Run a language server for your own editor, on standard input and output
    Lsp(Lsp),
    /// Report on the graphics adapters, the processor and the terminal
    Doctor,
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
}

#[derive(Args)]
pub struct PreprocessorArgs {
    /// Look in this folder too for the files that a shader includes; may be repeated
    #[arg(short = 'I', long = "include", value_name = "DIR", value_hint = ValueHint::DirPath, value_parser = parse::folder)]
    pub include_dirs: Vec<PathBuf>,
    /// Define a macro for a shader, as 1 unless it has a value; may be repeated
    #[arg(short = 'D', long = "define", value_name = "NAME[=VALUE]", value_parser = parse::define)]
    pub defines: Vec<(String, String)>,
}

impl PreprocessorArgs {
    pub fn options(&self) -> ShaderOptions {
        ShaderOptions {
            include_dirs: self.include_dirs.clone(),
            defines: self.defines.clone(),
            textures: Vec::new(),
        }
    }
}

#[derive(Args)]
pub struct ParamArgs {
    /// Set a parameter; may be repeated
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = parse::setting)]
    pub pairs: Vec<(String, String)>,
    #[command(flatten)]
    pub preprocessor: PreprocessorArgs,
    /// Give an image to a shader's sampler; may be repeated
    #[arg(long = "texture", value_name = "NAME=FILE", value_parser = parse::texture)]
    pub textures: Vec<(String, PathBuf)>,
}

impl ParamArgs {
    /// `images` are those that follow the scene's name.
    pub fn settings(&self, images: &[PathBuf]) -> Settings {
        let numbered = (0..)
            .map(|number: usize| number.to_string())
            .zip(images.to_vec());
        let values: Settings = self.pairs.iter().cloned().collect();
        values.with_shader_options(ShaderOptions {
            textures: numbered.chain(self.textures.clone()).collect(),
            ..self.preprocessor.options()
        })
    }
}

#[derive(Args)]
pub struct ViewArgs {
    /// The time to start at, in seconds
    #[arg(long, value_name = "T", default_value = "0", allow_hyphen_values = true, value_parser = parse::coordinate)]
    pub time: f64,
    /// Zoom in on the centre by this factor
    #[arg(long, value_name = "Z", default_value = "1", allow_negative_numbers = true, value_parser = parse::number(View::ZOOMS.0, View::ZOOMS.1))]
    pub zoom: f64,
    /// Move the centre of the view, in the units of `pos`
    #[arg(long, value_name = "X,Y", default_value = "0,0", allow_hyphen_values = true, value_parser = parse::point)]
    pub pan: [f64; 2],
}

impl ViewArgs {
    pub fn view(&self) -> View {
        View {
            zoom: self.zoom,
            pan: self.pan,
        }
    }
}

/// Parses one of some named values. A row holds the name, the value and its help.
fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    rows: [(&'static str, T, &'static str); N],
) -> impl TypedValueParser<Value = T> {
    let names = rows.map(|(name, _, help)| PossibleValue::new(name).help(help));
    let find = move |chosen: String| rows.into_iter().find(|row| row.0 == chosen);
    PossibleValuesParser::new(names).map(move |chosen| find(chosen).unwrap_or(rows[0]).1)
}

fn engines() -> impl TypedValueParser<Value = EngineChoice> {
    let auto = "The GPU where it helps, otherwise the CPU";
    one_of([
        ("auto", EngineChoice::Auto, auto),
        ("gpu", EngineChoice::Gpu, "Only the GPU, through wgpu"),
        ("cpu", EngineChoice::Cpu, "Only the CPU"),
    ])
}

fn languages() -> impl TypedValueParser<Value = Language> {
    let glsl = "GLSL ES 3.00, for WebGL 2 and OpenGL";
    one_of([
        ("wgsl", Language::Wgsl, "For WebGPU and wgpu"),
        ("glsl", Language::Glsl, glsl),
        ("shadertoy", Language::Shadertoy, "GLSL for Shadertoy"),
        ("three", Language::Three, "GLSL for a three.js material"),
    ])
}

/// Parses one of the named values, or `auto` as `None`.
fn or_auto<T: Copy + Send + Sync + 'static, const N: usize>(
    all: [T; N],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = Option<T>> {
    let names = ["auto"].into_iter().chain(all.map(name));
    PossibleValuesParser::new(names)
        .map(move |chosen| all.into_iter().find(|value| name(*value) == chosen))
}

#[derive(Args)]
pub struct Live {
    /// A script, a GLSL shader, Shadertoy's JSON, or a bundled scene's name
    #[arg(default_value = "clouds", value_hint = ValueHint::FilePath)]
    pub scene: PathBuf,
    /// Images for a shader's `iChannel0` or `u_tex0`, and the samplers after it
    #[arg(value_name = "IMAGE", value_hint = ValueHint::FilePath, value_parser = parse::image)]
    pub images: Vec<PathBuf>,
    #[command(flatten)]
    pub set: ParamArgs,
    #[command(flatten)]
    pub viewpoint: ViewArgs,
    /// The engine that draws the picture
    #[arg(long, default_value = "auto", value_parser = engines())]
    pub engine: EngineChoice,
    /// Average N×N samples for each pixel [default: 2, or 1 with real pixels]
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = parse::whole_number(1, 8))]
    pub samples: Option<usize>,
    /// Start paused
    #[arg(long)]
    pub paused: bool,
    /// Draw at most this many frames a second
    #[arg(long, value_name = "N", default_value = "30", allow_negative_numbers = true, value_parser = parse::number(0.1, 240.0))]
    pub fps: f64,
    /// Hide the panels, so that the picture fills the terminal
    #[arg(long)]
    pub no_panels: bool,
    /// Hold edits back until Alt-Enter or a save
    #[arg(long)]
    pub manual: bool,
    /// Play to an audience: hold edits back, hide the panels, and draw no message over the picture
    #[arg(long)]
    pub perform: bool,
    /// Set parameters from lines such as `gain 0.6`, in a file or a named pipe; - is standard input
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub input: Option<PathBuf>,
    /// Set parameters from OSC messages such as `/gain 0.6`; only this machine can send them unless an address is given
    #[arg(long, value_name = "[ADDRESS:]PORT")]
    pub osc: Option<OscAddress>,
    /// The colours that the terminal can show
    #[arg(long, default_value = "auto", value_parser = or_auto(ColorMode::ALL, ColorMode::name))]
    pub color: std::option::Option<ColorMode>,
    /// The characters that the picture is drawn with
    #[arg(long, default_value = "auto", value_parser = or_auto(Glyphs::ALL, Glyphs::name))]
    pub glyphs: std::option::Option<Glyphs>,
    /// Draw real pixels with a graphics protocol, instead of characters; `auto` asks the terminal [default: FBMTUI_PIXELS, or off]
    #[arg(long, value_parser = PossibleValuesParser::new(PixelMode::ALL.map(PixelMode::name)).map(|name| PixelMode::named(&name).unwrap_or_default()))]
    pub pixels: Option<PixelMode>,
    /// The colour error allowed in a moving picture, in 8-bit levels; more saves traffic
    #[arg(long, value_name = "N", default_value = "3", allow_negative_numbers = true, value_parser = parse::whole_number(0, 255))]
    pub tolerance: usize,
    /// Limit the traffic to the terminal, to a rate such as 2mbit or 500kbit
    #[arg(long, value_name = "RATE", allow_hyphen_values = true, value_parser = parse::rate)]
    pub bandwidth: Option<Rate>,
}

#[derive(Args)]
pub struct Render {
    /// A script, a GLSL shader, Shadertoy's JSON, or a bundled scene's name
    #[arg(value_hint = ValueHint::FilePath)]
    pub scene: PathBuf,
    /// Images for a shader's `iChannel0` or `u_tex0`, and the samplers after it
    #[arg(value_name = "IMAGE", value_hint = ValueHint::FilePath, value_parser = parse::image)]
    pub images: Vec<PathBuf>,
    /// The .png, .exr, .npy, .r16, .raw, .gif or .y4m file to write. Put %04d in the name for a file per frame, or give - for Y4M video on standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: PathBuf,
    /// Width and height in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", allow_hyphen_values = true, value_parser = parse::size)]
    pub size: Size,
    #[command(flatten)]
    pub set: ParamArgs,
    #[command(flatten)]
    pub viewpoint: ViewArgs,
    /// Where the mouse is, in the units of `pos`, with its button down; the centre by default
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = parse::point)]
    pub mouse: Option<[f64; 2]>,
    /// All of a shader's `iMouse`, in the units of `pos`
    #[arg(long, value_name = "X,Y,Z,W", allow_hyphen_values = true, value_parser = parse::drag)]
    pub drag: Option<[f64; 4]>,
    /// The engine that draws the picture
    #[arg(long, default_value = "auto", value_parser = engines())]
    pub engine: EngineChoice,
    /// Average N×N samples for each pixel
    #[arg(long, value_name = "N", default_value = "1", allow_negative_numbers = true, value_parser = parse::whole_number(1, 8))]
    pub samples: usize,
    /// Bits for each channel of a PNG
    #[arg(long, default_value = "8", value_parser = PossibleValuesParser::new(["8", "16"]).map(|bits| if bits == "8" { Depth::Eight } else { Depth::Sixteen }))]
    pub depth: Depth,
    /// Draw a top-level variable, or one of a shader's `main`, instead of the picture, as data unless it is a colour
    #[arg(long, value_name = "NAME")]
    pub show: Option<String>,
    /// Map the lowest value to 0 and the highest to 1
    #[arg(long)]
    pub normalize: bool,
    /// Map LOW to 0 and HIGH to 1, so that separate files share one scale
    #[arg(long, value_name = "LOW,HIGH", conflicts_with = "normalize", allow_hyphen_values = true, value_parser = parse::range)]
    pub range: Option<picture::Range>,
    /// The rectangle of `pos` to draw, with the first and last pixels on its edges
    #[arg(long, value_name = "X0,Y0,X1,Y1", conflicts_with_all = ["zoom", "pan"], allow_hyphen_values = true, value_parser = parse::region)]
    pub region: Option<Region>,
    /// Make the animation end where it began
    #[arg(long = "loop")]
    pub seamless: bool,
    /// Write an animation of this many seconds
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true, value_parser = parse::number(1e-3, 1e7))]
    pub duration: Option<f64>,
    /// The animation's frames a second
    #[arg(long, value_name = "N", default_value = "30", allow_negative_numbers = true, value_parser = parse::number(0.01, 1000.0))]
    pub fps: f64,
    /// Write only the frames from A up to, but not including, B; the first is 0
    #[arg(long, value_name = "A..B", allow_hyphen_values = true, value_parser = parse::frames)]
    pub frames: Option<Range<u64>>,
}

impl Render {
    pub fn pointer(&self) -> Pointer {
        let mut pointer = Pointer::held_at(self.mouse);
        pointer.drag = self.drag.unwrap_or(pointer.drag);
        pointer
    }
}

#[derive(Args)]
pub struct Check {
    /// Scripts, GLSL shaders, Shadertoy's JSON, or bundled scenes' names; then any images for the shaders
    #[arg(required = true, value_name = "SCENE", value_hint = ValueHint::FilePath)]
    pub scenes: Vec<PathBuf>,
    #[command(flatten)]
    pub set: ParamArgs,
}

#[derive(Args)]
pub struct Bench {
    /// A script, a GLSL shader, Shadertoy's JSON, or a bundled scene's name
    #[arg(value_hint = ValueHint::FilePath)]
    pub scene: PathBuf,
    /// Images for a shader's `iChannel0` or `u_tex0`, and the samplers after it
    #[arg(value_name = "IMAGE", value_hint = ValueHint::FilePath, value_parser = parse::image)]
    pub images: Vec<PathBuf>,
    /// Width and height in pixels
    #[arg(long, value_name = "WxH", default_value = "1920x1080", allow_hyphen_values = true, value_parser = parse::size)]
    pub size: Size,
    /// Threads for the CPU engine; one for each core by default
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = parse::whole_number(1, 1024))]
    pub threads: Option<usize>,
    /// The engine to measure; `auto` measures both
    #[arg(long, default_value = "auto", value_parser = engines())]
    pub engine: EngineChoice,
    #[command(flatten)]
    pub set: ParamArgs,
}

#[derive(Args)]
pub struct New {
    /// The file to make, in GLSL if it ends in .frag; an existing one is never replaced
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// Start from a copy of this scene; Shadertoy's JSON is unpacked into a file for each tab
    #[arg(long, value_name = "SCENE", value_hint = ValueHint::FilePath)]
    pub from: Option<PathBuf>,
}

#[derive(Args)]
pub struct Shader {
    /// A script, a GLSL shader, Shadertoy's JSON, or a bundled scene's name
    #[arg(value_hint = ValueHint::FilePath)]
    pub scene: PathBuf,
    /// The shading language
    #[arg(long, default_value = "wgsl", value_parser = languages())]
    pub lang: Language,
    #[command(flatten)]
    pub set: ParamArgs,
}

#[derive(Args)]
pub struct Lsp {
    #[command(flatten)]
    pub preprocessor: PreprocessorArgs,
    /// This changes nothing, and is here because some editors pass it
    #[arg(long)]
    pub stdio: bool,
}
