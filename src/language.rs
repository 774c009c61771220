//! What the commands, the library and the live view need from a front end. None of them names one.
//!
//! To add a language, write another [`Language`] and return it from [`Language::of`].

use std::ops::Range;

use crate::document::{Origin, Source};
use crate::field::RollingForSize;
use crate::glsl;
use crate::scene::{Highlighter, Outcome, Param, Rewritten, Settings};
use crate::script::{self, assist, rewrite, tokens};
use crate::system::Cancel;

/// Looks at a text around a cursor, which is a byte offset.
type AtCursor<T> = fn(&str, usize) -> Option<T>;
/// A span of a text, and what should replace it.
type Replacement<T> = (Range<usize>, T);

pub struct Language {
    /// New files get this extension.
    pub extension: &'static str,
    /// A new file starts with this text.
    pub template: &'static str,
    /// This is like [`run`], for a caller that may need a script's large loops written out.
    pub run_with: fn(&Source, &Settings, &Cancel, RollingForSize) -> Outcome,
    pub highlight: Highlighter,
    pub completions: AtCursor<Replacement<Vec<String>>>,
    /// Returns the signature and the description of the name or the call at the cursor.
    pub help: AtCursor<(String, &'static str)>,
    /// Changes the last digit of the number at the cursor by some steps.
    pub adjust_number: fn(&str, usize, i32) -> Option<Replacement<String>>,
    /// Writes the adjusted values into the text, as the parameters' starting values. The second
    /// text is the one that the parameters came from.
    pub write_params: fn(&str, &str, &[Param]) -> Rewritten,
    /// Tells whether the line after this one should be indented further.
    pub opens_block: fn(&str) -> bool,
}

const RHAI: Language = Language {
    extension: "rhai",
    template: include_str!("script/template.rhai"),
    run_with: run_script,
    highlight: assist::highlight,
    completions: assist::completions,
    help: |text, cursor| assist::help_at(text, cursor).map(|help| (help.signature, help.text)),
    adjust_number: rewrite::adjust_number,
    write_params: |text, _, params| rewrite::write_params(text, params),
    opens_block: |line| tokens::code(line).last().is_some_and(|it| it.text == "{"),
};

const GLSL: Language = Language {
    extension: "frag",
    template: include_str!("glsl/template.frag"),
    run_with: run_shader,
    highlight: glsl::assist::highlight,
    completions: glsl::assist::completions,
    help: glsl::assist::help_at,
    adjust_number: glsl::assist::adjust_number,
    write_params: glsl::write_params,
    opens_block: glsl::assist::opens_block,
};

/// A script may have any name, so one that was saved with a shader's ending must still open.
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
        if origin.is_shader() { &GLSL } else { &RHAI }
    }
}

/// Makes a scene from a text in any language. It may be slow, so the live view calls it on a worker.
pub fn run(source: &Source, settings: &Settings, cancel: &Cancel) -> Outcome {
    (Language::of(&source.origin).run_with)(source, settings, cancel, RollingForSize::Allowed)
}
