//! The few operations that kernels need, and their meaning for one number.

use std::ops::{Add, Div, Mul, Neg, Sub};

/// Cosines of 11.25°, 33.75°, 56.25° and 78.75°; reversed, they are the sines.
pub const QUADRANT: [f32; 4] = [0.980_785_25, 0.831_469_6, 0.555_570_24, 0.195_090_32];

/// The x and the y of each direction, by the hash's top four bits.
#[cfg(target_arch = "x86_64")]
pub const DIRECTIONS: [[f32; 16]; 2] = {
    let mut table = [[0.0; 16]; 2];
    let mut index = 0;
    while index < 16 {
        table[0][index] = QUADRANT[index & 3] * if index & 8 == 0 { 1.0 } else { -1.0 };
        table[1][index] = QUADRANT[3 - (index & 3)] * if index & 4 == 0 { 1.0 } else { -1.0 };
        index += 1;
    }
    table
};

/// Arithmetic on some number of points at once. Integer arithmetic wraps.
pub trait Lanes: Copy {
    type Float: Copy
        + Neg<Output = Self::Float>
        + Add<Output = Self::Float>
        + Sub<Output = Self::Float>
        + Mul<Output = Self::Float>
        + Div<Output = Self::Float>
        + Add<f32, Output = Self::Float>
        + Sub<f32, Output = Self::Float>
        + Mul<f32, Output = Self::Float>;
    type Word: Copy;
    type Mask: Copy;

    fn float(self, value: f32) -> Self::Float;
    fn floor(self, a: Self::Float) -> Self::Float;
    fn sqrt(self, a: Self::Float) -> Self::Float;
    fn max(self, a: Self::Float, b: Self::Float) -> Self::Float;
    /// `a * b + c`, rounded once or twice.
    fn mul_add(self, a: Self::Float, b: Self::Float, c: Self::Float) -> Self::Float;
    fn less(self, a: Self::Float, b: Self::Float) -> Self::Mask;
    fn and(self, a: Self::Mask, b: Self::Mask) -> Self::Mask;
    fn or(self, a: Self::Mask, b: Self::Mask) -> Self::Mask;
    fn and_not(self, a: Self::Mask, not: Self::Mask) -> Self::Mask;
    fn select(self, mask: Self::Mask, a: Self::Float, b: Self::Float) -> Self::Float;

    fn word(self, value: u32) -> Self::Word;
    fn add(self, a: Self::Word, b: Self::Word) -> Self::Word;
    fn mul(self, a: Self::Word, b: Self::Word) -> Self::Word;
    fn xor(self, a: Self::Word, b: Self::Word) -> Self::Word;
    fn shift_left(self, a: Self::Word, bits: u32) -> Self::Word;
    fn shift_right(self, a: Self::Word, bits: u32) -> Self::Word;
    fn sign_bit(self, a: Self::Word) -> Self::Mask;
    fn select_word(self, mask: Self::Mask, a: Self::Word, b: Self::Word) -> Self::Word;

    /// Converts a whole number to a two's-complement word, or to 0x8000_0000 if it does not fit.
    fn to_int(self, a: Self::Float) -> Self::Word;
    /// Reads a word as a signed number, from −2³¹ to 2³¹.
    fn to_float(self, a: Self::Word) -> Self::Float;
    fn to_bits(self, a: Self::Float) -> Self::Word;

    /// One of 16 unit vectors, chosen by the top four bits.
    #[inline(always)]
    fn direction(self, hash: Self::Word) -> [Self::Float; 2] {
        direction_by_symmetry(self, hash)
    }
}

/// From the top, the bits are x's sign, y's sign, and an index into [`QUADRANT`].
#[inline(always)]
pub fn direction_by_symmetry<L: Lanes>(l: L, hash: L::Word) -> [L::Float; 2] {
    let steep = l.sign_bit(l.shift_left(hash, 2));
    let odd = l.sign_bit(l.shift_left(hash, 3));
    let [a, b, c, d] = QUADRANT;
    let [a, b, c, d] = [l.float(a), l.float(b), l.float(c), l.float(d)];
    let x = l.select(steep, l.select(odd, d, c), l.select(odd, b, a));
    let y = l.select(steep, l.select(odd, a, b), l.select(odd, c, d));
    [
        l.select(l.sign_bit(hash), -x, x),
        l.select(l.sign_bit(l.shift_left(hash, 1)), -y, y),
    ]
}

/// One point at a time.
#[derive(Clone, Copy)]
pub struct ScalarLanes;

#[rustfmt::skip]
impl Lanes for ScalarLanes {
    type Float = f32;
    type Word = u32;
    type Mask = bool;

    fn float(self, value: f32) -> f32 { value }
    fn floor(self, a: f32) -> f32 { a.floor() }
    fn sqrt(self, a: f32) -> f32 { a.sqrt() }
    fn max(self, a: f32, b: f32) -> f32 { a.max(b) }
    fn mul_add(self, a: f32, b: f32, c: f32) -> f32 { a * b + c }
    fn less(self, a: f32, b: f32) -> bool { a < b }
    fn and(self, a: bool, b: bool) -> bool { a & b }
    fn or(self, a: bool, b: bool) -> bool { a | b }
    fn and_not(self, a: bool, not: bool) -> bool { a & !not }
    fn select(self, mask: bool, a: f32, b: f32) -> f32 { if mask { a } else { b } }
    fn word(self, value: u32) -> u32 { value }
    fn add(self, a: u32, b: u32) -> u32 { a.wrapping_add(b) }
    fn mul(self, a: u32, b: u32) -> u32 { a.wrapping_mul(b) }
    fn xor(self, a: u32, b: u32) -> u32 { a ^ b }
    fn shift_left(self, a: u32, bits: u32) -> u32 { a << bits }
    fn shift_right(self, a: u32, bits: u32) -> u32 { a >> bits }
    fn sign_bit(self, a: u32) -> bool { a.cast_signed() < 0 }
    fn select_word(self, mask: bool, a: u32, b: u32) -> u32 { if mask { a } else { b } }
    fn to_int(self, a: f32) -> u32 { if a.abs() < 2_147_483_648.0 { (a as i32).cast_unsigned() } else { 1 << 31 } }
    fn to_float(self, a: u32) -> f32 { a.cast_signed() as f32 }
    fn to_bits(self, a: f32) -> u32 { a.to_bits() }
}
