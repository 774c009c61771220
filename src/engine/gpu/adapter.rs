//! Which adapters there are.

use std::path::Path;

use pollster::block_on;

#[derive(Clone, Debug, Default)]
pub struct Adapter {
    /// Its short name and its back end.
    pub name: String,
    pub is_software: bool,
}

fn instance() -> wgpu::Instance {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    descriptor.flags = wgpu::InstanceFlags::empty();
    wgpu::Instance::new(descriptor.with_env())
}

/// The adapters that can run compute shaders, best first.
pub fn usable_adapters() -> Vec<wgpu::Adapter> {
    use wgpu::DeviceType::{Cpu, DiscreteGpu, IntegratedGpu};
    let mut adapters = block_on(instance().enumerate_adapters(wgpu::Backends::all()));
    adapters.retain(|adapter| {
        adapter
            .get_downlevel_capabilities()
            .flags
            .contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
    });
    adapters.sort_by_key(|adapter| match adapter.get_info().device_type {
        DiscreteGpu => 0,
        IntegratedGpu => 1,
        Cpu => 3,
        _ => 2,
    });
    adapters
}

/// A line about each usable adapter, and whether it is software. The first is the one used.
pub fn adapters() -> Vec<(String, bool)> {
    let describe = |info: wgpu::AdapterInfo| {
        (
            format!("{} through {}", info.name, info.backend),
            info.device_type == wgpu::DeviceType::Cpu,
        )
    };
    usable_adapters()
        .iter()
        .map(wgpu::Adapter::get_info)
        .map(describe)
        .collect()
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
