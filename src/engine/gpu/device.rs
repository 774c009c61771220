//! The device, its memory, dispatches and their readback.

use std::sync::{Arc, OnceLock};

use pollster::block_on;
use wgpu::{BufferBindingType, BufferUsages};

use super::adapter::{Adapter, usable_adapters};
use super::cells::{Cells, allocate};
use crate::engine::{Buffer, Buffers, DrawError};
use crate::picture::{Grid, Planes};

/// As in `compute.wgsl`.
const WORKGROUP: [usize; 2] = [16, 8];

pub struct Device {
    pub adapter: Adapter,
    device: wgpu::Device,
    queue: wgpu::Queue,
    bindings: wgpu::BindGroupLayout,
    /// The first thing that went wrong. wgpu would otherwise panic.
    failure: Arc<OnceLock<String>>,
    memory: Option<Memory>,
    cells: Cells,
}

struct Memory {
    /// The bytes that `uniforms`, `places` and `planes` can hold.
    capacity: [u64; 3],
    uniforms: wgpu::Buffer,
    places: wgpu::Buffer,
    planes: wgpu::Buffer,
    readback: wgpu::Buffer,
    group: wgpu::BindGroup,
}

fn failed(error: impl ToString) -> DrawError {
    DrawError::Failed(
        error
            .to_string()
            .split_whitespace()
            .collect::<Vec<&str>>()
            .join(" "),
    )
}

impl Device {
    pub fn open() -> Result<Self, DrawError> {
        let adapter = usable_adapters()
            .into_iter()
            .next()
            .ok_or(DrawError::NoAdapter)?;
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
        let info = adapter.get_info();
        let name = format!(
            "{} ({})",
            info.name.split(" (").next().unwrap_or_default(),
            info.backend
        );
        Ok(Self {
            cells: Cells::new(&device, &queue, &[]),
            adapter: Adapter {
                name,
                is_software: info.device_type == wgpu::DeviceType::Cpu,
            },
            device,
            queue,
            bindings,
            failure,
            memory: None,
        })
    }

    pub fn pipeline(&self, source: &str) -> Result<wgpu::ComputePipeline, DrawError> {
        let module = self
            .device
            .create_shader_module(wgpu::ShaderModuleDescriptor {
                label: None,
                source: wgpu::ShaderSource::Wgsl(source.into()),
            });
        let layout = self
            .device
            .create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                label: None,
                bind_group_layouts: &[Some(&self.bindings)],
                immediate_size: 0,
            });
        let pipeline = self
            .device
            .create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: None,
                layout: Some(&layout),
                module: &module,
                entry_point: Some("main"),
                compilation_options: Default::default(),
                cache: None,
            });
        self.check().map(|()| pipeline)
    }

    /// Gives later dispatches these buffers to read.
    pub fn hold(&mut self, buffers: &[Buffer]) -> Result<(), DrawError> {
        if !self.cells.has_room_for(buffers) {
            (self.cells, self.memory) = (Cells::new(&self.device, &self.queue, buffers), None);
            self.check()?;
        }
        self.cells.upload(&self.queue, buffers);
        Ok(())
    }

    /// Fills `out`, which already has the grid's shape.
    pub fn draw(
        &mut self,
        pipeline: &wgpu::ComputePipeline,
        uniforms: &[f32],
        grid: &Grid,
        out: &mut Planes,
    ) -> Result<(), DrawError> {
        let bytes = 4 * (out.size.area() * out.planes.len()) as u64;
        let (encoder, memory) = self.dispatch(pipeline, uniforms, grid, bytes)?;
        self.read_back(encoder, (&memory.planes, 0), &memory.readback, out)?;
        self.memory = Some(memory);
        Ok(())
    }

    /// Works out the next values of one of the buffers that it holds.
    pub fn step(
        &mut self,
        pipeline: &wgpu::ComputePipeline,
        uniforms: &[f32],
        grid: &Grid,
        buffer: usize,
    ) -> Result<(), DrawError> {
        let span = self.cells.spans[buffer].clone();
        let (mut encoder, memory) =
            self.dispatch(pipeline, uniforms, grid, span.end - span.start)?;
        encoder.copy_buffer_to_buffer(
            &memory.planes,
            0,
            &self.cells.next,
            span.start,
            span.end - span.start,
        );
        self.queue.submit([encoder.finish()]);
        self.memory = Some(memory);
        Ok(())
    }

    /// Gives these buffers their next values.
    pub fn end_moment(&mut self, due: &[usize]) {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        for span in due.iter().map(|&buffer| &self.cells.spans[buffer]) {
            encoder.copy_buffer_to_buffer(
                &self.cells.next,
                span.start,
                &self.cells.current,
                span.start,
                span.end - span.start,
            );
        }
        self.queue.submit([encoder.finish()]);
        self.cells.forget_copies();
    }

    /// What has become of the buffers that it was given.
    pub fn held(
        &mut self,
        mut buffers: Buffers,
        has_stepped: impl Fn(usize) -> bool,
    ) -> Result<Buffers, DrawError> {
        for (index, buffer) in buffers
            .iter_mut()
            .enumerate()
            .filter(|(index, _)| has_stepped(*index))
        {
            // Each step has made room for its buffer's readback.
            let memory = self
                .memory
                .as_ref()
                .ok_or_else(|| failed("a step left no memory"))?;
            let mut values = Planes::default();
            values.reshape(buffer.values.size, buffer.values.planes.len());
            let encoder = self.device.create_command_encoder(&Default::default());
            self.read_back(
                encoder,
                (&self.cells.current, self.cells.spans[index].start),
                &memory.readback,
                &mut values,
            )?;
            buffer.values = Arc::new(values);
        }
        self.cells.note_copies(&buffers);
        Ok(buffers)
    }

    /// The commands that write `bytes` of planes, and the memory that they are in.
    fn dispatch(
        &mut self,
        pipeline: &wgpu::ComputePipeline,
        uniforms: &[f32],
        grid: &Grid,
        bytes: u64,
    ) -> Result<(wgpu::CommandEncoder, Memory), DrawError> {
        let size = grid.size();
        let mut words = vec![size.width as u32, size.height as u32, 0, 0];
        words.extend(uniforms.iter().map(|value| value.to_bits()));
        words.resize(words.len().next_multiple_of(4).max(8), 0);
        let places = [&grid.xs[..], &grid.ys[..]].concat();

        let has = self
            .memory
            .as_ref()
            .map_or([0; 3], |memory| memory.capacity);
        let needs = [4 * words.len() as u64, 4 * places.len() as u64, bytes];
        let capacity = [0, 1, 2].map(|part| has[part].max(needs[part]));
        let roomy = self.memory.take().filter(|_| capacity == has);
        let memory = roomy.unwrap_or_else(|| self.allocate(capacity));
        self.check()?;
        self.queue
            .write_buffer(&memory.uniforms, 0, bytemuck::cast_slice(&words));
        self.queue
            .write_buffer(&memory.places, 0, bytemuck::cast_slice(&places));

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

    /// Runs the commands, and fills `out` from that place in `source`.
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
        let places = buffer(capacity[1], BufferUsages::STORAGE | BufferUsages::COPY_DST);
        let planes = buffer(capacity[2], BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        let readback = buffer(capacity[2], BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        let entries: Vec<wgpu::BindGroupEntry> = (0..)
            .zip([&uniforms, &places, &planes, &self.cells.current])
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
            places,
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
