//! An array's index that varies by pixel.
//!
//! Rhai indexes arrays itself, and only by a constant. So the code runs as it is first. If Rhai
//! refuses its index, it runs again for each item, in a branch that picks that item.

use rhai::{Dynamic, EvalAltResult, EvalContext, Expr};

use super::branches::branch;
use super::context::{EvalResult, Flow, evaluate};
use crate::field::{Scalar, depends_on_loop};
use crate::script::syntax::construct::Indexing;
use crate::script::syntax::tree;
use crate::script::value::{to_floats, to_number};

pub fn run(flow: &Flow, context: &mut EvalContext, indexing: &Indexing, code: &Expr) -> EvalResult {
    let refusal = match evaluate(context, code) {
        Err(error) if matches!(&*error, EvalAltResult::ErrorMismatchDataType(needed, ..) if needed == "i64") => {
            error
        }
        other => return other,
    };
    // The operands have been evaluated once already, which is harmless only if they change nothing.
    if !flow
        .variables(context, &indexing.operand_writes, indexing.info.span)
        .is_empty()
    {
        return Err(refusal);
    }
    let (mut code, mut varying) = (code.clone(), None);
    let (indices, assigned) = tree::operands_of_indexing(&mut code);
    let count = indices.len();
    for (number, operand) in indices.into_iter().chain(assigned).enumerate() {
        let value = run(flow, context, indexing, operand)?.flatten();
        if number < count
            && to_number(&value).is_none()
            && let Some(&[index]) = to_floats(&value).as_deref()
        {
            varying.get_or_insert((number, index));
        }
        *operand = Expr::DynamicConstant(value.into(), operand.position());
    }
    let Some((number, index)) = varying else {
        return Err(refusal);
    };
    if depends_on_loop(&[index]) && index.may_be_counter() {
        flow.builder.prefers_constants();
    }
    let with_item = |context: &mut EvalContext, item: i64| {
        let mut code = code.clone();
        let operand = tree::operands_of_indexing(&mut code).0.swap_remove(number);
        *operand = Expr::IntegerConstant(item, operand.position());
        run(flow, context, indexing, &code)
    };
    // Only Rhai can follow the chain to the array, and its error says how long that is.
    let len = match with_item(context, i64::MAX).map_err(|error| *error) {
        Err(EvalAltResult::ErrorArrayBounds(len @ 1.., i64::MAX, _)) => len as i64,
        _ => return Err(refusal),
    };
    let whole = index.floor();
    let choice = Choice {
        flow,
        indexing,
        // As with a constant, a negative index counts from the end.
        index: whole.less(0.0).choose(whole + len as f64, whole),
        with_item: &with_item,
    };
    choice.between(context, 0, len)
}

struct Choice<'a> {
    flow: &'a Flow,
    indexing: &'a Indexing,
    index: Scalar,
    with_item: &'a dyn Fn(&mut EvalContext, i64) -> EvalResult,
}

impl Choice<'_> {
    /// Halves the items until one is left, so an index outside them picks the nearest.
    fn between(&self, context: &mut EvalContext, first: i64, end: i64) -> EvalResult<Dynamic> {
        if end - first == 1 {
            return (self.with_item)(context, first);
        }
        let middle = first.midpoint(end);
        let is_early = self.index.less(middle as f64);
        branch(
            self.flow,
            context,
            &self.indexing.info,
            is_early,
            &|context, is_early| match is_early {
                true => self.between(context, first, middle),
                false => self.between(context, middle, end),
            },
        )
    }
}
