//! Keeping the value that a probe has asked for, while a scene is recorded.

use super::{NamedField, Probe};
use crate::field::{self, Vector};

/// What a front end has found for a [`Probe`].
#[derive(Clone, Copy, Default)]
pub struct FirstValue(Option<Vector>);

impl FirstValue {
    /// A value inside a rolled loop stands for every iteration, and cannot be drawn. A loop is
    /// rolled only after its first iteration has been recorded, so that one is found.
    pub fn note(&mut self, value: impl FnOnce() -> Option<Vector>) {
        if self.0.is_none() && !field::is_in_rolled_loop() {
            self.0 = value();
        }
    }

    pub fn into_field(self, probe: Option<&Probe>) -> Option<NamedField> {
        let (value, name) = (self.0?, probe?.name());
        let field = NamedField {
            meaning: value.meaning(),
            ..NamedField::new(name, value.nodes())
        };
        (!field::leaks_from_a_loop(&field.parts)).then_some(field)
    }
}
