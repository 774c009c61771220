//! Choosing the loop for a noise instruction.
//!
//! A block runs down the picture, so one vector is often in the same lattice cells as the one
//! before. Then value and Perlin noise can reuse the corners that they have hashed.

use fearless_simd::prelude::*;

use super::loops::{general, reusing_corners, simplex_pipelined};
use super::operands::Operands;
use crate::engine::cpu::compile::Noise;
use crate::engine::cpu::simd::{Block, Interleaved, SimdLanes, Slot};
use crate::field::basis::{GridKernel, Kernel, Lanes, Lattice};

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
    let lookup = noise.lookup;
    let coherence = estimate_coherence::<S>(noise, block, L::VECTORS);

    // This runs a loop, for these axes and slopes, as a function of its own.
    macro_rules! run {
        ($loop:expr, $lanes:expr, $axes:literal, $slopes:literal, $($arg:expr),+) => {
            l.outlined(
                #[inline(always)]
                || $loop($lanes, Operands::<_, _, $axes, $slopes>::new($lanes, noise, block), $($arg),+),
            )
        };
    }
    // The commonest lookups get loops in which the kernel is a constant and nothing is tiled.
    macro_rules! grid {
        ($kernel:ident, $lanes:expr, $axes:literal, $slopes:literal) => {{
            const KERNEL: Kernel = Kernel::$kernel;
            const GRID: GridKernel = KERNEL.grid().unwrap();
            match coherence {
                Scattered if const { has_32_registers::<L>() } => run!(
                    general,
                    Interleaved($lanes),
                    $axes,
                    $slopes,
                    KERNEL,
                    &lattice.untiled(),
                    block.active
                ),
                Partial | Scattered => run!(
                    general,
                    $lanes,
                    $axes,
                    $slopes,
                    KERNEL,
                    &lattice.untiled(),
                    block.active
                ),
                Coherent => run!(
                    reusing_corners::<_, _, _, _, false>,
                    l,
                    $axes,
                    $slopes,
                    GRID,
                    &lattice.untiled()
                ),
                AxisAligned => run!(
                    reusing_corners::<_, _, _, _, true>,
                    l,
                    $axes,
                    $slopes,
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
                    general,
                    l,
                    $axes,
                    false,
                    Kernel::Simplex,
                    &lattice.untiled(),
                    block.active
                ),
                _ if const { $axes == 2 || has_32_registers::<L>() } => {
                    run!(simplex_pipelined, Interleaved(l), $axes, false, lattice)
                }
                _ => run!(simplex_pipelined, l, $axes, false, lattice),
            }
        };
    }
    macro_rules! any_kernel {
        ($axes:literal, $slopes:literal) => {
            match (coherence, lookup.kernel.grid()) {
                (Partial | Scattered, _) | (_, None) => run!(
                    general,
                    l,
                    $axes,
                    $slopes,
                    lookup.kernel,
                    lattice,
                    block.active
                ),
                // Naming the variant makes it a constant inside the loop.
                (_, Some(GridKernel::Value { quintic })) => run!(
                    reusing_corners::<_, _, _, _, false>,
                    l,
                    $axes,
                    $slopes,
                    GridKernel::Value { quintic },
                    lattice
                ),
                (_, Some(GridKernel::Perlin { rotated })) => run!(
                    reusing_corners::<_, _, _, _, false>,
                    l,
                    $axes,
                    $slopes,
                    GridKernel::Perlin { rotated },
                    lattice
                ),
            }
        };
    }
    let has_slopes = !noise.slopes.is_empty();
    match (lookup.axes, has_slopes, lookup.tiled, lookup.kernel) {
        (2, false, false, Kernel::Value) => grid!(Value, Interleaved(l), 2, false),
        (2, false, false, Kernel::Perlin) => grid!(Perlin, Interleaved(l), 2, false),
        (2, false, false, Kernel::Simplex) => simplex!(2),
        (3, false, false, Kernel::Value) => grid!(Value, l, 3, false),
        (3, false, false, Kernel::Perlin) => grid!(Perlin, l, 3, false),
        (3, false, false, Kernel::Simplex) => simplex!(3),
        (3, true, false, Kernel::Perlin) => grid!(Perlin, l, 3, true),
        (2, false, ..) => any_kernel!(2, false),
        (2, true, ..) => any_kernel!(2, true),
        (4, false, ..) => any_kernel!(4, false),
        (4, true, ..) => any_kernel!(4, true),
        (_, false, ..) => any_kernel!(3, false),
        (_, true, ..) => any_kernel!(3, true),
    }
}

/// With 512-bit vectors come 32 registers, which can hold twice as many interleaved chains.
const fn has_32_registers<L: Lanes>() -> bool {
    size_of::<L::Float>() == 64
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
    if kernel.grid().is_none() {
        return Coherence::Scattered;
    }
    let mut cells_crossed = 0.0;
    for (&coordinate, &scale) in noise.coordinates.iter().zip(&noise.scales) {
        let (coordinate, scale) = (block.register(coordinate), block.register(scale).get(0));
        cells_crossed += ((coordinate.get(SPAN)[0] - coordinate.get(0)[0]) * scale[0]).abs();
    }
    // Axis-aligned lanes all leave their cells at once. Otherwise any one of them ends a run.
    let (coherence, run_ends) = if noise.is_axis_aligned {
        (Coherence::AxisAligned, cells_crossed)
    } else {
        (Coherence::Coherent, cells_crossed * lanes)
    };
    // The end of a run costs a mispredicted branch, which matters less beside costlier corners.
    let break_even = match (kernel, noise.lookup.axes, coherence) {
        (Kernel::Value, 2, Coherence::Coherent) => 0.35,
        _ => 0.9,
    };
    if run_ends * (group_len as f32) < break_even * SPAN as f32 {
        coherence
    } else {
        Coherence::Scattered
    }
}
