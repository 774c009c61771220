//! `fbmtui lsp`

use std::io::{self, BufReader};

use crate::cli::args;
use crate::cli::report::{CommandResult, Failure};
use crate::lsp::serve;
use crate::scene::Settings;

/// The protocol asks for the exit code 1 if the client has not asked to shut down.
pub fn run(args: &args::Lsp) -> CommandResult {
    let settings = Settings::default().with_shader_options(args.preprocessor.options());
    match serve(BufReader::new(io::stdin()), io::stdout(), settings) {
        Ok(true) => Ok(()),
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::Runtime(format!(
            "cannot serve the editor: {error}"
        ))),
        _ => Err(Failure::Exit(1)),
    }
}
