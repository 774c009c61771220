//! Handing the table to Rhai.

use std::any::TypeId;
use std::cell::RefCell;
use std::rc::Rc;

use rhai::{Dynamic, Engine, FuncRegistration, Module, NativeCallContext, RhaiFunc};

use super::{all, inputs};
use crate::script::call::Call;
use crate::script::declarations::Declarations;
use crate::script::limits;

/// One more than any function takes, so that an extra argument reaches our own error.
const MAX_ARGUMENTS: usize = 6;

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
                move |_: Option<NativeCallContext>, args: &mut [&mut Dynamic]| {
                    let args: Vec<Dynamic> = args.iter().map(|arg| arg.flatten_clone()).collect();
                    let result = (function.bind)(&Call {
                        function,
                        args: &args,
                        state: &state,
                    });
                    limits::check_graph()?;
                    Ok(result?)
                },
            );
            // As a method, `uv.x.sin()` would have Rhai try to write `x` back into `uv`.
            let body = RhaiFunc::Pure {
                func: body,
                has_context: false,
                is_pure: true,
                is_volatile: true,
            };
            FuncRegistration::new(function.name).set_into_module_raw(&mut module, &types, body);
        }
    }
    engine.register_global_module(module.into());
    // A script's own functions chain as ours do: `f.tinted()` is `tinted(f)`.
    #[expect(
        deprecated,
        reason = "Rhai marks this hook as liable to change, not as going away"
    )]
    engine.on_missing_function(|name, args, is_method, mut context| {
        if !is_method
            || context
                .iter_namespaces()
                .all(|module| module.get_script_fn(name, args.len()).is_none())
        {
            return Ok(None);
        }
        let mut copies: Vec<Dynamic> = args.iter().map(|arg| arg.flatten_clone()).collect();
        context
            .call_fn_raw(
                name,
                false,
                false,
                &mut copies.iter_mut().collect::<Vec<_>>(),
            )
            .map(Some)
    });
    inputs::register(engine, state.clone());
}
