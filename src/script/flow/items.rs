//! What a loop goes through.

use rhai::{Dynamic, EvalContext, Expr, FlowControl, Ident, Stmt, StmtBlock};

use super::construct::Construct;
use super::exits::{Flow, Ran, evaluate};
use crate::field::Scalar;
use crate::script::steps::Steps;
use crate::script::value::to_array;

pub enum Items {
    Endless,
    Counted(Steps),
    Listed(Vec<Dynamic>),
}

impl Items {
    pub fn of(flow: &Flow, context: &mut EvalContext, item: &Ident, expr: &Expr) -> Ran<Self> {
        let value = evaluate(context, expr)?.flatten();
        if let Some(items) = Steps::of(&value)
            .map(Self::Counted)
            .or_else(|| to_array(&value).map(Self::Listed))
        {
            return Ok(items);
        }
        let place = expr.start_position();
        let block = |stmt: Stmt| StmtBlock::new([stmt], place, place);
        let each = FlowControl {
            expr: Expr::DynamicConstant(value.into(), place),
            body: block(Stmt::Expr(Construct::Collect.into_expr(place).into())),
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
