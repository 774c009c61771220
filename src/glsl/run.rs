//! One run of a shader, from text to [`Scene`].

use std::cell::RefCell;
use std::sync::Arc;

use super::compile::{Compiled, compile};
use super::formulas::{convert, vector};
use super::limits::{Budget, STACK_BYTES};
use super::problem::{Problem, Result, Span};
use super::record::{Machine, Memory, Unrolling};
use super::syntax::Files;
use super::types::{Basic, Type};
use crate::document::Source;
use crate::field::{self, LoopSite, Meaning, Precision, Scalar};
use crate::scene::{
    self, BUILT_IN_PARAMS, Blank, Diagnostic, FractalCall, NamedField, Outcome, Param, ParamValue,
    Scene, Settings, run_on_large_stack,
};
use crate::system::Cancel;
use crate::text::is_one_edit_apart;

/// Past this many additions, a driver would compile for seconds, so fewer loops are written out.
const MAX_EAGER_SIZE: u32 = 5000;

/// Compiles a shader on a thread with room to recurse. Setting `cancel` ends it early.
pub fn run(shader: &Source, settings: &Settings, cancel: &Cancel) -> Outcome {
    run_on_large_stack(shader, STACK_BYTES, || {
        let mut files = Files::new(shader.clone(), &settings.preprocessor().include_dirs);
        let mut attempt = |unrolling| attempt(&mut files, settings, cancel, unrolling);
        let scene = match attempt(Unrolling::Eager) {
            (Ok(eager), true) if size_of(&eager) > MAX_EAGER_SIZE => {
                let sparing = attempt(Unrolling::Sparing).0.ok();
                Ok(sparing
                    .filter(|sparing| 3 * size_of(sparing) < 2 * size_of(&eager))
                    .unwrap_or(eager))
            }
            (Err(_), true) => attempt(Unrolling::Sparing).0,
            (scene, _) => scene,
        };
        Outcome {
            scene: scene.map_err(|problem| files.error(problem)),
            imports: files.imports().clone(),
            log: Vec::new(),
        }
    })
}

fn size_of(scene: &Scene) -> u32 {
    scene.picture.as_ref().map_or(0, |picture| picture.size())
}

/// Also returns whether unrolling less might give a smaller graph.
fn attempt(
    files: &mut Files,
    settings: &Settings,
    cancel: &Cancel,
    unrolling: Unrolling,
) -> (Result<Scene>, bool) {
    let (budget, loops) = (Budget::new(cancel.clone()), RefCell::new(Vec::new()));
    let site_of = |span: Span| {
        let mut loops = loops.borrow_mut();
        let known = loops.iter().position(|&known| known == span);
        loops.extend(known.is_none().then_some(span));
        LoopSite(known.unwrap_or(loops.len() - 1) as u32)
    };
    let mut may_shrink = false;
    let (scene, graph) = field::record(|| {
        field::with_precision(Precision::Single, || {
            let compiled = compile(files, settings, true, &budget)?;
            let mut machine = Machine::new(&compiled.shader, &budget, unrolling, &site_of);
            machine.track_octaves(compiled.octave_loop);
            let scene = assemble(&machine, &compiled, files, settings);
            may_shrink = machine.has_unrolled_much() && !cancel.is_cancelled();
            scene
        })
    });
    let scene = scene.map(|scene| Scene {
        graph,
        loops: loops
            .take()
            .into_iter()
            .map(|span| files.warning(exhausted_loop(span)))
            .collect(),
        ..scene
    });
    (scene, may_shrink)
}

pub fn exhausted_loop(span: Span) -> Problem {
    let (message, hint) = scene::exhausted_loop(Precision::Single);
    span.problem(message).hint(hint)
}

/// The graph is still being recorded, so the caller must give it to the scene afterwards.
fn assemble(
    machine: &Machine,
    compiled: &Compiled,
    files: &Files,
    settings: &Settings,
) -> Result<Scene> {
    let mut memory = machine.start()?;
    let (Some(color), Some(entry)) = (machine.draw(&mut memory)?, &compiled.shader.entry) else {
        return Err(no_entry(compiled));
    };
    let span = compiled.shader.functions[entry.function].span;
    let picture = vector(&color);
    let (picture_parts, variables) = (picture.nodes(), variables(&memory, compiled));
    let fractals = fractal(machine, &compiled.params).into_iter().collect();
    field::check_limits().map_err(|limit| span.problem(limit.to_string()))?;

    let mut warnings: Vec<Diagnostic> = compiled
        .warnings()
        .into_iter()
        .map(|it| files.warning(it))
        .collect();
    warnings.extend(
        unused_settings(settings, &compiled.params).map(|message| Diagnostic {
            location: None,
            ..files.warning(Span::default().problem(message))
        }),
    );
    // A slider may well fade a picture out, and another warning may give the cause.
    let is_as_written = warnings.is_empty()
        && compiled
            .params
            .iter()
            .all(|param| param.value == param.start);
    if let Some(blank) = Blank::of(picture).filter(|_| is_as_written) {
        let hint = match blank {
            Blank::Transparent => "the colour's fourth component is its opacity: make it 1.0",
            other => other.hint(),
        };
        warnings.push(Diagnostic {
            is_about_colors: true,
            ..files.warning(span.problem(blank.message()).hint(hint))
        });
    }
    Ok(Scene {
        picture: Some(Arc::new(field::program_of(&picture_parts))),
        picture_parts,
        picture_meaning: Some(Meaning::Color),
        variables,
        params: compiled.params.clone(),
        preprocessor: settings.preprocessor().clone(),
        fractals,
        warnings,
        ..Scene::default()
    })
}

fn no_entry(compiled: &Compiled) -> Problem {
    if let Some(unclosed) = compiled
        .warnings()
        .into_iter()
        .find(|it| it.message.contains("never closed"))
    {
        return unclosed;
    }
    let is_near = |name: &str| {
        ["main", "mainImage"]
            .into_iter()
            .any(|entry| is_one_edit_apart(entry, name))
    };
    let near = compiled
        .shader
        .functions
        .iter()
        .find(|function| is_near(&function.name));
    let span = near.map(|function| function.span).unwrap_or_default();
    let hint = "write `void main()`, or `void mainImage(out vec4 fragColor, in vec2 fragCoord)`; \
        a file of functions alone is for `#include` or `import`";
    span.problem("the shader has no `main` and no `mainImage`, so it draws nothing")
        .hint(hint)
}

/// The entry function's own variables that hold fields, in the order of their declarations.
fn variables(memory: &Memory, compiled: &Compiled) -> Vec<NamedField> {
    let shader = &compiled.shader;
    let body = shader
        .entry
        .as_ref()
        .and_then(|entry| shader.functions[entry.function].body.as_ref());
    let named = |&id: &usize| {
        let (variable, value) = (&shader.variables[id], memory.value_of(id));
        let Type::Vector(basic, _) = variable.ty else {
            return None;
        };
        let node = |&part: &Scalar| convert(part, basic, Basic::Float).node();
        let has_field = value.iter().any(|part| part.as_field().is_some());
        has_field.then(|| NamedField::new(&variable.name, value.iter().map(node).collect()))
    };
    body.into_iter()
        .flat_map(|body| &body.locals)
        .filter_map(named)
        .collect()
}

fn fractal(machine: &Machine, params: &[Param]) -> Option<FractalCall> {
    let octaves = machine.octave_sum()?;
    octaves.sum.note_octaves(&octaves.terms);
    let number = |name: &str| match params.iter().find(|param| param.name == name)?.value {
        ParamValue::Number(number) => Some(number),
        _ => None,
    };
    Some(FractalCall {
        function: octaves.function.into(),
        sum: octaves.sum.node(),
        follows_panel: true,
        gain: number("gain"),
        lacunarity: number("lacunarity"),
    })
}

/// Any scene may be given a script's built-in parameters, but a shader may have no such number.
fn unused_settings<'a>(
    settings: &'a Settings,
    params: &'a [Param],
) -> impl Iterator<Item = String> {
    let is_unused =
        |name: &&str| settings.is_unchecked(name) && params.iter().all(|param| param.name != *name);
    (BUILT_IN_PARAMS.into_iter().filter(is_unused)).map(|name| {
        format!("`--set {name}` changes nothing, as the shader has no number named like that")
    })
}
