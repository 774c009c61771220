//! Following the first call of the function that adds up the octaves, so that they can be plotted.

use std::cell::RefCell;

use crate::field::{Scalar, Type, is_in_rolled_loop};
use crate::glsl::problem::Span;
use crate::glsl::tree::Function;
use crate::glsl::types::Value;

#[derive(Clone)]
pub struct OctaveSum {
    pub function: String,
    pub sum: Scalar,
    /// If the octaves cannot be told apart, the sum is the only term.
    pub terms: Vec<Scalar>,
}

#[derive(Default)]
pub struct OctaveTracker {
    of_loop: Option<Span>,
    /// The loop's variables after each iteration of its latest run. It is `None` if that was rolled.
    states: RefCell<Option<Vec<Vec<Value>>>>,
    sum: RefCell<Option<OctaveSum>>,
}

impl OctaveTracker {
    pub fn of(of_loop: Option<Span>) -> Self {
        Self {
            of_loop,
            ..Self::default()
        }
    }

    pub fn sum(&self) -> Option<OctaveSum> {
        self.sum.borrow().clone()
    }

    fn follows(&self, span: Span) -> bool {
        self.of_loop == Some(span) && self.sum.borrow().is_none()
    }

    pub fn note_start(&self, of_loop: Span, is_rolled: bool) {
        if self.follows(of_loop) {
            self.states.replace((!is_rolled).then(Vec::new));
        }
    }

    pub fn note_iteration(&self, of_loop: Span, state: impl FnOnce() -> Vec<Value>) {
        if let Some(states) = self
            .states
            .borrow_mut()
            .as_mut()
            .filter(|_| self.follows(of_loop))
        {
            states.push(state());
        }
    }

    pub fn note_return(&self, function: &Function, extent: Span, result: &[Scalar]) {
        let has_loop = self
            .of_loop
            .is_some_and(|of_loop| extent.contains(of_loop) && self.follows(of_loop));
        let Some(&sum) = result
            .first()
            .filter(|sum| has_loop && !is_in_rolled_loop() && sum.type_of() == Type::Float)
        else {
            return;
        };
        let needed = Scalar::varying_nodes(&[sum]);
        if needed.is_empty() {
            return;
        }
        // Of the loop's variables that the result is made from, the total is computed last.
        let states = self.states.take().unwrap_or_default();
        let last = states.last().into_iter().flatten().enumerate();
        let candidates = last.filter_map(|(index, value)| Some((value[0].as_field()?, index)));
        let total = candidates
            .filter(|(id, _)| needed.binary_search_by_key(id, |(id, _)| *id).is_ok())
            .max();
        let totals: Vec<Scalar> = match total {
            Some((id, index)) if Scalar::Field(id).type_of() == Type::Float => {
                states.iter().map(|state| state[index][0]).collect()
            }
            _ => vec![sum],
        };
        let earlier = std::iter::once(Scalar::ZERO).chain(totals.iter().copied());
        self.sum.replace(Some(OctaveSum {
            function: function.name.clone(),
            sum,
            terms: totals
                .iter()
                .zip(earlier)
                .map(|(&total, earlier)| total - earlier)
                .collect(),
        }));
    }
}
