//! Giving loops to the builder, and judging which of them to roll.

use std::cell::Cell;

use super::machine::{Flow, Machine, Unrolling};
use super::memory::{Assigned, Memory};
use crate::field::{Environment, LoopBody, LoopProgress, LoopSite, Scalar, Stop, TripCount};
use crate::glsl::tree::{Loop, Stmt};
use crate::glsl::types::Value;

/// A loop is rolled once its copies cost this many additions.
const EAGER_COST: u32 = 2500;
const SPARING_COST: u32 = 250;
/// Rolled, a loop goes through a whole array for each index, so its copies may cost this much more
/// for each item.
const COST_OF_AN_ITEM: u32 = 150;
/// A loop of constants and uniform values costs a pixel nothing. It is rolled after this much work.
const MAX_UNROLLED_WORK: usize = 200_000;

impl Machine<'_> {
    /// A rolled loop tests its condition after each iteration, so the first test is a branch around it.
    pub(super) fn run_loop(&self, memory: &mut Memory, source: &Loop) -> Flow<()> {
        let _level = self.budget.descend(source.span).map_err(Stop::Error)?;
        let variables = self.assigned(&source.writes, source.span)?;
        let run = Iterations {
            machine: self,
            source,
            variables: &variables,
            first_work: self.budget.spent(),
            first_exit: self.builder.exit_count(),
            is_reached: Cell::new(Scalar::ONE),
            is_rolled: Cell::new(false),
            is_endless: Cell::new(false),
        };
        let enters = if source.tests_first {
            run.test(memory)?
        } else {
            Scalar::ONE
        };
        self.octaves.note_start(source.span, false);
        self.builder
            .branch(memory, &variables, enters, |memory, enters| {
                if !enters {
                    return Ok(Value::default());
                }
                run.is_reached.set(self.builder.is_reached());
                self.builder.run_loop(memory, &variables, &run)
            })?;
        if run.is_endless.get() {
            let problem = source.span.problem("this loop never ends");
            return Err(Stop::Error(problem.hint(
                "nothing in it changes its condition, and it has no `break`",
            )));
        }
        Ok(())
    }

    pub(super) fn run_breakable(
        &self,
        memory: &mut Memory,
        body: &[Stmt],
        variables: Assigned,
    ) -> Flow<()> {
        let _level = self.budget.descend(variables.span).map_err(Stop::Error)?;
        self.builder
            .run_loop(memory, &variables, &Once(self, body))
            .map(drop)
    }
}

struct Iterations<'a> {
    machine: &'a Machine<'a>,
    source: &'a Loop,
    variables: &'a Assigned,
    /// These two say how things were before the loop.
    first_work: usize,
    first_exit: usize,
    /// An engine runs a loop for every pixel if its results are used in several branches. For a
    /// pixel that should not be in it, it might never end.
    is_reached: Cell<Scalar>,
    is_rolled: Cell<bool>,
    /// Whether the latest recording of the rolled loop had no way out.
    is_endless: Cell<bool>,
}

impl Iterations<'_> {
    fn test(&self, memory: &mut Memory) -> Flow<Scalar> {
        match &self.source.condition {
            Some(condition) => Ok(self.machine.evaluate(memory, condition)?[0]),
            None => Ok(Scalar::ONE),
        }
    }
}

impl LoopBody<Assigned, Memory> for Iterations<'_> {
    fn trip_count(&self) -> TripCount {
        TripCount::Unknown
    }

    fn run(&self, memory: &mut Memory, _: Scalar) -> Flow {
        self.machine.spend(8, self.source.span)?;
        self.machine.statements(memory, &self.source.body)
    }

    fn advance(&self, memory: &mut Memory) -> Flow<Scalar> {
        if let Some(step) = &self.source.step {
            self.machine.evaluate(memory, step)?;
        }
        self.machine
            .octaves
            .note_iteration(self.source.span, || memory.read(self.variables));
        let goes_on = self.test(memory)?;
        let has_exit = self.machine.builder.exit_count() > self.first_exit;
        self.is_endless
            .set(self.is_rolled.get() && goes_on == Scalar::ONE && !has_exit);
        Ok(if self.is_rolled.get() {
            goes_on.and(self.is_reached.get())
        } else {
            goes_on
        })
    }

    fn rolling_pays(&self, progress: LoopProgress) -> Option<bool> {
        let usual = match self.machine.unrolling {
            Unrolling::Eager => EAGER_COST,
            Unrolling::Sparing => SPARING_COST,
        };
        if progress.cost > SPARING_COST && !progress.is_open_ended {
            self.machine.has_unrolled_much.set(true);
        }
        let items = self.source.longest_indexed.min(256) as u32;
        let work = self.machine.budget.spent() - self.first_work;
        Some(
            progress.is_open_ended
                || progress.cost > usual + COST_OF_AN_ITEM * items.saturating_sub(4)
                || work > MAX_UNROLLED_WORK,
        )
    }

    fn restart(&self, is_rolled: bool) {
        self.is_rolled.set(is_rolled);
        self.machine.octaves.note_start(self.source.span, is_rolled);
    }

    fn site(&self) -> LoopSite {
        (self.machine.site_of)(self.source.span)
    }
}

/// A loop of one iteration, which is a block that `break` leaves.
struct Once<'a>(&'a Machine<'a>, &'a [Stmt]);

impl LoopBody<Assigned, Memory> for Once<'_> {
    fn trip_count(&self) -> TripCount {
        TripCount::Listed(1)
    }

    fn run(&self, memory: &mut Memory, _: Scalar) -> Flow {
        self.0.statements(memory, self.1)
    }

    fn site(&self) -> LoopSite {
        unreachable!("a loop over a list is never rolled")
    }
}
