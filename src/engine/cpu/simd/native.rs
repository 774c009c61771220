//! The noise kernels' arithmetic, on one vector of fearless_simd's.

use fearless_simd::prelude::*;

use super::block::Register;
use super::lanes::SimdLanes;
use crate::field::basis::{Lanes, direction_by_symmetry};

#[derive(Clone, Copy)]
pub struct Native<S>(pub S);

#[rustfmt::skip]
impl<S: Simd> Lanes for Native<S> {
    type Float = S::f32s;
    type Word = S::u32s;
    type Mask = S::mask32s;

    #[inline(always)] fn float(self, value: f32) -> S::f32s { S::f32s::splat(self.0, value) }
    #[inline(always)] fn floor(self, a: S::f32s) -> S::f32s { a.floor() }
    #[inline(always)] fn sqrt(self, a: S::f32s) -> S::f32s { a.sqrt() }
    #[inline(always)] fn max(self, a: S::f32s, b: S::f32s) -> S::f32s { a.max(b) }
    #[inline(always)] fn mul_add(self, a: S::f32s, b: S::f32s, c: S::f32s) -> S::f32s { a.mul_add(b, c) }
    #[inline(always)] fn less(self, a: S::f32s, b: S::f32s) -> S::mask32s { a.simd_lt(b) }
    #[inline(always)] fn and(self, a: S::mask32s, b: S::mask32s) -> S::mask32s { a & b }
    #[inline(always)] fn or(self, a: S::mask32s, b: S::mask32s) -> S::mask32s { a | b }
    #[inline(always)] fn and_not(self, a: S::mask32s, not: S::mask32s) -> S::mask32s { a & !not }
    #[inline(always)] fn select(self, mask: S::mask32s, a: S::f32s, b: S::f32s) -> S::f32s { mask.select(a, b) }
    #[inline(always)] fn word(self, value: u32) -> S::u32s { S::u32s::splat(self.0, value) }
    #[inline(always)] fn add(self, a: S::u32s, b: S::u32s) -> S::u32s { a + b }
    #[inline(always)] fn mul(self, a: S::u32s, b: S::u32s) -> S::u32s { a * b }
    #[inline(always)] fn xor(self, a: S::u32s, b: S::u32s) -> S::u32s { a ^ b }
    #[inline(always)] fn shift_left(self, a: S::u32s, bits: u32) -> S::u32s { a << bits }
    #[inline(always)] fn shift_right(self, a: S::u32s, bits: u32) -> S::u32s { a >> bits }
    #[inline(always)] fn sign_bit(self, a: S::u32s) -> S::mask32s { a.cast_signed().simd_lt(0) }
    #[inline(always)] fn select_word(self, mask: S::mask32s, a: S::u32s, b: S::u32s) -> S::u32s { mask.select(a, b) }
    #[inline(always)] fn to_float(self, a: S::u32s) -> S::f32s { a.cast_signed().to_float() }
    #[inline(always)] fn to_bits(self, a: S::f32s) -> S::u32s { a.to_bits() }

    #[inline(always)]
    fn to_int(self, a: S::f32s) -> S::u32s {
        let whole = a.to_int::<S::i32s>().cast_unsigned();
        // Other processors saturate.
        if cfg!(target_arch = "x86_64") { whole } else { a.abs().simd_lt(2_147_483_648.0).select(whole, self.word(1 << 31)) }
    }

    #[inline(always)]
    fn direction(self, hash: S::u32s) -> [S::f32s; 2] {
        #[cfg(target_arch = "x86_64")]
        if let Some(found) = table::direction(self.0, hash) {
            return found;
        }
        direction_by_symmetry(self, hash)
    }
}

#[rustfmt::skip]
impl<S: Simd> SimdLanes<S::f32s> for Native<S> {
    const VECTORS: usize = 1;

    #[inline(always)] fn load(self, from: Register<S::f32s>, indices: &[usize]) -> S::f32s { from.get(indices[0]) }
    #[inline(always)] fn store(self, to: Register<S::f32s>, indices: &[usize], value: S::f32s) { to.set(indices[0], value) }
    #[inline(always)] fn equal(self, a: S::f32s, b: S::f32s) -> S::mask32s { a.simd_eq(b) }
    #[inline(always)] fn all(self, mask: S::mask32s) -> bool { mask.all_true() }

    #[inline(never)]
    fn outlined(self, work: impl FnOnce()) {
        self.0.vectorize(work);
    }
}

/// Where a register can hold the directions, one permutation looks up every lane's.
#[cfg(target_arch = "x86_64")]
mod table {
    use std::arch::x86_64::*;

    use fearless_simd::prelude::*;
    use fearless_simd::{f32x8, f32x16, kernel, u32x8, u32x16};

    use crate::field::basis::DIRECTIONS;

    kernel!(
        #[inline(always)]
        fn permute_16(simd: Avx512, table: &[f32], index: &[u32]) -> [f32; 16] {
            let picked = _mm512_permutexvar_ps(
                u32x16::from_slice(simd, index).into(),
                f32x16::from_slice(simd, table).into(),
            );
            *f32x16::simd_from(simd, picked)
        }
    );

    kernel!(
        #[inline(always)]
        fn permute_8(simd: Avx2, table: &[f32], index: &[u32]) -> [f32; 8] {
            let picked = _mm256_permutevar8x32_ps(
                f32x8::from_slice(simd, table).into(),
                u32x8::from_slice(simd, index).into(),
            );
            *f32x8::simd_from(simd, picked)
        }
    );

    kernel!(
        #[inline(always)]
        fn permute_4(simd: Avx2, table: &[f32], index: &[u32]) -> [f32; 8] {
            let picked = _mm256_permutevar_ps(
                f32x8::from_slice(simd, table).into(),
                u32x8::from_slice(simd, index).into(),
            );
            *f32x8::simd_from(simd, picked)
        }
    );

    #[inline(always)]
    pub fn direction<S: Simd>(simd: S, hash: S::u32s) -> Option<[S::f32s; 2]> {
        let index = hash >> 28;
        let [xs, ys] = &DIRECTIONS;
        if S::f32s::LEN == 16 {
            let avx512 = simd.level().as_avx512()?;
            let x = S::f32s::from_slice(simd, &permute_16(avx512, xs, index.as_slice()));
            let y = S::f32s::from_slice(simd, &permute_16(avx512, ys, index.as_slice()));
            Some([x, y])
        } else if S::f32s::LEN == 8 {
            // The table's second half is its first with the sign of x flipped. Its xs repeat in
            // fours, and permuting within half a register is quicker.
            let avx2 = simd.level().as_avx2()?;
            let x = S::f32s::from_slice(simd, &permute_4(avx2, &xs[..8], index.as_slice()));
            let y = S::f32s::from_slice(simd, &permute_8(avx2, &ys[..8], index.as_slice()));
            Some([S::f32s::from_bits(x.to_bits() ^ (hash & 0x8000_0000)), y])
        } else {
            None
        }
    }
}
