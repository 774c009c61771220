//! The flags. Help, completions and the man page all come from here.

use std::ops::Range;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueHint};

use super::parse;
use crate::engine::{EngineChoice, Language};
use crate::export::Depth;
use crate::picture::{Size, View};
use crate::scene::Settings;
use crate::term::{ColorMode, Glyphs, PixelChoice, Rate};

const EXAMPLES: &str = "\
Examples:
  fbmtui                                    Moving clouds; press ? for the keys
  fbmtui new mine.rhai                      Start a scene of your own
  fbmtui mine.rhai                          Run it; it reloads when saved
  fbmtui ridge --set octaves=8              A bundled scene, with a parameter set
  fbmtui render warp -o wall.png --size 3840x2160
  fbmtui doctor                             Ask why the picture is slow or dull";

const RENDER_EXAMPLES: &str = "\
Examples:
  fbmtui render clouds -o clouds.png --size 3840x2160 --samples 2
  fbmtui render mountains -o height.png --show height --normalize --depth 16
  fbmtui render fire -o fire.gif --size 320x240 --duration 3 --fps 20
  fbmtui render clouds -o frame-%04d.png --duration 10 --frames 0..150
  fbmtui render clouds -o - --duration 10 | ffmpeg -i - -pix_fmt yuv420p \\
    -vf 'scale=2*ceil(iw/2):2*ceil(ih/2):out_color_matrix=bt709' \\
    -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 clouds.mp4";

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
    /// Run scripts and report their errors
    Check(Check),
    /// Measure each engine's speed on a scene
    Bench(Bench),
    /// Start a new scene file
    New(New),
    /// Name the bundled scenes
    List,
    /// Print a scene as a self-contained fragment shader
    Shader(Shader),
    /// Report on the adapters, the processor and the terminal
    Doctor,
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
}

#[derive(Args)]
pub struct Set {
    /// Set a parameter; may be repeated
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = parse::setting)]
    pub pairs: Vec<(String, String)>,
}

impl Set {
    pub fn settings(&self) -> Settings {
        self.pairs.iter().cloned().collect()
    }
}

#[derive(Args)]
pub struct Viewpoint {
    /// The time to start at, in seconds
    #[arg(long, value_name = "T", default_value = "0", allow_hyphen_values = true, value_parser = parse::within(-1e12, 1e12))]
    pub time: f64,
    /// Magnification about the centre
    #[arg(long, value_name = "Z", default_value = "1", allow_negative_numbers = true, value_parser = parse::within(View::ZOOMS.0, View::ZOOMS.1))]
    pub zoom: f64,
    /// Move the centre, in the units of `pos`
    #[arg(long, value_name = "X,Y", default_value = "0,0", allow_hyphen_values = true, value_parser = parse::point)]
    pub pan: [f64; 2],
}

impl Viewpoint {
    pub fn view(&self) -> View {
        View {
            zoom: self.zoom,
            pan: self.pan,
        }
    }
}

/// Values by name, each with its help.
fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    rows: [(&'static str, T, &'static str); N],
) -> impl TypedValueParser<Value = T> {
    let names = rows.map(|(name, _, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(names).map(move |chosen| {
        rows.iter()
            .find(|(name, ..)| *name == chosen)
            .unwrap_or(&rows[0])
            .1
    })
}

fn engines() -> impl TypedValueParser<Value = EngineChoice> {
    one_of([
        (
            "auto",
            EngineChoice::Auto,
            "wgpu where it serves well, otherwise the CPU engine",
        ),
        ("gpu", EngineChoice::Gpu, "wgpu alone"),
        ("cpu", EngineChoice::Cpu, "The SIMD CPU engine alone"),
    ])
}

fn languages() -> impl TypedValueParser<Value = Language> {
    one_of([
        ("wgsl", Language::Wgsl, "For WebGPU and wgpu"),
        (
            "glsl",
            Language::Glsl,
            "GLSL ES 3.00, for WebGL 2 and OpenGL",
        ),
    ])
}

/// `auto`, or one of the named values.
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
    /// A script file, or a bundled scene's name
    #[arg(default_value = "clouds", value_hint = ValueHint::FilePath)]
    pub scene: PathBuf,
    #[command(flatten)]
    pub set: Set,
    #[command(flatten)]
    pub viewpoint: Viewpoint,
    /// What draws the picture
    #[arg(long, default_value = "auto", value_parser = engines())]
    pub engine: EngineChoice,
    /// N×N samples a pixel [default: 2, or 1 with real pixels]
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = parse::count(1, 8))]
    pub samples: Option<usize>,
    /// Start paused
    #[arg(long)]
    pub paused: bool,
    /// Frames a second, at most
    #[arg(long, value_name = "N", default_value = "30", allow_negative_numbers = true, value_parser = parse::within(0.1, 240.0))]
    pub fps: f64,
    /// Fill every cell with the picture
    #[arg(long)]
    pub no_panels: bool,
    /// The colours that the terminal can show
    #[arg(long, default_value = "auto", value_parser = or_auto(ColorMode::ALL, ColorMode::name))]
    pub color: std::option::Option<ColorMode>,
    /// The glyphs that the terminal can show
    #[arg(long, default_value = "auto", value_parser = or_auto(Glyphs::ALL, Glyphs::name))]
    pub glyphs: std::option::Option<Glyphs>,
    /// Start with real pixels, not half blocks; `auto` asks the terminal [default: FBMTUI_PIXELS, or off]
    #[arg(long, value_parser = PossibleValuesParser::new(PixelChoice::ALL.map(PixelChoice::name)).map(|name| PixelChoice::named(&name).unwrap_or_default()))]
    pub pixels: Option<PixelChoice>,
    /// Error allowed in a moving picture, in 8-bit levels
    #[arg(long, value_name = "N", default_value = "3", allow_negative_numbers = true, value_parser = parse::count(0, 255))]
    pub tolerance: usize,
    /// A cap on traffic, such as 2mbit or 500kbit
    #[arg(long, value_name = "RATE", allow_hyphen_values = true, value_parser = parse::rate)]
    pub bandwidth: Option<Rate>,
}

#[derive(Args)]
pub struct Render {
    /// A script file, or a bundled scene's name
    #[arg(value_hint = ValueHint::FilePath)]
    pub scene: PathBuf,
    /// A .png, .exr, .npy, .r16, .raw, .gif or .y4m file; a name with %04d for numbered frames; or - for Y4M
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: PathBuf,
    /// Width and height in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", allow_hyphen_values = true, value_parser = parse::size)]
    pub size: Size,
    #[command(flatten)]
    pub set: Set,
    #[command(flatten)]
    pub viewpoint: Viewpoint,
    /// Where `mouse` is; the centre by default
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = parse::point)]
    pub mouse: Option<[f64; 2]>,
    /// What draws the picture
    #[arg(long, default_value = "auto", value_parser = engines())]
    pub engine: EngineChoice,
    /// N×N samples a pixel
    #[arg(long, value_name = "N", default_value = "1", allow_negative_numbers = true, value_parser = parse::count(1, 8))]
    pub samples: usize,
    /// Bits for each channel of a PNG
    #[arg(long, default_value = "8", value_parser = PossibleValuesParser::new(["8", "16"]).map(|bits| if bits == "8" { Depth::Eight } else { Depth::Sixteen }))]
    pub depth: Depth,
    /// Draw one of the script's top-level variables
    #[arg(long, value_name = "NAME")]
    pub show: Option<String>,
    /// Stretch the values to the format's range
    #[arg(long)]
    pub normalize: bool,
    /// Stretch these values to the format's range, so that separate files agree
    #[arg(long, value_name = "LOW,HIGH", conflicts_with = "normalize", allow_hyphen_values = true, value_parser = parse::range)]
    pub range: Option<crate::picture::Range>,
    /// The rectangle of `pos` to draw, with the first and last pixels on its edges
    #[arg(long, value_name = "X0,Y0,X1,Y1", conflicts_with_all = ["zoom", "pan"], allow_hyphen_values = true, value_parser = parse::region)]
    pub region: Option<crate::picture::Region>,
    /// Make the animation end where it began
    #[arg(long = "loop")]
    pub loops: bool,
    /// Seconds of animation
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true, value_parser = parse::within(1e-3, 1e7))]
    pub duration: Option<f64>,
    /// Frames a second of animation
    #[arg(long, value_name = "N", default_value = "30", allow_negative_numbers = true, value_parser = parse::within(0.01, 1000.0))]
    pub fps: f64,
    /// Only the frames from A up to, but not including, B; the first is 0
    #[arg(long, value_name = "A..B", allow_hyphen_values = true, value_parser = parse::frames)]
    pub frames: Option<Range<u64>>,
}

#[derive(Args)]
pub struct Check {
    /// Script files, or bundled scenes' names
    #[arg(required = true, value_name = "SCENE", value_hint = ValueHint::FilePath)]
    pub scenes: Vec<PathBuf>,
    #[command(flatten)]
    pub set: Set,
}

#[derive(Args)]
pub struct Bench {
    /// A script file, or a bundled scene's name
    #[arg(value_hint = ValueHint::FilePath)]
    pub scene: PathBuf,
    /// Width and height in pixels
    #[arg(long, value_name = "WxH", default_value = "1920x1080", allow_hyphen_values = true, value_parser = parse::size)]
    pub size: Size,
    /// Threads for the CPU engine; one for each core by default
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = parse::count(1, 1024))]
    pub threads: Option<usize>,
    /// The engine to measure; `auto` measures all there are
    #[arg(long, default_value = "auto", value_parser = engines())]
    pub engine: EngineChoice,
    #[command(flatten)]
    pub set: Set,
}

#[derive(Args)]
pub struct New {
    /// The file to make; an existing one is never replaced
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// Start from a copy of this scene
    #[arg(long, value_name = "SCENE", value_hint = ValueHint::FilePath)]
    pub from: Option<PathBuf>,
}

#[derive(Args)]
pub struct Shader {
    /// A script file, or a bundled scene's name
    #[arg(value_hint = ValueHint::FilePath)]
    pub scene: PathBuf,
    /// The shading language
    #[arg(long, default_value = "wgsl", value_parser = languages())]
    pub lang: Language,
    #[command(flatten)]
    pub set: Set,
}
