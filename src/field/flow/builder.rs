//! The builder's state, and the two constructs that need no iteration: branches and functions.

use std::cell::{Cell, RefCell};

use super::exits::{self, Exit};
use super::front_end::zip_states;
use super::{Environment, FlowResult, Jump, Stop, Variables};
use crate::field::Scalar;
use crate::field::recorder::{self, Need};

/// Its methods take `&self` because the code that they run calls the builder again.
pub struct Builder<V: Variables> {
    /// The variables of each loop and function that is running, innermost last.
    frames: RefCell<Vec<V>>,
    /// The exits that have not been merged back yet, in the order that they were taken.
    exits: RefCell<Vec<Exit<V>>>,
    /// The branches that are running both ways at this moment: each condition, and the arm that runs.
    open_branches: RefCell<Vec<(Scalar, bool)>>,
    /// How many branches have run both ways so far.
    pub(super) divergent_branches: Cell<usize>,
    /// How many loops that pixels leave at different times are being rolled at this moment.
    pub(super) open_ended_loops: Cell<usize>,
    /// How many iterations the rolled loops with a constant end take from each pixel's limit.
    pub(super) fixed_iterations: Cell<u32>,
}

impl<V: Variables> Default for Builder<V> {
    fn default() -> Self {
        Self {
            frames: RefCell::default(),
            exits: RefCell::default(),
            open_branches: RefCell::default(),
            divergent_branches: Cell::default(),
            open_ended_loops: Cell::default(),
            fixed_iterations: Cell::default(),
        }
    }
}

impl<V: Variables> Builder<V> {
    /// Runs `arm(true)` for the pixels where the condition holds, and `arm(false)` for the others.
    pub fn branch<E: Environment<V>>(
        &self,
        env: &mut E,
        variables: &V,
        condition: Scalar,
        arm: impl Fn(&mut E, bool) -> FlowResult<V>,
    ) -> FlowResult<V> {
        if let Some(known) = condition.as_constant() {
            return arm(env, known != 0.0);
        }
        self.divergent_branches.update(|count| count + 1);
        let (before, first_exit) = (env.read(variables), self.exit_count());
        let mut run = |holds: bool| {
            let first_exit = self.exit_count();
            self.open_branches.borrow_mut().push((condition, holds));
            let outcome = arm(env, holds);
            self.open_branches.borrow_mut().pop();
            let value = self.catch_jump(env, outcome);
            for exit in &mut self.exits.borrow_mut()[first_exit..] {
                let is_here = if holds {
                    condition
                } else {
                    condition.logical_not()
                };
                exit.condition = is_here.and(exit.condition);
            }
            let state = env.read(variables);
            env.write(variables, before.clone());
            Ok(value?.map(|value| (value, state)))
        };
        let arms = run(true).and_then(|if_true| Ok((if_true, run(false)?)));
        // A front end that catches the error goes on as if neither arm had run.
        let (value, state) = match arms.inspect_err(|_| _ = self.take_exits(first_exit))? {
            (None, None) => return Err(Stop::AllExited),
            (Some(only), None) | (None, Some(only)) => only,
            (Some(if_true), Some(if_false)) => {
                let mut join = |a, b, kind| exits::select(condition, a, b, kind);
                let value = variables.zip_results(&if_true.0, &if_false.0, &mut join);
                (
                    value.map_err(Stop::Error)?,
                    zip_states(variables, &if_true.1, &if_false.1, &mut join)?,
                )
            }
        };
        env.write(variables, state);
        Ok(value)
    }

    /// Runs a function's body, and merges what its pixels returned. `variables` are those that
    /// outlive the call.
    pub fn function<E: Environment<V>>(
        &self,
        env: &mut E,
        variables: &V,
        body: impl FnOnce(&mut E) -> FlowResult<V>,
    ) -> FlowResult<V> {
        self.in_frame(variables, |first_exit| {
            let outcome = body(env).and_then(|value| Err(Stop::Jump(Jump::Return, value)));
            if self.exit_count() == first_exit {
                return match outcome {
                    Err(Stop::Jump(Jump::Return, value)) => Ok(value),
                    other => other,
                };
            }
            self.catch_jump(env, outcome)?;
            let merged = exits::merge(variables, self.take_exits(first_exit), None)?;
            env.write(variables, merged.state);
            Ok(merged.return_value.unwrap_or_default())
        })
    }

    /// Takes the pixels for which the condition fails out of the innermost loop.
    pub fn break_unless(&self, env: &impl Environment<V>, condition: Scalar) -> FlowResult<V, ()> {
        match condition.as_constant() {
            Some(0.0) => return Err(Stop::Jump(Jump::Break, V::Value::default())),
            Some(_) => {}
            None => self.exit(
                env,
                Jump::Break,
                condition.logical_not(),
                V::Value::default(),
            ),
        }
        Ok(())
    }

    /// Says that the running code has told a field from a constant, as by asking for its type.
    /// Rolling a loop turns its constants into fields, so the loops around it should be unrolled.
    pub fn needs_constants(&self) {
        recorder::ask_for_constant_counters(Need::Required);
    }

    /// Says that the running code is simpler if the loops around it are unrolled.
    pub fn prefers_constants(&self) {
        recorder::ask_for_constant_counters(Need::Preferred);
    }

    /// Whether only some of the pixels have come to the code that is running.
    pub fn has_diverged(&self) -> bool {
        self.open_branches.borrow().len() + self.exit_count() > 0
    }

    /// The condition that holds for just the pixels that have come to the code that is running.
    pub fn is_reached(&self) -> Scalar {
        let (branches, exits) = (self.open_branches.borrow(), self.exits.borrow());
        let not_exited = exits.iter().map(|exit| (exit.condition, false));
        let all = branches.iter().copied().chain(not_exited);
        all.fold(Scalar::ONE, |all, (condition, holds)| {
            all.and(if holds {
                condition
            } else {
                condition.logical_not()
            })
        })
    }

    /// How many exits are waiting to be merged back.
    pub fn exit_count(&self) -> usize {
        self.exits.borrow().len()
    }

    /// Runs a loop or a function, and tells it where its own exits begin. None of them outlives
    /// the frame, even after an error.
    pub(super) fn in_frame<T>(&self, variables: &V, run: impl FnOnce(usize) -> T) -> T {
        let first_exit = self.exit_count();
        self.frames.borrow_mut().push(variables.clone());
        let result = run(first_exit);
        self.frames.borrow_mut().pop();
        self.take_exits(first_exit);
        result
    }

    pub(super) fn exit(
        &self,
        env: &impl Environment<V>,
        jump: Jump,
        condition: Scalar,
        value: V::Value,
    ) {
        let state = self.frames.borrow().last().map(|frame| env.read(frame));
        self.add_exit(Exit {
            jump,
            condition,
            state: state.unwrap_or_default(),
            value,
        });
    }

    pub(super) fn add_exit(&self, exit: Exit<V>) {
        self.exits.borrow_mut().push(exit);
    }

    pub(super) fn take_exits(&self, first: usize) -> Vec<Exit<V>> {
        self.exits.borrow_mut().split_off(first)
    }

    /// For code that only some pixels ran: turns a jump into an exit. Gives the code's value if
    /// any pixel ran to its end.
    pub(super) fn catch_jump(
        &self,
        env: &impl Environment<V>,
        outcome: FlowResult<V>,
    ) -> FlowResult<V, Option<V::Value>> {
        match outcome {
            Ok(value) => return Ok(Some(value)),
            Err(Stop::Jump(jump, value)) => self.exit(env, jump, Scalar::ONE, value),
            Err(Stop::AllExited) => {}
            Err(Stop::Error(error) | Stop::PartialError(error)) => {
                return Err(Stop::PartialError(error));
            }
        }
        Ok(None)
    }
}
