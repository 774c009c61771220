//! Loading a noise instruction's inputs, and storing its outputs.

use crate::engine::cpu::compile::Noise;
use crate::engine::cpu::simd::{Block, Register, SimdLanes, Slot};
use crate::field::basis::Sample;

/// The indices of the vectors that fill the lanes, with room for the widest lanes.
pub type Indices = [usize; 8];

#[inline(always)]
pub fn consecutive(first: usize) -> Indices {
    std::array::from_fn(|later| first + later)
}

/// The registers of a lookup in `N` dimensions.
pub struct Operands<'a, V, L: SimdLanes<V>, const N: usize, const SLOPES: bool> {
    lanes: L,
    coordinates: [Register<'a, V>; N],
    scales: [L::Float; N],
    weight: Register<'a, V>,
    addend: Register<'a, V>,
    out: Register<'a, V>,
    slopes: [Register<'a, V>; N],
}

impl<'a, V: Copy, L: SimdLanes<V>, const N: usize, const SLOPES: bool>
    Operands<'a, V, L, N, SLOPES>
{
    #[inline(always)]
    pub fn new(lanes: L, noise: &Noise<Slot>, block: Block<'a, V>) -> Self {
        let out = block.register(noise.out);
        let mut operands = Self {
            lanes,
            coordinates: [out; N],
            scales: [lanes.float(0.0); N],
            weight: block.register(noise.weight),
            addend: block.register(noise.addend),
            out,
            slopes: [out; N],
        };
        for axis in 0..N {
            operands.coordinates[axis] = block.register(noise.coordinates[axis]);
            operands.scales[axis] = lanes.load(block.register(noise.scales[axis]), &[0; 8]);
            if SLOPES {
                operands.slopes[axis] = block.register(noise.slopes[axis]);
            }
        }
        operands
    }

    #[inline(always)]
    pub fn position(&self, indices: Indices) -> [L::Float; N] {
        let mut position = self.scales;
        for (scaled, &coordinate) in position.iter_mut().zip(&self.coordinates) {
            *scaled = self.lanes.load(coordinate, &indices) * *scaled;
        }
        position
    }

    #[inline(always)]
    pub fn store(&self, indices: Indices, sample: Sample<L::Float, N>) {
        let l = self.lanes;
        let (weight, addend) = (l.load(self.weight, &indices), l.load(self.addend, &indices));
        l.store(self.out, &indices, l.mul_add(sample.value, weight, addend));
        if SLOPES {
            for (&register, &slope) in self.slopes.iter().zip(&sample.slope) {
                l.store(register, &indices, slope);
            }
        }
    }
}
