//! kitty's graphics protocol: PNG images that the terminal stretches over cells, under their colours.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use ratatui::layout::Rect;

use super::patch::{Drafts, Patch, cut, pixels_in};
use crate::picture::{Image, Size};
use crate::term::Placed;

/// Asks whether an image of one pixel could be shown.
pub const QUERY: &str = "\x1b_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\";
const CHUNK: usize = 4096;
/// Below half of the least number, an image lies under every cell that has a background.
const UNDER_PANELS: i32 = i32::MIN / 2 - 2;
/// With more pixels than this the link is quick, and hard compression would be what holds keys up.
const HARD_COMPRESSION: usize = 60_000;

/// The images that the terminal holds for us.
pub struct Kitty {
    is_in_tmux: bool,
    /// Panes of one tmux share the terminal's ids, so each process has its own range.
    first_id: u32,
    /// The whole picture, then the patches over it.
    held: Vec<u32>,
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

    /// The id for a picture that replaces all that is held.
    pub fn id_for_whole(&mut self) -> u32 {
        // An id that is sent again is blank meanwhile, so two take turns. In tmux the id is in
        // every cell, which would cost more than the picture: there, the blank is never drawn.
        let id = self.first_id
            + u32::from(!self.is_in_tmux && self.held.first() == Some(&self.first_id));
        self.forget_all();
        self.outdated.retain(|&outdated| outdated != id);
        self.held.push(id);
        id
    }

    pub fn id_for_patch(&mut self) -> u32 {
        let id = self.first_id + 1 + self.held.len() as u32;
        self.held.push(id);
        id
    }

    /// Sends a PNG, and places it over `area`.
    pub fn show(&self, png: &[u8], id: u32, area: Rect) -> Vec<u8> {
        let placing = if self.is_in_tmux {
            "U=1".into()
        } else {
            format!("C=1,z={}", UNDER_PANELS + i32::from(id > self.first_id + 1))
        };
        let mut keys = format!(
            "a=T,f=100,i={id},p=1,c={},r={},{placing},",
            area.width, area.height
        );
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
        self.passed_through(commands)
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
        self.outdated.append(&mut self.held);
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
        patches: vec![Patch { area, bytes: png }],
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
