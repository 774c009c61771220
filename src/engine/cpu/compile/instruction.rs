//! The instructions of a tape.

use smallvec::SmallVec;

use crate::engine::cpu::arithmetic::Operation;
use crate::field::{Lookup, Sampling};

/// An operand, `T`, is a value before register allocation and a slot in memory after it.
///
/// An instruction must read each vector of its inputs before it writes that vector of an output,
/// because an output may share the register of an input. `Call` is the exception.
#[derive(Clone, Debug)]
#[rustfmt::skip]
pub enum Instruction<T> {
    /// An operation with fewer than three operands ignores the rest.
    Compute { operation: Operation, operands: [T; 3], out: T },
    /// Reads the frame's table. The index is the same in all the lanes that are running.
    Table { index: T, out: T },
    Noise(Box<Noise<T>>),
    /// Samples a texture once, and writes each listed channel to the operand beside it.
    Sample { sampling: Sampling, coordinates: Vec<T>, channels: Vec<(u8, T)> },
    /// Runs one of the tape's functions in machine code. The operands are listed for the register allocator.
    Call { function: usize, inputs: Vec<T>, outputs: Vec<T> },
    /// Vectors in which no lane of the mask is on may skip to the `EndIf`, whose index is `end`.
    If { mask: T, end: usize },
    EndIf,
    /// `end` is the index of its `EndLoop`.
    Loop { end: usize },
    /// Vectors in which a lane of the mask is on go back to the `Loop`, whose index is `start`. Others may too.
    EndLoop { mask: T, start: usize },
}

/// `out = noise(coordinates * scales) * weight + addend`, which is a whole octave of fBM.
#[derive(Clone, Debug)]
pub struct Noise<T> {
    pub lookup: Lookup,
    /// The index of its lattice among the frame's.
    pub lattice: usize,
    /// Whether only the second coordinate depends on y, and that one does not depend on x.
    pub is_axis_aligned: bool,
    pub coordinates: Vec<T>,
    /// These are uniform.
    pub scales: Vec<T>,
    pub weight: T,
    pub addend: T,
    pub out: T,
    /// An output for each axis, or none if no slope is needed.
    pub slopes: Vec<T>,
}

impl<T: Copy> Instruction<T> {
    /// `operands` has from one to three.
    pub fn compute(operation: Operation, operands: &[T], out: T) -> Self {
        Self::Compute {
            operation,
            operands: std::array::from_fn(|index| *operands.get(index).unwrap_or(&operands[0])),
            out,
        }
    }

    /// Returns the same instruction with `read` applied to each input and `write` to each output.
    #[rustfmt::skip]
    pub fn map<U>(&self, mut read: impl FnMut(T) -> U, mut write: impl FnMut(T) -> U) -> Instruction<U> {
        use Instruction::*;
        match *self {
            Compute { operation, operands, out } => Compute { operation, operands: operands.map(read), out: write(out) },
            Table { index, out } => Table { index: read(index), out: write(out) },
            Noise(ref noise) => Noise(Box::new(noise.map(read, write))),
            Sample { sampling, ref coordinates, ref channels } => {
                let channels = channels.iter().map(|&(channel, out)| (channel, write(out))).collect();
                Sample { sampling, coordinates: coordinates.iter().copied().map(read).collect(), channels }
            }
            Call { function, ref inputs, ref outputs } => {
                let inputs = inputs.iter().copied().map(read).collect();
                Call { function, inputs, outputs: outputs.iter().copied().map(write).collect() }
            }
            If { mask, end } => If { mask: read(mask), end },
            EndIf => EndIf,
            Loop { end } => Loop { end },
            EndLoop { mask, start } => EndLoop { mask: read(mask), start },
        }
    }

    pub fn inputs(&self) -> SmallVec<[T; 4]> {
        let mut inputs = SmallVec::new();
        self.map(|input| inputs.push(input), drop);
        inputs
    }

    pub fn outputs(&self) -> SmallVec<[T; 4]> {
        let mut outputs = SmallVec::new();
        self.map(drop, |output| outputs.push(output));
        outputs
    }

    /// Whether it begins or ends a branch or a loop.
    pub fn is_control(&self) -> bool {
        use Instruction::{EndIf, EndLoop, If, Loop};
        matches!(self, If { .. } | EndIf | Loop { .. } | EndLoop { .. })
    }
}

impl<T: Copy> Noise<T> {
    fn map<U>(&self, mut read: impl FnMut(T) -> U, mut write: impl FnMut(T) -> U) -> Noise<U> {
        Noise {
            lookup: self.lookup,
            lattice: self.lattice,
            is_axis_aligned: self.is_axis_aligned,
            coordinates: self.coordinates.iter().copied().map(&mut read).collect(),
            scales: self.scales.iter().copied().map(&mut read).collect(),
            weight: read(self.weight),
            addend: read(self.addend),
            out: write(self.out),
            slopes: self.slopes.iter().copied().map(write).collect(),
        }
    }
}

/// Sets the `start` and `end` of each branch and loop.
pub fn link_jumps<T>(instructions: &mut [Instruction<T>]) {
    use Instruction::{EndIf, EndLoop, If, Loop};
    let mut open = Vec::new();
    for index in 0..instructions.len() {
        match instructions[index] {
            If { .. } | Loop { .. } => open.push(index),
            EndIf | EndLoop { .. } => {
                let opening = open.pop().expect("a schedule ends only what it began");
                if let If { end, .. } | Loop { end } = &mut instructions[opening] {
                    *end = index;
                }
                if let EndLoop { start, .. } = &mut instructions[index] {
                    *start = opening;
                }
            }
            _ => {}
        }
    }
}
