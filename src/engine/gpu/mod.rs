//! The wgpu engine: a compute shader writes planes of floats, which are read back.

mod adapter;
mod cells;
mod device;
mod export;
mod library;
mod pipelines;
mod statements;
mod thread;
mod wgsl;

pub use adapter::{adapters, has_hardware};
pub use export::{Language, export};
pub use pipelines::Gpu;
pub use thread::GpuThread;
pub use wgsl::{Shader, Shaders};
