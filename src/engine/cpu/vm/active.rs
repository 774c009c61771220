//! Which vectors of a block take part in each open branch and loop.

use fearless_simd::prelude::*;

use crate::engine::cpu::arithmetic::Machine;
use crate::engine::cpu::simd::{MAX_BLOCK_LEN, Native, Register};

/// The first `count` of the `indices` are those of the vectors.
#[derive(Clone, Copy)]
struct Level {
    indices: [u8; MAX_BLOCK_LEN],
    count: usize,
}

pub struct ActiveVectors {
    current: Level,
    outer: Vec<Level>,
}

impl ActiveVectors {
    pub fn new() -> Self {
        Self {
            current: Level {
                indices: [0; MAX_BLOCK_LEN],
                count: 0,
            },
            outer: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn start_block(&mut self, count: usize) {
        let indices = std::array::from_fn(|index| index as u8);
        self.current = Level { indices, count };
        self.outer.clear();
    }

    #[inline(always)]
    pub fn indices(&self) -> &[u8] {
        &self.current.indices[..self.current.count]
    }

    #[inline(always)]
    pub fn push(&mut self) {
        self.outer.push(self.current);
    }

    #[inline(always)]
    pub fn pop(&mut self) {
        self.current = self.outer.pop().unwrap_or(self.current);
    }

    /// Drops the vectors in which no lane of the mask is on, and returns whether any remains.
    #[inline(always)]
    pub fn narrow<S: Simd>(&mut self, simd: S, mask: Register<S::f32s>) -> bool {
        let Level { indices, count } = &mut self.current;
        let mut kept = 0;
        for position in 0..*count {
            let index = indices[position];
            indices[kept] = index;
            kept += usize::from(!Native(simd).is_known_empty(mask.get(index.into())));
        }
        *count = kept;
        kept > 0
    }
}
