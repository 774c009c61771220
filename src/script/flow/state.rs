//! The variables that a construct may change: reading them all, and writing them back.

use std::rc::Rc;

use rhai::{Dynamic, EvalContext, ImmutableString};

use super::merge;
use crate::field::Scalar;
use crate::script::diagnostics::Problem;
use crate::script::syntax::WriteSet;

/// The value of each of some [`Places`].
pub type State = Vec<Dynamic>;

enum Place {
    /// By its index in the scope, as an inner `let` may hide its name.
    Variable(usize),
    This,
    /// TrackCaptures by a closure, which can change it from anywhere.
    Cell(Dynamic),
}

#[derive(Clone, Default)]
pub struct Places(Rc<[(ImmutableString, Place)]>);

impl Places {
    pub fn find(
        context: &EvalContext,
        writes: &WriteSet,
        cells: &[(ImmutableString, Dynamic)],
    ) -> Self {
        let mut places: Vec<(ImmutableString, Place)> = Vec::new();
        let scope = context.scope();
        if writes.everything || !writes.names.is_empty() {
            for (index, (name, ..)) in (0..scope.len()).rev().zip(scope.iter_raw()) {
                if (writes.everything || writes.names.contains(name))
                    && places.iter().all(|(newer, _)| newer != name)
                {
                    places.push((name.into(), Place::Variable(index)));
                }
            }
        }
        if context.this_ptr().is_some() && writes.names.contains("this") {
            places.push(("this".into(), Place::This));
        }
        let free = cells.iter().filter(|(_, cell)| !cell.is_locked());
        places.extend(free.map(|(name, cell)| (name.clone(), Place::Cell(cell.clone()))));
        Self(places.into())
    }

    pub fn name(&self, index: usize) -> &str {
        &self.0[index].0
    }

    pub fn read(&self, context: &EvalContext) -> State {
        let scope = context.scope();
        let read = |(_, place): &(ImmutableString, Place)| match place {
            Place::Variable(index) => scope
                .iter_raw()
                .nth(scope.len() - 1 - index)
                .map(|(.., value)| value.flatten_clone()),
            Place::This => context.this_ptr().map(Dynamic::flatten_clone),
            Place::Cell(cell) => Some(cell.flatten_clone()),
        };
        self.0
            .iter()
            .map(|place| read(place).unwrap_or_default())
            .collect()
    }

    /// Only in the scope in which they were found.
    pub fn write(&self, context: &mut EvalContext, state: State) {
        for ((name, place), value) in self.0.iter().zip(state) {
            let mut cell;
            let target = match place {
                Place::Variable(_) => context.scope_mut().get_mut(name),
                Place::This => context.this_ptr_mut(),
                Place::Cell(shared) => {
                    cell = shared.clone();
                    Some(&mut cell)
                }
            };
            if let Some(mut target) = target
                .filter(|target| !target.is_read_only())
                .and_then(|target| target.write_lock::<Dynamic>())
            {
                *target = value;
            }
        }
    }

    pub fn zip(&self, a: &State, b: &State, join: merge::Join) -> Result<State, Problem> {
        self.by_place(a, b, |a, b| merge::zip(a, b, join))
    }

    /// `a` where `when` holds, and `b` elsewhere.
    pub fn merge(&self, when: Scalar, a: &State, b: &State) -> Result<State, Problem> {
        self.by_place(a, b, |a, b| merge::merge(when, a, b))
    }

    fn by_place(
        &self,
        a: &State,
        b: &State,
        mut join: impl FnMut(&Dynamic, &Dynamic) -> Result<Dynamic, merge::Unlike>,
    ) -> Result<State, Problem> {
        a.iter()
            .zip(b)
            .enumerate()
            .map(|(index, (a, b))| join(a, b).map_err(|unlike| unlike.problem(self.name(index))))
            .collect()
    }
}
