//! Engines: from a program and a grid of positions to planes of values.
//!
//! The CPU engine and wgpu draw the same picture, and an [`Engine`] hands work to one or the
//! other. Any draw can be cancelled, and no wait for wgpu is without a time limit. A [`Simulation`] steps a
//! scene's buffers on either, and a job takes a copy of them along.

mod buffers;
#[cfg(test)]
mod conformance;
mod cpu;
mod curves;
mod gpu;
mod handover;
mod job;
mod probe;
mod simulation;
mod spectrum;
mod still;

pub use buffers::{Buffer, Buffers};
pub use cpu::{Cpu, InstructionSet, on_wide_vectors, set_threads, threads};
pub use curves::{PlotSampler, ScanLine};
pub use gpu::{Language, adapters, export, has_hardware};
pub use handover::{Engine, EngineChoice, EngineKind};
pub use job::{DrawError, Job};
pub use simulation::{Simulation, Snapshot, Stage};
pub use still::Still;
