//! The table that tells a shader where the textures are. `shader/wgsl/texture.wgsl` reads it.
//!
//! It has an entry for every id. An entry has the texture's size, its scale, its origin and its last
//! level, and then where each level starts.

use crate::field::{BufferId, Texture, TextureId};
use crate::picture::Mipmap;

const ENTRY_WORDS: usize = 7 + Mipmap::MAX_LEVEL + 1;
const BUFFERS: usize = BufferId::LAST.0 as usize + 1;
pub const HEADER_WORDS: usize = ENTRY_WORDS * (BUFFERS + TextureId::MAX_IMAGES);

/// Where a texture's entry starts, in words.
pub fn offset_of(id: TextureId) -> usize {
    let index = match id {
        TextureId::Buffer(BufferId(index)) => usize::from(index),
        TextureId::Image(index) => BUFFERS + usize::from(index),
    };
    index * ENTRY_WORDS
}

/// Returns the header for textures that follow it in their order, and the word at which each ends.
pub fn header_of(textures: &[Texture]) -> (Vec<u32>, Vec<usize>) {
    let (mut header, mut ends, mut end) = (vec![0; HEADER_WORDS], Vec::new(), HEADER_WORDS);
    for texture in textures {
        let (size, channels) = (texture.texels.size, texture.texels.planes.len());
        let mut entry = [[size.width, size.height], texture.scale, texture.origin].concat();
        entry.push(texture.last_level);
        for level in 0..=texture.last_level {
            entry.push(end);
            end += texture.texels.level(level).size.area() * channels;
        }
        for (word, value) in header[offset_of(texture.id)..].iter_mut().zip(entry) {
            *word = value as u32;
        }
        ends.push(end);
    }
    (header, ends)
}
