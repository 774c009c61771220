//! Cutting a picture into parts for threads.

use super::tape::MAX_BLOCK;
use crate::picture::{Grid, Planes};

/// A whole number of vectors, on any instruction set.
const COLUMNS: usize = 64;

/// A rectangle of a picture. Each plane is given as its rows.
pub struct Part<'a> {
    pub xs: &'a [f32],
    pub ys: &'a [f32],
    pub given: Vec<Vec<&'a [f32]>>,
    pub outputs: Vec<Vec<&'a mut [f32]>>,
}

/// About `count` parts. They stay tall where they can, as blocks run down the picture.
pub fn parts<'a>(
    grid: &'a Grid,
    given: &'a Planes,
    out: &'a mut Planes,
    count: usize,
) -> Vec<Part<'a>> {
    let size = grid.size();
    let strips = size.height.div_ceil(MAX_BLOCK).min(count);
    let columns = size
        .width
        .div_ceil(count / strips)
        .next_multiple_of(COLUMNS);
    let across = size.width.div_ceil(columns);
    let rows = size.height.div_ceil(strips.max(count / across));
    let mut parts = Vec::new();
    for ys in grid.ys.chunks(rows) {
        parts.extend(grid.xs.chunks(columns).map(|xs| {
            Part {
                xs,
                ys,
                given: given
                    .planes
                    .iter()
                    .map(|_| Vec::with_capacity(rows))
                    .collect(),
                outputs: out
                    .planes
                    .iter()
                    .map(|_| Vec::with_capacity(rows))
                    .collect(),
            }
        }));
    }
    // A plane's pieces, in order, go to these parts.
    let owners = || {
        (0..size.height).flat_map(|row| (0..across).map(move |piece| row / rows * across + piece))
    };
    for (index, plane) in given.planes.iter().enumerate() {
        let pieces = plane.chunks(size.width).flat_map(|row| row.chunks(columns));
        owners()
            .zip(pieces)
            .for_each(|(owner, piece)| parts[owner].given[index].push(piece));
    }
    for (index, plane) in out.planes.iter_mut().enumerate() {
        let pieces = plane
            .chunks_mut(size.width)
            .flat_map(|row| row.chunks_mut(columns));
        owners()
            .zip(pieces)
            .for_each(|(owner, piece)| parts[owner].outputs[index].push(piece));
    }
    parts
}
