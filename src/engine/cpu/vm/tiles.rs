//! Cutting a picture into tiles for threads.

use crate::engine::cpu::simd::MAX_BLOCK_LEN;
use crate::picture::{Grid, Planes};

/// A tile's width is a multiple of this, which is a whole number of vectors on any instruction set.
const COLUMNS: usize = 64;

/// A rectangle of a picture. Each plane is a list of its rows.
pub struct Tile<'a> {
    pub xs: &'a [f32],
    pub ys: &'a [f32],
    pub cached: Vec<Vec<&'a [f32]>>,
    pub outputs: Vec<Vec<&'a mut [f32]>>,
}

/// Returns about `count` tiles. They stay tall where they can, because blocks run down the picture.
pub fn tiles<'a>(
    grid: &'a Grid,
    cached: &'a Planes,
    out: &'a mut Planes,
    count: usize,
) -> Vec<Tile<'a>> {
    let size = grid.size();
    let strips = size.height.div_ceil(MAX_BLOCK_LEN).min(count);
    let columns = size
        .width
        .div_ceil(count / strips)
        .next_multiple_of(COLUMNS);
    let across = size.width.div_ceil(columns);
    let rows = size.height.div_ceil(strips.max(count / across));
    let mut tiles = Vec::new();
    for ys in grid.ys.chunks(rows) {
        tiles.extend(grid.xs.chunks(columns).map(|xs| {
            Tile {
                xs,
                ys,
                cached: vec![Vec::new(); cached.planes.len()],
                outputs: out
                    .planes
                    .iter()
                    .map(|_| Vec::with_capacity(rows))
                    .collect(),
            }
        }));
    }
    // A plane's pieces, in order, go to these tiles.
    let owners = || {
        (0..size.height).flat_map(|row| (0..across).map(move |piece| row / rows * across + piece))
    };
    for (index, plane) in cached.planes.iter().enumerate() {
        let pieces = plane.chunks(size.width).flat_map(|row| row.chunks(columns));
        owners()
            .zip(pieces)
            .for_each(|(owner, piece)| tiles[owner].cached[index].push(piece));
    }
    for (index, plane) in out.planes.iter_mut().enumerate() {
        let pieces = plane
            .chunks_mut(size.width)
            .flat_map(|row| row.chunks_mut(columns));
        owners()
            .zip(pieces)
            .for_each(|(owner, piece)| tiles[owner].outputs[index].push(piece));
    }
    tiles
}
