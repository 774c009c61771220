//! Which adapters there are.

use std::path::Path;

use pollster::block_on;
use wgpu::DeviceType::{Cpu, DiscreteGpu, IntegratedGpu};

use super::limits::Limits;
use crate::system::allows_executable_memory;

#[derive(Clone, Debug, Default)]
pub struct Adapter {
    /// Its short name and its back end.
    pub name: String,
    pub is_software: bool,
}

impl Adapter {
    pub fn of(adapter: &wgpu::Adapter) -> Self {
        let info = adapter.get_info();
        let short_name = info.name.split(" (").next().unwrap_or_default();
        Self {
            name: format!("{short_name} ({})", info.backend),
            is_software: info.device_type == Cpu,
        }
    }
}

/// Returns the adapters that can run our compute shaders, best first.
pub fn usable_adapters() -> Vec<wgpu::Adapter> {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    descriptor.flags = wgpu::InstanceFlags::empty();
    let instance = wgpu::Instance::new(descriptor.with_env());
    let mut adapters = block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    adapters.retain(|adapter| {
        let flags = adapter.get_downlevel_capabilities().flags;
        flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
            && Limits::of(&adapter.limits()).is_some()
            // A software driver compiles shaders too, and llvmpipe crashes if it may not run them.
            && (adapter.get_info().device_type != Cpu || allows_executable_memory())
    });
    adapters.sort_by_key(|adapter| match adapter.get_info().device_type {
        DiscreteGpu => 0,
        IntegratedGpu => 1,
        Cpu => 3,
        _ => 2,
    });
    adapters
}

/// Returns a line about each usable adapter, and whether it is software. The first is the one used.
pub fn adapters() -> Vec<(String, bool)> {
    let describe = |adapter: &wgpu::Adapter| {
        let info = adapter.get_info();
        let line = format!("{} through {}", info.name, info.backend);
        (line, info.device_type == Cpu)
    };
    usable_adapters().iter().map(describe).collect()
}

/// Whether the adapter that would be used is a real GPU.
pub fn has_hardware() -> bool {
    // Loading a software driver takes tens of megabytes, so first see whether Linux has any device to drive.
    let has_device = ["dri", "nvidiactl", "dxg", "mali0", "kgsl-3d0"]
        .iter()
        .any(|name| Path::new("/dev").join(name).exists());
    (has_device || !cfg!(target_os = "linux"))
        && adapters()
            .first()
            .is_some_and(|(_, is_software)| !is_software)
}
