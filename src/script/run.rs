//! One run of a script, from text to [`Scene`].

use std::cell::RefCell;
use std::mem::take;
use std::rc::Rc;

use rhai::{Engine, Scope};

use super::assemble::assemble;
use super::loader::Loader;
use super::state::{RunState, SharedState};
use super::{builtins, flow, limits, operators, stdlib, unsigned};
use crate::document::Source;
use crate::field::{self, RollingForSize};
use crate::scene::{Outcome, Settings, run_on_large_stack};
use crate::system::Cancel;

// Another crate in the build may turn on Rhai's features. These would change what scripts mean.
const _: () = assert!(
    size_of::<rhai::INT>() == 8 && size_of::<rhai::FLOAT>() == 8 && size_of::<rhai::Position>() > 0,
    "fbmtui cannot be built with Rhai's features `only_i32`, `f32_float` or `no_position`"
);

/// Runs a script on a thread with room to recurse. Setting `cancel` ends it early.
pub fn run(
    script: &Source,
    settings: &Settings,
    cancel: &Cancel,
    rolling: RollingForSize,
) -> Outcome {
    run_on_large_stack(script, limits::STACK_BYTES, || {
        [rolling, RollingForSize::Forbidden]
            .into_iter()
            .find_map(|rolling| attempt(script, settings, cancel.clone(), rolling))
            .expect("a run that rolls nothing for its size needs no rerun")
    })
}

/// Gives `None` if rolling loops for their size may have changed the picture.
fn attempt(
    script: &Source,
    settings: &Settings,
    cancel: Cancel,
    rolling: RollingForSize,
) -> Option<Outcome> {
    let state = Rc::new(RefCell::new(RunState::new(settings.clone())));
    let mut engine = new_engine(&state, cancel.clone());
    let loader = Loader::install(&mut engine, &state, cancel);
    let (outcome, graph) = field::record(|| {
        field::set_rolling_for_size(rolling);
        let mut scope = Scope::new();
        let last_value = loader.run(&engine, script.clone(), |ast| {
            engine.eval_ast_with_scope(&mut scope, ast)
        });
        if field::rolling_for_size() == RollingForSize::NeedsRerun {
            return None;
        }
        let (files, mut state) = (loader.into_files(), state.take());
        Some(Outcome {
            log: take(&mut state.log).into_lines(),
            imports: take(&mut state.imports),
            scene: last_value.and_then(|value| assemble(&files.scripts, &value, &scope, state)),
        })
    });
    let mut outcome = outcome?;
    if let Ok(scene) = &mut outcome.scene {
        scene.graph = graph;
    }
    Some(outcome)
}

fn new_engine(state: &SharedState, cancel: Cancel) -> Engine {
    let mut engine = Engine::new();
    limits::impose(&mut engine, cancel);
    operators::register(&mut engine, state);
    unsigned::register(&mut engine);
    stdlib::register(&mut engine, state);
    builtins::register(&mut engine, state);
    flow::register(&mut engine, state);
    let state = state.clone();
    engine.on_print(move |text| state.borrow_mut().log.print(text));
    engine
}
