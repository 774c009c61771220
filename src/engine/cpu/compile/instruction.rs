//! The instructions of a tape.
//!
//! A new one needs a variant and an arm of [`Instruction::map`] here, an arm in `lower.rs` that
//! makes it, and an arm in `vm/compute.rs` that runs it.

use crate::field::{Binary, BufferId, Conversion, IntegerOp, Lookup, LoopSite, Unary};

/// An operand, `T`, is a value before register allocation and a slot in memory after it.
///
/// An instruction must read each vector of its inputs before it writes that vector of an output,
/// because an output may share the register of an input.
#[derive(Debug)]
#[rustfmt::skip]
pub enum Instruction<T> {
    Unary { op: Unary, a: T, out: T },
    Binary { op: Binary, a: T, b: T, out: T },
    Integer { op: IntegerOp, a: T, b: T, out: T },
    Convert { conversion: Conversion, a: T, out: T },
    /// `a * b + c`. It rounds twice, as the graph does, so that `floor` of it is the same on every engine.
    MulAdd { a: T, b: T, c: T, out: T },
    /// `(a * a_weight ± b * b_weight) * scale + shift`, which rotates and scales an octave's position.
    /// Only `a` and `b` may vary.
    Affine { a: T, a_weight: T, subtracts: bool, b: T, b_weight: T, scale: T, shift: T, out: T },
    Select { condition: T, if_true: T, if_false: T, out: T },
    Noise(Box<Noise<T>>),
    /// Samples a texture once, and writes each listed channel to the operand beside it.
    Sample { texture: BufferId, x: T, y: T, channels: Vec<(u8, T)> },
    TexelSize { texture: BufferId, out: T },
    /// `vm/run.rs` runs this itself, because it needs to know which pixels are running.
    Table { index: T, out: T },
    /// Keeps the pixels where the condition's truth `is` this. `end` is the index of its `EndIf`.
    If { condition: T, is: bool, end: usize },
    EndIf,
    /// `end` is the index of its `EndLoop`.
    Loop { site: LoopSite, initial: Vec<Move<T>>, end: usize },
    /// `start` is the index of its `Loop`.
    EndLoop { site: LoopSite, repeat_if: T, next: Vec<Move<T>>, start: usize },
}

/// An assignment to one of a loop's carried values.
#[derive(Debug)]
pub struct Move<T> {
    pub from: T,
    pub to: T,
}

/// `out = noise(coordinates * scales) * weight + addend`, which is a whole octave of fBM.
#[derive(Debug)]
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
    /// Returns the same instruction with `read` applied to each input and `write` to each output.
    #[rustfmt::skip]
    pub fn map<U>(&self, mut read: impl FnMut(T) -> U, mut write: impl FnMut(T) -> U) -> Instruction<U> {
        use Instruction::*;
        let mut moves = |moves: &[Move<T>]| {
            moves.iter().map(|&Move { from, to }| Move { from: read(from), to: write(to) }).collect()
        };
        match *self {
            Unary { op, a, out } => Unary { op, a: read(a), out: write(out) },
            Binary { op, a, b, out } => Binary { op, a: read(a), b: read(b), out: write(out) },
            Integer { op, a, b, out } => Integer { op, a: read(a), b: read(b), out: write(out) },
            Convert { conversion, a, out } => Convert { conversion, a: read(a), out: write(out) },
            MulAdd { a, b, c, out } => MulAdd { a: read(a), b: read(b), c: read(c), out: write(out) },
            Affine { a, a_weight, subtracts, b, b_weight, scale, shift, out } => {
                let [a, a_weight, b, b_weight, scale, shift] = [a, a_weight, b, b_weight, scale, shift].map(read);
                Affine { a, a_weight, subtracts, b, b_weight, scale, shift, out: write(out) }
            }
            Select { condition, if_true, if_false, out } => {
                Select { condition: read(condition), if_true: read(if_true), if_false: read(if_false), out: write(out) }
            }
            Noise(ref noise) => Noise(Box::new(noise.map(read, write))),
            Sample { texture, x, y, ref channels } => {
                let channels = channels.iter().map(|&(channel, out)| (channel, write(out))).collect();
                Sample { texture, x: read(x), y: read(y), channels }
            }
            TexelSize { texture, out } => TexelSize { texture, out: write(out) },
            Table { index, out } => Table { index: read(index), out: write(out) },
            If { condition, is, end } => If { condition: read(condition), is, end },
            EndIf => EndIf,
            Loop { site, ref initial, end } => Loop { site, initial: moves(initial), end },
            EndLoop { site, repeat_if, ref next, start } => {
                EndLoop { site, next: moves(next), repeat_if: read(repeat_if), start }
            }
        }
    }

    pub fn inputs(&self) -> Vec<T> {
        let mut inputs = Vec::new();
        self.map(|input| inputs.push(input), drop);
        inputs
    }

    pub fn outputs(&self) -> Vec<T> {
        let mut outputs = Vec::new();
        self.map(drop, |output| outputs.push(output));
        outputs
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

/// Sets the `start` and `end` of each branch and loop, and returns how deep they nest.
pub fn link_jumps<T>(instructions: &mut [Instruction<T>]) -> usize {
    use Instruction::{EndIf, EndLoop, If, Loop};
    let (mut open, mut depth) = (Vec::new(), 0);
    for index in 0..instructions.len() {
        match instructions[index] {
            If { .. } | Loop { .. } => open.push(index),
            EndIf | EndLoop { .. } => {
                let opening = open.pop().expect("a schedule ends only what it began");
                if let If { end, .. } | Loop { end, .. } = &mut instructions[opening] {
                    *end = index;
                }
                if let EndLoop { start, .. } = &mut instructions[index] {
                    *start = opening;
                }
            }
            _ => {}
        }
        depth = depth.max(open.len());
    }
    depth
}
