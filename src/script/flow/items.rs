//! What a loop goes through.

use rhai::{Dynamic, EvalContext, Expr, FlowControl, Ident, Stmt, StmtBlock};

use super::exits::{EvalResult, Flow, evaluate};
use crate::field::Scalar;
use crate::script::stdlib::ScalarRange;
use crate::script::syntax::construct::Construct;
use crate::script::value::to_array;

pub enum Items {
    Endless,
    Counted(ScalarRange),
    Listed(Vec<Dynamic>),
}

impl Items {
    pub fn of(
        flow: &Flow,
        context: &mut EvalContext,
        item: &Ident,
        expr: &Expr,
    ) -> EvalResult<Self> {
        let value = evaluate(context, expr)?.flatten();
        if let Some(items) = ScalarRange::of(&value)
            .map(Self::Counted)
            .or_else(|| to_array(&value).map(Self::Listed))
        {
            return Ok(items);
        }
        let place = expr.start_position();
        let block = |stmt: Stmt| StmtBlock::new([stmt], place, place);
        let each = FlowControl {
            expr: Expr::DynamicConstant(value.into(), place),
            body: block(Stmt::Expr(Construct::CollectItem.into_expr(place).into())),
            branch: StmtBlock::empty(place),
        };
        let collected = evaluate(
            context,
            &Expr::Stmt(block(Stmt::For((item.clone(), None, each).into(), place)).into()),
        );
        let items = flow.collected.take();
        collected.map(|_| Self::Listed(items))
    }

    pub fn count(&self) -> Scalar {
        match self {
            Self::Endless => f64::INFINITY.into(),
            Self::Counted(steps) => steps.count(),
            Self::Listed(items) => (items.len() as f64).into(),
        }
    }
}
