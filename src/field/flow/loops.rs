//! Choosing whether to unroll a loop or to roll it. The choice changes no result.
//!
//! A loop starts unrolled. Once it shows that rolling would pay, it is started again and rolled.
//! If that fails, or might change a result, it is started a third time and unrolled to the end.

use super::exits::Merged;
use super::rolling::Rolled;
use super::unrolling::LoopRun;
use super::{
    Builder, Environment, FlowResult, Jump, LoopBody, LoopProgress, Stop, TripCount, Variables,
};
use crate::field::program::LoopLength;
use crate::field::recorder::{self, Need};
use crate::field::{GraphLimit, MAX_ITERATIONS, RollingForSize, Scalar};

/// A loop with more iterations than this is rolled if its body has a branch that runs both ways.
const MAX_UNROLLED_BRANCHES: f64 = 16.0;
/// The same for a loop that has no count, and so may be about to end.
const MAX_UNCOUNTED_BRANCHES: f64 = 64.0;
/// The same for a body with a rolled loop. A driver's compile time grows faster than their number.
const MAX_UNROLLED_LOOPS: f64 = 3.0;
/// Any loop is rolled once its copies cost this many additions, which take llvmpipe seconds to compile.
const MAX_UNROLLED_COST: u32 = 4096;
/// A rolled loop takes about as long to compile as this many additions.
const LOOP_COST: u32 = 256;
/// A loop that pixels leave early, and that needs constants, is unrolled up to this many iterations.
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
        if let TripCount::Listed(_) = self.body.trip_count() {
            return self.unroll_to_end();
        }
        match self.unroll(Self::rolling_pays) {
            Ok(Some(merged)) => Ok(merged),
            Ok(None) => self.try_rolling(),
            Err(error) if self.iterations > 1 && is_graph_full() => {
                let sample = self.env.read(self.variables);
                let rolled = self.roll(&sample).map_err(|_| error)?;
                Ok(self.keep(rolled))
            }
            Err(error) => Err(error),
        }
    }

    /// Judges by the iterations so far, so that it does not matter how the loop is spelt.
    fn rolling_pays(&self) -> bool {
        let progress = LoopProgress {
            cost: self.cost(),
            is_open_ended: self.is_open_ended,
        };
        if let Some(verdict) = self.body.rolling_pays(progress) {
            return verdict;
        }
        let count = self.count().and_then(Scalar::as_constant);
        let length = count.unwrap_or(self.iterations as f64);
        self.is_open_ended
            || length > MAX_UNROLLED_LOOPS && recorder::size_since(self.mark).loops > 0
            || count.is_some_and(|count| count > MAX_UNROLLED_BRANCHES) && self.has_branches()
            || self.is_too_large() && allow_rolling_for_size()
    }

    fn cost(&self) -> u32 {
        let size = recorder::size_since(self.mark);
        size.cost + LOOP_COST * size.loops
    }

    fn is_too_large(&self) -> bool {
        let done = self.iterations as u32;
        let is_large = done > 2 && self.cost() > MAX_UNROLLED_COST
            || f64::from(done) > MAX_UNCOUNTED_BRANCHES && self.has_branches();
        // Inside a loop such as a ray marcher's, its iterations could use up a pixel's limit.
        is_large && self.builder.open_ended_loops.get() == 0
    }

    /// A body of uniform values does not count, as it costs a pixel nothing until it is rolled.
    fn has_branches(&self) -> bool {
        self.builder.divergent_branches.get() > self.earlier_branches
            && recorder::size_since(self.mark).cost > 0
    }

    /// Rolls the loop, unless its body does not allow that or an unrolling would do better.
    fn try_rolling(&mut self) -> FlowResult<V, Merged<V>> {
        let sample = self.env.read(self.variables);
        let mut rolled = match self.roll(&sample) {
            Ok(rolled) => rolled,
            Err(refusal) => return self.unroll_instead(refusal),
        };
        if self.unrolling_does_better(&rolled) {
            self.restart(false);
            rolled = match self.unroll_to_end() {
                _ if is_graph_full() => self.roll(&sample)?,
                Ok(_) if self.inner_loops_passed_limit() => self.roll(&sample)?,
                unrolled => return unrolled,
            };
        }
        Ok(self.keep(rolled))
    }

    fn unrolling_does_better(&self, rolled: &Rolled<V>) -> bool {
        let wants_constants = rolled.constant_counters != Need::None;
        match rolled.length {
            LoopLength::Fixed(iterations) => {
                // Only a rolled loop's iterations count towards a pixel's limit.
                let left = MAX_ITERATIONS.checked_sub(self.earlier_iterations);
                let passes_limit = left.is_some_and(|left| iterations > left);
                passes_limit || wants_constants || rolled.changes_kinds || self.body.has_printed()
            }
            LoopLength::TooLong => true,
            LoopLength::AtMost(most) => wants_constants && most <= MAX_UNROLLED,
            LoopLength::Unknown => false,
        }
    }

    fn inner_loops_passed_limit(&self) -> bool {
        self.earlier_iterations <= MAX_ITERATIONS
            && self.builder.fixed_iterations.get() > MAX_ITERATIONS
    }

    /// If this fails too, the error is whichever says more about the cause.
    fn unroll_instead(&mut self, refusal: Stop<V>) -> FlowResult<V, Merged<V>> {
        self.restart(false);
        match self.unroll_to_end() {
            Err(_) if self.is_open_ended && self.iterations > EARLY_FAILURE => Err(refusal),
            unrolled => unrolled,
        }
    }

    fn unroll_to_end(&mut self) -> FlowResult<V, Merged<V>> {
        let merged = self.unroll(|_| false)?;
        Ok(merged.expect("this unrolling never gives up"))
    }

    /// Settles on the rolled loop.
    fn keep(&self, rolled: Rolled<V>) -> Merged<V> {
        // Unrolling a loop further out may give this one a constant end.
        if recorder::is_in_rolled_loop() {
            recorder::ask_for_constant_counters(rolled.constant_counters);
        } else if rolled.constant_counters == Need::Required {
            self.body.warn_of_lost_constants();
        }
        let iterations = match rolled.length {
            LoopLength::Fixed(iterations) => iterations,
            LoopLength::TooLong => u32::MAX,
            LoopLength::AtMost(_) | LoopLength::Unknown => 0,
        };
        let total = self.earlier_iterations.saturating_add(iterations);
        self.builder.fixed_iterations.set(total);
        rolled.merged
    }
}

/// If the answer is yes, the recorder notes that it was given.
fn allow_rolling_for_size() -> bool {
    let state = recorder::rolling_for_size();
    if state == RollingForSize::Allowed {
        recorder::set_rolling_for_size(RollingForSize::Done);
    }
    state != RollingForSize::Forbidden
}

fn is_graph_full() -> bool {
    matches!(recorder::check_limits(), Err(GraphLimit::Nodes(_)))
}
