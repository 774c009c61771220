//! The noise kernels' arithmetic, on the processor's widest vectors.

use fearless_simd::prelude::*;

use super::gang::{Gang, Target};
use super::window::Window;
use crate::field::basis::{Lanes, direction_by_symmetry};

#[derive(Clone, Copy)]
pub struct Wide<S>(pub S);

#[rustfmt::skip]
impl<S: Simd> Lanes for Wide<S> {
    type Float = S::f32s;
    type Word = S::u32s;
    type Mask = S::mask32s;

    #[inline(always)] fn float(self, value: f32) -> S::f32s { S::f32s::splat(self.0, value) }
    #[inline(always)] fn floor(self, a: S::f32s) -> S::f32s { a.floor() }
    #[inline(always)] fn sqrt(self, a: S::f32s) -> S::f32s { a.sqrt() }
    #[inline(always)] fn max(self, a: S::f32s, b: S::f32s) -> S::f32s { a.max(b) }
    #[inline(always)] fn mul_add(self, a: S::f32s, b: S::f32s, c: S::f32s) -> S::f32s { a.mul_add(b, c) }
    #[inline(always)] fn less(self, a: S::f32s, b: S::f32s) -> S::mask32s { a.simd_lt(b) }
    #[inline(always)] fn both(self, a: S::mask32s, b: S::mask32s) -> S::mask32s { a & b }
    #[inline(always)] fn either(self, a: S::mask32s, b: S::mask32s) -> S::mask32s { a | b }
    #[inline(always)] fn only(self, a: S::mask32s, not: S::mask32s) -> S::mask32s { a & !not }
    #[inline(always)] fn select(self, mask: S::mask32s, a: S::f32s, b: S::f32s) -> S::f32s { mask.select(a, b) }
    #[inline(always)] fn word(self, value: u32) -> S::u32s { S::u32s::splat(self.0, value) }
    #[inline(always)] fn add(self, a: S::u32s, b: S::u32s) -> S::u32s { a + b }
    #[inline(always)] fn mul(self, a: S::u32s, b: S::u32s) -> S::u32s { a * b }
    #[inline(always)] fn xor(self, a: S::u32s, b: S::u32s) -> S::u32s { a ^ b }
    #[inline(always)] fn shift_left(self, a: S::u32s, bits: u32) -> S::u32s { a << bits }
    #[inline(always)] fn shift_right(self, a: S::u32s, bits: u32) -> S::u32s { a >> bits }
    #[inline(always)] fn top_bit(self, a: S::u32s) -> S::mask32s { a.cast_signed().simd_lt(0) }
    #[inline(always)] fn select_word(self, mask: S::mask32s, a: S::u32s, b: S::u32s) -> S::u32s { mask.select(a, b) }
    #[inline(always)] fn signed(self, a: S::u32s) -> S::f32s { a.cast_signed().to_float() }
    #[inline(always)] fn bits(self, a: S::f32s) -> S::u32s { a.to_bits() }

    #[inline(always)]
    fn whole(self, a: S::f32s) -> S::u32s {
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
impl<S: Simd> Gang<S::f32s> for Wide<S> {
    const VECTORS: usize = 1;

    #[inline(always)] fn get(self, from: Window<S::f32s>, picks: &[usize]) -> S::f32s { from.get(picks[0]) }
    #[inline(always)] fn set(self, to: Window<S::f32s>, picks: &[usize], value: S::f32s) { to.set(picks[0], value) }
    #[inline(always)] fn equal(self, a: S::f32s, b: S::f32s) -> S::mask32s { a.simd_eq(b) }
    #[inline(always)] fn differ(self, a: S::mask32s, b: S::mask32s) -> S::mask32s { a ^ b }
    #[inline(always)] fn all(self, mask: S::mask32s) -> bool { mask.all_true() }
}

impl<S: Simd> Target<S::f32s> for Wide<S> {
    #[inline(never)]
    fn apart(self, work: impl FnOnce()) {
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
        fn pick_of_16(simd: Avx512, table: &[f32], index: &[u32]) -> [f32; 16] {
            let picked = _mm512_permutexvar_ps(
                u32x16::from_slice(simd, index).into(),
                f32x16::from_slice(simd, table).into(),
            );
            *f32x16::simd_from(simd, picked)
        }
    );

    kernel!(
        #[inline(always)]
        fn pick_of_8(simd: Avx2, table: &[f32], index: &[u32]) -> [f32; 8] {
            let picked = _mm256_permutevar8x32_ps(
                f32x8::from_slice(simd, table).into(),
                u32x8::from_slice(simd, index).into(),
            );
            *f32x8::simd_from(simd, picked)
        }
    );

    kernel!(
        #[inline(always)]
        fn pick_of_4(simd: Avx2, table: &[f32], index: &[u32]) -> [f32; 8] {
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
        if S::f32s::LEN == 16 {
            let wide = simd.level().as_avx512()?;
            let x = S::f32s::from_slice(simd, &pick_of_16(wide, &DIRECTIONS[0], index.as_slice()));
            Some([
                x,
                S::f32s::from_slice(simd, &pick_of_16(wide, &DIRECTIONS[1], index.as_slice())),
            ])
        } else if S::f32s::LEN == 8 {
            // The table's second half is its first with x's sign turned. Its xs repeat in fours, and picking
            // within half a register is quicker.
            let wide = simd.level().as_avx2()?;
            let x = S::f32s::from_slice(
                simd,
                &pick_of_4(wide, &DIRECTIONS[0][..8], index.as_slice()),
            );
            let y = S::f32s::from_slice(
                simd,
                &pick_of_8(wide, &DIRECTIONS[1][..8], index.as_slice()),
            );
            Some([S::f32s::from_bits(x.to_bits() ^ (hash & 0x8000_0000)), y])
        } else {
            None
        }
    }
}
