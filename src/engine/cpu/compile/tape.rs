//! A compiled program, and the layout of its memory.

use rustc_hash::FxHashMap;

use super::instruction::{Instruction, link_jumps};
use super::lower::{Value, lower};
use super::registers::allocate;
use crate::engine::cpu::simd::{MAX_BLOCK_LEN, Slot};
use crate::field::{NodeId, Program};

/// A tape's memory holds the registers, and then one vector for each uniform.
#[derive(Debug)]
pub struct Tape {
    pub instructions: Vec<Instruction<Slot>>,
    /// In vectors.
    pub memory_len: usize,
    pub uniforms: FxHashMap<Value, Slot>,
    pub x: Slot,
    pub y: Slot,
    /// Where each of the cached planes is loaded.
    pub cached: Vec<Slot>,
    pub outputs: Vec<Slot>,
    /// How deep its branches and loops nest.
    pub depth: usize,
    /// The iterations that a pixel has for all its loops.
    pub max_iterations: u32,
    /// Whether it has noise that is faster in blocks that run down the picture.
    pub prefers_columns: bool,
}

impl Tape {
    /// The caller supplies the values of the `cached` nodes. A register holds `block_len` vectors.
    pub fn new(program: &Program, outputs: &[NodeId], cached: &[NodeId], block_len: usize) -> Self {
        let graph = &program.graph;
        let mut instructions = lower(graph, outputs, cached);
        let depth = link_jumps(&mut instructions);
        let values = |ids: &[NodeId]| Vec::from_iter(ids.iter().map(|&id| Value::of(graph, id)));
        let (outputs, cached) = (values(outputs), values(cached));
        let inputs = [&[Value::X, Value::Y], &cached[..]].concat();
        let registers = allocate(&instructions, &inputs, &outputs);

        let registers_end = block_len * registers.values().max().map_or(0, |last| last + 1);
        let mut uniforms = FxHashMap::default();
        for value in instructions
            .iter()
            .flat_map(Instruction::inputs)
            .chain(outputs.clone())
        {
            if !value.is_varying(graph) {
                let next = Slot::uniform(registers_end + uniforms.len());
                uniforms.entry(value).or_insert(next);
            }
        }
        let slot = |value: Value| match uniforms.get(&value) {
            Some(&uniform) => uniform,
            None => Slot::register(block_len * registers[&value], block_len),
        };
        Self {
            prefers_columns: instructions.iter().any(|instruction| {
                matches!(instruction, Instruction::Noise(noise) if noise.lookup.kernel.grid().is_some())
            }),
            instructions: instructions.iter().map(|each| each.map(slot, slot)).collect(),
            // A `Register` borrows this many vectors, even from the last slot.
            memory_len: registers_end + uniforms.len() + MAX_BLOCK_LEN,
            x: slot(Value::X),
            y: slot(Value::Y),
            cached: cached.into_iter().map(slot).collect(),
            outputs: outputs.into_iter().map(slot).collect(),
            uniforms,
            depth,
            max_iterations: graph.max_iterations(),
        }
    }
}
