//! What the commands, the library and the live view need from a front end. None of them names one.
//!
//! To add a language, write another [`Language`] and return it from [`Language::of`].

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::document::{Origin, Source, is_json, is_script};
use crate::field::RollingForSize;
pub use crate::glsl::Unpacked;
use crate::glsl::{self, JsonError, Shadertoy};
use crate::scene::assist::{Code, Completions, Help, Outline};
use crate::scene::{Diagnostic, Highlighter, Outcome, Param, Rewritten, Settings};
use crate::script::{self, assist, rewrite, tokens};
use crate::system::Cancel;
use crate::system::shell::CommandLine;

/// Help is looked for in this many of the calls around the cursor.
pub const MAX_OPEN_CALLS: usize = 8;

/// A span of a text, and what should replace it.
type Replacement<T> = (Range<usize>, T);

pub struct Language {
    /// This is its name in Markdown and in editors.
    pub name: &'static str,
    /// New files get this extension.
    pub extension: &'static str,
    /// A new file starts with this text.
    pub template: &'static str,
    /// This is like [`run`], for a caller that may need a script's large loops written out.
    pub run_with: fn(&Source, &Settings, &Cancel, RollingForSize) -> Outcome,
    pub highlight: Highlighter,
    pub code: fn(&str) -> Code<'_>,
    pub outline: fn(&str) -> Outline<'_>,
    /// A cursor is a byte offset, here and below.
    pub completions: fn(&str, usize) -> Option<Completions>,
    /// Takes the text before a built-in name and the name, and returns the manual's entry.
    pub describe: fn(&str, &str) -> Option<Help>,
    /// Whether `a.f(b)` calls `f(a, b)`.
    pub has_methods: bool,
    /// Whether an imported file keeps its names to itself, for `module::name`.
    pub has_modules: bool,
    /// Finds the file that an import names, from the importer's folder and the `-I` folders.
    pub locate: fn(&Path, &str, &[PathBuf]) -> PathBuf,
    /// Changes the last digit of the number at the cursor by some steps.
    pub adjust_number: fn(&str, usize, i32) -> Option<Replacement<String>>,
    /// Writes the adjusted values into the text, as the parameters' starting values. The second
    /// text is the one that the parameters came from.
    pub write_params: fn(&str, &str, &[Param]) -> Rewritten,
    /// Tells whether the line after this one should be indented further.
    pub opens_block: fn(&str) -> bool,
}

const RHAI: Language = Language {
    name: "rhai",
    extension: "rhai",
    template: include_str!("script/template.rhai"),
    run_with: run_script,
    highlight: assist::highlight,
    completions: assist::completions,
    code: assist::code,
    outline: assist::outline,
    describe: assist::describe,
    has_methods: true,
    has_modules: true,
    locate: script::locate_import,
    adjust_number: rewrite::adjust_number,
    write_params: |text, _, params| rewrite::write_params(text, params),
    opens_block: |line| tokens::code(line).last().is_some_and(|it| it.text == "{"),
};

pub const GLSL: Language = Language {
    name: "glsl",
    extension: "frag",
    template: include_str!("glsl/template.frag"),
    run_with: run_shader,
    highlight: glsl::assist::highlight,
    completions: glsl::assist::completions,
    code: glsl::assist::code,
    outline: glsl::assist::outline,
    describe: |_, name| glsl::assist::describe(name),
    has_methods: false,
    has_modules: false,
    locate: glsl::locate_include,
    adjust_number: glsl::assist::adjust_number,
    write_params: glsl::write_params,
    opens_block: glsl::assist::opens_block,
};

/// The editor shows the JSON itself, which looks much like a script.
const JSON: Language = Language {
    run_with: run_json,
    write_params: |text, scene_text, params| match Shadertoy::parse(scene_text) {
        Ok(_) => glsl::write_params(text, scene_text, params),
        Err(_) => rewrite::write_params(text, params),
    },
    ..RHAI
};

/// A script may have any name, so one that was saved with JSON's ending must still open.
fn run_json(
    source: &Source,
    settings: &Settings,
    cancel: &Cancel,
    rolling: RollingForSize,
) -> Outcome {
    let error = match Shadertoy::parse(&source.text) {
        Ok(shader) => return glsl::run_shadertoy(source, &shader, settings, cancel),
        Err(error) => error,
    };
    let as_script = script::run(source, settings, cancel, rolling);
    let starts_like_json = source
        .text
        .trim_start()
        .chars()
        .next()
        .is_none_or(|it| "{[<".contains(it));
    Outcome {
        scene: as_script.scene.map_err(|in_script| match error {
            JsonError::Syntax(_) if !starts_like_json => in_script,
            _ => error.in_file(source),
        }),
        ..as_script
    }
}

/// Likewise one that was saved with a shader's ending.
fn run_shader(
    source: &Source,
    settings: &Settings,
    cancel: &Cancel,
    rolling: RollingForSize,
) -> Outcome {
    let as_shader = glsl::run(source, settings, cancel);
    if as_shader.scene.is_ok() || glsl::has_entry(&source.text) {
        return as_shader;
    }
    let as_script = script::run(source, settings, cancel, rolling);
    if as_script.scene.is_ok() {
        as_script
    } else {
        as_shader
    }
}

/// A whole shader in a script's file needs only another name.
fn run_script(
    source: &Source,
    settings: &Settings,
    cancel: &Cancel,
    rolling: RollingForSize,
) -> Outcome {
    let mut outcome = script::run(source, settings, cancel, rolling);
    if let Err(error) = &mut outcome.scene
        && glsl::has_entry(&source.text)
    {
        error.message += " (this looks like GLSL, which opens as it is from a .frag file)";
    }
    outcome
}

impl Language {
    pub fn of(origin: &Origin) -> &'static Self {
        match origin.path() {
            Some(path) if is_json(path) => &JSON,
            _ if origin.is_shader() => &GLSL,
            _ => &RHAI,
        }
    }

    /// Returns the language of a file that another may import or include.
    pub fn of_import(path: &Path) -> Option<&'static Self> {
        match path {
            _ if is_script(path) => Some(&RHAI),
            _ if glsl::may_include(path) => Some(&GLSL),
            _ => None,
        }
    }

    /// Returns help on the built-in name at the cursor, or else on the call that the cursor is in.
    pub fn help_at(&self, text: &str, cursor: usize) -> Option<Help> {
        let code = (self.code)(text);
        let describe = |word| (self.describe)(&text[..code.range(word).start], code.token(word));
        let mut calls = code.calls_at(cursor).take(MAX_OPEN_CALLS);
        let on_call = calls.find_map(|call| describe(call.name));
        let Some((word, help)) = code
            .word_at(cursor)
            .and_then(|it| Some((it, describe(it)?)))
        else {
            return on_call;
        };
        // Someone who has just typed an input as an argument still needs the call's help.
        let is_typed_input =
            cursor == code.range(word).end && !help.is_function() && !help.is_option();
        on_call.filter(|_| is_typed_input).or(Some(help))
    }
}

/// Makes a scene from a text in any language. It may be slow, so the live view calls it on a worker.
pub fn run(source: &Source, settings: &Settings, cancel: &Cancel) -> Outcome {
    (Language::of(&source.origin).run_with)(source, settings, cancel, RollingForSize::Allowed)
}

/// Returns the files that Shadertoy's JSON makes, with `main` for its picture. Returns `None` if
/// `source` is a scene of another kind.
pub fn unpack(source: &Source, main: &Path) -> Option<Result<Unpacked, Diagnostic>> {
    source.origin.path().filter(|path| is_json(path))?;
    match Shadertoy::parse(&source.text) {
        Ok(shader) => Some(Ok(glsl::unpack(&shader, source.origin.folder(), main))),
        Err(_) => run(source, &Settings::default(), &Cancel::default())
            .scene
            .err()
            .map(Err),
    }
}

/// Tells Shadertoy's JSON from any other, even while it has an error.
pub fn looks_like_shadertoy(json: &str) -> bool {
    json.contains("\"renderpass\"")
}

/// What to tell someone who opens the editor on a file that is not meant for editing.
pub fn editing_advice(source: &Source) -> Option<String> {
    let path = source.origin.path().filter(|path| is_json(path))?;
    let mut command = CommandLine::new("fbmtui new");
    command.path(&path.with_extension("frag"));
    command.word("--from");
    command.path(path);
    looks_like_shadertoy(&source.text).then(|| format!("To edit its code, unpack it: {command}"))
}
