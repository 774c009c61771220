//! Running the constructs, when Rhai comes to one.

use std::cell::RefCell;
use std::rc::Rc;

use rhai::{Dynamic, Engine, EvalContext, FnPtr, ImmutableString};

use super::branches::{Switch, choose, logic};
use super::construct::{Body, Construct, Globals, KEY, Owner};
use super::exits::{Flow, Ran, Way, condition, evaluate, settle};
use super::loops;
use super::merge::address;
use super::survey::Touched;
use crate::field::Scalar;
use crate::script::call::Call;
use crate::script::declarations::{Declarations, Global};
use crate::script::fault::{Fault, Spot};
use crate::script::limits;
use crate::script::value::{Clash, kind_of, to_condition};

pub fn register(engine: &mut Engine, declared: &Rc<RefCell<Declarations>>) {
    let flow = Rc::new(Flow::new(declared.clone()));
    let watched = Rc::downgrade(&flow);
    declared.borrow_mut().has_parted = Some(Box::new(move || {
        watched
            .upgrade()
            .is_some_and(|flow| flow.open_forks.get() + flow.pending() > 0)
    }));
    let run = move |context: &mut EvalContext, _: &[rhai::Expression], state: &Dynamic| {
        limits::refund_operation();
        state
            .read_lock::<Rc<Construct>>()
            .map_or(Ok(Dynamic::UNIT), |construct| {
                run(&flow, context, &construct)
            })
    };
    engine
        .register_custom_syntax_handler(KEY, false, run)
        .expect("the handler needs no scope of its own");
}

fn run(flow: &Flow, context: &mut EvalContext, construct: &Construct) -> Ran {
    match construct {
        Construct::Branch(choice, test, arms) => {
            let when = condition(context, test)?;
            choose(flow, context, choice, when, &|context, holds| {
                evaluate(context, &arms[usize::from(!holds)])
            })
        }
        Construct::Logic {
            choice,
            operands,
            stops_at,
        } => logic(flow, context, choice, operands, *stops_at),
        Construct::Switch {
            choice,
            subject,
            cases,
            arms,
            default,
        } => {
            let subject = evaluate(context, subject)?.flatten();
            let on = |context: &mut EvalContext, subject: Dynamic| {
                Switch {
                    flow,
                    choice,
                    subject,
                    arms,
                    default: *default,
                }
                .among(context, cases)
            };
            // With `true` and `false` in turn, two such cases leave no pixel over.
            match to_condition(&subject).as_deref() {
                Some(&[when]) => choose(flow, context, choice, when, &|context, holds| {
                    on(context, holds.into())
                }),
                _ => on(context, subject),
            }
        }
        Construct::Loop(source) => loops::run(flow, context, source),
        Construct::Body(body) => owned_body(flow, context, body),
        Construct::Captured(names) => {
            let mut cells = flow.cells.borrow_mut();
            for name in names {
                if let Some(cell) = context.scope().get(name).filter(|cell| cell.is_shared())
                    && cells
                        .iter()
                        .all(|(_, known)| address(known) != address(cell))
                {
                    cells.push((name.clone(), cell.clone()));
                }
            }
            Ok(Dynamic::UNIT)
        }
        Construct::Publish(globals, call) => {
            publish(flow, context, globals);
            evaluate(context, call)
        }
        Construct::Decider(spot, argument) => {
            let value = evaluate(context, argument)?;
            let name = value
                .read_lock::<FnPtr>()
                .map(|function| function.fn_name().to_owned());
            flow.deciders
                .borrow_mut()
                .extend(name.map(|name| (name, *spot)));
            Ok(value)
        }
        // The error may come only from a stand-in for a plain value, so the loop is unrolled to see.
        Construct::Caught(spot) if flow.declared.borrow().open_loops > 0 => Err(Fault::new(
            "`catch` needs its loop unrolled, and this one is too long for that",
        )
        .at(spot.position)),
        Construct::Caught(spot) => {
            if flow.is_error_partial.take() {
                let fault =
                    Fault::new("`catch` runs for all pixels, though only some meet the error");
                flow.declared.borrow_mut().warn(
                    *spot,
                    fault.hint("test for it with `if`, and `return` a value"),
                );
            }
            Ok(Dynamic::UNIT)
        }
        Construct::AsksType(call) => {
            flow.declared.borrow_mut().wants_plain = true;
            evaluate(context, call)
        }
        Construct::LongCall(spot, function, args) => {
            let args: Vec<Dynamic> = args
                .iter()
                .map(|arg| evaluate(context, arg).map(Dynamic::flatten))
                .collect::<Ran<_>>()?;
            Call {
                function,
                args: &args,
                state: &flow.declared,
                spot: *spot,
            }
            .run()
            .map_err(|fault| fault.at(spot.position))
        }
        Construct::Collect => {
            flow.collected.borrow_mut().extend(
                context
                    .scope()
                    .iter_raw()
                    .next()
                    .map(|(.., item)| item.flatten_clone()),
            );
            Ok(Dynamic::UNIT)
        }
    }
}

fn publish(
    flow: &Flow,
    context: &EvalContext,
    Globals {
        file,
        names,
        declared,
    }: &Globals,
) {
    let scope = context.scope();
    for (name, &position) in names.iter() {
        let mut top_level = scope.iter_raw().skip(scope.len().saturating_sub(*declared));
        if let Some((.., value)) = top_level.find(|(known, ..)| known == name) {
            flow.declared.borrow_mut().globals.insert(
                (*file, name.clone()),
                Global {
                    value: value.clone(),
                    read_at: Spot {
                        file: *file,
                        position,
                    },
                },
            );
        }
    }
}

fn owned_body(flow: &Flow, context: &mut EvalContext, body: &Body) -> Ran {
    limits::refund_operation();
    match &body.owner {
        Owner::Function(name, parameters) => {
            flow.declared
                .borrow_mut()
                .calls
                .push((name.clone(), *parameters));
            let ran = collect_returns(flow, context, body);
            flow.declared.borrow_mut().calls.pop();
            flow.declared.borrow_mut().last_ended = body.spot.position;
            ran.inspect(|value| check_decider(flow, name, value))
        }
        Owner::File(globals) => {
            let ran = collect_returns(flow, context, body);
            // An imported file's functions are called after it has ended.
            publish(flow, context, globals);
            ran
        }
    }
}

fn check_decider(flow: &Flow, name: &ImmutableString, answer: &Dynamic) {
    if let Some(&spot) = flow.deciders.borrow().get(name.as_str())
        && (matches!(kind_of(answer), "condition" | "field") || answer.is::<Clash>())
    {
        let fault = Fault::new(
            "this needs one answer for all pixels, and takes an answer that varies as false",
        )
        .hint("write a `for` loop with an `if` in it");
        flow.declared.borrow_mut().warn_or_unroll(spot, fault);
    }
}

fn collect_returns(flow: &Flow, context: &mut EvalContext, body: &Body) -> Ran {
    // A file's variables must outlast it, and a function's go with its call.
    #[expect(
        deprecated,
        reason = "Rhai marks this as liable to change, not as going away"
    )]
    let run =
        |context: &mut EvalContext| context.eval_expression_tree_raw(&(&body.block).into(), false);
    if !body.has_return {
        return run(context);
    }
    let places = flow.places(
        context,
        &Touched {
            names: ["this".into()].into(),
            everything: false,
        },
    );
    let first = flow.pending();
    let exits = flow.in_frame(&places, || {
        let ran = run(context);
        if flow.pending() == first {
            return Err(ran);
        }
        let ending = flow.absorb(context, ran);
        if let Ok(Some(value)) = &ending {
            flow.leave(context, Way::Return, Scalar::ONE, value.clone());
        }
        let exits = flow.take_since(first);
        ending.map(|_| exits).map_err(Err)
    });
    let exits = match exits {
        Ok(exits) => exits,
        Err(alike) => return alike,
    };
    let place = body.spot.position;
    if matches!(body.owner, Owner::File(Globals { file: 1.., .. })) {
        return Err(
            Fault::new("an imported file cannot `return` for only some pixels")
                .hint("move this into a `fn`")
                .at(place),
        );
    }
    let settled = settle(&places, exits, None, body.spot).map_err(|fault| fault.at(place))?;
    places.write(context, settled.state);
    Ok(settled.returned.unwrap_or_default())
}
