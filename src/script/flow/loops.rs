//! `for`, `while`, `do` and `loop`.

use std::cell::Cell;

use rhai::{Dynamic, EvalAltResult, EvalContext, Expr, FlowControl, Ident, Stmt, StmtBlock};

use super::context::{EvalResult, Flow, condition, evaluate};
use super::variables::{ScopeVariables, assign};
use crate::field::{FlowResult, LoopBody, LoopSite, Scalar, TripCount};
use crate::script::diagnostics::Problem;
use crate::script::state::Checkpoint;
use crate::script::stdlib::ScalarRange;
use crate::script::syntax::construct::{Construct, Loop, LoopKind};
use crate::script::value::{from_vector, to_array};

pub fn run(flow: &Flow, context: &mut EvalContext, source: &Loop) -> EvalResult {
    let outer_scope = context.scope().len();
    let (mut items, mut writes) = (Items::None, source.info.writes.clone());
    if let LoopKind::For {
        item,
        counter,
        items: expr,
    } = &source.kind
    {
        items = Items::of(flow, context, item, expr)?;
        for variable in counter.iter().chain([item]) {
            context.scope_mut().push(variable.name.as_str(), ());
            writes.names.remove(&variable.name);
        }
    }
    let body = Body {
        flow,
        source,
        items,
        checkpoint: flow.run_state.borrow().checkpoint(),
        first_exit: flow.builder.exit_count(),
        was_restarted: Cell::new(false),
    };
    let variables = flow.variables(context, &writes, source.info.span);
    let outcome = flow.builder.run_loop(context, &variables, &body);
    context.scope_mut().rewind(outer_scope);
    flow.to_result(outcome)
}

/// What a `for` goes through.
enum Items {
    None,
    Range(ScalarRange),
    List(Vec<Dynamic>),
}

impl Items {
    fn of(flow: &Flow, context: &mut EvalContext, item: &Ident, expr: &Expr) -> EvalResult<Self> {
        let value = evaluate(context, expr)?.flatten();
        let range = ScalarRange::of(&value).map(Self::Range);
        if let Some(items) = range.or_else(|| to_array(&value).map(Self::List)) {
            return Ok(items);
        }
        // Only Rhai can iterate anything else, so a `for` of its own collects the items.
        let position = expr.start_position();
        let block = |stmt: Stmt| StmtBlock::new([stmt], position, position);
        let each = FlowControl {
            expr: Expr::DynamicConstant(value.into(), position),
            body: block(Construct::CollectItem.into_stmt(position)),
            branch: StmtBlock::empty(position),
        };
        let collect = block(Stmt::For((item.clone(), None, each).into(), position));
        let result = evaluate(context, &Expr::Stmt(collect.into()));
        let items = flow.collected.take();
        result.map(|_| Self::List(items))
    }

    fn get(&self, index: Scalar) -> Dynamic {
        match (self, index) {
            (Self::Range(range), _) => range.item(index),
            (Self::List(items), Scalar::Constant(index)) => items[index as usize].flatten_clone(),
            _ => Dynamic::UNIT,
        }
    }
}

struct Body<'a> {
    flow: &'a Flow,
    source: &'a Loop,
    items: Items,
    checkpoint: Checkpoint,
    first_exit: usize,
    was_restarted: Cell<bool>,
}

impl Body<'_> {
    /// An unrolled loop runs on for as long as any pixel might, which can be past an array's end.
    fn explain(&self, error: Box<EvalAltResult>) -> Box<EvalAltResult> {
        let may_have_left = self.flow.builder.exit_count() > self.first_exit;
        match *error {
            EvalAltResult::ErrorArrayBounds(len, index, position)
                if may_have_left && self.was_restarted.get() =>
            {
                Problem::new(format!(
                    "an index unrolls this loop, and then some pixel might come to item {index} of {len}"
                ))
                .hint("end the loop with the array, as in `for i in 0..a.len()`")
                .at(position)
            }
            _ => error,
        }
    }

    fn iterate(&self, context: &mut EvalContext, index: Scalar) -> EvalResult {
        let test = |context: &mut EvalContext, test: &Expr, goes_on_if: bool| {
            let holds = condition(context, test)?;
            let goes_on = if goes_on_if {
                holds
            } else {
                holds.logical_not()
            };
            self.flow
                .to_result(self.flow.builder.break_unless(context, goes_on))
        };
        match &self.source.kind {
            LoopKind::While(Some(expr)) => test(context, expr, true)?,
            LoopKind::For { item, counter, .. } => {
                let scope = context.scope_mut();
                if let Some(counter) = counter {
                    assign(
                        scope.get_mut(&counter.name),
                        from_vector(index.into(), true),
                    );
                }
                assign(scope.get_mut(&item.name), self.items.get(index));
            }
            LoopKind::While(None) | LoopKind::Do { .. } => {}
        }
        let value = evaluate(context, &self.source.body)?;
        // In Rhai, `continue` skips this test.
        if let LoopKind::Do {
            test: expr,
            repeats_on,
        } = &self.source.kind
        {
            test(context, expr, *repeats_on)?;
        }
        Ok(value)
    }
}

impl LoopBody<ScopeVariables, EvalContext<'_, '_, '_, '_, '_, '_>> for Body<'_> {
    fn trip_count(&self) -> TripCount {
        match &self.items {
            Items::None => TripCount::Unknown,
            Items::Range(range) => TripCount::Counted(range.count()),
            Items::List(items) => TripCount::Listed(items.len()),
        }
    }

    fn run(&self, context: &mut EvalContext, index: Scalar) -> FlowResult<ScopeVariables> {
        Ok(self
            .iterate(context, index)
            .map_err(|error| self.explain(error))?)
    }

    fn restart(&self, _: bool) {
        self.was_restarted.set(true);
        self.flow.is_error_partial.set(false);
        self.flow.run_state.borrow_mut().roll_back(self.checkpoint);
    }

    fn has_printed(&self) -> bool {
        self.flow
            .run_state
            .borrow()
            .has_printed_since(self.checkpoint)
    }

    fn site(&self) -> LoopSite {
        let mut run_state = self.flow.run_state.borrow_mut();
        run_state.loop_sites.intern(self.source.info.span)
    }

    fn warn_of_lost_constants(&self) {
        let problem = Problem::new(
            "this loop is too long to unroll, so `type_of` and text see its counters as fields, \
             and its integers are exact only up to 2 ** 53",
        )
        .hint("give it a constant end of at most 1,024 iterations");
        let mut run_state = self.flow.run_state.borrow_mut();
        run_state.warnings.add(self.source.info.span, problem);
    }
}
