//! A step's view of memory.

use std::cell::Cell;
use std::ops::Range;

use super::tape::{MAX_BLOCK, Operand, block_of};

/// An operand's vectors. Cells let a step write to a register that it also reads.
#[derive(Clone, Copy)]
pub struct Window<'a, V> {
    cells: &'a [Cell<V>; MAX_BLOCK],
    /// Of an offset in bytes, which saves a shift for each operand of each vector.
    mask: usize,
}

impl<'a, V: Copy> Window<'a, V> {
    #[inline(always)]
    pub fn new(memory: &'a [Cell<V>], operand: Operand) -> Self {
        let cells = memory[operand.start..]
            .first_chunk()
            .expect("registers follow the uniforms");
        Self {
            cells,
            mask: (operand.mask & (MAX_BLOCK - 1)) * size_of::<V>(),
        }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> V {
        const { assert!(size_of::<V>().is_power_of_two()) };
        // SAFETY: the mask leaves a whole number of cells, and fewer than `MAX_BLOCK`.
        unsafe {
            &*self
                .cells
                .as_ptr()
                .byte_add(index.wrapping_mul(size_of::<V>()) & self.mask)
        }
        .get()
    }

    /// `None` for a uniform.
    #[inline(always)]
    pub fn register(&self) -> Option<&'a [Cell<V>; MAX_BLOCK]> {
        (self.mask != 0).then_some(self.cells)
    }

    #[inline(always)]
    pub fn fill(&self, value: V) {
        self.fill_some(0..block_of(size_of::<V>()), value);
    }

    #[inline(always)]
    pub fn fill_some(&self, indices: Range<usize>, value: V) {
        for cell in &self.cells[indices] {
            cell.set(value);
        }
    }

    #[inline(always)]
    pub fn set(&self, index: usize, value: V) {
        self.cells[index & (MAX_BLOCK - 1)].set(value);
    }
}
