//! From the text of one pass to its checked tree, with the user's adjustments in place.

use std::rc::Rc;

use super::channels::{Binder, PassId};
use super::check::Checker;
use super::formulas::Context;
use super::limits::{Budget, MAX_WARNINGS};
use super::params::{self, Rows};
use super::problem::{Problem, Result, Span};
use super::project::Project;
use super::syntax::{Replacements, parse, preprocess};
use super::tree::Shader;
use crate::scene::{Param, Settings};

/// An adjusted number can switch on the code that has the next one. This many may do so in a row.
const MAX_ROUNDS: usize = 8;

pub struct Compiled {
    pub shader: Shader,
    pub params: Vec<Param>,
    pub octave_loop: Option<Span>,
    /// Whether it makes floats of bits.
    pub packs_bits: bool,
    pub warnings: Vec<Problem>,
    /// This knows which samplers are read, once the shader has been recorded.
    pub context: Rc<Context>,
}

/// The inputs are fields, so this must run in the recording that will use the shader.
///
/// `earlier` has the rows of the passes before this one. It is `None` for a shader that a script
/// imports, in which only uniforms become parameters.
pub fn compile(
    pass: PassId,
    project: &mut Project,
    binder: &mut Binder,
    (settings, earlier): (&Settings, Option<&[Param]>),
    budget: &Budget,
) -> Result<Compiled> {
    let mut defines = settings.shader_options().defines.clone();
    defines.extend(pass.macro_name().map(|name| (name, "1".into())));
    let (roots, mut replacements, mut rounds) = (project.files_of(pass), Replacements::new(), 0);
    loop {
        let mut text = preprocess(project.files_mut(), &roots, &defines, &replacements)?;
        let tree = parse(std::mem::take(&mut text.tokens), project.files())?;
        let found = params::find(&tree, &text.defines, project.files());
        let numbers = earlier.map_or(&[][..], |_| &found.numbers);
        let mut rows = Rows::new(settings, earlier.unwrap_or_default(), numbers);
        rounds += 1;
        if rows.replacements != replacements && rounds < MAX_ROUNDS {
            replacements = rows.replacements;
            continue;
        }
        let channels = project.channels_of(pass, &text)?;
        let samplers = binder.bind(pass, &tree.tokens, channels, project.files_mut())?;
        let context = Rc::new(Context::new(samplers));
        let checker = Checker::new(
            &tree,
            project.files(),
            &text.ranges,
            budget,
            &mut rows,
            context.clone(),
        );
        let (shader, warnings) = checker.check()?;
        let mut warnings = [text.warnings, warnings, std::mem::take(&mut rows.warnings)].concat();
        warnings.truncate(MAX_WARNINGS);
        return Ok(Compiled {
            shader,
            context,
            warnings,
            octave_loop: found.octave_loop,
            params: rows.into_params(),
            packs_bits: tree
                .tokens
                .iter()
                .any(|it| it.text.ends_with("BitsToFloat")),
        });
    }
}
