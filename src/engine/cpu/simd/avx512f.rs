//! Noise on 512-bit vectors, for processors such as Skylake Xeons, which have only AVX-512 F, CD,
//! BW, DQ and VL.
//!
//! fearless_simd asks for Ice Lake's extensions too, and gives these only AVX2. So the tape runs on
//! that, and a noise instruction joins its vectors in pairs.

use std::arch::x86_64::*;
use std::ops::{Add, Div, Mul, Neg, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{Avx2, f32x8};

use super::block::Register;
use super::lanes::SimdLanes;
use crate::field::basis::{DIRECTIONS, Lanes};

/// Proof that the processor has those instructions.
#[derive(Clone, Copy, Debug)]
pub struct Avx512F(Avx2);

/// Only an [`Avx512F`] makes one, so it is the same proof.
#[derive(Clone, Copy)]
pub struct Floats(__m512);

impl Avx512F {
    pub fn detect(avx2: Avx2) -> Option<Self> {
        let has_all = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512cd")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl");
        has_all.then_some(Self(avx2))
    }

    pub fn avx2(self) -> Avx2 {
        self.0
    }
}

/// Methods whose bodies are intrinsics.
macro_rules! intrinsics {
    ($(fn $name:ident($this:ident $(, $arg:ident: $type:ty)*) -> $result:ty $body:block)+) => {$(
        #[inline(always)]
        fn $name($this $(, $arg: $type)*) -> $result {
            // SAFETY: the receiver proves that the processor has them, and none touches memory.
            unsafe { $body }
        }
    )+};
}

macro_rules! operators {
    ($($name:ident $method:ident $intrinsic:ident),+) => {$(
        impl $name for Floats {
            type Output = Self;
            intrinsics! { fn $method(self, other: Self) -> Self { Self($intrinsic(self.0, other.0)) } }
        }

        impl $name<f32> for Floats {
            type Output = Self;
            intrinsics! { fn $method(self, other: f32) -> Self { Self($intrinsic(self.0, _mm512_set1_ps(other))) } }
        }
    )+};
}

operators!(Add add _mm512_add_ps, Sub sub _mm512_sub_ps, Mul mul _mm512_mul_ps, Div div _mm512_div_ps);

impl Neg for Floats {
    type Output = Self;
    intrinsics! { fn neg(self) -> Self { Self(_mm512_xor_ps(self.0, _mm512_set1_ps(-0.0))) } }
}

#[rustfmt::skip]
impl Lanes for Avx512F {
    type Float = Floats;
    type Word = __m512i;
    type Mask = __mmask16;

    #[inline(always)] fn and(self, a: u16, b: u16) -> u16 { a & b }
    #[inline(always)] fn or(self, a: u16, b: u16) -> u16 { a | b }
    #[inline(always)] fn and_not(self, a: u16, not: u16) -> u16 { a & !not }

    intrinsics! {
        fn float(self, value: f32) -> Floats { Floats(_mm512_set1_ps(value)) }
        fn floor(self, a: Floats) -> Floats { Floats(_mm512_roundscale_ps::<{ _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC }>(a.0)) }
        fn sqrt(self, a: Floats) -> Floats { Floats(_mm512_sqrt_ps(a.0)) }
        fn max(self, a: Floats, b: Floats) -> Floats { Floats(_mm512_max_ps(a.0, b.0)) }
        fn mul_add(self, a: Floats, b: Floats, c: Floats) -> Floats { Floats(_mm512_fmadd_ps(a.0, b.0, c.0)) }
        fn less(self, a: Floats, b: Floats) -> u16 { _mm512_cmp_ps_mask::<_CMP_LT_OQ>(a.0, b.0) }
        fn select(self, mask: u16, a: Floats, b: Floats) -> Floats { Floats(_mm512_mask_blend_ps(mask, b.0, a.0)) }
        fn word(self, value: u32) -> __m512i { _mm512_set1_epi32(value.cast_signed()) }
        fn add(self, a: __m512i, b: __m512i) -> __m512i { _mm512_add_epi32(a, b) }
        fn mul(self, a: __m512i, b: __m512i) -> __m512i { _mm512_mullo_epi32(a, b) }
        fn xor(self, a: __m512i, b: __m512i) -> __m512i { _mm512_xor_si512(a, b) }
        fn shift_left(self, a: __m512i, bits: u32) -> __m512i { _mm512_sllv_epi32(a, self.word(bits)) }
        fn shift_right(self, a: __m512i, bits: u32) -> __m512i { _mm512_srlv_epi32(a, self.word(bits)) }
        fn sign_bit(self, a: __m512i) -> u16 { _mm512_movepi32_mask(a) }
        fn select_word(self, mask: u16, a: __m512i, b: __m512i) -> __m512i { _mm512_mask_blend_epi32(mask, b, a) }
        fn to_int(self, a: Floats) -> __m512i { _mm512_cvttps_epi32(a.0) }
        fn to_float(self, a: __m512i) -> Floats { Floats(_mm512_cvtepi32_ps(a)) }
        fn to_bits(self, a: Floats) -> __m512i { _mm512_castps_si512(a.0) }
        fn direction(self, hash: __m512i) -> [Floats; 2] {
            let (index, [xs, ys]) = (_mm512_srli_epi32::<28>(hash), std::mem::transmute::<[[f32; 16]; 2], [__m512; 2]>(DIRECTIONS));
            [Floats(_mm512_permutexvar_ps(index, xs)), Floats(_mm512_permutexvar_ps(index, ys))]
        }
    }
}

#[rustfmt::skip]
impl SimdLanes<f32x8<Avx2>> for Avx512F {
    const VECTORS: usize = 2;

    #[inline(always)] fn all(self, mask: u16) -> bool { mask == u16::MAX }

    intrinsics! {
        fn equal(self, a: Floats, b: Floats) -> u16 { _mm512_cmp_ps_mask::<_CMP_EQ_OQ>(a.0, b.0) }
        fn load(self, from: Register<f32x8<Avx2>>, indices: &[usize]) -> Floats {
            Floats(_mm512_insertf32x8::<1>(_mm512_castps256_ps512(from.get(indices[0]).into()), from.get(indices[1]).into()))
        }
        fn store(self, to: Register<f32x8<Avx2>>, indices: &[usize], value: Floats) -> () {
            to.set(indices[0], _mm512_castps512_ps256(value.0).simd_into(self.0));
            to.set(indices[1], _mm512_extractf32x8_ps::<1>(value.0).simd_into(self.0));
        }
    }

    #[inline(never)]
    fn outlined(self, work: impl FnOnce()) {
        // The rest are what `Avx2` stands for.
        #[target_feature(
            enable = "avx512f,avx512cd,avx512bw,avx512dq,avx512vl,avx2,bmi1,bmi2,cmpxchg16b,f16c,fma,fxsr,lzcnt,movbe,popcnt,xsave"
        )]
        fn enabled(work: impl FnOnce()) {
            work();
        }
        // SAFETY: `detect` has found them all.
        unsafe { enabled(work) }
    }
}
