//! A compiled program.

use std::cell::RefCell;

use super::instruction::{Instruction, link_jumps};
use super::layout::Layout;
use super::lower::{Lowered, lower};
use super::registers::allocate;
use super::value::Value;
use crate::engine::cpu::simd::Slot;
use crate::field::{Graph, LoopSite, NodeId};

#[derive(Debug)]
pub struct Tape {
    pub instructions: Vec<Instruction<Slot>>,
    pub layout: Layout,
    pub x: Slot,
    pub y: Slot,
    /// Where each of the cached planes is loaded.
    pub cached: Vec<Slot>,
    pub outputs: Vec<Slot>,
    /// Where each pixel's [`Value::ExhaustedLoop`] is left, if there are loops.
    pub exhausted_loop: Option<Slot>,
    pub loops: Vec<LoopSite>,
    /// Whether it is faster in blocks that run down the picture.
    pub prefers_columns: bool,
}

/// A tape whose values are virtual registers, which have no slots yet.
pub struct VirtualTape {
    pub lowered: Lowered,
    cached: Vec<Value>,
    prefers_columns: bool,
}

impl VirtualTape {
    /// The caller supplies the values of the `cached` nodes.
    pub fn new(graph: &Graph, outputs: &[NodeId], cached: &[NodeId]) -> Self {
        let mut lowered = lower(graph, outputs, cached);
        link_jumps(&mut lowered.instructions);
        Self {
            prefers_columns: prefers_columns(&lowered.instructions),
            lowered,
            cached: cached.iter().map(|&id| Value::of(graph, id)).collect(),
        }
    }

    /// `instructions` must do what its own do. A register holds `block_len` vectors.
    pub fn finish(&self, mut instructions: Vec<Instruction<Value>>, block_len: usize) -> Tape {
        link_jumps(&mut instructions);
        let inputs = [&[Value::X, Value::Y], &self.cached[..]].concat();
        let registers = allocate(&instructions, &inputs, &self.lowered.outputs);
        let layout = RefCell::new(Layout::new(registers, block_len));
        let slot = |value: Value| layout.borrow_mut().slot(value);
        let mut outputs: Vec<Slot> = self.lowered.outputs.iter().copied().map(slot).collect();
        Tape {
            instructions: instructions.iter().map(|it| it.map(slot, slot)).collect(),
            x: slot(Value::X),
            y: slot(Value::Y),
            cached: self.cached.iter().copied().map(slot).collect(),
            exhausted_loop: outputs.pop_if(|_| !self.lowered.loops.is_empty()),
            outputs,
            loops: self.lowered.loops.clone(),
            layout: layout.into_inner(),
            prefers_columns: self.prefers_columns,
        }
    }
}

/// Down a column, grid noise can reuse its corners. The vectors that go through a function together
/// also form a patch, whose pixels take more nearly the same path. But a texture is stored in rows.
fn prefers_columns(instructions: &[Instruction<Value>]) -> bool {
    let has = |test: fn(&Instruction<Value>) -> bool| instructions.iter().any(test);
    has(|it| matches!(it, Instruction::Noise(noise) if noise.lookup.kernel.grid().is_some()))
        || has(Instruction::is_control) && !has(|it| matches!(it, Instruction::Sample { .. }))
}
