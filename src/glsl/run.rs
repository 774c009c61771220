//! One run of a shader, from text to [`Scene`].

use std::sync::Arc;

use super::limits::{MAX_WARNINGS, STACK_BYTES};
use super::passes::{NO_ENTRY, Pass, Recording, at_own_pixel};
use super::plans::plans;
use super::problem::{Problem, Result, Span};
use super::project::Project;
use super::record::{OctaveSum, Unrolling};
use super::shadertoy::Shadertoy;
use super::syntax::Files;
use crate::document::{Source, has_ending};
use crate::field::{self, BufferId, Meaning, NodeId, Precision, Program};
use crate::scene::{
    self, BUILT_IN_PARAMS, Blank, BufferWarnings, Diagnostic, FractalCall, Outcome, Param,
    ParamValue, Scene, Settings, run_on_large_stack,
};
use crate::system::Cancel;

/// Past this many additions, a driver would compile for seconds, so fewer loops are written out.
const MAX_EAGER_SIZE: u32 = 5000;

/// Compiles a shader on a thread with room to recurse. Setting `cancel` ends it early.
pub fn run(shader: &Source, settings: &Settings, cancel: &Cancel) -> Outcome {
    run_on_large_stack(shader, STACK_BYTES, || {
        run_project(Project::of_text(shader.clone(), settings), settings, cancel)
    })
}

/// The same for what has been read from the JSON in `source`.
pub fn run_shadertoy(
    source: &Source,
    shader: &Shadertoy,
    settings: &Settings,
    cancel: &Cancel,
) -> Outcome {
    let mut outcome = run_on_large_stack(source, STACK_BYTES, || {
        run_project(Project::of_json(source.clone(), shader), settings, cancel)
    });
    if let Ok(scene) = &mut outcome.scene {
        let warning = |text: &String| Diagnostic::about(&source.origin.name(), text).into_warning();
        scene.warnings.extend(shader.warnings.iter().map(warning));
    }
    outcome
}

fn run_project(mut project: Project, settings: &Settings, cancel: &Cancel) -> Outcome {
    let mut attempt = |unrolling| attempt(&mut project, settings, cancel, unrolling);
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
    let is_fragment =
        (project.files().origin(0).path()).is_some_and(|it| has_ending(it, &["frag"]));
    let explain = |problem: Problem| Diagnostic {
        is_fine_in_library: problem.message == NO_ENTRY && !is_fragment,
        ..project.files().error(problem)
    };
    Outcome {
        scene: scene.map_err(explain),
        imports: project.files().imports().clone(),
        log: Vec::new(),
    }
}

/// The size of its largest pass.
fn size_of(scene: &Scene) -> u32 {
    let programs = scene
        .buffers
        .iter()
        .map(|plan| &plan.step)
        .chain(&scene.picture);
    programs.map(|program| program.size()).max().unwrap_or(0)
}

/// Also returns whether unrolling less might give a smaller graph.
fn attempt(
    project: &mut Project,
    settings: &Settings,
    cancel: &Cancel,
    unrolling: Unrolling,
) -> (Result<Scene>, bool) {
    let mut recording = Recording::new(settings, cancel, unrolling);
    let (assembled, graph) = field::record(|| {
        field::with_precision(Precision::Single, || {
            recording.record(project)?;
            assemble(&recording, project.files(), settings)
        })
    });
    let scene = assembled.map(|(mut scene, buffers)| {
        scene.picture = Some(Arc::new(Program::new(&graph, &scene.picture_parts)));
        let mut passes = Vec::new();
        for (pass, id, outputs) in buffers {
            let name = project.name_of(pass.id);
            let warnings = buffer_warnings(id, &name, pass.span, project.files());
            scene.buffer_warnings.push(warnings);
            passes.push((id, name, outputs));
        }
        scene.buffers = plans(&graph, passes);
        Scene { graph, ..scene }
    });
    (scene, recording.may_shrink && !cancel.is_cancelled())
}

pub fn exhausted_loop(span: Span) -> Problem {
    let (message, hint) = scene::exhausted_loop(Precision::Single);
    span.problem(message).hint(hint)
}

/// A pass, its buffer, and the nodes that it stores there.
type Stored<'a> = (&'a Pass, BufferId, Vec<NodeId>);

/// The graph is still being recorded, so the caller must give the scene that, and its programs.
fn assemble<'a>(
    recording: &'a Recording,
    files: &Files,
    settings: &Settings,
) -> Result<(Scene, Vec<Stored<'a>>)> {
    let (last, params) = (recording.picture_pass(), &recording.params);
    let picture = match last.buffer {
        // A pass that is read back is drawn only once, into its buffer.
        Some(buffer) => at_own_pixel(buffer, last.fragment.channels()),
        None => last.fragment.picture(),
    };
    let stored = |pass: &'a Pass| Some((pass, pass.buffer?, recording.stored(pass, pass.buffer?)));
    let buffers = recording.passes.iter().filter_map(stored).collect();
    let picture_parts = picture.nodes();
    let fractals = recording
        .octaves
        .iter()
        .map(|it| fractal(it, params))
        .collect();
    field::check_limits().map_err(|limit| last.span.problem(limit.to_string()))?;

    let mut warnings = recording.warnings.clone();
    warnings.truncate(MAX_WARNINGS);
    let (source, options) = (files.source(0), settings.shader_options());
    let about_file = |message| Diagnostic::about(&source.origin.name(), message).into_warning();
    warnings.extend(unused_settings(settings, params).map(about_file));
    warnings.extend(options.unused_textures(recording.binder.used_options(), source));
    // A slider may well fade a picture out, and another warning may give the cause.
    let is_as_written = warnings.is_empty() && params.iter().all(|it| it.value == it.start);
    if let Some(blank) = Blank::of(picture).filter(|_| is_as_written) {
        let hint = match blank {
            Blank::Transparent => "the colour's fourth component is its opacity: make it 1.0",
            other => other.hint(),
        };
        warnings.push(Diagnostic {
            is_about_colors: true,
            ..files.warning(last.span.problem(blank.message()).hint(hint))
        });
    }
    let loops = recording.loops.borrow();
    let scene = Scene {
        picture_parts,
        picture_meaning: Some(Meaning::Color),
        variables: last.variables.clone(),
        probed: recording.probed.into_field(settings.probe()),
        params: params.clone(),
        shader_options: options.clone(),
        fractals,
        warnings,
        loops: loops
            .iter()
            .map(|&span| files.warning(exhausted_loop(span)))
            .collect(),
        ..Scene::default()
    };
    Ok((scene, buffers))
}

fn buffer_warnings(id: BufferId, name: &str, span: Span, files: &Files) -> BufferWarnings {
    let problem = span.problem(format!("the buffer `{name}` holds NaN or infinity"));
    let hint = "look for a division by zero, or for a step so large that values blow up";
    BufferWarnings {
        id,
        non_finite: files.warning(problem.hint(hint)),
        coarsened: None,
        exceeded: None,
    }
}

fn fractal(octaves: &OctaveSum, params: &[Param]) -> FractalCall {
    octaves.sum.note_octaves(&octaves.terms);
    let number = |name: &str| match params.iter().find(|param| param.name == name)?.value {
        ParamValue::Number(number) => Some(number),
        _ => None,
    };
    FractalCall {
        function: octaves.function.clone().into(),
        sum: octaves.sum.node(),
        follows_panel: true,
        gain: number("gain"),
        lacunarity: number("lacunarity"),
    }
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
