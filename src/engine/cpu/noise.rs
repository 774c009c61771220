//! The step that looks up noise.
//!
//! A block runs down the picture, so one vector is mostly in the same cells as the one before. Then
//! value and Perlin noise keep the corners that they have. Every way gives the very same values.

use std::cell::Cell;

use fearless_simd::prelude::*;

use super::gang::{Bench, Gang, Paired};
use super::tape::Step;
use super::window::Window;
use crate::field::Lookup;
use crate::field::basis::{self, Blending, Kernel, Lattice, Sample, Simplex, locate};

/// One step's work on one block.
#[derive(Clone, Copy)]
pub struct Work<'a, V> {
    pub lookup: Lookup,
    pub lattice: &'a Lattice,
    /// Whether only its second coordinate changes down the picture.
    pub is_upright: bool,
    pub step: &'a Step,
    pub vectors: &'a [u8],
    pub memory: &'a [Cell<V>],
}

/// How a block's vectors lie in the lattice.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    /// Each in cells of its own.
    Scattered,
    /// Many in the cells of the one before.
    Close,
    /// The same, and they differ only in the second coordinate.
    Upright,
}

#[inline(always)]
pub fn noise<S: Simd, L: Bench<S::f32s>>(l: L, work: Work<S::f32s>) {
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
    macro_rules! each {
        ($lanes:expr, $axes:literal, $slopes:literal, $kernel:ident) => {
            apart!(each::<_, _, $axes, $slopes>(
                $lanes,
                Kernel::$kernel,
                &lattice.untiled(),
                &work
            ))
        };
    }
    macro_rules! blended {
        ($lanes:expr, $axes:literal, $slopes:literal, $kernel:ident) => {
            match way {
                Way::Scattered => each!($lanes, $axes, $slopes, $kernel),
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
        ($lanes:expr, $axes:literal) => {
            match way {
                Way::Scattered => each!(Paired(l), $axes, false, Simplex),
                _ => apart!(simplex_in_runs::<_, _, $axes>($lanes, lattice, &work)),
            }
        };
    }
    macro_rules! any {
        ($axes:literal, $slopes:literal) => {
            match (way, lookup.kernel.blending()) {
                (Way::Scattered, _) | (_, None) => apart!(each::<_, _, $axes, $slopes>(
                    l,
                    lookup.kernel,
                    lattice,
                    &work
                )),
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
        (2, false, false, Kernel::Simplex) => simplex!(Paired(l), 2),
        (2, true, false, Kernel::SmoothValue) => blended!(Paired(l), 2, true, SmoothValue),
        (3, false, false, Kernel::Value) => blended!(l, 3, false, Value),
        (3, false, false, Kernel::Perlin) => blended!(l, 3, false, Perlin),
        (3, false, false, Kernel::Simplex) => simplex!(l, 3),
        (3, true, false, Kernel::Perlin) => blended!(l, 3, true, Perlin),
        (2, false, _, Kernel::Random) => each!(Paired(l), 2, false, Random),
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
    let has_runs = work.lookup.kernel.has_corners();
    let Some(ends) = work.vectors.get(..=SPAN).filter(|_| has_runs) else {
        return Way::Scattered;
    };
    let mut crossed = 0.0;
    for operands in work.step.reads[2..].chunks_exact(2) {
        let (coordinate, factor) = (
            Window::new(work.memory, operands[0]),
            work.memory[operands[1].start].get(),
        );
        crossed += ((coordinate.get(ends[SPAN].into())[0] - coordinate.get(ends[0].into())[0])
            * factor[0])
            .abs();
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
        (Kernel::Value | Kernel::Simplex, 2, Way::Close) => 0.35,
        _ => 0.9,
    };
    if changes * (together as f32) < bearable * SPAN as f32 {
        way
    } else {
        Way::Scattered
    }
}

/// A step's registers.
struct Operands<'a, V, F, const N: usize> {
    coordinates: [Window<'a, V>; N],
    factors: [F; N],
    weight: Window<'a, V>,
    addend: Window<'a, V>,
    out: Window<'a, V>,
    slopes: [Window<'a, V>; N],
}

impl<'a, V: Copy, F: Copy + std::ops::Mul<Output = F>, const N: usize> Operands<'a, V, F, N> {
    #[inline(always)]
    fn new<L: Gang<V, Float = F>, const SLOPES: bool>(
        l: L,
        Work { step, memory, .. }: &Work<'a, V>,
    ) -> Self {
        let out = Window::new(memory, step.writes[0]);
        let (mut coordinates, mut factors, mut slopes) = ([out; N], [l.float(0.0); N], [out; N]);
        for axis in 0..N {
            coordinates[axis] = Window::new(memory, step.reads[2 + 2 * axis]);
            factors[axis] = l.get(Window::new(memory, step.reads[3 + 2 * axis]), &[0; 4]);
            if SLOPES {
                slopes[axis] = Window::new(memory, step.writes[1 + axis]);
            }
        }
        Self {
            coordinates,
            factors,
            weight: Window::new(memory, step.reads[0]),
            addend: Window::new(memory, step.reads[1]),
            out,
            slopes,
        }
    }

    #[inline(always)]
    fn place<L: Gang<V, Float = F>>(&self, l: L, picks: &[usize]) -> [F; N] {
        let mut at = self.factors;
        for (at, &coordinate) in at.iter_mut().zip(&self.coordinates) {
            *at = l.get(coordinate, picks) * *at;
        }
        at
    }

    #[inline(always)]
    fn write<L: Gang<V, Float = F>, const SLOPES: bool>(
        &self,
        l: L,
        picks: &[usize],
        sample: Sample<F, N>,
    ) {
        l.set(
            self.out,
            picks,
            l.mul_add(
                sample.value,
                l.get(self.weight, picks),
                l.get(self.addend, picks),
            ),
        );
        if SLOPES {
            for (&register, &slope) in self.slopes.iter().zip(&sample.slope) {
                l.set(register, picks, slope);
            }
        }
    }
}

/// The vectors from `first` on. Past the end, the last is repeated.
#[inline(always)]
fn picks<V, L: Gang<V>>(vectors: &[u8], first: usize) -> [usize; 4] {
    let mut picks = [vectors[first].into(); 4];
    for later in 1..L::VECTORS {
        picks[later] = vectors
            .get(first + later)
            .map_or(picks[later - 1], |&vector| vector.into());
    }
    picks
}

#[inline(always)]
fn each<V: Copy, L: Gang<V>, const N: usize, const SLOPES: bool>(
    l: L,
    kernel: Kernel,
    lattice: &Lattice,
    work: &Work<V>,
) {
    let (operands, vectors) = (Operands::new::<L, SLOPES>(l, work), work.vectors);
    for first in (0..vectors.len()).step_by(L::VECTORS) {
        let picks = picks::<V, L>(vectors, first);
        let sample = basis::sample::<L, N, SLOPES>(l, kernel, lattice, operands.place(l, &picks));
        operands.write::<L, SLOPES>(l, &picks, sample);
    }
}

/// Finds the corners once for each run of vectors in the same cells. Where it is `UPRIGHT`, the compiler
/// lifts all that the other coordinates need out of the inner loop too.
#[inline(always)]
fn in_runs<V: Copy, L: Gang<V>, const N: usize, const SLOPES: bool, const UPRIGHT: bool>(
    l: L,
    blending: Blending,
    lattice: &Lattice,
    work: &Work<V>,
) {
    let (operands, vectors) = (Operands::new::<L, SLOPES>(l, work), work.vectors);
    let mut next = 0;
    while next < vectors.len() {
        let mut picks = picks::<V, L>(vectors, next);
        let first = operands.place(l, &picks);
        let (cell, mut within) = locate(l, first);
        let corners = blending.corners(l, lattice, cell);
        loop {
            operands.write::<L, SLOPES>(
                l,
                &picks,
                blending.between::<L, N, SLOPES>(l, &corners, within),
            );
            next += L::VECTORS;
            if next >= vectors.len() {
                return;
            }
            picks = self::picks::<V, L>(vectors, next);
            let at = operands.place(l, &picks);
            let (mut now, now_within) = locate(l, at);
            let mut before = cell;
            for axis in 0..N {
                if UPRIGHT && axis != 1 {
                    (now[axis], before[axis]) = (at[axis], first[axis]);
                } else {
                    within[axis] = now_within[axis];
                }
            }
            if !l.all(all_equal(l, now, before)) {
                break;
            }
        }
    }
}

#[inline(always)]
fn simplex_in_runs<V: Copy, L: Gang<V>, const N: usize>(l: L, lattice: &Lattice, work: &Work<V>) {
    let (operands, vectors) = (
        Operands::<V, L::Float, N>::new::<L, false>(l, work),
        work.vectors,
    );
    let (mut next, mut picks) = (0, picks::<V, L>(vectors, 0));
    let (mut now, mut first) = Simplex::around(l, operands.place(l, &picks));
    loop {
        let (simplex, corners) = (now, now.corners(l, lattice));
        loop {
            operands.write::<L, false>(l, &picks, corners.between::<false>(l, first));
            next += L::VECTORS;
            if next >= vectors.len() {
                return;
            }
            picks = self::picks::<V, L>(vectors, next);
            (now, first) = Simplex::around(l, operands.place(l, &picks));
            let mut is_same = all_equal(l, now.cell, simplex.cell);
            for pair in 0..if N == 2 { 1 } else { 3 } {
                is_same = l.only(is_same, l.differ(now.order[pair], simplex.order[pair]));
            }
            if !l.all(is_same) {
                break;
            }
        }
    }
}

#[inline(always)]
fn all_equal<V, L: Gang<V>, const N: usize>(l: L, a: [L::Float; N], b: [L::Float; N]) -> L::Mask {
    let mut all = l.equal(a[0], b[0]);
    for axis in 1..N {
        all = l.both(all, l.equal(a[axis], b[axis]));
    }
    all
}
