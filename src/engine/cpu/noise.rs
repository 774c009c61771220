//! Choosing the loop for a step that looks up noise.
//!
//! A block runs down the picture, so one vector is often in the same cells as the one before. Then
//! a kernel can keep the corners that it has.

use fearless_simd::prelude::*;

use super::gang::{Paired, Target};
use super::noise_loops::{each, in_runs, listed, simplex_ahead, simplex_in_runs};
use super::operands::Work;
use crate::field::basis::{Blending, Kernel};

/// How a block's vectors lie in the lattice.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    /// Only some of them are wanted, as inside a branch or at the end of a picture.
    Listed,
    /// Each in cells of its own.
    Scattered,
    /// Many in the cells of the one before.
    Close,
    /// The same, and they differ only in the second coordinate.
    Upright,
}

#[inline(always)]
pub fn noise<S: Simd, L: Target<S::f32s>>(l: L, work: Work<S::f32s>) {
    let Work {
        lookup, lattice, ..
    } = work;
    let (has_slopes, way) = (work.step.writes.len() > 1, way_of::<S>(&work, L::VECTORS));
    macro_rules! apart {
        ($run:expr) => {
            l.apart(
                #[inline(always)]
                || $run,
            )
        };
    }
    // In the common lookups nothing is left to decide in the loop.
    macro_rules! common {
        ($loop:ident, $lanes:expr, $axes:literal, $slopes:literal, $kernel:ident) => {
            apart!($loop::<_, _, $axes, $slopes>(
                $lanes,
                Kernel::$kernel,
                &lattice.untiled(),
                &work
            ))
        };
    }
    // With 512-bit vectors come 32 registers, which hold twice as many chains.
    macro_rules! widened {
        ($narrow:expr, $lanes:ident => $run:expr) => {
            if const { size_of::<L::Float>() == 64 } {
                let $lanes = Paired($narrow);
                $run
            } else {
                let $lanes = $narrow;
                $run
            }
        };
    }
    macro_rules! blended {
        ($lanes:expr, $axes:literal, $slopes:literal, $kernel:ident) => {
            match way {
                Way::Listed => common!(listed, $lanes, $axes, $slopes, $kernel),
                Way::Scattered => {
                    widened!($lanes, lanes => common!(each, lanes, $axes, $slopes, $kernel))
                }
                Way::Close => apart!(in_runs::<_, _, $axes, $slopes, false>(
                    l,
                    const { Kernel::$kernel.blending().unwrap() },
                    &lattice.untiled(),
                    &work
                )),
                Way::Upright => apart!(in_runs::<_, _, $axes, $slopes, true>(
                    l,
                    const { Kernel::$kernel.blending().unwrap() },
                    &lattice.untiled(),
                    &work
                )),
            }
        };
    }
    macro_rules! simplex {
        ($axes:literal, $scattered:expr) => {
            match way {
                Way::Listed => common!(listed, l, $axes, false, Simplex),
                Way::Scattered => $scattered,
                _ => apart!(simplex_in_runs::<_, _, $axes>(l, lattice, &work)),
            }
        };
    }
    macro_rules! any {
        ($axes:literal, $slopes:literal) => {
            match (way, lookup.kernel.blending()) {
                (Way::Listed | Way::Scattered, _) | (_, None) => {
                    apart!(listed::<_, _, $axes, $slopes>(
                        l,
                        lookup.kernel,
                        lattice,
                        &work
                    ))
                }
                (_, Some(Blending::Value { quintic })) => {
                    apart!(in_runs::<_, _, $axes, $slopes, false>(
                        l,
                        Blending::Value { quintic },
                        lattice,
                        &work
                    ))
                }
                (_, Some(Blending::Perlin { turned })) => {
                    apart!(in_runs::<_, _, $axes, $slopes, false>(
                        l,
                        Blending::Perlin { turned },
                        lattice,
                        &work
                    ))
                }
            }
        };
    }
    match (lookup.axes, has_slopes, lookup.tiled, lookup.kernel) {
        (2, false, false, Kernel::Value) => blended!(Paired(l), 2, false, Value),
        (2, false, false, Kernel::Perlin) => blended!(Paired(l), 2, false, Perlin),
        (2, false, false, Kernel::Simplex) => simplex!(
            2,
            apart!(simplex_ahead::<_, _, 2>(Paired(l), lattice, &work))
        ),
        (2, true, false, Kernel::SmoothValue) => blended!(Paired(l), 2, true, SmoothValue),
        (3, false, false, Kernel::Value) => blended!(l, 3, false, Value),
        (3, false, false, Kernel::Perlin) => blended!(l, 3, false, Perlin),
        (3, false, false, Kernel::Simplex) => simplex!(
            3,
            widened!(l, lanes => apart!(simplex_ahead::<_, _, 3>(lanes, lattice, &work)))
        ),
        (3, true, false, Kernel::Perlin) => blended!(l, 3, true, Perlin),
        (2, false, _, Kernel::Random) => common!(listed, Paired(l), 2, false, Random),
        (2, false, ..) => any!(2, false),
        (2, true, ..) => any!(2, true),
        (4, false, ..) => any!(4, false),
        (4, true, ..) => any!(4, true),
        (_, false, ..) => any!(3, false),
        (_, true, ..) => any!(3, true),
    }
}

/// A guess, from how far one lane moves over the first few vectors, which are taken `together` at a time.
#[inline(always)]
fn way_of<S: Simd>(work: &Work<S::f32s>, together: usize) -> Way {
    const SPAN: usize = 7;
    if !work.is_whole() {
        return Way::Listed;
    }
    if !work.lookup.kernel.has_corners() {
        return Way::Scattered;
    }
    let mut crossed = 0.0;
    for axis in 0..work.lookup.axes.into() {
        let (coordinate, factor) = (work.coordinate(axis), work.factor(axis).get(0));
        crossed += ((coordinate.get(SPAN)[0] - coordinate.get(0)[0]) * factor[0]).abs();
    }
    // Upright, all lanes leave their cells at once. Otherwise any one of them ends a run.
    let (kernel, lanes) = (work.lookup.kernel, S::f32s::LEN as f32);
    let (way, changes) = match kernel {
        Kernel::Simplex => (Way::Close, 2.0 * crossed * lanes),
        _ if work.is_upright => (Way::Upright, crossed),
        _ => (Way::Close, crossed * lanes),
    };
    // A change costs a wrong guess of a branch, which counts for less beside costlier corners.
    let bearable = match (kernel, work.lookup.axes, way) {
        (Kernel::Value, 2, Way::Close) => 0.35,
        (Kernel::Simplex, 2, _) => 0.6,
        _ => 0.9,
    };
    if changes * (together as f32) < bearable * SPAN as f32 {
        way
    } else {
        Way::Scattered
    }
}
