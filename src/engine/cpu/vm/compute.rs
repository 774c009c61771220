//! The instructions that compute a value.

use fearless_simd::prelude::*;

use super::texture::sample;
use crate::engine::cpu::arithmetic::{Operands, Vector};
use crate::engine::cpu::compile::{Instruction, Uniform};
use crate::engine::cpu::jit::Executable;
use crate::engine::cpu::noise::noise;
use crate::engine::cpu::simd::{Block, Native, Register, SimdLanes, Slot};
use crate::field::basis::Lattice;
use crate::field::{Texture, TextureId};
use crate::system::Cancel;

/// What the instructions read besides their registers.
#[derive(Clone, Copy)]
pub struct FrameData<'a> {
    /// The bits of each uniform node, by its index.
    pub uniforms: &'a [u32],
    pub table: &'a [f32],
    /// The lattice of each of the graph's noise lookups.
    pub lattices: &'a [Lattice],
    pub textures: &'a [Texture],
    pub cancel: &'a Cancel,
    /// The functions that the tape calls, if it calls any.
    pub executable: Option<&'a Executable>,
}

impl<'a> FrameData<'a> {
    fn texture(&self, id: TextureId) -> Option<&'a Texture> {
        self.textures.iter().find(|texture| texture.id == id)
    }

    pub fn uniform(&self, uniform: Uniform) -> f32 {
        match uniform {
            Uniform::Constant(bits) => f32::from_bits(bits),
            Uniform::Node(id) => f32::from_bits(self.uniforms[id.index()]),
            Uniform::TexelSize(id, axis) => self.texture(id).map_or(f32::NAN, |texture| {
                1.0 / texture.scale[usize::from(axis)] as f32
            }),
        }
    }
}

#[inline(always)]
pub fn compute<S: Simd>(
    simd: S,
    lanes: impl SimdLanes<S::f32s>,
    instruction: &Instruction<Slot>,
    block: Block<S::f32s>,
    frame: FrameData,
) {
    let all = 0..Block::<S::f32s>::LEN;
    match *instruction {
        Instruction::Call { function, .. } => {
            let executable = frame.executable.expect("a tape comes with its functions");
            executable.call(function, block, frame.table, frame.cancel);
        }
        Instruction::Compute {
            operation,
            operands: [a, b, c],
            out,
        } => operation.apply(EachVector {
            simd,
            active: block.active,
            operands: [block.register(a), block.register(b), block.register(c)],
            out: block.register(out),
        }),
        Instruction::Table { index, out } => {
            let index = block.register(index).get(block.active[0].into())[0] as usize;
            let entry = S::f32s::splat(simd, frame.table[index.min(frame.table.len() - 1)]);
            for vector in block.indices() {
                block.register(out).set(vector, entry);
            }
        }
        Instruction::Noise(ref operands) => {
            noise::<S, _>(lanes, operands, &frame.lattices[operands.lattice], block)
        }
        Instruction::Sample {
            sampling,
            ref coordinates,
            ref channels,
        } => match frame.texture(sampling.texture) {
            Some(texture) => Native(simd).outlined(
                #[inline(always)]
                || sample(simd, (texture, sampling), coordinates, channels, block),
            ),
            None => {
                let nan = S::f32s::splat(simd, f32::NAN);
                for &(_, out) in channels {
                    block.register(out).fill(all.clone(), nan);
                }
            }
        },
        Instruction::If { .. }
        | Instruction::EndIf
        | Instruction::Loop { .. }
        | Instruction::EndLoop { .. } => {}
    }
}

/// Applies a formula to each active vector of some registers.
struct EachVector<'a, S: Simd> {
    simd: S,
    active: &'a [u8],
    operands: [Register<'a, S::f32s>; 3],
    out: Register<'a, S::f32s>,
}

impl<S: Simd> Operands<Native<S>> for EachVector<'_, S> {
    #[inline(always)]
    fn map(self, formula: impl Fn([Vector<Native<S>>; 3]) -> Vector<Native<S>>) {
        let (machine, [a, b, c]) = (Native(self.simd), self.operands);
        for &index in self.active {
            let index = usize::from(index);
            let result = formula([
                Vector::new(machine, a.get(index)),
                Vector::new(machine, b.get(index)),
                Vector::new(machine, c.get(index)),
            ]);
            self.out.set(index, result.value());
        }
    }
}
