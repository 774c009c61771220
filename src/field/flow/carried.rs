//! Finding the scalars that a loop changes, which are the ones that a rolled loop must carry.

use super::front_end::zip_states;
use super::{FlowResult, State, Variables};
use crate::field::Scalar;

pub struct Carried<V: Variables> {
    /// The state before the loop, with each value as wide as the body makes it.
    initial: State<V>,
    /// For each scalar of that state, in order.
    is_changed: Vec<bool>,
}

impl<V: Variables> Carried<V> {
    pub fn new(initial: State<V>) -> Self {
        Self {
            initial,
            is_changed: Vec::new(),
        }
    }

    pub fn initial(&self) -> &State<V> {
        &self.initial
    }

    /// The state, with each scalar that the loop changes replaced.
    pub fn replace(&self, state: &State<V>, mut with: impl FnMut(Scalar) -> Scalar) -> State<V> {
        let mut is_changed = self.is_changed.iter();
        let mut replace = |scalar: Scalar| match is_changed.next() {
            Some(true) => with(scalar),
            _ => scalar,
        };
        state
            .iter()
            .map(|value| V::map(value, &mut replace))
            .collect()
    }

    /// Compares the state before an iteration and after it. Returns whether that showed a change
    /// that was not known yet.
    pub fn compare(
        &mut self,
        variables: &V,
        before: &State<V>,
        after: &State<V>,
    ) -> FlowResult<V, bool> {
        let mut before = before.clone();
        for (index, initial) in self.initial.iter_mut().enumerate() {
            // The body has to assign an unset variable before it reads it, so any start will do.
            if V::is_unset(initial) {
                *initial = V::map(&after[index], Scalar::zeroed);
                before[index] = initial.clone();
            }
        }
        let mut is_changed = Vec::new();
        zip_states(variables, &before, after, &mut |before, after, _| {
            is_changed.push(!before.is_same(after));
            before
        })?;
        if is_changed.len() == self.is_changed.len() {
            for (now, earlier) in is_changed.iter_mut().zip(&self.is_changed) {
                *now |= earlier;
            }
        }
        self.initial = zip_states(variables, &self.initial, after, &mut |first, _, _| first)?;
        Ok(std::mem::replace(&mut self.is_changed, is_changed) != self.is_changed)
    }
}
