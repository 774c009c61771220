//! The device, its memory, dispatches and their readback.

use std::ops::Range;
use std::sync::{Arc, Weak};

use pollster::block_on;
use wgpu::{BufferBindingType, BufferUsages};

use super::adapter::{Adapter, usable_adapters};
use super::failure::{FirstFailure, failed, keep_waiting, reshape_if_room};
use super::limits::{Band, Limits, OWN_BINDINGS, WORKGROUP};
use super::textures::{TextureStore, allocate};
use crate::engine::DrawError;
use crate::engine::gpu::shader::Uniforms;
use crate::field::Texture;
use crate::picture::{Grid, Mipmap, Planes};

pub struct Device {
    pub adapter: Adapter,
    device: wgpu::Device,
    queue: wgpu::Queue,
    bindings: wgpu::BindGroupLayout,
    limits: Limits,
    failure: FirstFailure,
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

/// A shader with its inputs, to be run over a grid one band at a time.
pub struct Dispatch<'a> {
    pub pipeline: wgpu::ComputePipeline,
    pub uniforms: &'a Uniforms,
    pub grid: &'a Grid,
    pub channels: usize,
    /// The rough cost of one sample, in additions.
    pub cost: u32,
}

impl Device {
    /// `lower` is given the adapter's own limits, as small GPUs refuse the default ones.
    pub fn open(lower: impl FnOnce(&mut wgpu::Limits)) -> Result<Self, DrawError> {
        let best = usable_adapters().into_iter().next();
        let adapter = best.ok_or(DrawError::NoAdapter)?;
        let mut descriptor = wgpu::DeviceDescriptor {
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        lower(&mut descriptor.required_limits);
        let limits = Limits::of(&descriptor.required_limits).ok_or(DrawError::NoAdapter)?;
        let (device, queue) = block_on(adapter.request_device(&descriptor)).map_err(failed)?;
        let failure = FirstFailure::watch(device.clone());

        let own: [_; OWN_BINDINGS as usize] = [
            BufferBindingType::Uniform,
            BufferBindingType::Storage { read_only: true },
            BufferBindingType::Storage { read_only: false },
        ];
        let windows = (0..limits.windows()).map(|_| BufferBindingType::Storage { read_only: true });
        let kinds = own.into_iter().chain(windows);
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
            textures: TextureStore::new(&device, &queue, limits, &[])?,
            device,
            queue,
            bindings,
            limits,
            failure,
            memory: None,
        })
    }

    /// The number of windows that the textures take. A pipeline serves only while this stays the same.
    pub fn windows(&self) -> usize {
        self.textures.windows().count()
    }

    pub fn pipeline(&self, source: &str) -> Result<wgpu::ComputePipeline, DrawError> {
        let device = &self.device;
        let source = self.textures.accessor(OWN_BINDINGS) + source;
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
        self.failure.check().map(|()| pipeline)
    }

    /// Gives later dispatches these textures to sample. Other methods name one by its index here.
    pub fn upload(&mut self, textures: &[Texture]) -> Result<(), DrawError> {
        if !self.textures.fits(textures) {
            self.textures = TextureStore::new(&self.device, &self.queue, self.limits, textures)?;
            // Its bind group names the old store.
            self.memory = None;
            self.failure.check()?;
        }
        self.textures.upload(&self.queue, textures);
        Ok(())
    }

    pub fn bands(
        &self,
        dispatch: &Dispatch,
    ) -> Result<impl Iterator<Item = Band> + use<>, DrawError> {
        let (limits, table_len) = (self.limits, dispatch.uniforms.table.len());
        let samples = limits.band_samples(dispatch.channels, dispatch.cost, table_len)?;
        Ok(limits.bands(dispatch.grid.size(), samples))
    }

    /// Fills one band of `out`, which already has the grid's shape.
    pub fn draw(
        &mut self,
        dispatch: &Dispatch,
        band: Band,
        out: &mut Planes,
    ) -> Result<(), DrawError> {
        let (mut encoder, memory) = self.encode(dispatch, &band)?;
        let len = 4 * (band.samples.len() * dispatch.channels) as u64;
        encoder.copy_buffer_to_buffer(&memory.planes, 0, &memory.readback, 0, len);
        self.read_back(encoder, &memory.readback, band.samples, out)?;
        self.memory = Some(memory);
        Ok(())
    }

    /// Starts to draw one band of a texture's next values, which cannot be sampled until they are
    /// swapped in.
    pub fn draw_to_texture(
        &mut self,
        dispatch: &Dispatch,
        band: Band,
        index: usize,
    ) -> Result<(), DrawError> {
        let (mut encoder, memory) = self.encode(dispatch, &band)?;
        let (area, len) = (dispatch.grid.size().area(), 4 * band.samples.len() as u64);
        for (channel, to) in (0..).zip(self.textures.offsets(index, area, band.samples.start)) {
            encoder.copy_buffer_to_buffer(
                &memory.planes,
                channel * len,
                &self.textures.back,
                to,
                len,
            );
        }
        self.queue.submit([encoder.finish()]);
        self.memory = Some(memory);
        Ok(())
    }

    /// Waits until all that has been started is done.
    pub fn wait(&self) -> Result<(), DrawError> {
        let waited = keep_waiting(|| self.device.poll(wgpu::PollType::wait_indefinitely()));
        self.failure.check().and(waited)
    }

    pub fn swap_texture(&mut self, index: usize) {
        let (textures, (start, len)) = (&self.textures, self.textures.extent(index));
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_buffer_to_buffer(&textures.back, start, &textures.front, start, len);
        self.queue.submit([encoder.finish()]);
        self.textures.set_original(index, Weak::new());
    }

    /// Reads back a texture that has been drawn to, and has the shape of `like`.
    pub fn download(&mut self, index: usize, like: &Planes) -> Result<Arc<Mipmap>, DrawError> {
        // Drawing to the texture made room for the readback of a band.
        let memory = self.memory.as_ref();
        let readback = &memory.ok_or(failed("a step left no memory"))?.readback;
        let (front, size, channels) = (&self.textures.front, like.size, like.planes.len());
        let mut planes = Planes::default();
        reshape_if_room(&mut planes, size, channels)?;
        for Band { samples, .. } in self
            .limits
            .bands(size, readback.size() as usize / 4 / channels)
        {
            let mut encoder = self.device.create_command_encoder(&Default::default());
            let len = 4 * samples.len() as u64;
            for (channel, from) in
                (0..).zip(self.textures.offsets(index, size.area(), samples.start))
            {
                encoder.copy_buffer_to_buffer(front, from, readback, channel * len, len);
            }
            self.read_back(encoder, readback, samples, &mut planes)?;
        }
        let planes = Arc::new(Mipmap::from(planes));
        self.textures.set_original(index, Arc::downgrade(&planes));
        Ok(planes)
    }

    /// Returns the commands that draw a band, and the memory that they write to.
    fn encode(
        &mut self,
        dispatch: &Dispatch,
        band: &Band,
    ) -> Result<(wgpu::CommandEncoder, Memory), DrawError> {
        let Dispatch { uniforms, grid, .. } = dispatch;
        let (xs, ys) = (&grid.xs[band.columns.clone()], &grid.ys[band.rows.clone()]);
        let header = [xs.len(), ys.len(), uniforms.table.len(), 4];
        let mut words: Vec<u32> = header.map(|word| word as u32).into();
        words.extend(&uniforms.values);
        words.resize(words.len().next_multiple_of(4).max(8), 0);
        let positions = [xs, ys, &uniforms.table].concat();

        let has = self.memory.as_ref().map_or([0; 3], |old| old.capacity);
        let values = band.samples.len() * dispatch.channels;
        let needs = [words.len(), positions.len(), values].map(|len| 4 * len as u64);
        let capacity = [0, 1, 2].map(|part| has[part].max(needs[part]));
        let reusable = self.memory.take().filter(|_| capacity == has);
        let memory = reusable.unwrap_or_else(|| self.allocate(capacity));
        self.failure.check()?;
        let queue = &self.queue;
        queue.write_buffer(&memory.uniforms, 0, bytemuck::cast_slice(&words));
        queue.write_buffer(&memory.positions, 0, bytemuck::cast_slice(&positions));

        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&dispatch.pipeline);
        pass.set_bind_group(0, &memory.group, &[]);
        pass.dispatch_workgroups(
            xs.len().div_ceil(WORKGROUP.width) as u32,
            ys.len().div_ceil(WORKGROUP.height) as u32,
            1,
        );
        drop(pass);
        Ok((encoder, memory))
    }

    /// Runs the commands, which put these samples of each plane in `readback`, and copies them to `out`.
    fn read_back(
        &self,
        encoder: wgpu::CommandEncoder,
        readback: &wgpu::Buffer,
        samples: Range<usize>,
        out: &mut Planes,
    ) -> Result<(), DrawError> {
        let plane_bytes = 4 * samples.len();
        let len = (plane_bytes * out.planes.len()) as u64;
        self.queue.submit([encoder.finish()]);
        // A mapping that fails shows as an error from `get_mapped_range`.
        readback.map_async(wgpu::MapMode::Read, ..len, drop);
        self.wait()?;
        let bytes = readback.get_mapped_range(..len).map_err(failed)?;
        for (plane, bytes) in out.planes.iter_mut().zip(bytes.chunks_exact(plane_bytes)) {
            bytemuck::cast_slice_mut(&mut plane[samples.clone()]).copy_from_slice(bytes);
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
        let own = [&uniforms, &positions, &planes].map(wgpu::Buffer::as_entire_binding);
        // Every binding must be filled, so those that no shader reads repeat the others.
        let windows = self.textures.windows().cycle();
        let entries: Vec<wgpu::BindGroupEntry> = (0..OWN_BINDINGS + self.limits.windows())
            .zip(own.into_iter().chain(windows))
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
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

    #[cfg(test)]
    pub fn handles(&self) -> (&wgpu::Device, &wgpu::Queue) {
        (&self.device, &self.queue)
    }
}
