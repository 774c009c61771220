mod encoding;
mod input;
#[clippy::msrv = "1.95"]
mod pacing;
mod restoring;
