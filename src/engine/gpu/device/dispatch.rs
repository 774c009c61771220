//! The device, its memory, dispatches and their readback.

use std::sync::{Arc, OnceLock, Weak};

use pollster::block_on;
use wgpu::{BufferBindingType, BufferUsages};

use super::adapter::{Adapter, usable_adapters};
use super::textures::{TextureStore, allocate};
use crate::engine::DrawError;
use crate::engine::gpu::shader::Uniforms;
use crate::engine::texture::Texture;
use crate::picture::{Grid, Planes};

/// This must match `compute.wgsl`.
const WORKGROUP: [usize; 2] = [16, 8];

pub struct Device {
    pub adapter: Adapter,
    device: wgpu::Device,
    queue: wgpu::Queue,
    bindings: wgpu::BindGroupLayout,
    /// The first thing that went wrong. wgpu would otherwise panic.
    failure: Arc<OnceLock<String>>,
    memory: Option<Memory>,
    textures: TextureStore,
}

struct Memory {
    /// The bytes that `uniforms`, `positions` and `planes` can hold.
    capacity: [u64; 3],
    uniforms: wgpu::Buffer,
    positions: wgpu::Buffer,
    planes: wgpu::Buffer,
    readback: wgpu::Buffer,
    group: wgpu::BindGroup,
}

fn failed(error: impl ToString) -> DrawError {
    let text = error.to_string();
    DrawError::Failed(Vec::from_iter(text.split_whitespace()).join(" "))
}

impl Device {
    pub fn open() -> Result<Self, DrawError> {
        let best = usable_adapters().into_iter().next();
        let adapter = best.ok_or(DrawError::NoAdapter)?;
        let descriptor = wgpu::DeviceDescriptor {
            // Small GPUs refuse the default limits.
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = block_on(adapter.request_device(&descriptor)).map_err(failed)?;
        let failure = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (failure.clone(), failure.clone());
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            _ = on_error.set(error.to_string())
        }));
        device.set_device_lost_callback(move |_, reason| {
            _ = on_loss.set(format!("the device was lost {reason}"))
        });

        let kinds = [
            BufferBindingType::Uniform,
            BufferBindingType::Storage { read_only: true },
            BufferBindingType::Storage { read_only: false },
            BufferBindingType::Storage { read_only: true },
        ];
        let entries: Vec<wgpu::BindGroupLayoutEntry> = (0..)
            .zip(kinds)
            .map(|(binding, ty)| wgpu::BindGroupLayoutEntry {
                binding,
                visibility: wgpu::ShaderStages::COMPUTE,
                ty: wgpu::BindingType::Buffer {
                    ty,
                    has_dynamic_offset: false,
                    min_binding_size: None,
                },
                count: None,
            })
            .collect();
        let bindings = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &entries,
        });
        Ok(Self {
            adapter: Adapter::of(&adapter),
            textures: TextureStore::new(&device, &queue, &[]),
            device,
            queue,
            bindings,
            failure,
            memory: None,
        })
    }

    pub fn pipeline(&self, source: &str) -> Result<wgpu::ComputePipeline, DrawError> {
        let device = &self.device;
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(source.into()),
        });
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &[Some(&self.bindings)],
            immediate_size: 0,
        });
        let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: Some(&layout),
            module: &module,
            entry_point: Some("main"),
            compilation_options: Default::default(),
            cache: None,
        });
        self.check().map(|()| pipeline)
    }

    /// Gives later dispatches these textures to sample. Other methods name one by its index here.
    pub fn upload(&mut self, textures: &[Texture]) -> Result<(), DrawError> {
        if !self.textures.fits(textures) {
            self.textures = TextureStore::new(&self.device, &self.queue, textures);
            // Its bind group names the old store.
            self.memory = None;
            self.check()?;
        }
        self.textures.upload(&self.queue, textures);
        Ok(())
    }

    /// Fills `out`, which already has the grid's shape.
    pub fn draw(
        &mut self,
        pipeline: &wgpu::ComputePipeline,
        uniforms: &Uniforms,
        grid: &Grid,
        out: &mut Planes,
    ) -> Result<(), DrawError> {
        let bytes = 4 * (out.size.area() * out.planes.len()) as u64;
        let (encoder, memory) = self.dispatch(pipeline, uniforms, grid, bytes)?;
        self.read_back(encoder, (&memory.planes, 0), &memory.readback, out)?;
        self.memory = Some(memory);
        Ok(())
    }

    /// Draws a texture's next values, which cannot be sampled until they are swapped in.
    pub fn draw_to_texture(
        &mut self,
        pipeline: &wgpu::ComputePipeline,
        uniforms: &Uniforms,
        grid: &Grid,
        index: usize,
    ) -> Result<(), DrawError> {
        let (start, len) = self.textures.extent(index);
        let (mut encoder, memory) = self.dispatch(pipeline, uniforms, grid, len)?;
        encoder.copy_buffer_to_buffer(&memory.planes, 0, &self.textures.back, start, len);
        self.queue.submit([encoder.finish()]);
        self.memory = Some(memory);
        Ok(())
    }

    pub fn swap_texture(&mut self, index: usize) {
        let (textures, (start, len)) = (&self.textures, self.textures.extent(index));
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_buffer_to_buffer(&textures.back, start, &textures.front, start, len);
        self.queue.submit([encoder.finish()]);
        self.textures.set_original(index, Weak::new());
    }

    /// Reads back a texture that has been drawn to, and has the shape of `like`.
    pub fn download(&mut self, index: usize, like: &Planes) -> Result<Arc<Planes>, DrawError> {
        // Drawing to the texture made room for its readback.
        let memory = self
            .memory
            .as_ref()
            .ok_or(failed("a step left no memory"))?;
        let mut planes = Planes::default();
        planes.reshape(like.size, like.planes.len());
        let encoder = self.device.create_command_encoder(&Default::default());
        let source = (&self.textures.front, self.textures.extent(index).0);
        self.read_back(encoder, source, &memory.readback, &mut planes)?;
        let planes = Arc::new(planes);
        self.textures.set_original(index, Arc::downgrade(&planes));
        Ok(planes)
    }

    /// Returns the commands that write `bytes` of planes, and the memory that they write to.
    fn dispatch(
        &mut self,
        pipeline: &wgpu::ComputePipeline,
        uniforms: &Uniforms,
        grid: &Grid,
        bytes: u64,
    ) -> Result<(wgpu::CommandEncoder, Memory), DrawError> {
        let size = grid.size();
        let header = [size.width, size.height, uniforms.table.len(), 0];
        let mut words: Vec<u32> = header.map(|word| word as u32).into();
        words.extend(uniforms.values.iter().map(|value| value.to_bits()));
        words.resize(words.len().next_multiple_of(4).max(8), 0);
        let positions = [&grid.xs[..], &grid.ys[..], &uniforms.table].concat();

        let has = self.memory.as_ref().map_or([0; 3], |old| old.capacity);
        let needs = [4 * words.len() as u64, 4 * positions.len() as u64, bytes];
        let capacity = [0, 1, 2].map(|part| has[part].max(needs[part]));
        let reusable = self.memory.take().filter(|_| capacity == has);
        let memory = reusable.unwrap_or_else(|| self.allocate(capacity));
        self.check()?;
        let queue = &self.queue;
        queue.write_buffer(&memory.uniforms, 0, bytemuck::cast_slice(&words));
        queue.write_buffer(&memory.positions, 0, bytemuck::cast_slice(&positions));

        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &memory.group, &[]);
        pass.dispatch_workgroups(
            size.width.div_ceil(WORKGROUP[0]) as u32,
            size.height.div_ceil(WORKGROUP[1]) as u32,
            1,
        );
        drop(pass);
        Ok((encoder, memory))
    }

    /// Runs the commands, and fills `out` from that offset in `source`.
    fn read_back(
        &self,
        mut encoder: wgpu::CommandEncoder,
        (source, start): (&wgpu::Buffer, u64),
        readback: &wgpu::Buffer,
        out: &mut Planes,
    ) -> Result<(), DrawError> {
        let plane_bytes = 4 * out.size.area();
        let len = (plane_bytes * out.planes.len()) as u64;
        encoder.copy_buffer_to_buffer(source, start, readback, 0, len);
        self.queue.submit([encoder.finish()]);
        // A mapping that fails shows as an error from `get_mapped_range`.
        readback.map_async(wgpu::MapMode::Read, ..len, drop);
        self.device
            .poll(wgpu::PollType::wait_indefinitely())
            .map_err(failed)?;
        self.check()?;
        let bytes = readback.get_mapped_range(..len).map_err(failed)?;
        for (plane, bytes) in out.planes.iter_mut().zip(bytes.chunks_exact(plane_bytes)) {
            bytemuck::cast_slice_mut(plane).copy_from_slice(bytes);
        }
        drop(bytes);
        readback.unmap();
        Ok(())
    }

    fn allocate(&self, capacity: [u64; 3]) -> Memory {
        let buffer = |size: u64, usage: BufferUsages| allocate(&self.device, size, usage);
        let uniforms = buffer(capacity[0], BufferUsages::UNIFORM | BufferUsages::COPY_DST);
        let positions = buffer(capacity[1], BufferUsages::STORAGE | BufferUsages::COPY_DST);
        let planes = buffer(capacity[2], BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        let readback = buffer(capacity[2], BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        let entries: Vec<wgpu::BindGroupEntry> = (0..)
            .zip([&uniforms, &positions, &planes, &self.textures.front])
            .map(|(binding, buffer)| wgpu::BindGroupEntry {
                binding,
                resource: buffer.as_entire_binding(),
            })
            .collect();
        let group = self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &self.bindings,
            entries: &entries,
        });
        Memory {
            capacity,
            uniforms,
            positions,
            planes,
            readback,
            group,
        }
    }

    fn check(&self) -> Result<(), DrawError> {
        self.failure
            .get()
            .map_or(Ok(()), |failure| Err(failed(failure)))
    }

    #[cfg(test)]
    pub fn handles(&self) -> (&wgpu::Device, &wgpu::Queue) {
        (&self.device, &self.queue)
    }
}
