//! Cellular noise: the distance to the nearest of one hashed point per cell.

use super::lattice::{Sample, UNIT, dot, hash};
use super::{Lanes, Lattice};

/// The distance stops at 1. No point beyond the neighbouring cells is nearer than that, so
/// searching only those leaves no seam.
#[inline(always)]
pub fn cellular<L: Lanes, const N: usize, const SLOPES: bool>(
    l: L,
    lattice: &Lattice,
    at: [L::Float; N],
) -> Sample<L::Float, N> {
    let mut lines = [[l.word(0); 3]; 3];
    let mut from_centres = [[l.float(0.0); 3]; 3];
    for axis in 0..N {
        let cell = l.floor(at[axis]);
        for step in 0..3 {
            lines[axis][step] = lattice.axis_key(l, axis, cell, step as i32 - 1);
            from_centres[axis][step] = at[axis] - cell + (0.5 - step as f32);
        }
    }
    let (mut nearest, mut nearest_offset) = (l.float(1.0), [l.float(0.0); N]);
    for z in 0..if N == 3 { 3 } else { 1 } {
        for y in 0..3 {
            let row = l.add(l.add(l.word(lattice.key), lines[2][z]), lines[1][y]);
            for x in 0..3 {
                let hash = hash(l, l.add(row, lines[0][x]));
                let mut offset = nearest_offset;
                for axis in 0..N {
                    let jitter = l.to_float(l.shift_left(hash, 8 * axis as u32));
                    offset[axis] = l.mul_add(
                        jitter,
                        l.float(-UNIT / 2.0),
                        from_centres[axis][[x, y, z][axis]],
                    );
                }
                let squared = dot(l, offset, offset);
                let nearer = l.less(squared, nearest);
                nearest = l.select(nearer, squared, nearest);
                for axis in 0..if SLOPES { N } else { 0 } {
                    nearest_offset[axis] = l.select(nearer, offset[axis], nearest_offset[axis]);
                }
            }
        }
    }
    let distance = l.sqrt(nearest);
    for axis in 0..N {
        nearest_offset[axis] = nearest_offset[axis] / l.max(distance, l.float(1e-20));
    }
    Sample {
        value: distance,
        slope: nearest_offset,
    }
}
