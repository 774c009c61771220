//! The lanes that noise is computed on, which are filled from one or more of a block's vectors.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::block::Register;
use crate::field::basis::Lanes;

/// What the noise loops need beyond a kernel's arithmetic. `V` is a vector of the block.
pub trait SimdLanes<V>: Lanes {
    /// How many vectors fill the lanes. `load` and `store` take that many `indices`.
    const VECTORS: usize;

    fn load(self, from: Register<V>, indices: &[usize]) -> Self::Float;
    fn store(self, to: Register<V>, indices: &[usize], value: Self::Float);
    fn equal(self, a: Self::Float, b: Self::Float) -> Self::Mask;
    fn all(self, mask: Self::Mask) -> bool;
    /// Runs `work` in a function of its own, which is compiled for these lanes' instruction set and
    /// has the processor's registers to itself.
    fn outlined(self, work: impl FnOnce());
}

#[derive(Clone, Copy)]
pub struct Pair<T>(pub T, pub T);

macro_rules! operators {
    ($($name:ident $method:ident),+) => {$(
        impl<T: $name<Output = T>> $name for Pair<T> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0), self.1.$method(other.1))
            }
        }

        impl<T: $name<f32, Output = T>> $name<f32> for Pair<T> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f32) -> Self {
                Self(self.0.$method(other), self.1.$method(other))
            }
        }
    )+};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl<T: Neg<Output = T>> Neg for Pair<T> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0, -self.1)
    }
}

/// Twice as many lanes. A kernel is one long chain in which each instruction waits for the last,
/// so the processor is faster with two independent chains.
#[derive(Clone, Copy)]
pub struct Interleaved<L>(pub L);

macro_rules! on_both {
    ($($method:ident($($arg:ident: $kind:ident),* $(; $scalar:ident: $type:ty)?) -> $result:ident;)+) => {$(
        #[inline(always)]
        fn $method(self, $($arg: Self::$kind,)* $($scalar: $type)?) -> Self::$result {
            Pair(self.0.$method($($arg.0,)* $($scalar)?), self.0.$method($($arg.1,)* $($scalar)?))
        }
    )+};
}

impl<L: Lanes> Lanes for Interleaved<L> {
    type Float = Pair<L::Float>;
    type Word = Pair<L::Word>;
    type Mask = Pair<L::Mask>;

    on_both! {
        float(; value: f32) -> Float;
        floor(a: Float) -> Float;
        sqrt(a: Float) -> Float;
        max(a: Float, b: Float) -> Float;
        mul_add(a: Float, b: Float, c: Float) -> Float;
        less(a: Float, b: Float) -> Mask;
        and(a: Mask, b: Mask) -> Mask;
        or(a: Mask, b: Mask) -> Mask;
        and_not(a: Mask, not: Mask) -> Mask;
        select(mask: Mask, a: Float, b: Float) -> Float;
        word(; value: u32) -> Word;
        add(a: Word, b: Word) -> Word;
        mul(a: Word, b: Word) -> Word;
        xor(a: Word, b: Word) -> Word;
        shift_left(a: Word; bits: u32) -> Word;
        shift_right(a: Word; bits: u32) -> Word;
        sign_bit(a: Word) -> Mask;
        select_word(mask: Mask, a: Word, b: Word) -> Word;
        to_int(a: Float) -> Word;
        to_float(a: Word) -> Float;
        to_bits(a: Float) -> Word;
    }

    #[inline(always)]
    fn direction(self, hash: Self::Word) -> [Self::Float; 2] {
        let (first, second) = (self.0.direction(hash.0), self.0.direction(hash.1));
        [Pair(first[0], second[0]), Pair(first[1], second[1])]
    }
}

impl<V: Copy, L: SimdLanes<V>> SimdLanes<V> for Interleaved<L> {
    const VECTORS: usize = 2 * L::VECTORS;

    #[inline(always)]
    fn load(self, from: Register<V>, indices: &[usize]) -> Self::Float {
        Pair(
            self.0.load(from, indices),
            self.0.load(from, &indices[L::VECTORS..]),
        )
    }

    #[inline(always)]
    fn store(self, to: Register<V>, indices: &[usize], value: Self::Float) {
        self.0.store(to, indices, value.0);
        self.0.store(to, &indices[L::VECTORS..], value.1);
    }

    #[inline(always)]
    fn all(self, mask: Self::Mask) -> bool {
        self.0.all(self.0.and(mask.0, mask.1))
    }

    #[inline(always)]
    fn outlined(self, work: impl FnOnce()) {
        self.0.outlined(work);
    }

    on_both! {
        equal(a: Float, b: Float) -> Mask;
    }
}
