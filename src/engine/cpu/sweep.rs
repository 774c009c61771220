//! 3D simplex noise over a strip: each lattice point is swept down the vectors that it reaches.

use arrayvec::ArrayVec;
use fearless_simd::prelude::*;

use super::gang::{Gang, Target};
use super::noise_loops::listed;
use super::operands::{Operands, Work, starting_at};
use super::strip::{Candidates, Strip};
use super::tape::MAX_BLOCK;
use crate::field::basis::{Kernel, Tally};

/// A smaller value could show the signs of its zeros, or what a point at the very end of its reach adds.
const TINY: f32 = 1e-12;

#[inline(always)]
pub fn sweep<S: Simd, L: Target<S::f32s>>(l: L, strip: &Strip, work: &Work<S::f32s>) {
    let mut left = ArrayVec::new();
    l.apart(
        #[inline(always)]
        || by_points::<S, L>(l, strip, work, &mut left),
    );
    if !left.is_empty() {
        let rest = Work {
            vectors: &left,
            ..*work
        };
        l.apart(
            #[inline(always)]
            || listed::<_, _, 3, false>(l, Kernel::Simplex, &work.lattice.untiled(), &rest),
        );
    }
}

/// Lists in `left` the vectors for which it cannot vouch, and does not write those.
#[inline(always)]
fn by_points<S: Simd, L: Gang<S::f32s>>(
    l: L,
    strip: &Strip,
    work: &Work<S::f32s>,
    left: &mut ArrayVec<u8, MAX_BLOCK>,
) {
    let simd = work.memory[0].get().token();
    let operands = Operands::<S::f32s, L::Float, 3>::new::<L, false>(l, work);
    let mut points = Candidates::new();
    let mut waiting = strip.find_points(simd, work.lattice, &mut points);
    let mut tallies = ArrayVec::<Tally<L>, MAX_BLOCK>::new();
    let [x, top, z] = operands.place(l, &starting_at(0));
    let (mut moved, mut astray) = (l.float(0.0), l.float(0.0));
    for first in (0..Work::<S::f32s>::BLOCK).step_by(L::VECTORS) {
        let y = operands.place(l, &starting_at(first))[1];
        tallies.push(Tally::new(l, [x, y, z]));
        let off = y - top - moved;
        (moved, astray) = (moved + strip.pitch(), l.mul_add(off, off, astray));
    }
    if !l.all(l.less(astray, l.float(strip.slack().powi(2)))) {
        return left.extend(work.vectors.iter().copied());
    }
    while waiting != 0 {
        let next = waiting.trailing_zeros() as usize;
        let (point, gangs) = points[next / S::f32s::LEN].in_lane(next % S::f32s::LEN);
        waiting &= waiting - 1;
        for tally in &mut tallies[gangs] {
            tally.add(l, &point);
        }
    }
    for (gang, tally) in tallies.iter().enumerate() {
        let (sample, first) = (tally.sample(l), gang * L::VECTORS);
        if l.all(l.less(l.float(TINY * TINY), sample.value * sample.value)) {
            operands.write::<L, false>(l, &starting_at(first), sample);
        } else {
            left.extend((first..first + L::VECTORS).map(|vector| vector as u8));
        }
    }
}
