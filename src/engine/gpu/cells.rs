//! A scene's buffers on the device.
//!
//! They share one storage buffer. It starts with four words for each: where its planes start, its
//! columns, its rows and whether it wraps.

use std::ops::Range;
use std::sync::{Arc, Weak};

use wgpu::BufferUsages;

use crate::engine::Buffer;
use crate::field::{BufferId, Edge};
use crate::picture::Planes;

const HEADER_WORDS: usize = 4 * (BufferId::LAST.0 as usize + 1);

pub struct Cells {
    pub current: wgpu::Buffer,
    /// Where a step's values wait until all that are due have read `current`.
    pub next: wgpu::Buffer,
    /// The bytes of each buffer.
    pub spans: Vec<Range<u64>>,
    header: [u32; HEADER_WORDS],
    /// The values on the host that each buffer is a copy of.
    copies: Vec<Weak<Planes>>,
}

pub fn allocate(device: &wgpu::Device, size: u64, usage: BufferUsages) -> wgpu::Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size,
        usage,
        mapped_at_creation: false,
    })
}

fn layout(buffers: &[Buffer]) -> ([u32; HEADER_WORDS], Vec<Range<u64>>) {
    let (mut header, mut spans, mut end) = ([0; HEADER_WORDS], Vec::new(), HEADER_WORDS);
    for Buffer { plan, values } in buffers {
        let words = [
            end,
            values.size.width,
            values.size.height,
            usize::from(plan.spec.edge == Edge::Wrap),
        ];
        header[4 * usize::from(plan.spec.id.0)..][..4]
            .copy_from_slice(&words.map(|word| word as u32));
        let start = end;
        end += values.size.area() * values.planes.len();
        spans.push(4 * start as u64..4 * end as u64);
    }
    (header, spans)
}

impl Cells {
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, buffers: &[Buffer]) -> Self {
        let (header, spans) = layout(buffers);
        let size = spans
            .last()
            .map_or(4 * HEADER_WORDS as u64, |span| span.end);
        let copied = BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        let current = allocate(device, size, copied | BufferUsages::STORAGE);
        queue.write_buffer(&current, 0, bytemuck::cast_slice(&header));
        Self {
            current,
            next: allocate(device, size, copied),
            spans,
            header,
            copies: Vec::new(),
        }
    }

    pub fn has_room_for(&self, buffers: &[Buffer]) -> bool {
        layout(buffers) == (self.header, self.spans.clone())
    }

    /// Sends only the values that the device does not have.
    pub fn upload(&mut self, queue: &wgpu::Queue, buffers: &[Buffer]) {
        for (index, (Buffer { values, .. }, span)) in buffers.iter().zip(&self.spans).enumerate() {
            if self
                .copies
                .get(index)
                .is_none_or(|copy| copy.as_ptr() != Arc::as_ptr(values))
            {
                for (plane, start) in values
                    .planes
                    .iter()
                    .zip(span.clone().step_by(4 * values.size.area()))
                {
                    queue.write_buffer(&self.current, start, bytemuck::cast_slice(plane));
                }
            }
        }
        self.note_copies(buffers);
    }

    pub fn note_copies(&mut self, buffers: &[Buffer]) {
        self.copies = buffers
            .iter()
            .map(|buffer| Arc::downgrade(&buffer.values))
            .collect();
    }

    /// Steps are about to make it differ from the host.
    pub fn forget_copies(&mut self) {
        self.copies.clear();
    }
}
