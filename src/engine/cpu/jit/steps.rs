//! A function as a list of primitives, in static single assignment form.

use std::ops::{Index, IndexMut};

use crate::engine::cpu::arithmetic::Primitive;

/// The index of a step, which also names the value that the step gives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StepId(u32);

impl StepId {
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl<T> Index<StepId> for Vec<T> {
    type Output = T;
    fn index(&self, id: StepId) -> &T {
        &self[id.index()]
    }
}

impl<T> IndexMut<StepId> for Vec<T> {
    fn index_mut(&mut self, id: StepId) -> &mut T {
        &mut self[id.index()]
    }
}

/// `P` is a place in memory: first a value of the tape, and then an address. Variables stay in memory,
/// so no step has to merge values where paths meet.
///
/// A value from inside a branch may be read after it. If the branch was skipped it then holds junk,
/// which a mask keeps from every result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step<P> {
    Load(P),
    Store(P, StepId),
    Compute(Primitive, [StepId; 3]),
    /// The entry of the frame's table at the index in the first lane.
    Table(StepId),
    /// Skips to its `EndIf` if no lane of the mask is on.
    If(StepId),
    EndIf,
    Loop,
    /// Goes back to its `Loop` if any lane of the mask is on.
    EndLoop(StepId),
}

impl<P> Step<P> {
    pub fn operands(&self) -> &[StepId] {
        match self {
            Self::Compute(primitive, operands) => &operands[..primitive.arity()],
            Self::Store(_, id) | Self::Table(id) | Self::If(id) | Self::EndLoop(id) => {
                std::slice::from_ref(id)
            }
            Self::Load(_) | Self::EndIf | Self::Loop => &[],
        }
    }

    pub fn gives_value(&self) -> bool {
        matches!(self, Self::Load(_) | Self::Compute(..) | Self::Table(_))
    }
}
