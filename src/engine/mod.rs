//! Engines: from a program and a grid of positions to planes of values.
//!
//! A [`Job`] says what to draw. The `cpu` and `gpu` engines draw the same picture, and an
//! [`Engine`] gives each job to one of them. Any draw can be cancelled, and every wait for wgpu has
//! a time limit. A [`Simulation`] steps a scene's buffers on either engine, and a job samples them as
//! textures. `plot` samples fields for charts, and `conformance` tests the engines against the
//! reference.

mod buffer;
#[cfg(test)]
pub mod conformance;
mod cpu;
mod error;
mod extent;
mod fallback;
mod gpu;
mod job;
mod plot;
mod simulation;
mod still;

pub use buffer::{Buffer, Buffers};
pub use cpu::{Cpu, InstructionSet, Tiering, set_threads, threads};
pub use error::DrawError;
pub use fallback::{Engine, EngineChoice, EngineKind};
pub use gpu::{Language, adapters, export, has_hardware};
pub use job::Job;
pub use plot::{PlotSampler, ScanLine};
pub use simulation::{PictureState, Simulation, Snapshot, trim_history};
pub use still::Still;
