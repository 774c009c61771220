//! `fbmtui check SCENE...`

use super::args;
use super::load::load;
use super::report::{Done, Failure, say};
use crate::words::printable;

pub fn run(args: &args::Check) -> Done {
    let mut worst = 0;
    for name in &args.scenes {
        match load(name, &args.set) {
            // The verdict is in the exit code, even if nobody reads this.
            Ok((origin, _)) => _ = say(printable(&format!("{}: ok", origin.name()))),
            Err(failure) => worst = worst.max(failure.report()),
        }
    }
    if worst == 0 {
        Ok(())
    } else {
        Err(Failure::Quiet(worst))
    }
}
