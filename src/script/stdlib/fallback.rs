//! Other readings of a call for which Rhai has found no function.
//!
//! This is what lets a script's own `f(a, b)` be called as `a.f(b)`, and Rhai's functions take an
//! integer for a float or the reverse.

use std::cell::{Cell, RefCell};

use rhai::{Dynamic, Engine, EvalAltResult, EvalContext};

use super::ranges::ScalarRange;
use super::sorting::sort_numbers;
use crate::script::builtins;
use crate::script::diagnostics::tree_lints::dropped_receiver;
use crate::script::diagnostics::{Span, file_index};
use crate::script::state::{RunState, SharedState};
use crate::script::value::{Poison, from_vector, to_number};

/// `Ok(None)` has Rhai report the function as missing.
type FallbackResult = Result<Option<Dynamic>, Box<EvalAltResult>>;

pub fn register(engine: &mut Engine, state: SharedState) {
    // A native call made from this hook comes back to it if it fails.
    let is_retrying = Cell::new(false);
    #[expect(deprecated, reason = "Rhai marks this as unstable, not as obsolete")]
    engine.on_missing_function(move |name, args, is_method, mut context| {
        if is_retrying.get() {
            return Ok(None);
        }
        let (context, state) = (&mut context, &*state);
        let is_script_method = is_method && has_script_fn(context, name, args.len());
        // Inside the script's own `fn noise`, `p.noise()` is the built-in that it wraps.
        let wraps_built_in = || {
            builtins::is_in_first_release(name) && state.borrow().calls.contains(name, args.len())
        };
        if is_script_method && !wraps_built_in() {
            return call_script_fn(name, args, context, state);
        }
        // Rhai gives no position to an error from this hook, so a poison's own position is used.
        if let Some(poison) = args.iter().find_map(|arg| arg.read_lock::<Poison>())
            && poison.span.file == file_index(context.source())
        {
            return Err(poison.problem.clone().at(poison.span.position));
        }
        let is_built_in = builtins::find(name).is_some();
        if is_built_in && !is_method {
            return Ok(None);
        }
        if let [items] = args
            && let Some(sorted) = sort_numbers(name, items)
        {
            return Ok(Some(sorted));
        }
        is_retrying.set(true);
        let result = match is_built_in {
            true => context.call_native_fn_raw(name, true, args).map(Some),
            false => Ok(call_with_converted_numbers(name, args, context)),
        };
        is_retrying.set(false);
        match result {
            Err(_) if is_script_method => call_script_fn(name, args, context, state),
            // This is Rhai's own reading of `x.f(3)`, which is seldom what was meant.
            Err(_) if has_script_fn(context, name, args.len() - 1) => {
                let value = call_script_fn(name, &args[1..], context, state)?;
                let mut state = state.borrow_mut();
                let span = Span::new(file_index(context.source()), state.calls.last_returned());
                state.warnings.add(span, dropped_receiver(name));
                Ok(value)
            }
            result => Ok(result.unwrap_or_default()),
        }
    });
}

fn has_script_fn(context: &EvalContext, name: &str, arity: usize) -> bool {
    let mut modules = context.iter_namespaces();
    modules.any(|module| module.get_script_fn(name, arity).is_some())
}

fn call_script_fn(
    name: &str,
    args: &[&mut Dynamic],
    context: &mut EvalContext,
    state: &RefCell<RunState>,
) -> FallbackResult {
    let mut copies: Vec<Dynamic> = args.iter().map(|arg| arg.flatten_clone()).collect();
    let mut args: Vec<&mut Dynamic> = copies.iter_mut().collect();
    let mut result = context.call_fn_raw(name, false, false, &mut args);
    // Rhai moves a limit's error to the call, and this call has no position.
    if let Err(error) = &mut result
        && error.position().is_none()
    {
        error.set_position(state.borrow().calls.last_returned());
    }
    result.map(Some)
}

/// Tries Rhai's function with every integer as a float, and then the other way round.
fn call_with_converted_numbers(
    name: &str,
    args: &mut [&mut Dynamic],
    context: &mut EvalContext,
) -> Option<Dynamic> {
    // A function that failed half-way through its callbacks must not run them again.
    if args.iter().any(|arg| arg.is_fnptr()) {
        return None;
    }
    [false, true].into_iter().find_map(|to_integer| {
        let convert = |arg: &&mut Dynamic| {
            let new = match to_number(arg) {
                Some(number) => from_vector(number.into(), to_integer),
                None => arg.read_lock::<ScalarRange>()?.to_indices()?,
            };
            (new.type_id() != Dynamic::type_id(arg)).then_some(new)
        };
        let mut converted: Vec<Option<Dynamic>> = args.iter().map(convert).collect();
        if converted.iter().all(Option::is_none) {
            return None;
        }
        let pairs = args.iter_mut().zip(&mut converted);
        let mut args: Vec<_> = pairs
            .map(|(old, new)| new.as_mut().unwrap_or(old))
            .collect();
        context.call_native_fn_raw(name, true, &mut args).ok()
    })
}
