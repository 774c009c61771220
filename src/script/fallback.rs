//! What to try when Rhai has no function for a call, or its own refuses the arguments.

use std::cell::RefCell;
use std::rc::Rc;

use rhai::{Dynamic, Engine, EvalAltResult, EvalContext};

use super::declarations::Declarations;
use super::doubts::dropped_receiver;
use super::fault::{Spot, file_index};
use super::functions;
use super::sorting::sort_numbers;
use super::steps::Steps;
use super::value::{Clash, from_vector, to_number};

type Found = Result<Option<Dynamic>, Box<EvalAltResult>>;

pub fn register(engine: &mut Engine, declared: Rc<RefCell<Declarations>>) {
    #[expect(
        deprecated,
        reason = "Rhai marks this hook as liable to change, not as going away"
    )]
    engine.on_missing_function(move |name, args, is_method, mut context| {
        // The calls made from here come back here if they fail.
        if declared.borrow().is_retrying {
            return Ok(None);
        }
        find(name, args, is_method, &mut context, &declared)
    });
}

fn find(
    name: &str,
    args: &mut [&mut Dynamic],
    is_method: bool,
    context: &mut EvalContext,
    declared: &RefCell<Declarations>,
) -> Found {
    let is_scripts = is_method && has_script_fn(context, name, args.len());
    if is_scripts && !wraps_built_in(name, args.len(), &declared.borrow()) {
        return call_script(name, args, context, declared);
    }
    // Rhai gives no place to an error from here, so its own is kept wherever that will do.
    if let Some(clash) = args
        .iter()
        .find_map(|arg| arg.read_lock::<Clash>())
        .filter(|clash| clash.made_at.file == file_index(context.source()))
    {
        return Err(clash.fault.clone().at(clash.made_at.position));
    }
    let is_built_in = functions::find(name).is_some();
    if is_built_in && !is_method {
        return Ok(None);
    }
    if let [items] = args
        && let Some(sorted) = sort_numbers(name, items)
    {
        return Ok(Some(sorted));
    }
    declared.borrow_mut().is_retrying = true;
    let found = match is_built_in {
        true => context.call_native_fn_raw(name, true, args).map(Some),
        false => Ok(with_other_numbers(name, args, context)),
    };
    declared.borrow_mut().is_retrying = false;
    match found {
        Err(_) if is_scripts => call_script(name, args, context, declared),
        Err(_) if has_script_fn(context, name, args.len() - 1) => {
            call_without_receiver(name, args, context, declared)
        }
        found => Ok(found.unwrap_or_default()),
    }
}

fn has_script_fn(context: &EvalContext, name: &str, parameters: usize) -> bool {
    context
        .iter_namespaces()
        .any(|module| module.get_script_fn(name, parameters).is_some())
}

/// Inside `fn noise`, `p.noise()` is the built-in that it wraps.
fn wraps_built_in(name: &str, parameters: usize, declared: &Declarations) -> bool {
    functions::is_in_first_release(name)
        && (declared.calls.iter()).any(|(own, count)| own == name && *count == parameters)
}

/// Rhai's own reading of `x.f(3)`, which is seldom what was meant.
fn call_without_receiver(
    name: &str,
    args: &[&mut Dynamic],
    context: &mut EvalContext,
    declared: &RefCell<Declarations>,
) -> Found {
    let found = call_script(name, &args[1..], context, declared)?;
    let mut declared = declared.borrow_mut();
    let spot = Spot {
        file: file_index(context.source()),
        position: declared.last_ended,
    };
    declared.warn(spot, dropped_receiver(name));
    Ok(found)
}

/// A script's own functions chain as ours do: `f.tinted()` is `tinted(f)`.
fn call_script(
    name: &str,
    args: &[&mut Dynamic],
    context: &mut EvalContext,
    declared: &RefCell<Declarations>,
) -> Found {
    let mut copies: Vec<Dynamic> = args.iter().map(|arg| arg.flatten_clone()).collect();
    context
        .call_fn_raw(
            name,
            false,
            false,
            &mut copies.iter_mut().collect::<Vec<_>>(),
        )
        .map(Some)
        .map_err(|mut error| {
            // Rhai moves a limit's error to the call, and this call has no place.
            if error.position().is_none() {
                error.set_position(declared.borrow().last_ended);
            }
            error
        })
}

/// Tries Rhai's function with every whole number as a decimal, and then the other way round.
fn with_other_numbers(
    name: &str,
    args: &mut [&mut Dynamic],
    context: &mut EvalContext,
) -> Option<Dynamic> {
    // A function that failed half-way through its callbacks must not run them again.
    if args.iter().any(|arg| arg.is_fnptr()) {
        return None;
    }
    for whole in [false, true] {
        let convert = |arg: &Dynamic| {
            to_number(arg)
                .map(|number| from_vector(number.into(), whole))
                .or_else(|| arg.read_lock::<Steps>()?.to_indices())
        };
        let mut others: Vec<Option<Dynamic>> = args
            .iter()
            .map(|arg| convert(arg).filter(|other| other.type_id() != arg.type_id()))
            .collect();
        if others.iter().all(Option::is_none) {
            continue;
        }
        let mut mixed: Vec<&mut Dynamic> = args
            .iter_mut()
            .zip(&mut others)
            .map(|(arg, other)| other.as_mut().unwrap_or(&mut **arg))
            .collect();
        if let Ok(value) = context.call_native_fn_raw(name, true, &mut mixed) {
            return Some(value);
        }
    }
    None
}
