//! Engines: from a [`Program`] and a [`Grid`] of positions to [`Planes`] of values.
//!
//! [`Cpu`] and [`Gpu`] draw the same picture. [`Engine`] picks one and waits for it, for files;
//! [`Handover`] never waits for a shader compiler, for the live view.

#[cfg(test)]
mod conformance;
mod cpu;
mod gpu;
mod handover;
pub mod still;

use std::sync::Arc;

pub use cpu::{Cpu, InstructionSet};
pub use gpu::{Gpu, GpuError, Language, adapters, export};
pub use handover::Handover;

use crate::field::{Inputs, Program};
use crate::picture::{Grid, Planes};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Choice {
    /// wgpu when there is an adapter, otherwise the CPU engine
    Auto,
    /// wgpu alone
    Gpu,
    /// The SIMD CPU engine alone
    Cpu,
}

/// Everything that decides a picture.
#[derive(Clone, Debug)]
pub struct Job {
    pub program: Arc<Program>,
    pub inputs: Inputs,
    pub grid: Grid,
}

#[expect(clippy::large_enum_variant, reason = "a program has one or two engines")]
pub enum Engine {
    Cpu(Cpu),
    Gpu(Gpu),
    /// wgpu until it first fails, then the CPU engine.
    Auto(Gpu),
}

impl Engine {
    pub fn start(choice: Choice) -> Result<Self, GpuError> {
        match choice {
            Choice::Cpu => Ok(Self::Cpu(Cpu::default())),
            Choice::Gpu => Gpu::start().map(Self::Gpu),
            Choice::Auto => Ok(Gpu::start().map_or_else(|_| Self::Cpu(Cpu::default()), Self::Auto)),
        }
    }

    pub fn draw(&mut self, job: &Job, out: &mut Planes) -> Result<(), GpuError> {
        match self {
            Self::Cpu(cpu) => cpu.draw(job, out),
            Self::Gpu(gpu) => gpu.draw(job, out)?,
            Self::Auto(gpu) => {
                if gpu.draw(job, out).is_err() {
                    *self = Self::Cpu(Cpu::default());
                    self.draw(job, out)?;
                }
            }
        }
        Ok(())
    }
}
