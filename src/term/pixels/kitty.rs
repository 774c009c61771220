//! kitty's graphics protocol: PNG images that the terminal keeps, and stretches over cells.
//!
//! An image is placed in pieces around whatever covers it. The protocol can also put it under the
//! text, but few terminals have all of that, and kitty 0.26 then tints the panels.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use ratatui::layout::{Position, Rect};

use super::tile::{Batch, Tile, crop, move_to, pixels_in, rectangles};
use crate::picture::{Image, Size};
use crate::term::PlacedImage;

/// The protocol takes this many bytes of base64 in one command.
const CHUNK: usize = 4096;

/// With more pixels than this the link is quick, and hard compression would be what holds keys up.
const MAX_DEFLATED_PIXELS: usize = 60_000;

struct StoredImage {
    id: u32,
    area: Rect,
    size: Size,
    /// The parts of `area` where it shows. Their placement ids count from 1.
    placements: Vec<Rect>,
}

/// The images that the terminal holds for us.
pub struct Kitty {
    is_in_tmux: bool,
    /// Panes of one tmux share the terminal's ids, so each process has its own range.
    first_id: u32,
    /// The first is the whole picture, and the others are tiles over it.
    held: Vec<StoredImage>,
    outdated: Vec<u32>,
}

impl Kitty {
    pub fn new(is_in_tmux: bool) -> Self {
        Self {
            is_in_tmux,
            first_id: (std::process::id() % 255 + 1) << 16,
            held: Vec::new(),
            outdated: Vec::new(),
        }
    }

    /// Returns a tile's id, and the bytes that transmit it. A whole picture replaces all that is held.
    pub fn transmit(&mut self, tile: &Tile, is_whole: bool) -> (u32, Vec<u8>) {
        let Tile { area, size, .. } = *tile;
        let mut id = self.first_id + 1 + self.held.len() as u32;
        if is_whole {
            // An id that is sent again is blank meanwhile, so two take turns. In tmux the id is in
            // every cell, which would cost more than the picture: there, the blank is never drawn.
            let is_first_taken = self
                .held
                .first()
                .is_some_and(|held| held.id == self.first_id);
            id = self.first_id + u32::from(is_first_taken && !self.is_in_tmux);
            self.mark_all_outdated();
            self.outdated.retain(|&outdated| outdated != id);
        }
        self.held.push(StoredImage {
            id,
            area,
            size,
            placements: Vec::new(),
        });
        let mut keys = if self.is_in_tmux {
            let Rect { width, height, .. } = area;
            format!("a=T,U=1,p=1,c={width},r={height},f=100,i={id},")
        } else {
            format!("a=t,f=100,i={id},")
        };
        let (text, mut commands) = (BASE64_STANDARD.encode(&tile.bytes), Vec::new());
        let mut chunks = text.as_bytes().chunks(CHUNK).peekable();
        while let Some(chunk) = chunks.next() {
            // Only the first chunk has the keys.
            let (keys, more) = (std::mem::take(&mut keys), u8::from(chunks.peek().is_some()));
            write!(commands, "\x1b_G{keys}q=2,m={more};").ok();
            commands.extend(chunk);
            commands.extend(b"\x1b\\");
        }
        (id, self.wrap_for_tmux(commands))
    }

    /// Places each image over those of its cells that are visible. In tmux, placeholders do that.
    pub fn place(&mut self, is_visible: impl Fn(Position) -> bool) -> Vec<u8> {
        let mut out = Vec::new();
        if self.is_in_tmux {
            return out;
        }
        for (index, image) in self.held.iter_mut().enumerate() {
            let StoredImage { id, area, size, .. } = *image;
            let old = std::mem::replace(&mut image.placements, rectangles(area, &is_visible));
            for (number, part) in (1..).zip(&image.placements) {
                if old.get(number - 1) == Some(part) {
                    continue;
                }
                let (x, w) = span(part.x - area.x, part.width, area.width, size.width);
                let (y, h) = span(part.y - area.y, part.height, area.height, size.height);
                move_to(&mut out, *part);
                let (c, r, z) = (part.width, part.height, index.min(1));
                write!(out, "\x1b_Ga=p,i={id},p={number},x={x},y={y},w={w},h={h},c={c},r={r},z={z},C=1,q=2\x1b\\").ok();
            }
            for number in image.placements.len() + 1..=old.len() {
                write!(out, "\x1b_Ga=d,d=i,i={id},p={number},q=2\x1b\\").ok();
            }
        }
        out
    }

    /// Frees the images that newer ones have replaced.
    pub fn delete_outdated(&mut self) -> Vec<u8> {
        let commands: String = self
            .outdated
            .drain(..)
            .map(|id| format!("\x1b_Ga=d,d=I,i={id},q=2\x1b\\"))
            .collect();
        self.wrap_for_tmux(commands.into())
    }

    pub fn mark_all_outdated(&mut self) {
        self.outdated
            .extend(self.held.drain(..).map(|held| held.id));
    }

    /// In tmux the commands go as one string, and as one update of the terminal beyond it.
    fn wrap_for_tmux(&self, commands: Vec<u8>) -> Vec<u8> {
        if !self.is_in_tmux || commands.is_empty() {
            return commands;
        }
        let mut wrapped = b"\x1bPtmux;".to_vec();
        for byte in [b"\x1b[?2026h", &commands[..], b"\x1b[?2026l"].concat() {
            wrapped.extend(std::iter::repeat_n(byte, 1 + usize::from(byte == 0x1b)));
        }
        wrapped.extend(b"\x1b\\");
        wrapped
    }
}

/// Returns the first pixel and the number of pixels, at least one, in `len` cells from `start`.
/// The whole image has `pixels` over `cells`.
fn span(start: u16, len: u16, cells: u16, pixels: usize) -> (usize, usize) {
    let [from, to] = [start, start + len]
        .map(|edge| (usize::from(edge) * pixels + usize::from(cells) / 2) / usize::from(cells));
    (from.min(pixels - 1), (to - from).max(1))
}

/// Encodes `area` as a PNG with this `share` of its pixels, but no more than the picture has.
pub fn encode(picture: &PlacedImage, area: Rect, cell: Size, share: f64) -> Batch {
    let (full, own) = (pixels_in(area, cell), picture.image.size);
    let count = (full.area() as f64 * share) as usize;
    // Shrinking a little would blur it for little gain.
    let keeps_size = area == picture.area && own.area() <= count + count / 4;
    let size = if keeps_size {
        own
    } else {
        full.within(count.max(1))
    };
    let bytes = to_png(&crop(picture, area, size));
    Batch {
        pixels: size.area(),
        bytes: bytes.len() * 4 / 3,
        tiles: vec![Tile { area, size, bytes }],
    }
}

fn to_png(image: &Image) -> Vec<u8> {
    let mut bytes = Vec::new();
    let Size { width, height } = image.size;
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    if image.size.area() <= MAX_DEFLATED_PIXELS {
        encoder.set_deflate_compression(png::DeflateCompression::Level(3));
    }
    // Writing to memory cannot fail.
    encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(image.pixels.as_flattened()))
        .ok();
    bytes
}
