//! Making a [`Scene`] from what a finished script has left behind.

use std::collections::HashSet;
use std::sync::Arc;

use rhai::{Dynamic, Scope};

use super::diagnostics::{Problem, Span};
use super::limits;
use super::state::{PlannedBuffer, RunState, Site};
use super::syntax::ScriptFile;
use super::value::{Poison, kind_of, to_floats, to_vector};
use crate::field::{self, Precision, Vector};
use crate::scene::{self, BufferWarnings, Diagnostic, NamedField, Scene};

/// The graph is still being recorded, so the caller must give it to the scene afterwards.
pub fn assemble(
    files: &[ScriptFile],
    last_value: &Dynamic,
    scope: &Scope,
    mut state: RunState,
) -> Result<Scene, Diagnostic> {
    let at_end = |problem: Problem| {
        let last_token = files[0].code().last().map_or(0, |token| token.start);
        problem.into_error(files, Span::new(0, files[0].position_of(last_token)))
    };
    Poison::check([last_value]).map_err(at_end)?;
    let picture = to_vector(last_value);
    let buffers = state.buffers.plans(picture);
    let (variables, plots) = (field_variables(scope), state.plots.to_fields());
    if let Some((span, problem)) = state.picture_lints.lost_bits() {
        state.warnings.add(span, problem);
    }
    if let Some(picture) = picture {
        for (span, problem) in state.picture_lints.check(picture, !plots.is_empty()) {
            state.warnings.add(span, problem);
        }
    } else if !last_value.is_unit() || plots.is_empty() {
        let offers_names = (files[0].code().iter()).any(|it| matches!(it.text, "fn" | "export"));
        return Err(Diagnostic {
            is_fine_in_library: offers_names && last_value.is_unit(),
            ..at_end(no_picture(&files[0], last_value, variables.last()))
        });
    }
    let buffers = buffers.map_err(|(span, problem)| problem.into_error(files, span))?;
    let [plot_x, plot_y] = state.plots.ranges();
    let loops = state.loop_sites.all().iter().map(|site| match site {
        Site::Script(span) => exhausted_loop(files, *span),
        Site::Foreign(warning) => warning.clone(),
    });
    let picture_parts = picture.map(Vector::nodes).unwrap_or_default();
    let mut scene = Scene {
        graph: field::Graph::default(),
        picture: picture.map(|_| Arc::new(field::program_of(&picture_parts))),
        picture_parts,
        picture_meaning: picture.and_then(Vector::meaning),
        plots,
        plot_x,
        plot_y,
        variables,
        probed: state.probed.into_field(state.params.settings().probe()),
        shader_options: state.params.settings().shader_options().clone(),
        params: state.params.into_list(),
        fractals: state.fractals,
        named_buffers: buffers.iter().filter_map(named_buffer).collect(),
        buffer_warnings: buffers
            .iter()
            .map(|it| buffer_warnings(files, it))
            .collect(),
        buffers: buffers.into_iter().map(|(plan, _)| plan).collect(),
        warnings: state.warnings.into_diagnostics(files),
        loops: loops.collect(),
    };
    scene
        .warnings
        .extend(state.shaders.iter().flat_map(|shader| shader.warnings()));
    let used = state
        .shaders
        .iter()
        .flat_map(|shader| shader.used_options());
    let unused = scene
        .shader_options
        .unused_textures(used, files[0].source());
    scene.warnings.extend(unused);
    limits::check_graph().map_err(at_end)?;
    if scene.loops.is_empty() {
        return Ok(scene);
    }
    let mut outputs = scene.outputs();
    outputs.extend(scene.variables.iter().flat_map(|field| &field.parts));
    let of_buffers = scene
        .buffers
        .iter()
        .flat_map(|plan| [&plan.start, &plan.step]);
    if field::leaks_from_a_loop(&outputs) || !of_buffers.clone().all(|program| program.is_closed())
    {
        return Err(at_end(problem!(
            "a value from one iteration of a loop is used outside that loop",
            "keep it in a variable that is declared before the loop"
        )));
    }
    for program in of_buffers.chain(&scene.picture) {
        if let Some((site, iterations)) = program.inexact_loop()
            && let Site::Script(span) = state.loop_sites.all()[site.0 as usize]
        {
            let problem = problem!(
                "after {iterations} iterations, this loop's counters go on in single precision",
                "the loops around it and in it leave no time for more: give each a constant end"
            );
            scene.warnings.push(problem.into_warning(files, span));
        }
    }
    Ok(scene)
}

/// Returns the top-level variables that hold fields, in the order of their declarations.
fn field_variables(scope: &Scope) -> Vec<NamedField> {
    let (mut seen, mut variables) = (HashSet::new(), Vec::new());
    // Rhai lists the newest first, so a name that was seen already is shadowed.
    for (name, _, value) in scope.iter_raw() {
        if seen.insert(name)
            && let Some(value) = value.read_lock::<Dynamic>()
            && let Some(vector) = to_floats(&value)
            && vector.iter().any(|part| part.as_field().is_some())
        {
            variables.push(NamedField {
                meaning: vector.meaning(),
                ..NamedField::new(name, vector.nodes())
            });
        }
    }
    variables.reverse();
    variables
}

fn named_buffer((plan, _): &PlannedBuffer) -> Option<NamedField> {
    let read = plan.spec.read(plan.channels());
    Some(NamedField::new(plan.spec.name.as_ref()?, read.nodes()))
}

fn buffer_warnings(files: &[ScriptFile], (plan, span): &PlannedBuffer) -> BufferWarnings {
    let name = plan.spec.name.as_deref().unwrap_or("previous");
    let non_finite = problem!(
        "the buffer `{name}` holds NaN or infinity",
        "look for a division by zero, or for a step so large that values blow up"
    );
    let coarsened = problem!(
        "the picture is so wide that the buffer `{name}` gets fewer rows, to keep within the limit on memory",
        "a buffer has the picture's shape: make the picture taller, or give the buffer fewer `rows`"
    );
    let exceeded =
        problem!("the picture goes beyond the buffers, where `{name}` only repeats its edge");
    let exceeded = exceeded.hint(match plan.spec.name {
        Some(_) => {
            "a buffer covers the picture as it is before any pan or zoom; `edge: \"wrap\"` tiles it"
        }
        None => "`previous` follows a pan or a zoom for at most one picture's size on each side",
    });
    let [non_finite, coarsened, exceeded] =
        [non_finite, coarsened, exceeded].map(|it| it.into_warning(files, *span));
    BufferWarnings {
        id: plan.spec.id,
        non_finite,
        coarsened: Some(coarsened),
        exceeded: Some(exceeded),
    }
}

fn exhausted_loop(files: &[ScriptFile], span: Span) -> Diagnostic {
    let (message, hint) = scene::exhausted_loop(Precision::Double);
    Problem::new(message).hint(hint).into_warning(files, span)
}

fn no_picture(file: &ScriptFile, last_value: &Dynamic, variable: Option<&NamedField>) -> Problem {
    let kind = kind_of(last_value);
    let wrong_kind = problem!("the picture must be a number, a field or a vector, not: {kind}");
    let problem = match kind {
        "nothing" if file.unclosed_comment().is_some() => problem!(
            "the script draws nothing, and a `/*` comment is never closed",
            "close it with `*/`"
        ),
        "nothing" if file.code().is_empty() => problem!("the script is empty, so it draws nothing"),
        "nothing" => problem!("the script draws nothing"),
        "condition" => wrong_kind.hint("show a condition with `float(condition)`"),
        "uint" | "uvec2" | "uvec3" | "uvec4" => {
            wrong_kind.hint("make numbers from 0 to 1 of it, as with `float(u) / 2 ** 32`")
        }
        "string" => wrong_kind.hint("for a colour, write `color(\"teal\")`"),
        "array" => wrong_kind.hint("for a colour, write `vec3(red, green, blue)`"),
        _ => wrong_kind,
    };
    let example = variable.map_or("fbm(pos * 3)", |variable| &variable.name);
    problem.or_hint(format!(
        "the picture is the script's last value: end with a line such as `{example}`"
    ))
}
