//! Running a loop's iterations one after another.

use super::exits::{self, Exit, Merged};
use super::{Builder, Environment, FlowResult, Jump, LoopBody, State, Stop, TripCount, Variables};
use crate::field::Scalar;
use crate::field::recorder::{self, Mark};

/// A loop with more iterations than this is rolled if its body has a branch that runs both ways.
const MAX_UNROLLED_BRANCHES: f64 = 16.0;
/// The same for a body with a rolled loop. A driver's compile time grows faster than their number.
const MAX_UNROLLED_LOOPS: f64 = 3.0;

/// A loop that is running.
pub struct LoopRun<'a, V: Variables, E> {
    pub builder: &'a Builder<V>,
    pub env: &'a mut E,
    pub variables: &'a V,
    pub body: &'a dyn LoopBody<V, E>,
    /// The state, the graph and the exits as they were before the loop, for starting again.
    pub initial: State<V>,
    mark: Mark,
    pub first_exit: usize,
    /// How many iterations the latest unrolling finished.
    pub iterations: usize,
}

impl<'a, V: Variables, E: Environment<V>> LoopRun<'a, V, E> {
    pub fn new(
        builder: &'a Builder<V>,
        env: &'a mut E,
        variables: &'a V,
        body: &'a dyn LoopBody<V, E>,
    ) -> Self {
        Self {
            initial: env.read(variables),
            mark: recorder::mark(),
            first_exit: builder.exit_count(),
            iterations: 0,
            builder,
            env,
            variables,
            body,
        }
    }

    pub fn restart(&mut self) {
        self.env.write(self.variables, self.initial.clone());
        self.builder.take_exits(self.first_exit);
        recorder::discard_since(self.mark);
        self.body.restart();
    }

    /// Runs iteration after iteration. If it `may_roll`, it gives `None` as soon as rolling would pay.
    pub fn unroll(&mut self, may_roll: bool) -> FlowResult<V, Option<Merged<V>>> {
        let builder = self.builder;
        let (branches, loops) = (builder.divergent_branches.get(), builder.rolled_loops.get());
        let count = self.count();
        let is_longer = |most: f64| count.is_some_and(|n| n.as_constant().is_none_or(|n| n > most));
        for index in 0.. {
            self.iterations = index;
            match self.iterate(Scalar::Constant(index as f64), count) {
                outcome if builder.exit_count() > self.first_exit => {
                    if !self.end_iteration(outcome)? {
                        break;
                    }
                }
                Ok(_) | Err(Stop::Jump(Jump::Continue, _)) => {}
                Err(Stop::Jump(jump, value)) => return Ok(Some(Merged::unanimous(jump, value))),
                Err(error) => return Err(error),
            }
            let rolling_pays = builder.exit_count() > self.first_exit
                || is_longer(MAX_UNROLLED_BRANCHES) && builder.divergent_branches.get() > branches
                || is_longer(MAX_UNROLLED_LOOPS) && builder.rolled_loops.get() > loops;
            if may_roll && rolling_pays {
                return Ok(None);
            }
        }
        exits::merge(self.variables, builder.take_exits(self.first_exit), None).map(Some)
    }

    pub fn count(&self) -> Option<Scalar> {
        match self.body.trip_count() {
            TripCount::Unknown => None,
            TripCount::Counted(count) => Some(count),
            TripCount::Listed(count) => Some(Scalar::Constant(count as f64)),
        }
    }

    /// Runs the body for the pixels whose index is less than the count.
    pub fn iterate(&mut self, index: Scalar, count: Option<Scalar>) -> FlowResult<V> {
        if let Some(count) = count {
            self.builder.break_unless(self.env, index.less(count))?;
        }
        self.body.run(self.env, index)
    }

    /// Merges back the pixels that took a `continue`. Returns whether any pixel is still in the loop.
    pub fn end_iteration(&mut self, outcome: FlowResult<V>) -> FlowResult<V, bool> {
        let reached_end = self.builder.catch_jump(self.env, outcome)?.is_some();
        let (mut has_continued, mut continues) = (Scalar::ZERO, Vec::new());
        for exit in self.builder.take_exits(self.first_exit) {
            if exit.jump == Jump::Continue {
                has_continued = has_continued.or(exit.condition);
                continues.push(exit);
            } else {
                let condition = has_continued.logical_not().and(exit.condition);
                self.builder.add_exit(Exit { condition, ..exit });
            }
        }
        if continues.is_empty() {
            return Ok(reached_end);
        }
        let rest = reached_end.then(|| self.env.read(self.variables));
        let merged = exits::merge(self.variables, continues, rest)?;
        self.env.write(self.variables, merged.state);
        Ok(true)
    }
}
