//! One run of a script, from text to [`Scene`].

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::thread;

use rhai::{Dynamic, Engine, OptimizationLevel, Scope};

use super::buffers::Planned;
use super::declarations::Declarations;
use super::fault::Fault;
use super::modules::Loader;
use super::value::{Clash, kind_of, to_condition, to_vector};
use super::{
    collections, doubts, fallback, flow, functions, limits, operators, sorting, steps, tokens,
};
use crate::document::{Contents, MAX_FILE_BYTES, Source};
use crate::field::{self, MAX_ITERATIONS, NodeId, Program};
use crate::scene::{BUILT_IN_PARAMS, Diagnostic, NamedField, Scene, Settings};
use crate::system::{Cancel, reporting_panics};

#[derive(Debug)]
pub struct Outcome {
    pub scene: Result<Scene, Diagnostic>,
    /// The files that it tried to import, as it found them.
    pub imports: Vec<(PathBuf, Contents)>,
    /// What it printed.
    pub log: Vec<String>,
}

/// Runs a script on a thread with room to recurse. Setting `cancel` ends it early.
pub fn run(script: &Source, settings: &Settings, cancel: &Cancel) -> Outcome {
    let finished = thread::scope(|scope| {
        let work = || reporting_panics(|| run_here(script, settings, cancel.clone()));
        let thread = thread::Builder::new()
            .stack_size(limits::STACK_BYTES)
            .spawn_scoped(scope, work);
        thread
            .map_err(|error| error.to_string())?
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    finished.unwrap_or_else(|reason| Outcome {
        scene: Err(Diagnostic::about(
            &script.origin.name(),
            format!("cannot run the script: {reason}"),
        )),
        imports: Vec::new(),
        log: Vec::new(),
    })
}

fn engine_for(loader: &Loader, cancel: Cancel) -> Engine {
    let (mut engine, state) = (Engine::new(), &loader.declared);
    // The optimiser would fold `1 / 2` by Rhai's rules.
    engine.set_optimization_level(OptimizationLevel::None);
    engine.set_module_resolver(loader.clone());
    loader.parser.install(&mut engine);
    limits::impose(&mut engine, cancel);
    operators::register(&mut engine, state);
    collections::register(&mut engine, state);
    sorting::register(&mut engine, state);
    steps::register(&mut engine);
    functions::register(&mut engine, state);
    fallback::register(&mut engine, state.clone());
    flow::register(&mut engine, state);
    let (printed, debugged) = (state.clone(), state.clone());
    engine.on_print(move |text| printed.borrow_mut().print(text));
    engine.on_debug(move |text, _, place| {
        debugged
            .borrow_mut()
            .print(&format!("line {}: {text}", place.line().unwrap_or(0)))
    });
    engine
}

fn run_here(script: &Source, settings: &Settings, cancel: Cancel) -> Outcome {
    let loader = Loader::default();
    loader.declared.borrow_mut().settings = settings.clone();
    let engine = engine_for(&loader, cancel);
    let (scene, graph) = field::record(|| {
        if script.text.len() > 3 * MAX_FILE_BYTES {
            return Err(Diagnostic::about(
                &script.origin.name(),
                "the text is larger than the limit of 1 MiB",
            ));
        }
        let mut scope = Scope::new();
        let last = loader.run(&engine, script.clone(), |ast| {
            engine.eval_ast_with_scope::<Dynamic>(&mut scope, ast)
        })?;
        let (scripts, mut state) = (&loader.files.borrow().scripts, loader.declared.borrow_mut());
        let buffers = state.buffers.plans(to_vector(&last));
        let scene = gather(
            scripts,
            &last,
            &scope,
            &mut state,
            buffers.as_deref().unwrap_or_default(),
        )
        .map_err(|fault| {
            let end = tokens::code(&script.text)
                .last()
                .map_or(0, |token| token.start);
            fault.at_offset(script, end)
        })?;
        buffers
            .map(|_| scene)
            .map_err(|(spot, fault)| fault.into_error(scripts, spot))
    });
    let scene = scene.map(|scene| {
        let parts = &scene.picture_parts;
        Scene {
            picture: (!parts.is_empty()).then(|| Arc::new(Program::new(&graph, parts))),
            graph,
            ..scene
        }
    });
    Outcome {
        scene,
        imports: loader.files.take().imports,
        log: loader.declared.take().log,
    }
}

/// The scene, still without its graph.
fn gather(
    scripts: &[Source],
    last: &Dynamic,
    scope: &Scope,
    state: &mut Declarations,
    buffers: &[Planned],
) -> Result<Scene, Fault> {
    Clash::check([last])?;
    let mut seen = HashSet::new();
    let mut variables: Vec<NamedField> = (scope.iter_raw().filter(|(name, ..)| seen.insert(*name)))
        .filter_map(|(name, _, value)| {
            let value = value.read_lock::<Dynamic>()?;
            let field = to_vector(&value).or_else(|| to_condition(&value))?;
            field
                .iter()
                .any(|part| part.as_field().is_some())
                .then(|| NamedField {
                    name: name.into(),
                    parts: field.nodes(),
                })
        })
        .collect();
    // Rhai lists the newest first, which is also what leaves out the shadowed ones.
    variables.reverse();

    let picture_parts = match to_vector(last) {
        Some(picture) => {
            doubts::in_picture(picture, state);
            picture.nodes()
        }
        None if last.is_unit() && !state.plots.is_empty() => Vec::new(),
        None => return Err(no_picture(&scripts[0], last, variables.last())),
    };
    let plots: Vec<NamedField> = state
        .plots
        .drain(..)
        .map(|(name, curve)| NamedField {
            name,
            parts: curve.nodes(),
        })
        .collect();
    let read = |(plan, spot): &Planned| {
        let name = plan.spec.name.clone()?;
        let spoilt = Fault::new(format!("the buffer `{name}` holds NaN or infinity"))
            .hint("look for a division by zero, or for a step so large that values blow up");
        let parts = plan.spec.id.read(plan.step.outputs.len()).nodes();
        Some((
            NamedField { name, parts },
            spoilt.into_warning(scripts, *spot),
        ))
    };
    let named_buffers = buffers.iter().filter_map(read).collect();
    limits::check_graph()?;
    let shown: Vec<NodeId> = plots
        .iter()
        .chain(&variables)
        .flat_map(|named| &named.parts)
        .chain(&picture_parts)
        .copied()
        .collect();
    let is_closed = || {
        field::program_of(&shown).is_closed()
            && buffers
                .iter()
                .all(|(plan, _)| plan.start.is_closed() && plan.step.is_closed())
    };
    if !state.loops.is_empty() && !is_closed() {
        return Err(
            Fault::new("a value from one turn of a loop is used outside that loop")
                .hint("keep it in a variable that is declared before the loop"),
        );
    }
    state.warnings.sort_by_key(|(spot, _)| *spot);
    let exhausted_loop = Fault::new(format!(
        "some pixels were still in this loop after {MAX_ITERATIONS} turns, and were made to leave it"
    ))
    .hint("a pixel has that many turns for all its loops: does this one ever end?");
    // The script's own come first, in its order.
    state.params.sort_by_key(|param| {
        BUILT_IN_PARAMS
            .iter()
            .position(|name| !param.declared && *name == param.name)
    });
    Ok(Scene {
        graph: field::Graph::default(),
        picture: None,
        picture_parts,
        plots,
        variables,
        buffers: buffers.iter().map(|(plan, _)| plan.clone()).collect(),
        named_buffers,
        fractals: std::mem::take(&mut state.fractals),
        plot_x: state.plot_x,
        plot_y: state.plot_y,
        params: std::mem::take(&mut state.params),
        warnings: state
            .warnings
            .drain(..)
            .map(|(spot, fault)| fault.into_warning(scripts, spot))
            .collect(),
        loops: state
            .loops
            .iter()
            .map(|&spot| exhausted_loop.clone().into_warning(scripts, spot))
            .collect(),
    })
}

fn no_picture(script: &Source, last: &Dynamic, variable: Option<&NamedField>) -> Fault {
    let example = variable.map_or("fbm(pos * 3)", |variable| &variable.name);
    let (message, hint) = match kind_of(last) {
        "nothing" if tokens::scan(&script.text).any(|token| tokens::is_unclosed(token.text)) => (
            "the script draws nothing, and a `/*` comment is never closed".into(),
            Some("close it with `*/`"),
        ),
        "nothing" if tokens::code(&script.text).is_empty() => {
            ("the script is empty, so it draws nothing".into(), None)
        }
        "nothing" => ("the script draws nothing".into(), None),
        kind => {
            let hint = match kind {
                "condition" => Some("show a condition with `float(condition)`"),
                "string" => Some("for a colour, write `color(\"teal\")`"),
                "array" => Some("for a colour, write `vec3(red, green, blue)`"),
                _ => None,
            };
            (
                format!("the picture must be a number, a field or a vector, not: {kind}"),
                hint,
            )
        }
    };
    Fault::new(message).hint(hint.map_or_else(
        || format!("the picture is the script's last value: end with a line such as `{example}`"),
        String::from,
    ))
}
