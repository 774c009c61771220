//! The calls to wgpu: finding an `adapter`, holding `textures` on its device, and a shader's
//! `dispatch` and readback.

mod adapter;
mod dispatch;
mod textures;

pub use adapter::{Adapter, adapters, has_hardware};
pub use dispatch::Device;
