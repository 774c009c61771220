//! Sorting arrays. Rhai's own sort takes only items of one type, and it ignores a comparison that
//! fails or returns a float.

use std::cell::RefCell;

use rhai::{Array, Dynamic, Engine, EvalAltResult, FnPtr, NativeCallContext as Context};

use crate::script::diagnostics::Span;
use crate::script::state::{RunState, SharedState};
use crate::script::value::to_number;

pub fn register(engine: &mut Engine, state: &SharedState) {
    for (in_place, copying) in [("sort", "order"), ("sort_by", "order_by")] {
        let [first, second] = [state.clone(), state.clone()];
        engine.register_fn(
            in_place,
            move |call: Context, items: &mut Array, by: FnPtr| {
                sorted_by(&call, &first, items, &by).map(|sorted| *items = sorted)
            },
        );
        engine.register_fn(copying, move |call: Context, items: Array, by: FnPtr| {
            sorted_by(&call, &second, &items, &by)
        });
    }
}

/// This is an insertion sort, because the library's may panic if a comparison contradicts itself.
fn sorted_by(
    call: &Context,
    state: &RefCell<RunState>,
    items: &Array,
    comparison: &FnPtr,
) -> Result<Array, Box<EvalAltResult>> {
    let (mut sorted, mut fatal) = (Array::with_capacity(items.len()), None);
    for item in items {
        let index = sorted.partition_point(|earlier| {
            let comes_first = match comparison.call_raw(call, None, [item.clone(), earlier.clone()]) {
Ok(answer) => to_number(&answer).map(|order| order < 0.0).or(answer.as_bool().ok()),
Err(error) if error.is_system_exception() => {
fatal = Some(error);
Some(false)
}
Err(_) => None,
};
if comes_first.is_none() {
let problem = problem!(
"the comparison fails, or gives no constant number, so the order is not changed",
"write `|a, b| a - b`"
);
state.borrow_mut().warn_or_unroll(Span::of_call(call), problem);
}
comes_first != Some(true)
});
        if let Some(error) = fatal {
            return Err(error);
        }
        sorted.insert(index, item.clone());
    }
    Ok(sorted)
}

/// Sorts a mixture of integers and floats, which Rhai has refused. Returns `None` if the call is
/// anything else.
pub fn sort_numbers(name: &str, array: &mut Dynamic) -> Option<Dynamic> {
    let (in_place, sign) = match name {
        "sort" => (true, 1.0),
        "sort_desc" => (true, -1.0),
        "order" => (false, 1.0),
        "order_desc" => (false, -1.0),
        _ => return None,
    };
    let mut items = array.as_array_ref().ok()?.clone();
    if in_place && array.is_read_only() || items.iter().any(|item| to_number(item).is_none()) {
        return None;
    }
    let key = |item: &Dynamic| sign * to_number(item).unwrap_or_default();
    items.sort_by(|a, b| key(a).total_cmp(&key(b)));
    if !in_place {
        return Some(items.into());
    }
    *array.as_array_mut().ok()? = items;
    Some(Dynamic::UNIT)
}
