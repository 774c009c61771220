//! One run of a script, from text to [`Scene`].

use std::cell::RefCell;
use std::collections::HashSet;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use std::thread;

use rhai::{Dynamic, Engine, OptimizationLevel, Scope};

use super::declarations::Declarations;
use super::fault::Fault;
use super::modules::Loader;
use super::params::BUILT_IN;
use super::value::{kind_of, to_condition, to_vector};
use super::{Diagnostic, Named, Scene, Settings, functions, limits, operators, tokens};
use crate::document::{Contents, MAX_FILE_BYTES, Source};
use crate::field::{self, NodeId, Program, Vector};
use crate::system::Cancel;

/// Lines of `print` that one run keeps.
const MAX_LOG_LINES: usize = 1000;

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
        let work = || run_here(script, settings, cancel.clone());
        let thread = thread::Builder::new()
            .stack_size(limits::STACK_BYTES)
            .spawn_scoped(scope, work);
        thread
            .map_err(|error| error.to_string())?
            .join()
            .map_err(|_| "the script engine broke down".to_owned())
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

fn run_here(script: &Source, settings: &Settings, cancel: Cancel) -> Outcome {
    let state = Rc::new(RefCell::new(Declarations {
        settings: settings.clone(),
        ..Declarations::default()
    }));
    let log: Rc<RefCell<Vec<String>>> = Rc::default();
    let loader = Loader::default();

    let mut engine = Engine::new();
    // The optimiser would fold `1 / 2` by Rhai's rules.
    engine.set_optimization_level(OptimizationLevel::None);
    engine.set_module_resolver(loader.clone());
    limits::impose(&mut engine, cancel);
    operators::register(&mut engine);
    functions::register(&mut engine, &state);
    let (printed, debugged) = (log.clone(), log.clone());
    engine.on_print(move |text| note(&printed, text));
    engine.on_debug(move |text, _, place| {
        note(
            &debugged,
            &format!("line {}: {text}", place.line().unwrap_or(0)),
        )
    });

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
        gather(script, &last, &scope, state.take()).map_err(|fault| {
            let end = tokens::code(&script.text)
                .last()
                .map_or(0, |token| token.start);
            fault.at_offset(script, end)
        })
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
        imports: loader.0.take().imports,
        log: log.take(),
    }
}

fn note(log: &RefCell<Vec<String>>, text: &str) {
    let mut log = log.borrow_mut();
    for line in text.split('\n').take(MAX_LOG_LINES + 1 - log.len()) {
        let is_over = log.len() == MAX_LOG_LINES;
        log.push(if is_over {
            "(further output is left out)".into()
        } else {
            line.chars().take(2000).collect()
        });
    }
}

/// The scene, still without its graph.
fn gather(
    script: &Source,
    last: &Dynamic,
    scope: &Scope,
    mut state: Declarations,
) -> Result<Scene, Fault> {
    let nodes = |vector: Vector| -> Vec<NodeId> { vector.iter().map(|part| part.node()).collect() };
    let mut seen = HashSet::new();
    let mut variables: Vec<Named> = (scope.iter_raw().filter(|(name, ..)| seen.insert(*name)))
        .filter_map(|(name, _, value)| {
            let value = value.read_lock::<Dynamic>()?;
            let field = to_vector(&value).or_else(|| to_condition(&value))?;
            field
                .iter()
                .any(|part| part.as_field().is_some())
                .then(|| Named {
                    name: name.into(),
                    parts: nodes(field),
                })
        })
        .collect();
    // Rhai lists the newest first, which is also what leaves out the shadowed ones.
    variables.reverse();

    let picture_parts = match to_vector(last) {
        Some(picture) => nodes(picture),
        None if last.is_unit() && !state.plots.is_empty() => Vec::new(),
        None => return Err(no_picture(script, last, variables.last())),
    };
    let plots = state
        .plots
        .into_iter()
        .map(|(name, curve)| Named {
            name,
            parts: nodes(curve),
        })
        .collect();
    limits::check_graph()?;
    // The script's own come first, in its order.
    state.params.sort_by_key(|param| {
        BUILT_IN
            .iter()
            .position(|name| !param.declared && *name == param.name)
    });
    Ok(Scene {
        graph: field::Graph::default(),
        picture: None,
        picture_parts,
        plots,
        variables,
        plot_x: state.plot_x,
        plot_y: state.plot_y,
        params: state.params,
        warnings: Vec::new(),
        loops: Vec::new(),
    })
}

fn no_picture(script: &Source, last: &Dynamic, variable: Option<&Named>) -> Fault {
    let example = variable.map_or("fbm(pos * 3)", |variable| &variable.name);
    let (message, hint) = match kind_of(last) {
        "nothing"
            if tokens::scan(&script.text)
                .any(|token| token.text.starts_with("/*") && !token.text.ends_with("*/")) =>
        {
            (
                "the script draws nothing, and a `/*` comment is never closed".into(),
                Some("close it with `*/`"),
            )
        }
        "nothing" if tokens::code(&script.text).is_empty() => {
            ("the script is empty, so it draws nothing".into(), None)
        }
        "nothing" => ("the script draws nothing".into(), None),
        kind => {
            let hint = match kind {
                "condition" => Some("show a condition with `select(condition, 1, 0)`"),
                "string" => Some("for a colour, write `color(\"teal\")`"),
                "array" => Some("for a colour, write `vec3(red, green, blue)`"),
                _ => None,
            };
            (
                format!("the picture must be a number, a field, a vec2 or a vec3, not: {kind}"),
                hint,
            )
        }
    };
    Fault::new(message).hint(hint.map_or_else(
        || format!("the picture is the script's last value: end with a line such as `{example}`"),
        String::from,
    ))
}
