//! Which numbers of a loop's state change from turn to turn.

use super::merge;
use super::state::{Places, State};
use crate::field::Scalar;
use crate::script::diagnostics::Problem;

pub struct Carried {
    /// The state before the loop, with its scalars spread as wide as the body makes them.
    firsts: State,
    /// For each number of that state, in order.
    changes: Vec<bool>,
}

impl Carried {
    pub fn new(firsts: State) -> Self {
        Self {
            firsts,
            changes: Vec::new(),
        }
    }

    pub fn firsts(&self) -> &State {
        &self.firsts
    }

    /// The state with each number that changes replaced.
    pub fn replace(&self, state: &State, mut with: impl FnMut(Scalar) -> Scalar) -> State {
        let mut changes = self.changes.iter();
        state
            .iter()
            .map(|value| {
                merge::map(value, |number| {
                    if changes.next() == Some(&true) {
                        with(number)
                    } else {
                        number
                    }
                })
            })
            .collect()
    }

    /// Compares the state before a turn and after it. Returns whether that showed anything new.
    pub fn learn(
        &mut self,
        places: &Places,
        before: &State,
        after: &State,
    ) -> Result<bool, Problem> {
        let mut before = before.clone();
        // After `let d;`, the body has to set `d` before it can read it.
        for ((first, before), after) in self
            .firsts
            .iter_mut()
            .zip(&mut before)
            .zip(after)
            .filter(|((first, _), _)| first.is_unit())
        {
            *first = merge::map(after, |_| Scalar::ZERO);
            before.clone_from(first);
        }
        let mut changes = Vec::new();
        places.zip(&before, after, &mut |before, after, _| {
            changes.push(!before.is(after));
            before
        })?;
        if changes.len() == self.changes.len() {
            changes
                .iter_mut()
                .zip(&self.changes)
                .for_each(|(new, old)| *new |= old);
        }
        self.firsts = places.zip(&self.firsts, after, &mut |first, _, _| first)?;
        Ok(std::mem::replace(&mut self.changes, changes) != self.changes)
    }
}
