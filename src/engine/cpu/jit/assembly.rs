//! What a back end is given, and what its code is given when it runs.

use crate::engine::cpu::arithmetic::Primitive;
use crate::system::Cancel;

/// The vectors that go through a function together. With fewer the processor waits more, and that
/// costs more than the registers that they would spare.
pub const GROUP_LEN: usize = 4;

#[derive(Debug)]
pub struct Backend {
    pub name: &'static str,
    pub vector_bytes: usize,
    /// The vector registers that the allocator may use.
    pub registers: usize,
    /// Whether a primitive can take an operand from memory: its only one, its second, or a
    /// `MulAdd`'s third.
    pub reads_memory: bool,
    /// Encodes a function of type [`Entry`] that does this for each group, and can lie at any address.
    /// It gives `None` if an address is too large for the processor's offsets.
    pub encode: fn(&[Assembly]) -> Option<Vec<u8>>,
}

/// One of the processor's vector registers.
pub type Register = u8;

/// A vector in the tape's memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    pub index: usize,
    /// With this, `index` is the start of a tape's register, and the address is that of the vector
    /// which this member of the group stands for.
    pub member: Option<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Register(Register),
    Memory(Address),
}

/// These mean what the steps of the same names do. `out` may be the register of any operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Assembly {
    Load { out: Register, from: Address },
    Store { to: Address, value: Register },
    Compute { primitive: Primitive, out: Register, operands: [Operand; 3] },
    /// It must clamp the index to `Context::last_entry`.
    Table { out: Register, index: Register },
    If { mask: Register },
    EndIf,
    Loop,
    /// Before it goes back, it counts `Context::countdown` down and polls at zero. No register need
    /// survive that.
    EndLoop { mask: Register },
}

/// The arguments are the context, the tape's memory, and the start and the end of a list. The list
/// has whole groups, and at least one. It gives the offset in bytes of each vector within a register.
pub type Entry = unsafe extern "C" fn(&mut Context, *mut u8, *const u16, *const u16);

#[repr(C)]
pub struct Context<'a> {
    pub table: *const f32,
    pub last_entry: usize,
    pub countdown: u32,
    /// It resets the countdown. If it gives true, the function must return.
    pub poll: extern "C" fn(&mut Context) -> bool,
    pub cancel: &'a Cancel,
}
