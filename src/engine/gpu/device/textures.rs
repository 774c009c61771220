//! A job's textures on the device.
//!
//! They share one storage buffer. Its header has four words for each id: where the texture's planes
//! start, its columns, its rows and whether it wraps.

use std::ops::Range;
use std::sync::{Arc, Weak};

use wgpu::BufferUsages;

use crate::engine::texture::Texture;
use crate::field::{BufferId, Edge};
use crate::picture::Planes;

const HEADER_WORDS: usize = 4 * (BufferId::LAST.0 as usize + 1);

pub struct TextureStore {
    /// Shaders sample this.
    pub front: wgpu::Buffer,
    /// A draw into a texture waits here, with the same layout, until it is swapped in.
    pub back: wgpu::Buffer,
    layout: Layout,
    /// The planes on the host of which each texture is a copy.
    originals: Vec<Weak<Planes>>,
}

#[derive(PartialEq)]
struct Layout {
    header: [u32; HEADER_WORDS],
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
        let (mut header, mut byte_ranges, mut end) = ([0; HEADER_WORDS], Vec::new(), HEADER_WORDS);
        for Texture { id, edge, texels } in textures {
            let (start, size, wraps) = (end, texels.size, *edge == Edge::Wrap);
            let words = [start, size.width, size.height, wraps.into()].map(|word| word as u32);
            header[4 * usize::from(id.0)..][..4].copy_from_slice(&words);
            end += size.area() * texels.planes.len();
            byte_ranges.push(4 * start as u64..4 * end as u64);
        }
        Self {
            header,
            byte_ranges,
        }
    }
}

impl TextureStore {
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, textures: &[Texture]) -> Self {
        let layout = Layout::of(textures);
        let last = layout.byte_ranges.last();
        let size = last.map_or(4 * HEADER_WORDS as u64, |bytes| bytes.end);
        let copied = BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        let front = allocate(device, size, copied | BufferUsages::STORAGE);
        queue.write_buffer(&front, 0, bytemuck::cast_slice(&layout.header));
        Self {
            front,
            back: allocate(device, size, copied),
            layout,
            originals: Vec::new(),
        }
    }

    pub fn fits(&self, textures: &[Texture]) -> bool {
        Layout::of(textures) == self.layout
    }

    /// Returns the offset and the length of a texture, in bytes.
    pub fn extent(&self, index: usize) -> (u64, u64) {
        let Range { start, end } = self.layout.byte_ranges[index];
        (start, end - start)
    }

    /// Sends only the textures that the device does not have.
    pub fn upload(&mut self, queue: &wgpu::Queue, textures: &[Texture]) {
        self.originals.resize(textures.len(), Weak::new());
        for (index, Texture { texels, .. }) in textures.iter().enumerate() {
            if self.originals[index].as_ptr() != Arc::as_ptr(texels) {
                let starts = (self.extent(index).0..).step_by(4 * texels.size.area());
                for (plane, start) in texels.planes.iter().zip(starts) {
                    queue.write_buffer(&self.front, start, bytemuck::cast_slice(plane));
                }
                self.originals[index] = Arc::downgrade(texels);
            }
        }
    }

    /// Records which planes on the host equal a texture. A dangling pointer means that none do.
    pub fn set_original(&mut self, index: usize, planes: Weak<Planes>) {
        self.originals[index] = planes;
    }
}
