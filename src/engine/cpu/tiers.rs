//! Choosing between the interpreter and machine code. Both give the same bits, so nobody sees a change.

use super::InstructionSet;
use super::compile::{Tape, VirtualTape};
use super::jit::{self, Executable};
use crate::system::{Cancel, variable};

/// Compiling a node takes about as long as interpreting it for this many pixels.
const BREAK_EVEN: usize = 16_384;
/// The code of a larger program, counted in additions, could take seconds to make and 40 MB to keep.
const MAX_SIZE: usize = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tiering {
    /// A tape is compiled once it has been asked for enough work. That spares plots and probes, and
    /// brings a small picture to the screen before the JIT could.
    Adaptive,
    Interpreted,
    Compiled,
}

impl Tiering {
    /// `Adaptive`, unless `FBMTUI_JIT` asks for another.
    pub fn chosen() -> Self {
        match variable("FBMTUI_JIT").trim().to_lowercase().as_str() {
            "off" | "0" | "no" | "false" => Self::Interpreted,
            "always" => Self::Compiled,
            _ => Self::Adaptive,
        }
    }
}

pub struct TieredTape {
    /// It is dropped once the JIT has had its turn.
    virtual_tape: Option<VirtualTape>,
    /// The work, in additions, that is left before that.
    work_left: usize,
    ready: Option<(Tape, Option<Executable>)>,
}

impl TieredTape {
    /// `size` is the work of computing each of the program's nodes once.
    pub fn new(virtual_tape: VirtualTape, size: usize, tiering: Tiering) -> Self {
        Self {
            virtual_tape: Some(virtual_tape),
            work_left: match tiering {
                _ if size > MAX_SIZE => usize::MAX,
                Tiering::Adaptive => BREAK_EVEN * size,
                Tiering::Interpreted => usize::MAX,
                Tiering::Compiled => 0,
            },
            ready: None,
        }
    }

    pub fn has_machine_code(&self) -> bool {
        matches!(self.ready, Some((_, Some(_))))
    }

    /// Returns the tape to do this much work with, and the functions that it calls.
    pub fn for_work(
        &mut self,
        work: usize,
        set: InstructionSet,
        cancel: &Cancel,
    ) -> (&Tape, Option<&Executable>) {
        self.work_left = self.work_left.saturating_sub(work);
        if let Some(virtual_tape) = &self.virtual_tape {
            if self.work_left == 0
                && let Ok(backend) = set.backend()
                && let Ok((tape, executable)) = jit::compile(virtual_tape, backend, cancel)
            {
                self.ready = Some((tape, Some(executable)));
            } else if self.ready.is_none() {
                let instructions = virtual_tape.lowered.instructions.clone();
                self.ready = Some((virtual_tape.finish(instructions, set.block_len()), None));
            }
        }
        // A cancelled turn does not count.
        let has_machine_code = self.has_machine_code();
        self.virtual_tape
            .take_if(|_| self.work_left == 0 && (has_machine_code || !cancel.is_cancelled()));
        let (tape, executable) = self
            .ready
            .as_ref()
            .expect("a tape was made on the first call");
        (tape, executable.as_ref())
    }
}
