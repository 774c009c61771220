//! Choosing the loop for a noise instruction.
//!
//! A block runs down the picture, so one vector is often in the same lattice cells as the one
//! before. Then a kernel can reuse the corners that it has hashed.

use fearless_simd::prelude::*;

use super::loops::{
    active_vectors, all_vectors, reusing_corners, simplex_pipelined, simplex_reusing_corners,
};
use super::operands::Operands;
use crate::engine::cpu::compile::Noise;
use crate::engine::cpu::simd::{Block, Interleaved, SimdLanes, Slot};
use crate::field::basis::{GridKernel, Kernel, Lattice};

/// How a block's vectors lie in the lattice.
#[derive(Clone, Copy, PartialEq)]
enum Coherence {
    /// Only some of them are active, as inside a branch or at the end of a tile.
    Partial,
    /// Each is in cells of its own.
    Scattered,
    /// Many are in the cells of the one before.
    Coherent,
    /// They are coherent, and differ only in the second coordinate.
    AxisAligned,
}

#[inline(always)]
pub fn noise<S: Simd, L: SimdLanes<S::f32s>>(
    l: L,
    noise: &Noise<Slot>,
    lattice: &Lattice,
    block: Block<S::f32s>,
) {
    use Coherence::*;
    let (lookup, coherence) = (
        noise.lookup,
        estimate_coherence::<S>(noise, block, L::VECTORS),
    );
    // Runs one of the loops as a function of its own.
    macro_rules! run {
        ($lanes:expr, $axes:literal, $slopes:literal, $loop:expr, $($arg:expr),+) => {
            l.outlined(
                #[inline(always)]
                || $loop($lanes, Operands::<_, _, $axes, $slopes>::new($lanes, noise, block), $($arg),+),
            )
        };
    }
    macro_rules! grid {
        ($lanes:expr, $axes:literal, $slopes:literal, $kernel:ident) => {{
            const GRID: GridKernel = Kernel::$kernel.grid().unwrap();
            match coherence {
                Partial => run!(
                    $lanes,
                    $axes,
                    $slopes,
                    active_vectors,
                    Kernel::$kernel,
                    &lattice.untiled(),
                    block.active
                ),
                Scattered if const { size_of::<L::Float>() == 64 } => run!(
                    Interleaved($lanes),
                    $axes,
                    $slopes,
                    all_vectors,
                    Kernel::$kernel,
                    &lattice.untiled()
                ),
                Scattered => run!(
                    $lanes,
                    $axes,
                    $slopes,
                    all_vectors,
                    Kernel::$kernel,
                    &lattice.untiled()
                ),
                Coherent => run!(
                    l,
                    $axes,
                    $slopes,
                    reusing_corners::<_, _, _, _, false>,
                    GRID,
                    &lattice.untiled()
                ),
                AxisAligned => run!(
                    l,
                    $axes,
                    $slopes,
                    reusing_corners::<_, _, _, _, true>,
                    GRID,
                    &lattice.untiled()
                ),
            }
        }};
    }
    macro_rules! simplex {
        ($axes:literal) => {
            match coherence {
                Partial => run!(
                    l,
                    $axes,
                    false,
                    active_vectors,
                    Kernel::Simplex,
                    &lattice.untiled(),
                    block.active
                ),
                Scattered if const { $axes == 2 || size_of::<L::Float>() == 64 } => {
                    run!(Interleaved(l), $axes, false, simplex_pipelined, lattice)
                }
                Scattered => run!(l, $axes, false, simplex_pipelined, lattice),
                _ => run!(l, $axes, false, simplex_reusing_corners, lattice),
            }
        };
    }
    macro_rules! general {
        ($axes:literal, $slopes:literal) => {
            match (coherence, lookup.kernel.grid()) {
                (Partial | Scattered, _) | (_, None) => run!(
                    l,
                    $axes,
                    $slopes,
                    active_vectors,
                    lookup.kernel,
                    lattice,
                    block.active
                ),
                (_, Some(GridKernel::Value { quintic })) => run!(
                    l,
                    $axes,
                    $slopes,
                    reusing_corners::<_, _, _, _, false>,
                    GridKernel::Value { quintic },
                    lattice
                ),
                (_, Some(GridKernel::Perlin { rotated })) => run!(
                    l,
                    $axes,
                    $slopes,
                    reusing_corners::<_, _, _, _, false>,
                    GridKernel::Perlin { rotated },
                    lattice
                ),
            }
        };
    }
    match (
        lookup.axes,
        !noise.slopes.is_empty(),
        lookup.tiled,
        lookup.kernel,
    ) {
        (2, false, false, Kernel::Value) => grid!(Interleaved(l), 2, false, Value),
        (2, false, false, Kernel::Perlin) => grid!(Interleaved(l), 2, false, Perlin),
        (2, false, false, Kernel::Simplex) => simplex!(2),
        (2, true, false, Kernel::SmoothValue) => grid!(Interleaved(l), 2, true, SmoothValue),
        (3, false, false, Kernel::Value) => grid!(l, 3, false, Value),
        (3, false, false, Kernel::Perlin) => grid!(l, 3, false, Perlin),
        (3, false, false, Kernel::Simplex) => simplex!(3),
        (3, true, false, Kernel::Perlin) => grid!(l, 3, true, Perlin),
        (2, false, ..) => general!(2, false),
        (2, true, ..) => general!(2, true),
        (4, false, ..) => general!(4, false),
        (4, true, ..) => general!(4, true),
        (_, false, ..) => general!(3, false),
        (_, true, ..) => general!(3, true),
    }
}

/// Guesses from how far one lane moves over the first few vectors. A loop takes `group_len`
/// vectors at a time.
#[inline(always)]
fn estimate_coherence<S: Simd>(
    noise: &Noise<Slot>,
    block: Block<S::f32s>,
    group_len: usize,
) -> Coherence {
    const SPAN: usize = 7;
    let (kernel, lanes) = (noise.lookup.kernel, S::f32s::LEN as f32);
    if !block.is_full() {
        return Coherence::Partial;
    }
    if !kernel.has_corners() {
        return Coherence::Scattered;
    }
    let mut cells_crossed = 0.0;
    for (&coordinate, &scale) in noise.coordinates.iter().zip(&noise.scales) {
        let (coordinate, scale) = (block.register(coordinate), block.register(scale).get(0));
        cells_crossed += ((coordinate.get(SPAN)[0] - coordinate.get(0)[0]) * scale[0]).abs();
    }
    // Axis-aligned lanes all leave their cells at once. Otherwise any one of them ends a run.
    let (coherence, run_ends) = match kernel {
        Kernel::Simplex => (Coherence::Coherent, 2.0 * cells_crossed * lanes),
        _ if noise.is_axis_aligned => (Coherence::AxisAligned, cells_crossed),
        _ => (Coherence::Coherent, cells_crossed * lanes),
    };
    // The end of a run costs a mispredicted branch, which matters less beside costlier corners.
    let break_even = match (kernel, noise.lookup.axes, coherence) {
        (Kernel::Value, 2, Coherence::Coherent) => 0.35,
        (Kernel::Simplex, 2, _) => 0.6,
        _ => 0.9,
    };
    if run_ends * (group_len as f32) < break_even * SPAN as f32 {
        coherence
    } else {
        Coherence::Scattered
    }
}
