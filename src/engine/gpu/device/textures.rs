//! A job's textures on the device.
//!
//! They share one storage buffer, behind a header that says where each is. It may be larger than a
//! binding, so shaders see it through several windows.

use std::ops::Range;
use std::sync::{Arc, Weak};

use wgpu::BufferUsages;

use super::limits::Limits;
use crate::engine::DrawError;
use crate::engine::gpu::header::{HEADER_WORDS, header_of};
use crate::field::{Texture, TextureId};
use crate::picture::Mipmap;

pub struct TextureStore {
    /// Shaders sample this.
    pub front: wgpu::Buffer,
    /// A draw into a buffer waits here, with the same layout, until it is swapped in. Images come
    /// last, and have no room here.
    pub back: wgpu::Buffer,
    layout: Layout,
    window_bytes: u64,
    /// The planes on the host of which each texture is a copy.
    originals: Vec<Weak<Mipmap>>,
}

#[derive(PartialEq)]
struct Layout {
    header: Vec<u32>,
    byte_ranges: Vec<Range<u64>>,
}

pub fn allocate(device: &wgpu::Device, size: u64, usage: BufferUsages) -> wgpu::Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size,
        usage,
        mapped_at_creation: false,
    })
}

impl Layout {
    fn of(textures: &[Texture]) -> Self {
        let (header, ends) = header_of(textures);
        let starts = std::iter::once(&HEADER_WORDS).chain(&ends);
        let in_bytes = |(&start, &end): (&usize, &usize)| 4 * start as u64..4 * end as u64;
        let byte_ranges = starts.zip(&ends).map(in_bytes).collect();
        Self {
            header,
            byte_ranges,
        }
    }
}

impl TextureStore {
    pub fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        limits: Limits,
        textures: &[Texture],
    ) -> Result<Self, DrawError> {
        let layout = Layout::of(textures);
        let end_of = |count: usize| {
            let last = layout.byte_ranges[..count].last();
            last.map_or(4 * HEADER_WORDS as u64, |bytes| bytes.end)
        };
        let buffers = textures.partition_point(|it| matches!(it.id, TextureId::Buffer(_)));
        let size = end_of(textures.len());
        if size > limits.readable_bytes() {
            return Err(DrawError::TexturesExceedAdapter {
                mib: size.div_ceil(1 << 20),
                limit: limits.readable_bytes() >> 20,
            });
        }
        let copied = BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        let front = allocate(device, size, copied | BufferUsages::STORAGE);
        queue.write_buffer(&front, 0, bytemuck::cast_slice(&layout.header));
        Ok(Self {
            front,
            back: allocate(device, end_of(buffers), copied),
            layout,
            window_bytes: limits.window_bytes(),
            originals: Vec::new(),
        })
    }

    /// Returns the bindings that together show all of `front`.
    pub fn windows(&self) -> impl Iterator<Item = wgpu::BindingResource<'_>> + Clone {
        let size = self.front.size();
        (0..size)
            .step_by(self.window_bytes as usize)
            .map(move |offset| {
                wgpu::BindingResource::Buffer(wgpu::BufferBinding {
                    buffer: &self.front,
                    offset,
                    size: wgpu::BufferSize::new(self.window_bytes.min(size - offset)),
                })
            })
    }

    /// Returns WGSL that declares the windows, from `first_binding` on, and reads a word through them.
    pub fn accessor(&self, first_binding: u32) -> String {
        let (words, mut bindings, mut cases) =
            (self.window_bytes / 4, String::new(), String::new());
        for (window, _) in (0..).zip(self.windows()) {
            let binding = first_binding + window;
            bindings += &format!(
                "@group(0) @binding({binding}) var<storage, read> window{window}: array<u32>;\n"
            );
            if window > 0 {
                cases += &format!(
                    "if at / {words}u == {window}u {{ return window{window}[at % {words}u]; }}\n"
                );
            }
        }
        format!("{bindings}fn stored_word(at: u32) -> u32 {{\n{cases}return window0[at];\n}}\n")
    }

    pub fn fits(&self, textures: &[Texture]) -> bool {
        Layout::of(textures) == self.layout
    }

    /// Returns the offset and the length of a texture, in bytes.
    pub fn extent(&self, index: usize) -> (u64, u64) {
        let Range { start, end } = self.layout.byte_ranges[index];
        (start, end - start)
    }

    /// Returns the offset of one sample in each of a texture's planes, which have this area. The
    /// texture must have only one level.
    pub fn offsets(&self, index: usize, area: usize, sample: usize) -> impl Iterator<Item = u64> {
        let planes = self.layout.byte_ranges[index].clone().step_by(4 * area);
        planes.map(move |start| start + 4 * sample as u64)
    }

    /// Sends only the textures that the device does not have.
    pub fn upload(&mut self, queue: &wgpu::Queue, textures: &[Texture]) {
        self.originals.resize(textures.len(), Weak::new());
        for (index, texture) in textures.iter().enumerate() {
            let texels = &texture.texels;
            if self.originals[index].as_ptr() != Arc::as_ptr(texels) {
                let mut start = self.layout.byte_ranges[index].start;
                for plane in (0..=texture.last_level).flat_map(|it| &texels.level(it).planes) {
                    queue.write_buffer(&self.front, start, bytemuck::cast_slice(plane));
                    start += size_of_val(&plane[..]) as u64;
                }
                self.originals[index] = Arc::downgrade(texels);
            }
        }
    }

    /// Records which planes on the host equal a texture. A dangling pointer means that none do.
    pub fn set_original(&mut self, index: usize, planes: Weak<Mipmap>) {
        self.originals[index] = planes;
    }
}
