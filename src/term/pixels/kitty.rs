//! kitty's graphics protocol: PNG images that the terminal keeps, and stretches over cells.
//!
//! An image is placed in pieces around whatever covers it. The protocol can also put it under the
//! text, but few terminals have all of that, and kitty 0.26 then tints the panels.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use ratatui::layout::{Position, Rect};

use super::patch::{Drafts, Patch, cut, move_to, pixels_in, rectangles};
use crate::picture::{Image, Size};
use crate::term::Placed;

/// Asks whether an image of one pixel could be shown.
pub const QUERY: &str = "\x1b_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\";
const CHUNK: usize = 4096;

/// With more pixels than this the link is quick, and hard compression would be what holds keys up.
const HARD_COMPRESSION: usize = 60_000;

struct Held {
    id: u32,
    area: Rect,
    size: Size,
    /// The parts of `area` where it shows. Each one's placement id is its place here, from 1.
    placements: Vec<Rect>,
}

/// The images that the terminal holds for us.
pub struct Kitty {
    is_in_tmux: bool,
    /// Panes of one tmux share the terminal's ids, so each process has its own range.
    first_id: u32,
    /// The whole picture, then the patches over it.
    held: Vec<Held>,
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

    /// Sends a patch's PNG, and returns its id with the bytes. A whole picture replaces all that is held.
    pub fn send(
        &mut self,
        Patch {
            area,
            size,
            bytes: png,
        }: &Patch,
        is_whole: bool,
    ) -> (u32, Vec<u8>) {
        let mut id = self.first_id + 1 + self.held.len() as u32;
        if is_whole {
            // An id that is sent again is blank meanwhile, so two take turns. In tmux the id is in
            // every cell, which would cost more than the picture: there, the blank is never drawn.
            let is_first_taken = self
                .held
                .first()
                .is_some_and(|held| held.id == self.first_id);
            id = self.first_id + u32::from(is_first_taken && !self.is_in_tmux);
            self.forget_all();
            self.outdated.retain(|&outdated| outdated != id);
        }
        self.held.push(Held {
            id,
            area: *area,
            size: *size,
            placements: Vec::new(),
        });
        let mut keys = if self.is_in_tmux {
            format!(
                "a=T,U=1,p=1,c={},r={},f=100,i={id},",
                area.width, area.height
            )
        } else {
            format!("a=t,f=100,i={id},")
        };
        let (text, mut commands) = (BASE64_STANDARD.encode(png), Vec::new());
        let mut chunks = text.as_bytes().chunks(CHUNK).peekable();
        while let Some(chunk) = chunks.next() {
            write!(
                commands,
                "\x1b_G{}q=2,m={};",
                std::mem::take(&mut keys),
                u8::from(chunks.peek().is_some())
            )
            .ok();
            commands.extend(chunk);
            commands.extend(b"\x1b\\");
        }
        (id, self.passed_through(commands))
    }

    /// Places each image over those of its cells that are visible. In tmux, placeholders do that.
    pub fn place(&mut self, is_visible: impl Fn(Position) -> bool) -> Vec<u8> {
        let mut out = Vec::new();
        for (
            index,
            Held {
                id,
                area,
                size,
                placements,
            },
        ) in self
            .held
            .iter_mut()
            .enumerate()
            .filter(|_| !self.is_in_tmux)
        {
            let old = std::mem::replace(placements, rectangles(*area, &is_visible));
            for (number, part) in (1..)
                .zip(&*placements)
                .filter(|(number, part)| old.get(number - 1) != Some(part))
            {
                let (x, w) = span(
                    [part.x, part.right()].map(|edge| edge - area.x),
                    area.width,
                    size.width,
                );
                let (y, h) = span(
                    [part.y, part.bottom()].map(|edge| edge - area.y),
                    area.height,
                    size.height,
                );
                move_to(&mut out, *part);
                let (c, r, z) = (part.width, part.height, index.min(1));
                write!(out, "\x1b_Ga=p,i={id},p={number},x={x},y={y},w={w},h={h},c={c},r={r},z={z},C=1,q=2\x1b\\").ok();
            }
            for number in placements.len() + 1..=old.len() {
                write!(out, "\x1b_Ga=d,d=i,i={id},p={number},q=2\x1b\\").ok();
            }
        }
        out
    }

    /// Frees the images that newer ones have replaced.
    pub fn tidy(&mut self) -> Vec<u8> {
        let commands: String = self
            .outdated
            .drain(..)
            .map(|id| format!("\x1b_Ga=d,d=I,i={id},q=2\x1b\\"))
            .collect();
        self.passed_through(commands.into())
    }

    pub fn forget_all(&mut self) {
        self.outdated
            .extend(self.held.drain(..).map(|held| held.id));
    }

    /// In tmux the commands go as one string, and as one update of the terminal beyond it.
    fn passed_through(&self, commands: Vec<u8>) -> Vec<u8> {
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

/// The first of an image's `pixels` between two edges of its `cells`, and their number: at least one.
fn span(edges: [u16; 2], cells: u16, pixels: usize) -> (usize, usize) {
    let [from, to] = edges
        .map(|edge| (usize::from(edge) * pixels + usize::from(cells) / 2) / usize::from(cells));
    (from.min(pixels - 1), (to - from).max(1))
}

/// A bare PNG of `area`, with this `share` of its pixels, but no more than the picture has.
pub fn draft(picture: &Placed, area: Rect, cell: Size, share: f64) -> Drafts {
    let (full, own) = (pixels_in(area, cell), picture.image.size);
    let count = (full.area() as f64 * share) as usize;
    // Shrinking a little would blur it for little gain.
    let is_fit = area == picture.area && own.area() <= count + count / 4;
    let size = if is_fit {
        own
    } else {
        full.within(count.max(1))
    };
    let png = to_png(&cut(picture, area, size));
    Drafts {
        pixels: size.area(),
        bytes: png.len() * 4 / 3,
        patches: vec![Patch {
            area,
            size,
            bytes: png,
        }],
    }
}

fn to_png(image: &Image) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(
        &mut bytes,
        image.size.width as u32,
        image.size.height as u32,
    );
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    if image.size.area() <= HARD_COMPRESSION {
        encoder.set_deflate_compression(png::DeflateCompression::Level(3));
    }
    // Writing to memory cannot fail.
    encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(image.pixels.as_flattened()))
        .ok();
    bytes
}
