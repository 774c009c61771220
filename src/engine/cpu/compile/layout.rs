//! Where a tape's values lie in its memory.

use rustc_hash::FxHashMap;

use super::value::{Uniform, Value};
use crate::engine::cpu::simd::{MAX_BLOCK_LEN, Slot};

/// Without this many vectors between them, the registers of one pixel would compete for the same few
/// sets of the processor's cache.
const PADDING: usize = 2;

/// The memory is counted in vectors. It holds the registers, and then single vectors in the order in
/// which they are asked for.
#[derive(Debug)]
pub struct Layout {
    block_len: usize,
    registers: FxHashMap<Value, usize>,
    uniforms: FxHashMap<Uniform, usize>,
    scratch: Vec<usize>,
    end: usize,
}

impl Layout {
    /// `registers` has the number of each value's register.
    pub fn new(registers: FxHashMap<Value, usize>, block_len: usize) -> Self {
        let count = registers.values().max().map_or(0, |last| last + 1);
        Self {
            block_len,
            registers,
            uniforms: FxHashMap::default(),
            scratch: Vec::new(),
            end: count * (block_len + PADDING),
        }
    }

    /// A `Register` borrows a whole block's vectors, even from the last slot.
    pub fn memory_len(&self) -> usize {
        self.end + MAX_BLOCK_LEN
    }

    /// The first vector of a value's register. A value that only one function knows has none.
    pub fn register(&self, value: Value) -> Option<usize> {
        let number = self.registers.get(&value)?;
        Some(number * (self.block_len + PADDING))
    }

    pub fn uniform(&mut self, uniform: Uniform) -> usize {
        *self.uniforms.entry(uniform).or_insert_with(|| {
            self.end += 1;
            self.end - 1
        })
    }

    pub fn uniforms(&self) -> impl Iterator<Item = (Uniform, usize)> {
        self.uniforms.iter().map(|(&uniform, &at)| (uniform, at))
    }

    /// One of the vectors that a function may use as it likes while it runs.
    pub fn scratch(&mut self, number: usize) -> usize {
        while self.scratch.len() <= number {
            self.scratch.push(self.end);
            self.end += 1;
        }
        self.scratch[number]
    }

    pub fn slot(&mut self, value: Value) -> Slot {
        match value {
            Value::Uniform(uniform) => Slot::uniform(self.uniform(uniform)),
            _ => {
                let start = self.register(value);
                Slot::register(start.expect("it was allocated"), self.block_len)
            }
        }
    }
}
