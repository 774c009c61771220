//! `if`, `&&`, `||` and `switch`.

use rhai::{Dynamic, EvalContext, Expr, RangeCase};

use super::context::{EvalResult, Flow, condition, evaluate};
use crate::field::Scalar;
use crate::script::diagnostics::Problem;
use crate::script::stdlib::{ScalarRange, equal};
use crate::script::syntax::construct::{BranchInfo, Case};
use crate::script::value::{from_condition, kind_of, to_condition, to_floats};

/// Runs `arm(true)` for the pixels where `when` holds, and `arm(false)` for the others.
pub fn branch(
    flow: &Flow,
    context: &mut EvalContext,
    info: &BranchInfo,
    when: Scalar,
    arm: &dyn Fn(&mut EvalContext, bool) -> EvalResult,
) -> EvalResult {
    // Most conditions are constants, and those need no search for variables.
    if let Some(known) = when.as_constant() {
        return arm(context, known != 0.0);
    }
    let variables = flow.variables(context, &info.writes, info.span);
    let variables = variables.with_result_name(info.name.clone());
    flow.to_result(
        flow.builder
            .branch(context, &variables, when, |context, holds| {
                Ok(arm(context, holds)?.flatten())
            }),
    )
}

/// `&&` short-circuits on false, and `||` on true.
pub fn logic(
    flow: &Flow,
    context: &mut EvalContext,
    info: &BranchInfo,
    operands: &[Expr],
    short_circuits_on: bool,
) -> EvalResult {
    let [first, rest @ ..] = operands else {
        return Ok((!short_circuits_on).into());
    };
    let holds = condition(context, first)?;
    if rest.is_empty() {
        return Ok(from_condition(holds.into()));
    }
    branch(flow, context, info, holds, &|context, holds| {
        if holds == short_circuits_on {
            Ok(short_circuits_on.into())
        } else {
            logic(flow, context, info, rest, short_circuits_on)
        }
    })
}

pub struct Switch<'a> {
    pub flow: &'a Flow,
    pub info: &'a BranchInfo,
    pub subject: Dynamic,
    /// Each arm's guard and value.
    pub arms: &'a [(Expr, Expr)],
    pub default: Option<usize>,
}

impl Switch<'_> {
    /// Runs the first of these cases that matches, or else the default.
    pub fn run(&self, context: &mut EvalContext, mut cases: &[Case]) -> EvalResult {
        while let [case, rest @ ..] = cases {
            cases = rest;
            let (matches, arm) = self.test(case)?;
            let (guard, value) = &self.arms[arm];
            let guarded = branch(
                self.flow,
                context,
                self.info,
                matches,
                &|context, matches| {
                    Ok(if matches {
                        from_condition(condition(context, guard)?.into())
                    } else {
                        false.into()
                    })
                },
            )?;
            let taken = to_condition(&guarded).map_or(Scalar::ZERO, |taken| taken[0]);
            if taken != Scalar::ZERO {
                return branch(self.flow, context, self.info, taken, &|context, taken| {
                    if taken {
                        evaluate(context, value)
                    } else {
                        self.run(context, rest)
                    }
                });
            }
        }
        self.default.map_or(Ok(Dynamic::UNIT), |arm| {
            evaluate(context, &self.arms[arm].1)
        })
    }

    fn test(&self, case: &Case) -> EvalResult<(Scalar, usize)> {
        if kind_of(&self.subject).contains("vec") {
            return Err(Problem::new("`switch` cannot choose by a vector")
                .hint("choose by one component, as in `switch floor(p.x)`")
                .at(self.info.span.position));
        }
        let (range, arm) = match case {
            Case::Value(value, arm) => return Ok((equal(&self.subject, value), *arm)),
            Case::Range(RangeCase::ExclusiveInt(range, arm)) => (ScalarRange::from(range), *arm),
            Case::Range(RangeCase::InclusiveInt(range, arm)) => (ScalarRange::from(range), *arm),
        };
        Ok((
            to_floats(&self.subject).map_or(Scalar::ZERO, |number| range.spans(number[0])),
            arm,
        ))
    }
}
