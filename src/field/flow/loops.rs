//! Choosing whether to unroll a loop or to roll it. The choice changes no result.
//!
//! A loop starts unrolled. Once it shows that rolling would pay, it is started again and rolled.
//! If its body turns out not to allow that, it is started a third time and unrolled to the end.

use super::exits::Merged;
use super::rolling::Rolled;
use super::unrolling::LoopRun;
use super::{Builder, Environment, FlowResult, Jump, LoopBody, Stop, TripCount, Variables};
use crate::field::{GraphLimit, Scalar, recorder};

/// A loop that only an unrolling would make exact is unrolled up to this many iterations.
const MAX_UNROLLED: u32 = 1024;
/// An unrolling that fails later than this has met a limit, and not a mistake in the body.
const EARLY_FAILURE: usize = 30;

impl<V: Variables> Builder<V> {
    /// Runs a loop, and gives the value that its pixels broke out with.
    pub fn run_loop<E: Environment<V>>(
        &self,
        env: &mut E,
        variables: &V,
        body: &dyn LoopBody<V, E>,
    ) -> FlowResult<V> {
        let merged = self.in_frame(variables, |_| {
            LoopRun::new(self, env, variables, body).unroll_or_roll()
        })?;
        if !merged.state.is_empty() {
            env.write(variables, merged.state);
        }
        match (merged.return_value, merged.break_value) {
            (Some(value), None) => Err(Stop::Jump(Jump::Return, value)),
            (Some(value), Some(_)) if merged.has_returned == Scalar::ONE => {
                Err(Stop::Jump(Jump::Return, value))
            }
            (Some(value), Some(result)) if merged.has_returned != Scalar::ZERO => {
                self.exit(env, Jump::Return, merged.has_returned, value);
                Ok(result)
            }
            (_, result) => Ok(result.unwrap_or_default()),
        }
    }
}

impl<V: Variables, E: Environment<V>> LoopRun<'_, V, E> {
    fn unroll_or_roll(&mut self) -> FlowResult<V, Merged<V>> {
        let can_roll = !matches!(self.body.trip_count(), TripCount::Listed(_));
        let is_graph_full = || recorder::check_limits() == Err(GraphLimit::Nodes);
        let too_large = match self.unroll(can_roll) {
            Ok(Some(merged)) => return Ok(merged),
            Ok(None) => None,
            Err(error) if can_roll && self.iterations > 1 && is_graph_full() => Some(error),
            Err(error) => return Err(error),
        };
        let sample = self.env.read(self.variables);
        let needed_constants = self.builder.needs_constants.take();
        let mut rolled = match (self.roll(&sample, MAX_UNROLLED), too_large) {
            (Ok(rolled), Some(_)) => Rolled {
                max_iterations: None,
                ..rolled
            },
            (Ok(rolled), None) => rolled,
            (Err(_), Some(error)) => return Err(error),
            (Err(refusal), None) => {
                self.builder.needs_constants.set(needed_constants);
                return self.unroll_again().map_err(|error| match self.iterations {
                    ..=EARLY_FAILURE => error,
                    _ => refusal,
                });
            }
        };
        let needs_constants = self.builder.needs_constants.replace(needed_constants);
        if needs_constants && rolled.max_iterations.is_some_and(|n| n <= MAX_UNROLLED) {
            match self.unroll_again() {
                Err(_) if is_graph_full() => rolled = self.roll(&sample, MAX_UNROLLED)?,
                unrolled => return unrolled,
            }
        }
        // Unrolling a loop further out may give this one a constant end.
        if needs_constants && recorder::is_in_rolled_loop() {
            self.builder.needs_constants();
        } else if needs_constants {
            self.body.warn_of_lost_constants();
        }
        self.builder.rolled_loops.update(|count| count + 1);
        Ok(rolled.merged)
    }

    fn unroll_again(&mut self) -> FlowResult<V, Merged<V>> {
        self.restart();
        let merged = self.unroll(false)?;
        Ok(merged.expect("an unrolling gives up only if it may roll"))
    }
}
