//! The wgpu engine: a compute shader writes planes of floats, which are read back.
//!
//! `shader` writes a program as WGSL, and `device` holds the calls to wgpu. `renderer` draws a job
//! with the two, and `thread` keeps it on a thread of its own, where a faulty driver does least harm.

mod device;
mod header;
mod renderer;
mod shader;
#[cfg(test)]
mod tests;
mod thread;

pub use device::{adapters, has_hardware};
#[cfg(test)]
pub use renderer::Gpu;
pub use shader::{Language, Shader, Shaders, export};
pub use thread::GpuThread;
