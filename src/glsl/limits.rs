//! The limits that stop a runaway shader while it is compiled.

use std::cell::Cell;

use super::problem::{Result, Span};
use crate::field;
use crate::system::Cancel;

/// The parser keeps up to half a kilobyte for each token.
pub const MAX_TOKENS: usize = 250_000;
/// This counts the tokens that are read from files and that macros make, kept or not.
pub const MAX_TOKENS_READ: usize = 1_500_000;
pub const MAX_INCLUDE_DEPTH: usize = 64;
/// This is for brackets, and for macros in the arguments of macros.
pub const MAX_NESTING: usize = 256;
/// Each term of a long sum and each `else if` is one level of a syntax tree.
const MAX_DEPTH: usize = 4000;
/// The numbers in one array or struct.
pub const MAX_VALUE_LEN: usize = 65_536;
/// Writing at an index that varies makes a choice for each of this many numbers.
pub const MAX_INDEXED_WRITE: usize = 4096;
pub const MAX_WARNINGS: usize = 20;
pub const MAX_DIMENSIONS: usize = 8;
pub const MAX_PARAMS: usize = 256;
/// The unit is about one number that is computed or copied.
const MAX_WORK: usize = 8_000_000;
/// The stages recurse over syntax trees. Only the part in use takes memory.
pub const STACK_BYTES: usize = 256 << 20;

/// What is left of the work and the depth that checking and recording may take.
pub struct Budget {
    cancel: Cancel,
    work: Cell<usize>,
    depth: Cell<usize>,
}

impl Budget {
    pub fn new(cancel: Cancel) -> Self {
        Self {
            cancel,
            work: Cell::new(0),
            depth: Cell::new(0),
        }
    }

    pub fn spent(&self) -> usize {
        self.work.get()
    }

    pub fn spend(&self, work: usize, span: Span) -> Result<()> {
        const HINT: &str = "each call is compiled in its place, so calls inside calls multiply";
        self.work.update(|spent| spent + work);
        if self.cancel.is_cancelled() {
            return Err(span.problem("the run was stopped"));
        }
        if self.spent() > MAX_WORK {
            let message = "the shader passed the limit of 8 million steps of compiling";
            return Err(span.problem(message).hint(HINT));
        }
        field::check_limits().map_err(|limit| span.problem(limit.to_string()).hint(HINT))
    }

    /// Goes one level deeper until the result is dropped.
    pub fn descend(&self, span: Span) -> Result<Level<'_>> {
        if self.depth.get() >= MAX_DEPTH {
            let message = format!("the shader passed the limit of {MAX_DEPTH} levels of nesting");
            return Err(span.problem(message));
        }
        self.spend(1, span)?;
        self.depth.update(|depth| depth + 1);
        Ok(Level(&self.depth))
    }
}

pub struct Level<'a>(&'a Cell<usize>);

impl Drop for Level<'_> {
    fn drop(&mut self) {
        self.0.update(|depth| depth - 1);
    }
}
