//! What a pass has drawn, as a picture and as a buffer's values.

use crate::field::{Scalar, Vector};

#[derive(Clone, Copy)]
pub struct Fragment {
    pub(super) color: Vector,
    pub(super) is_opaque: bool,
    pub(super) discarded: Option<Scalar>,
}

impl Fragment {
    /// How many of its channels are shown.
    pub fn channels(self) -> usize {
        if self.is_opaque { 3 } else { self.color.len() }
    }

    pub fn is_shadertoys_and_discards(self) -> bool {
        self.is_opaque && self.discarded.is_some()
    }

    /// A discarded pixel is transparent.
    pub fn picture(self) -> Vector {
        let color = Vector::from_fn(self.channels(), |channel| self.color[channel]);
        match self.discarded {
            Some(_) => Self { color, ..self }.over(|| 0.0.into()),
            None => color,
        }
    }

    /// Returns four channels. A discarded pixel keeps what it had `before`.
    pub fn over(self, before: impl FnOnce() -> Vector) -> Vector {
        let padding = |channel: usize| f64::from(channel == 3).into();
        let color = Vector::from_fn(4, |it| self.color.get(it).copied().unwrap_or(padding(it)));
        match self.discarded {
            Some(discarded) => before().zip(color, |old, new| discarded.choose(old, new)),
            None => color,
        }
    }
}
