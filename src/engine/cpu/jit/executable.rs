//! Executable memory, and calling into it. All of the JIT's `unsafe` is here.
//!
//! The code is written while its pages cannot be run, and they are then made read-only for good.
//! It is safe to run for these reasons:
//!
//! - Every address in it is fixed when it is compiled, so no script or shader can compute one. The one
//!   exception is an index into the table, which back ends clamp.
//! - [`Executable::new`] finds the highest of those addresses, and [`Executable::call`] checks the
//!   memory against it.
//! - Its only jumps are those of its own branches and loops, and its only call is to `poll`.

use std::cell::Cell;
use std::io;

use memmap2::{Mmap, MmapMut};

use super::assembly::{Assembly, Backend, Context, Entry, GROUP_LEN, Operand};
use crate::engine::cpu::simd::{Block, MAX_BLOCK_LEN, block_len};
use crate::system::Cancel;

/// Looking at the clock this seldom costs nothing, and a function's loop still ends within a millisecond.
const ITERATIONS_BETWEEN_POLLS: u32 = 512;
const CACHE_LINE: usize = 64;

/// Dropping it unmaps the code.
#[derive(Debug)]
pub struct Executable {
    code: Mmap,
    /// The offset of each function in the code.
    entries: Vec<usize>,
    vector_bytes: usize,
    /// The code touches only this many vectors of memory.
    reach: usize,
}

impl Executable {
    /// The back end must be one that this processor can run.
    pub fn new(
        backend: &Backend,
        functions: impl Iterator<Item = Vec<Assembly>>,
    ) -> io::Result<Self> {
        let (mut bytes, mut entries, mut farthest) = (Vec::new(), Vec::new(), 0);
        let reach = |instruction: &Assembly| reach(instruction, block_len(backend.vector_bytes));
        for function in functions {
            entries.push(bytes.len());
            let encoded = (backend.encode)(&function);
            bytes.extend(encoded.ok_or_else(|| io::Error::other("an address is out of range"))?);
            bytes.resize(bytes.len().next_multiple_of(CACHE_LINE), 0);
            farthest = function.iter().map(reach).fold(farthest, usize::max);
        }
        let mut writable = MmapMut::map_anon(bytes.len().max(1))?;
        writable[..bytes.len()].copy_from_slice(&bytes);
        let code = writable.make_exec()?;
        #[cfg(target_arch = "aarch64")]
        dynasmrt::cache_control::synchronize_icache(&code);
        Ok(Self {
            code,
            entries,
            vector_bytes: backend.vector_bytes,
            reach: farthest,
        })
    }

    /// Runs a function on a block's active vectors. If it is cancelled, it leaves junk.
    #[inline(always)]
    pub fn call<V: Copy>(&self, function: usize, block: Block<V>, table: &[f32], cancel: &Cancel) {
        let (Some(&last), Some(last_entry)) = (block.active.last(), table.len().checked_sub(1))
        else {
            return;
        };
        assert!(size_of::<V>() == self.vector_bytes && block.memory.len() >= self.reach);
        let offset_of = |index: u8| (usize::from(index) % Block::<V>::LEN * size_of::<V>()) as u16;
        // A short group repeats its last vector, which gets the same results again.
        let mut offsets = [offset_of(last); MAX_BLOCK_LEN];
        for (offset, &index) in offsets.iter_mut().zip(block.active) {
            *offset = offset_of(index);
        }
        let list = offsets[..block.active.len().next_multiple_of(GROUP_LEN)].as_ptr_range();
        let mut context = Context {
            table: table.as_ptr(),
            last_entry,
            countdown: ITERATIONS_BETWEEN_POLLS,
            poll,
            cancel,
        };
        let memory: *const Cell<V> = block.memory.as_ptr();
        // SAFETY: a back end has put a function of this type at this offset, and the list is as that
        // type asks. The function stays within `reach` and the table. It may write to the memory,
        // because that is made of cells, and any bits are a valid vector.
        unsafe {
            let entry: Entry = std::mem::transmute(self.code[self.entries[function]..].as_ptr());
            entry(&mut context, memory.cast_mut().cast(), list.start, list.end);
        }
    }
}

/// The number of vectors of memory that an instruction needs.
fn reach(instruction: &Assembly, block_len: usize) -> usize {
    let operands = match *instruction {
        Assembly::Load { from: at, .. } | Assembly::Store { to: at, .. } => {
            [Operand::Memory(at); 3]
        }
        Assembly::Compute { operands, .. } => operands,
        _ => return 0,
    };
    let end = |operand: Operand| match operand {
        Operand::Memory(at) => at.index + at.member.map_or(1, |_| block_len),
        Operand::Register(_) => 0,
    };
    operands.map(end).into_iter().fold(0, usize::max)
}

extern "C" fn poll(context: &mut Context) -> bool {
    context.countdown = ITERATIONS_BETWEEN_POLLS;
    context.cancel.is_cancelled()
}
