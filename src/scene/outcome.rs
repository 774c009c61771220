//! What a front end gives back when it is asked to run a text or to edit one.

use std::thread;

use super::{Diagnostic, Scene};
use crate::document::{Imports, MAX_FILE_BYTES, Source};
use crate::system::{reporting_panics, thread_refused};

#[derive(Debug)]
pub struct Outcome {
    pub scene: Result<Scene, Diagnostic>,
    pub imports: Imports,
    /// These are the lines that the script printed.
    pub log: Vec<String>,
}

/// Runs a front end on a thread with room to recurse. A panic becomes an error about the file.
pub fn run_on_large_stack(
    source: &Source,
    stack_bytes: usize,
    run: impl FnOnce() -> Outcome + Send,
) -> Outcome {
    let failure = |message: &str| Outcome {
        scene: Err(Diagnostic::about(&source.origin.name(), message)),
        imports: Imports::default(),
        log: Vec::new(),
    };
    // A byte of a file can become three when it is decoded to UTF-8.
    if source.text.len() > 3 * MAX_FILE_BYTES {
        return failure("the text is larger than the limit of 1 MiB");
    }
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(stack_bytes);
        let thread = builder.spawn_scoped(scope, || reporting_panics(run));
        let joined = thread
            .map_err(|error| thread_refused(error).to_string())?
            .join();
        joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
    .unwrap_or_else(|reason| failure(&format!("cannot run the script: {reason}")))
}

/// A text into which the adjusted parameters have been written.
#[derive(Debug, Default, PartialEq)]
pub struct Rewritten {
    pub text: String,
    /// These parameters were adjusted, but their starting value is computed or is in another file.
    pub left_out: Vec<String>,
}
