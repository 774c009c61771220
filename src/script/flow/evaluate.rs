//! Running a construct when Rhai comes to one.

use std::rc::Rc;

use rhai::{Dynamic, Engine, EvalContext, Expr};

use super::branches::{Switch, branch, logic};
use super::context::{EvalResult, Flow, condition, evaluate};
use super::variables::newest_variables;
use super::zip::address;
use super::{indexing, loops};
use crate::field::is_in_rolled_loop;
use crate::script::builtins::Call;
use crate::script::diagnostics::{Problem, Span};
use crate::script::limits;
use crate::script::state::SharedState;
use crate::script::syntax::WriteSet;
use crate::script::syntax::construct::{Body, Construct, GlobalScope, Owner, SYNTAX_KEY};
use crate::script::value::{to_condition, to_floats};

pub fn register(engine: &mut Engine, run_state: &SharedState) {
    let flow = Flow {
        run_state: run_state.clone(),
        builder: run_state.borrow().builder.clone(),
        ..Flow::default()
    };
    let run = move |context: &mut EvalContext, _: &[rhai::Expression], state: &Dynamic| {
        limits::refund_operation();
        state
            .read_lock::<Rc<Construct>>()
            .map_or(Ok(Dynamic::UNIT), |construct| {
                run(&flow, context, &construct)
            })
    };
    engine
        .register_custom_syntax_handler(SYNTAX_KEY, false, run)
        .expect("the handler needs no scope of its own");
}

fn run(flow: &Flow, context: &mut EvalContext, construct: &Construct) -> EvalResult {
    match construct {
        Construct::Branch(info, test, arms) => {
            let when = condition(context, test)?;
            branch(flow, context, info, when, &|context, holds| {
                evaluate(context, &arms[usize::from(!holds)])
            })
        }
        Construct::Logic {
            info,
            operands,
            short_circuits_on,
        } => logic(flow, context, info, operands, *short_circuits_on),
        Construct::Switch {
            info,
            subject,
            cases,
            arms,
            default,
        } => {
            let subject = evaluate(context, subject)?.flatten();
            let on = |context: &mut EvalContext, subject: Dynamic| {
                Switch {
                    flow,
                    info,
                    subject,
                    arms,
                    default: *default,
                }
                .run(context, cases)
            };
            // A boolean is tried as `true` and as `false`, so that those two cases cover every pixel.
            match to_condition(&subject).as_deref() {
                Some(&[when]) => branch(flow, context, info, when, &|context, holds| {
                    on(context, holds.into())
                }),
                _ => on(context, subject),
            }
        }
        Construct::Indexing(indexing, code) => {
            // An assignment has been put in a block, which would count as an operation.
            if matches!(code, Expr::Stmt(_)) {
                limits::refund_operation();
            }
            indexing::run(flow, context, indexing, code)
        }
        Construct::Loop(source) => loops::run(flow, context, source),
        Construct::Body(body) => run_body(flow, context, body),
        Construct::TrackCaptures(names) => {
            let mut captures = flow.captures.borrow_mut();
            for name in names {
                if let Some(cell) = context.scope().get(name).filter(|cell| cell.is_shared())
                    && flow.capture_addresses.borrow_mut().insert(address(cell))
                {
                    captures.push((name.clone(), cell.clone()));
                }
            }
            Ok(Dynamic::UNIT)
        }
        Construct::PublishBefore(globals, expr) => {
            publish(flow, context, globals);
            evaluate(context, expr)
        }
        Construct::PublishAfter(globals, expr) => {
            evaluate(context, expr).inspect(|_| publish(flow, context, globals))
        }
        // The error may come only from a field in the place of a constant, so the loop is unrolled to see.
        Construct::CatchStart(span) if is_in_rolled_loop() => Err(Problem::new(
            "`catch` needs its loop unrolled, and this one is too long for that",
        )
        .at(span.position)),
        Construct::CatchStart(span) => {
            if flow.is_error_partial.take() {
                let problem =
                    Problem::new("`catch` runs for all pixels, though only some meet the error");
                flow.run_state.borrow_mut().warnings.add(
                    *span,
                    problem.hint("test for it with `if`, and `return` a value"),
                );
            }
            Ok(Dynamic::UNIT)
        }
        Construct::TypeOf(call) => {
            flow.builder.needs_constants();
            evaluate(context, call)
        }
        Construct::LongCall(span, function, args) => {
            let args: Vec<Dynamic> = args
                .iter()
                .map(|arg| evaluate(context, arg).map(Dynamic::flatten))
                .collect::<EvalResult<_>>()?;
            Call {
                function,
                args: &args,
                state: &flow.run_state,
                span: *span,
            }
            .run()
            .map_err(|problem| problem.at(span.position))
        }
        Construct::Probe(variable) => {
            // The script's own use of the name reports any error.
            let value = evaluate(context, variable).unwrap_or_default().flatten();
            flow.run_state
                .borrow_mut()
                .probed
                .note(|| to_floats(&value));
            Ok(value)
        }
        Construct::CollectItem => {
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

/// Lets functions see these top-level variables as they now are.
fn publish(flow: &Flow, context: &EvalContext, globals: &GlobalScope) {
    let GlobalScope {
        file,
        names,
        variable_count,
    } = globals;
    let is_wanted = |index, name: &str| index < *variable_count && names.contains_key(name);
    let mut run_state = flow.run_state.borrow_mut();
    for (_, name, value) in newest_variables(context.scope(), is_wanted, names.len()) {
        let first_read = Span::new(*file, names[name]);
        run_state
            .globals
            .set(name.into(), value.clone(), first_read);
    }
}

fn run_body(flow: &Flow, context: &mut EvalContext, body: &Body) -> EvalResult {
    limits::refund_operation();
    match &body.owner {
        Owner::Function(name, parameters) => {
            flow.run_state
                .borrow_mut()
                .calls
                .push(name.clone(), *parameters);
            let result = collect_returns(flow, context, body);
            flow.run_state.borrow_mut().calls.pop(body.span.position);
            result
        }
        Owner::File(globals) => {
            // Lowering and merging give up when the time is over, and what they leave must not count.
            let check_time = || limits::check_time().map_err(|late| late.at(body.span.position));
            check_time()?;
            let result =
                collect_returns(flow, context, body).and_then(|value| check_time().map(|()| value));
            // An imported file's functions are called after it has ended.
            publish(flow, context, globals);
            result
        }
    }
}

fn collect_returns(flow: &Flow, context: &mut EvalContext, body: &Body) -> EvalResult {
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
    let writes = WriteSet {
        names: ["this".into()].into(),
        everything: false,
        runs_script: true,
    };
    let variables = flow.variables(context, &writes, body.span);
    let is_imported = matches!(body.owner, Owner::File(GlobalScope { file: 1.., .. }));
    let first_exit = flow.builder.exit_count();
    flow.to_result(flow.builder.function(context, &variables, |context| {
        let result = run(context);
        if is_imported && flow.builder.exit_count() > first_exit {
            Err(
                Problem::new("an imported file cannot `return` for only some pixels")
                    .hint("move this into a `fn`")
                    .at(body.span.position),
            )?;
        }
        Ok(result?.flatten())
    }))
}
