//! Rolling a loop: its body runs once, on placeholders, and becomes one `Loop` node.

use super::carried::Carried;
use super::exits::{self, Merged};
use super::front_end::zip_states;
use super::open_loop::OpenLoop;
use super::unrolling::LoopRun;
use super::{Environment, FlowResult, RollError, State, Stop, Variables};
use crate::field::Scalar;
use crate::field::program::{LoopLength, summarize_loop};
use crate::field::recorder::{self, Need};

/// Each recording of a body can find more values to carry, and then it is recorded again.
const MAX_RECORDINGS: usize = 64;

/// A rolled loop, with what is needed to judge whether it may stay so.
pub struct Rolled<V: Variables> {
    pub merged: Merged<V>,
    pub length: LoopLength,
    pub constant_counters: Need,
    /// Whether a value changed its kind, which may be in a branch that no iteration takes.
    pub changes_kinds: bool,
}

impl<V: Variables, E: Environment<V>> LoopRun<'_, V, E> {
    /// `sample` is the state after some unrolled iterations, which shows most of what changes.
    pub fn roll(&mut self, sample: &State<V>) -> FlowResult<V, Rolled<V>> {
        let (builder, is_open_ended) = (self.builder, usize::from(self.is_open_ended));
        let outer_need = recorder::replace_constant_counters(Need::None);
        builder.open_ended_loops.update(|n| n + is_open_ended);
        let recorded = recorder::in_rolled_loop(|| self.record_until_stable(sample));
        builder.open_ended_loops.update(|n| n - is_open_ended);
        let constant_counters = recorder::replace_constant_counters(outer_need);
        let (mut merged, length) = recorded?;
        let has_widened = count_scalars::<V>(&merged.state) > count_scalars::<V>(sample);
        let values = merged.state.iter().chain(&merged.return_value);
        let has_mismatch = values.chain(&merged.break_value).any(V::is_mismatch);
        // The sample also shows which constants the language holds as integers.
        if let Ok(typed) = zip_states(self.variables, sample, &merged.state, &mut |_, end, _| end) {
            merged.state = typed;
        }
        Ok(Rolled {
            merged,
            length,
            constant_counters,
            changes_kinds: has_widened || has_mismatch,
        })
    }

    fn record_until_stable(&mut self, sample: &State<V>) -> FlowResult<V, (Merged<V>, LoopLength)> {
        let mut carried = Carried::new(self.initial.clone());
        _ = carried.compare(self.variables, &self.initial, sample);
        for _ in 0..MAX_RECORDINGS {
            if let Some(recorded) = self.record(&mut carried)? {
                return Ok(recorded);
            }
        }
        Err(Stop::Error(self.variables.error(RollError::UnstableState)))
    }

    /// Records the body once. Gives `None` if it changed something that was not carried.
    fn record(
        &mut self,
        carried: &mut Carried<V>,
    ) -> FlowResult<V, Option<(Merged<V>, LoopLength)>> {
        let (builder, variables, count) = (self.builder, self.variables, self.count());
        self.restart(true);
        let (mut open, start) = (
            OpenLoop::new(self.body.site()),
            recorder::with_graph(|graph| graph.len()),
        );
        let index = count.map_or(Scalar::ZERO, |_| open.carry(Scalar::ZERO));
        let before = carried.replace(carried.initial(), |initial| open.carry(initial));
        self.env.write(variables, before.clone());

        // A constant count has already let the first iteration run.
        let outcome = self.iterate(index, count.filter(|count| count.as_constant().is_none()));
        let any_stay = self.end_iteration(outcome)? && self.advance()?;
        let staying = any_stay.then(|| self.env.read(variables));
        if let Some(count) = count.filter(|_| any_stay) {
            builder.break_unless(self.env, (index + 1.0).less(count))?;
        }
        let exits = builder.take_exits(self.first_exit);
        let leaves = exits
            .iter()
            .fold(f64::from(!any_stay).into(), |any: Scalar, exit| {
                any.or(exit.condition)
            });
        let mut merged = exits::merge(variables, exits, staying.clone())?;
        if carried.compare(variables, &before, &merged.state)? {
            return Ok(None);
        }

        let carried_in = |state: &State<V>| -> FlowResult<V, Vec<Scalar>> {
            let mut scalars: Vec<Scalar> = count.map(|_| index + 1.0).into_iter().collect();
            let widened = zip_states(variables, &before, state, &mut |_, next, _| next)?;
            carried.replace(&widened, |next| {
                scalars.push(next);
                next
            });
            Ok(scalars)
        };
        let mut next = carried_in(&merged.state)?;
        if !open.assumptions_hold(&carried_in(staying.as_ref().unwrap_or(&merged.state))?) {
            let error = variables.error(RollError::TransformsCarriedField);
            return Err(Stop::Error(error));
        }
        // What a pixel leaves with is carried too, and is computed only as it leaves.
        merged.replace_results(|result| {
            open.carry(result.zeroed());
            next.push(leaves.select(result, result.zeroed()));
            result
        });
        let (node, results) = open.close(&next, leaves.logical_not());

        let count_if_constant = count.and_then(Scalar::as_constant).map(|n| n as u32);
        let summary = summarize_loop(start, node, &results, count_if_constant);
        if summary.loses_digits {
            builder.needs_constants();
        }
        let mut results = summary.results.into_iter().skip(count.iter().len());
        merged.state = carried.replace(&before, |value| results.next().unwrap_or(value));
        merged.replace_results(|value| results.next().unwrap_or(value));
        Ok(Some((merged, summary.length)))
    }
}

fn count_scalars<V: Variables>(state: &State<V>) -> usize {
    let mut count = 0;
    for value in state {
        V::map(value, |scalar| {
            count += 1;
            scalar
        });
    }
    count
}

impl<V: Variables> Merged<V> {
    /// Replaces each field among the values that the pixels leave with.
    fn replace_results(&mut self, mut with: impl FnMut(Scalar) -> Scalar) {
        let mut replace = |scalar: Scalar| scalar.as_field().map_or(scalar, |_| with(scalar));
        for value in [&mut self.return_value, &mut self.break_value] {
            *value = value.as_ref().map(|value| V::map(value, &mut replace));
        }
        self.has_returned = replace(self.has_returned);
    }
}
