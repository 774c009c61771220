//! `if`, `&&`, `||` and `switch`.

use rhai::{Dynamic, EvalContext, Expr, RangeCase};

use super::exits::{EvalResult, Flow, all_exited, condition, evaluate};
use super::merge::{merge, merge_lazily};
use crate::field::Scalar;
use crate::script::diagnostics::Problem;
use crate::script::stdlib::ScalarRange;
use crate::script::stdlib::equal;
use crate::script::syntax::construct::{BranchInfo, Case};
use crate::script::value::{from_condition, kind_of, to_condition, to_scalar};

/// Runs `arm(true)` for the pixels where `when` holds, and `arm(false)` for the others.
pub fn choose(
    flow: &Flow,
    context: &mut EvalContext,
    info: &BranchInfo,
    when: Scalar,
    arm: &dyn Fn(&mut EvalContext, bool) -> EvalResult,
) -> EvalResult {
    if let Some(known) = when.as_constant() {
        return arm(context, known != 0.0);
    }
    flow.forks.set(flow.forks.get() + 1);
    let places = flow.places(context, &info.writes);
    let run = |context: &mut EvalContext, holds: bool| -> EvalResult<Option<Dynamic>> {
        let first = flow.pending();
        flow.open_forks.set(flow.open_forks.get() + 1);
        let ran = arm(context, holds);
        flow.open_forks.set(flow.open_forks.get() - 1);
        let value = flow.absorb(context, ran)?;
        for exit in &mut flow.exits.borrow_mut()[first..] {
            exit.when = if holds { when } else { when.negated() }.and(exit.when);
        }
        Ok(value)
    };
    let (before, exits) = (places.read(context), flow.pending());
    let both = run(context, true).and_then(|first| {
        let first = first.map(|value| (value, places.read(context)));
        places.write(context, before.clone());
        Ok((first, run(context, false)?))
    });
    // A `catch` goes on as if neither way had been taken.
    let (first, second) = both.inspect_err(|_| {
        places.write(context, before);
        flow.take_since(exits);
    })?;
    let (value, state) = match (first, second) {
        (None, second) => return second.ok_or_else(all_exited),
        (Some(first), None) => first,
        (Some((a, state)), Some(b)) => {
            let place = info.span.position;
            let value = match &info.name {
                Some(name) => {
                    merge(when, &a, &b).map_err(|unlike| unlike.problem(name).at(place))?
                }
                None => merge_lazily(when, &a, &b, info.span),
            };
            (
                value,
                places
                    .merge(when, &state, &places.read(context))
                    .map_err(|problem| problem.at(place))?,
            )
        }
    };
    places.write(context, state);
    Ok(value)
}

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
    choose(flow, context, info, holds, &|context, holds| {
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
    pub fn among(&self, context: &mut EvalContext, mut cases: &[Case]) -> EvalResult {
        while let [case, rest @ ..] = cases {
            cases = rest;
            let (matches, arm) = self.test(case)?;
            let (guard, value) = &self.arms[arm];
            let guarded = choose(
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
                return choose(self.flow, context, self.info, taken, &|context, taken| {
                    if taken {
                        evaluate(context, value)
                    } else {
                        self.among(context, rest)
                    }
                });
            }
        }
        self.default.map_or(Ok(Dynamic::UNIT), |arm| {
            evaluate(context, &self.arms[arm].1)
        })
    }

    fn test(&self, case: &Case) -> EvalResult<(Scalar, usize)> {
        if kind_of(&self.subject).starts_with("vec") {
            return Err(Problem::new("`switch` cannot choose by a vector")
                .hint("choose by one component, as in `switch floor(p.x)`")
                .at(self.info.span.position));
        }
        let (steps, arm) = match case {
            Case::Value(value, arm) => return Ok((equal(&self.subject, value), *arm)),
            Case::Range(RangeCase::ExclusiveInt(range, arm)) => (ScalarRange::from(range), *arm),
            Case::Range(RangeCase::InclusiveInt(range, arm)) => (ScalarRange::from(range), *arm),
        };
        Ok((
            to_scalar(&self.subject).map_or(Scalar::ZERO, |number| steps.spans(number)),
            arm,
        ))
    }
}
