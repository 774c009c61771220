//! Running a loop's iterations one after another.

use super::exits::{self, Exit, Merged};
use super::{Builder, Environment, FlowResult, Jump, LoopBody, State, Stop, TripCount, Variables};
use crate::field::Scalar;
use crate::field::recorder::{self, Mark};

/// A loop that is running.
pub struct LoopRun<'a, V: Variables, E> {
    pub builder: &'a Builder<V>,
    pub env: &'a mut E,
    pub variables: &'a V,
    pub body: &'a dyn LoopBody<V, E>,
    /// These five say how things were before the loop, for starting again.
    pub initial: State<V>,
    pub mark: Mark,
    pub first_exit: usize,
    pub earlier_branches: usize,
    pub earlier_iterations: u32,
    /// How many iterations the latest unrolling finished.
    pub iterations: usize,
    /// Whether an unrolling has seen some pixels leave before the others.
    pub is_open_ended: bool,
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
            earlier_branches: builder.divergent_branches.get(),
            earlier_iterations: builder.fixed_iterations.get(),
            iterations: 0,
            is_open_ended: false,
            builder,
            env,
            variables,
            body,
        }
    }

    pub fn restart(&mut self, is_rolled: bool) {
        self.env.write(self.variables, self.initial.clone());
        self.builder.take_exits(self.first_exit);
        self.builder.fixed_iterations.set(self.earlier_iterations);
        recorder::discard_since(self.mark);
        self.body.restart(is_rolled);
    }

    /// Runs iteration after iteration. Gives `None` if it `gives_up` after one of them.
    pub fn unroll(&mut self, gives_up: fn(&Self) -> bool) -> FlowResult<V, Option<Merged<V>>> {
        let (builder, count) = (self.builder, self.count());
        self.iterations = 0;
        loop {
            match self.iterate(Scalar::Constant(self.iterations as f64), count) {
                outcome if builder.exit_count() > self.first_exit => {
                    if !self.end_iteration(outcome)? {
                        break;
                    }
                }
                Ok(_) | Err(Stop::Jump(Jump::Continue, _)) => {}
                Err(Stop::Jump(jump, value)) => return Ok(Some(Merged::unanimous(jump, value))),
                Err(error) => return Err(error),
            }
            if !self.advance()? {
                break;
            }
            self.iterations += 1;
            self.is_open_ended |= builder.exit_count() > self.first_exit;
            if gives_up(self) {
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

    /// Takes the loop's step. Returns whether any pixel goes on.
    pub fn advance(&mut self) -> FlowResult<V, bool> {
        let outcome = (self.body.advance(self.env))
            .and_then(|goes_on| self.builder.break_unless(self.env, goes_on))
            .map(|()| V::Value::default());
        Ok(self.builder.catch_jump(self.env, outcome)?.is_some())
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
