//! Sorting arrays. Rhai's own takes only items of one type, and passes over a comparison that fails or gives a decimal.

use std::cell::RefCell;

use rhai::{Array, Dynamic, Engine, EvalAltResult, FnPtr, NativeCallContext};

use crate::script::diagnostics::{Problem, Span};
use crate::script::state::{RunState, SharedState};
use crate::script::value::to_number;

type Sorted = Result<Array, Box<EvalAltResult>>;

pub fn register(engine: &mut Engine, run_state: &SharedState) {
    for name in ["sort", "sort_by"] {
        let run_state = run_state.clone();
        engine.register_fn(
            name,
            move |context: NativeCallContext, items: &mut Array, comparison: FnPtr| {
                sorted_by(&context, &run_state, items, &comparison).map(|sorted| *items = sorted)
            },
        );
    }
    for name in ["order", "order_by"] {
        let run_state = run_state.clone();
        engine.register_fn(
            name,
            move |context: NativeCallContext, items: Array, comparison: FnPtr| {
                sorted_by(&context, &run_state, &items, &comparison)
            },
        );
    }
}

/// By insertion, as the library's sort may panic where a comparison contradicts itself.
fn sorted_by(
    context: &NativeCallContext,
    run_state: &RefCell<RunState>,
    items: &Array,
    comparison: &FnPtr,
) -> Sorted {
    let (mut sorted, mut fatal) = (Array::with_capacity(items.len()), None);
    for item in items {
        let place = sorted.partition_point(|earlier| {
            let comes_first =
                match comparison.call_raw(context, None, [item.clone(), earlier.clone()]) {
                    Ok(answer) => answer
                        .as_bool()
                        .ok()
                        .or_else(|| Some(to_number(&answer)? < 0.0)),
                    Err(error) if error.is_system_exception() => {
                        fatal = Some(error);
                        Some(false)
                    }
                    Err(_) => None,
                };
            if comes_first.is_none() {
                let problem = Problem::new(
                    "the comparison fails, or gives no plain number, so the order is not changed",
                );
                run_state
                    .borrow_mut()
                    .warn_or_unroll(Span::of_call(context), problem.hint("write `|a, b| a - b`"));
            }
            comes_first != Some(true)
        });
        if let Some(error) = fatal {
            return Err(error);
        }
        sorted.insert(place, item.clone());
    }
    Ok(sorted)
}

/// For an array that Rhai has refused. Gives `None` where the call is no sort of plain numbers.
pub fn sort_numbers(name: &str, array: &mut Dynamic) -> Option<Dynamic> {
    let (in_place, descending) = match name {
        "sort" => (true, false),
        "sort_desc" => (true, true),
        "order" => (false, false),
        "order_desc" => (false, true),
        _ => return None,
    };
    let mut sorted = array.as_array_ref().ok()?.clone();
    if sorted.iter().any(|item| to_number(item).is_none()) {
        return None;
    }
    let key =
        |item: &Dynamic| to_number(item).unwrap_or_default() * if descending { -1.0 } else { 1.0 };
    sorted.sort_by(|a, b| key(a).total_cmp(&key(b)));
    if !in_place {
        return Some(sorted.into());
    }
    if array.is_read_only() {
        return None;
    }
    *array.as_array_mut().ok()? = sorted;
    Some(Dynamic::UNIT)
}
