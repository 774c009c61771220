//! Handing the table to Rhai.

use std::any::TypeId;
use std::cell::RefCell;
use std::rc::Rc;

use rhai::{Dynamic, Engine, FuncRegistration, Module, NativeCallContext, Position, RhaiFunc};

use super::{all, inputs};
use crate::script::call::Call;
use crate::script::declarations::Declarations;
use crate::script::fault::Spot;

/// Each argument doubles Rhai's search for a function, so longer calls go round it.
pub const MAX_ARGUMENTS: usize = 5;

pub fn register(engine: &mut Engine, state: &Rc<RefCell<Declarations>>) {
    let [int, float] = [TypeId::of::<i64>(), TypeId::of::<f64>()];
    // Rhai prefers an exact match, so its own `round` or `min` must be displaced type by type.
    let numeric = [
        vec![int],
        vec![float],
        vec![int, int],
        vec![int, float],
        vec![float, int],
        vec![float, float],
    ];
    let any = (0..=MAX_ARGUMENTS).map(|count| vec![TypeId::of::<Dynamic>(); count]);
    let mut module = Module::new();
    for types in any.chain(numeric) {
        for function in all() {
            let state = state.clone();
            let body = Rc::new(
                move |context: Option<NativeCallContext>, args: &mut [&mut Dynamic]| {
                    let args: Vec<Dynamic> = args.iter().map(|arg| arg.flatten_clone()).collect();
                    let spot = context.as_ref().map_or(
                        Spot {
                            file: 0,
                            position: Position::NONE,
                        },
                        Spot::of_call,
                    );
                    Ok(Call {
                        function,
                        args: &args,
                        state: &state,
                        spot,
                    }
                    .run()?)
                },
            );
            // As a method, `uv.x.sin()` would have Rhai try to write `x` back into `uv`.
            let body = RhaiFunc::Pure {
                func: body,
                has_context: true,
                is_pure: true,
                is_volatile: true,
            };
            FuncRegistration::new(function.name).set_into_module_raw(&mut module, &types, body);
        }
    }
    engine.register_global_module(module.into());
    inputs::register(engine, state.clone());
}
