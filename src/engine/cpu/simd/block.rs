//! A block of pixels, and the registers that hold its values.

use std::cell::Cell;
use std::ops::Range;

pub const MAX_BLOCK_LEN: usize = 64;

/// The number of vectors in a block. It is enough to outweigh the cost of starting an instruction,
/// and few enough for a dozen registers to stay in the first-level cache.
pub const fn block_len(vector_bytes: usize) -> usize {
    if vector_bytes > 32 {
        MAX_BLOCK_LEN / 2
    } else {
        MAX_BLOCK_LEN
    }
}

/// An operand's address: its vector `i` is at `start + (i & mask)` in memory.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    start: usize,
    mask: usize,
}

impl Slot {
    pub fn register(start: usize, block_len: usize) -> Self {
        let mask = block_len - 1;
        Self { start, mask }
    }

    /// A uniform is stored once, and reads as a register whose vectors are all the same.
    pub fn uniform(start: usize) -> Self {
        Self { start, mask: 0 }
    }

    #[inline(always)]
    pub fn address(self, index: usize) -> usize {
        self.start + (index & self.mask)
    }
}

/// What an instruction runs on.
#[derive(Clone, Copy)]
pub struct Block<'a, V> {
    /// Cells let an instruction write to a register that it also reads.
    pub memory: &'a [Cell<V>],
    /// The indices of the vectors that have a pixel in the current branch or loop.
    pub active: &'a [u8],
}

impl<'a, V: Copy> Block<'a, V> {
    pub const LEN: usize = block_len(size_of::<V>());

    #[inline(always)]
    pub fn is_full(self) -> bool {
        self.active.len() == Self::LEN
    }

    #[inline(always)]
    pub fn indices(self) -> impl Iterator<Item = usize> {
        self.active.iter().map(|&index| usize::from(index))
    }

    #[inline(always)]
    pub fn register(self, slot: Slot) -> Register<'a, V> {
        Register::new(self.memory, slot)
    }
}

/// An operand's vectors. An index past the end wraps round.
#[derive(Clone, Copy)]
pub struct Register<'a, V> {
    cells: &'a [Cell<V>; MAX_BLOCK_LEN],
    /// Masking an offset in bytes saves a shift for each operand of each vector.
    byte_mask: usize,
}

impl<'a, V: Copy> Register<'a, V> {
    #[inline(always)]
    pub fn new(memory: &'a [Cell<V>], slot: Slot) -> Self {
        let cells = memory[slot.start..].first_chunk();
        Self {
            cells: cells.expect("a tape's memory is padded"),
            byte_mask: (slot.mask & (MAX_BLOCK_LEN - 1)) * size_of::<V>(),
        }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> V {
        const { assert!(size_of::<V>().is_power_of_two()) };
        let offset = index.wrapping_mul(size_of::<V>()) & self.byte_mask;
        // SAFETY: the mask leaves a whole number of cells, and fewer than `MAX_BLOCK_LEN`.
        unsafe { &*self.cells.as_ptr().byte_add(offset) }.get()
    }

    #[inline(always)]
    pub fn set(&self, index: usize, value: V) {
        self.cells[index & (MAX_BLOCK_LEN - 1)].set(value);
    }

    #[inline(always)]
    pub fn fill(&self, indices: Range<usize>, value: V) {
        for cell in &self.cells[indices] {
            cell.set(value);
        }
    }
}
