//! From a shader's text to its checked tree, with the user's adjustments in place.

use std::rc::Rc;

use super::check::Checker;
use super::formulas::Context;
use super::limits::{Budget, MAX_WARNINGS};
use super::params::{self, Rows};
use super::problem::{Problem, Result, Span};
use super::syntax::{Files, Replacements, parse, preprocess};
use super::tree::Shader;
use crate::scene::{Param, Settings};

/// An adjusted number can switch on the code that has the next one. This many may do so in a row.
const MAX_PASSES: usize = 8;

pub struct Compiled {
    pub shader: Shader,
    pub params: Vec<Param>,
    pub octave_loop: Option<Span>,
    context: Rc<Context>,
    warnings: Vec<Problem>,
}

impl Compiled {
    /// Some of them are known only once the shader has been recorded.
    pub fn warnings(&self) -> Vec<Problem> {
        let all = self.warnings.iter().cloned().chain(self.context.warnings());
        all.take(MAX_WARNINGS).collect()
    }
}

/// The inputs are fields, so this must run in the recording that will use the shader. Unless
/// `has_constant_rows`, only uniforms become parameters.
pub fn compile(
    files: &mut Files,
    settings: &Settings,
    has_constant_rows: bool,
    budget: &Budget,
) -> Result<Compiled> {
    let (mut replacements, mut passes) = (Replacements::new(), 0);
    loop {
        let text = preprocess(files, &settings.preprocessor().defines, &replacements)?;
        let tree = parse(text.tokens, files)?;
        let found = params::find(&tree, &text.defines, files);
        let mut rows = Rows::new(
            settings,
            if has_constant_rows {
                &found.numbers
            } else {
                &[]
            },
        );
        passes += 1;
        if rows.replacements != replacements && passes < MAX_PASSES {
            replacements = rows.replacements;
            continue;
        }
        let (shader, context, warnings) =
            Checker::new(&tree, files, &text.ranges, budget, &mut rows).check()?;
        return Ok(Compiled {
            shader,
            context,
            octave_loop: found.octave_loop,
            warnings: [text.warnings, warnings, std::mem::take(&mut rows.warnings)].concat(),
            params: rows.into_params(),
        });
    }
}
