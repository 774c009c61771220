//! Lanes that a noise step fills from one or more of a block's vectors.
//!
//! A kernel is one long chain, in which each instruction waits for the last. With two vectors at a
//! time, the processor always has one to get on with.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::window::Window;
use crate::field::basis::Lanes;

/// `V` is a vector of the block. `picks` are the indices of `VECTORS` of them.
pub trait Gang<V>: Lanes {
    const VECTORS: usize;

    fn get(self, from: Window<V>, picks: &[usize]) -> Self::Float;
    fn set(self, to: Window<V>, picks: &[usize], value: Self::Float);
    fn equal(self, a: Self::Float, b: Self::Float) -> Self::Mask;
    fn differ(self, a: Self::Mask, b: Self::Mask) -> Self::Mask;
    fn all(self, mask: Self::Mask) -> bool;
}

/// Lanes, and the means to compile a function for their instruction set.
pub trait Target<V>: Gang<V> {
    /// Runs `work` as a function of its own, which has the registers to itself.
    fn apart(self, work: impl FnOnce());
}

#[derive(Clone, Copy)]
pub struct Two<T>(pub T, pub T);

macro_rules! operators {
    ($($name:ident $method:ident),+) => {$(
        impl<T: $name<Output = T>> $name for Two<T> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0), self.1.$method(other.1))
            }
        }

        impl<T: $name<f32, Output = T>> $name<f32> for Two<T> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f32) -> Self {
                Self(self.0.$method(other), self.1.$method(other))
            }
        }
    )+};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl<T: Neg<Output = T>> Neg for Two<T> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0, -self.1)
    }
}

#[derive(Clone, Copy)]
pub struct Paired<L>(pub L);

macro_rules! on_both {
    ($($method:ident($($arg:ident: $kind:ident),* $(; $plain:ident: $type:ty)?) -> $result:ident;)+) => {$(
        #[inline(always)]
        fn $method(self, $($arg: Self::$kind,)* $($plain: $type)?) -> Self::$result {
            Two(self.0.$method($($arg.0,)* $($plain)?), self.0.$method($($arg.1,)* $($plain)?))
        }
    )+};
}

impl<L: Lanes> Lanes for Paired<L> {
    type Float = Two<L::Float>;
    type Word = Two<L::Word>;
    type Mask = Two<L::Mask>;

    on_both! {
        float(; value: f32) -> Float;
        floor(a: Float) -> Float;
        sqrt(a: Float) -> Float;
        max(a: Float, b: Float) -> Float;
        mul_add(a: Float, b: Float, c: Float) -> Float;
        less(a: Float, b: Float) -> Mask;
        both(a: Mask, b: Mask) -> Mask;
        either(a: Mask, b: Mask) -> Mask;
        only(a: Mask, not: Mask) -> Mask;
        select(mask: Mask, a: Float, b: Float) -> Float;
        word(; value: u32) -> Word;
        add(a: Word, b: Word) -> Word;
        mul(a: Word, b: Word) -> Word;
        xor(a: Word, b: Word) -> Word;
        shift_left(a: Word; bits: u32) -> Word;
        shift_right(a: Word; bits: u32) -> Word;
        top_bit(a: Word) -> Mask;
        select_word(mask: Mask, a: Word, b: Word) -> Word;
        whole(a: Float) -> Word;
        signed(a: Word) -> Float;
        bits(a: Float) -> Word;
    }

    #[inline(always)]
    fn direction(self, hash: Self::Word) -> [Self::Float; 2] {
        let (first, second) = (self.0.direction(hash.0), self.0.direction(hash.1));
        [Two(first[0], second[0]), Two(first[1], second[1])]
    }
}

impl<V: Copy, L: Gang<V>> Gang<V> for Paired<L> {
    const VECTORS: usize = 2 * L::VECTORS;

    #[inline(always)]
    fn get(self, from: Window<V>, picks: &[usize]) -> Self::Float {
        Two(
            self.0.get(from, picks),
            self.0.get(from, &picks[L::VECTORS..]),
        )
    }

    #[inline(always)]
    fn set(self, to: Window<V>, picks: &[usize], value: Self::Float) {
        self.0.set(to, picks, value.0);
        self.0.set(to, &picks[L::VECTORS..], value.1);
    }

    #[inline(always)]
    fn all(self, mask: Self::Mask) -> bool {
        self.0.all(self.0.both(mask.0, mask.1))
    }

    on_both! {
        equal(a: Float, b: Float) -> Mask;
        differ(a: Mask, b: Mask) -> Mask;
    }
}
