//! `if`, `&&`, `||` and `switch`.

use rhai::{Dynamic, EvalContext, Expr, RangeCase};

use super::construct::{Case, Choice};
use super::exits::{Flow, Ran, condition, evaluate, gone};
use super::merge::{merge, merge_lazily};
use crate::field::Scalar;
use crate::script::collections::equal;
use crate::script::fault::Fault;
use crate::script::steps::Steps;
use crate::script::value::{from_condition, kind_of, to_condition, to_scalar};

/// Runs `arm(true)` for the pixels where `when` holds, and `arm(false)` for the others.
pub fn choose(
    flow: &Flow,
    context: &mut EvalContext,
    choice: &Choice,
    when: Scalar,
    arm: &dyn Fn(&mut EvalContext, bool) -> Ran,
) -> Ran {
    if let Some(known) = when.as_constant() {
        return arm(context, known != 0.0);
    }
    flow.forks.set(flow.forks.get() + 1);
    let places = flow.places(context, &choice.touched);
    let run = |context: &mut EvalContext, holds: bool| -> Ran<Option<Dynamic>> {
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
        (None, second) => return second.ok_or_else(gone),
        (Some(first), None) => first,
        (Some((a, state)), Some(b)) => {
            let place = choice.spot.position;
            let value = match &choice.name {
                Some(name) => merge(when, &a, &b).map_err(|unlike| unlike.fault(name).at(place))?,
                None => merge_lazily(when, &a, &b, choice.spot),
            };
            (
                value,
                places
                    .merge(when, &state, &places.read(context))
                    .map_err(|fault| fault.at(place))?,
            )
        }
    };
    places.write(context, state);
    Ok(value)
}

pub fn logic(
    flow: &Flow,
    context: &mut EvalContext,
    choice: &Choice,
    operands: &[Expr],
    stops_at: bool,
) -> Ran {
    let [first, rest @ ..] = operands else {
        return Ok((!stops_at).into());
    };
    let holds = condition(context, first)?;
    if rest.is_empty() {
        return Ok(from_condition(holds.into()));
    }
    choose(flow, context, choice, holds, &|context, holds| {
        if holds == stops_at {
            Ok(stops_at.into())
        } else {
            logic(flow, context, choice, rest, stops_at)
        }
    })
}

pub struct Switch<'a> {
    pub flow: &'a Flow,
    pub choice: &'a Choice,
    pub subject: Dynamic,
    /// Each arm's guard and value.
    pub arms: &'a [(Expr, Expr)],
    pub default: Option<usize>,
}

impl Switch<'_> {
    pub fn among(&self, context: &mut EvalContext, mut cases: &[Case]) -> Ran {
        while let [case, rest @ ..] = cases {
            cases = rest;
            let (matches, arm) = self.test(case)?;
            let (guard, value) = &self.arms[arm];
            let guarded = choose(
                self.flow,
                context,
                self.choice,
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
                return choose(self.flow, context, self.choice, taken, &|context, taken| {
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

    fn test(&self, case: &Case) -> Ran<(Scalar, usize)> {
        if kind_of(&self.subject).starts_with("vec") {
            return Err(Fault::new("`switch` cannot choose by a vector")
                .hint("choose by one component, as in `switch floor(p.x)`")
                .at(self.choice.spot.position));
        }
        let (steps, arm) = match case {
            Case::Value(value, arm) => return Ok((equal(&self.subject, value), *arm)),
            Case::Range(RangeCase::ExclusiveInt(range, arm)) => (Steps::from(range), *arm),
            Case::Range(RangeCase::InclusiveInt(range, arm)) => (Steps::from(range), *arm),
        };
        Ok((
            to_scalar(&self.subject).map_or(Scalar::ZERO, |number| steps.spans(number)),
            arm,
        ))
    }
}
