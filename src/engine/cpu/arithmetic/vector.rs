//! A machine's value with operators and methods, so that formulas read as formulas.

use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Shl, Shr, Sub};

use super::primitive::{ALL_ONES, Machine, Primitive};

pub const SIGN_BIT: u32 = 1 << 31;

/// `+`, `-`, `*` and `/` read its lanes as floats, and the other operators as bits.
#[derive(Clone, Copy)]
pub struct Vector<M: Machine> {
    machine: M,
    value: M::Value,
}

/// A vector, or a number that stands for a constant vector.
pub trait Operand<M: Machine>: Copy {
    fn on(self, machine: M) -> M::Value;
}

#[rustfmt::skip]
impl<M: Machine> Operand<M> for Vector<M> {
    #[inline(always)] fn on(self, _: M) -> M::Value { self.value }
}

#[rustfmt::skip]
impl<M: Machine> Operand<M> for f32 {
    #[inline(always)] fn on(self, machine: M) -> M::Value { machine.constant(self.to_bits()) }
}

#[rustfmt::skip]
impl<M: Machine> Operand<M> for u32 {
    #[inline(always)] fn on(self, machine: M) -> M::Value { machine.constant(self) }
}

/// Methods that apply one primitive, with the vector as its first operand.
macro_rules! methods {
    ($($name:ident($($operand:ident),*) = $primitive:ident;)+) => {$(
        #[inline(always)]
        pub fn $name(self $(, $operand: impl Operand<M>)*) -> Self {
            let [a, b, c, ..] = [self.value, $($operand.on(self.machine),)* self.value, self.value];
            Self::new(self.machine, self.machine.apply(Primitive::$primitive, [a, b, c]))
        }
    )+};
}

macro_rules! operators {
    ($($trait:ident::$name:ident = $primitive:ident;)+) => {$(
        impl<M: Machine, B: Operand<M>> $trait<B> for Vector<M> {
            type Output = Self;
            #[inline(always)]
            fn $name(self, b: B) -> Self {
                let operands = [self.value, b.on(self.machine), self.value];
                Self::new(self.machine, self.machine.apply(Primitive::$primitive, operands))
            }
        }
    )+};
}

operators! {
    Add::add = Add;
    Sub::sub = Sub;
    Mul::mul = Mul;
    Div::div = Div;
    BitAnd::bitand = And;
    BitOr::bitor = Or;
    BitXor::bitxor = Xor;
    Shl::shl = ShiftLeft;
    Shr::shr = ShiftRight;
}

#[rustfmt::skip]
impl<M: Machine> Neg for Vector<M> {
    type Output = Self;
    #[inline(always)] fn neg(self) -> Self { self ^ SIGN_BIT }
}

#[rustfmt::skip]
impl<M: Machine> Not for Vector<M> {
    type Output = Self;
    #[inline(always)] fn not(self) -> Self { self ^ ALL_ONES }
}

impl<M: Machine> Vector<M> {
    methods! {
        sqrt() = Sqrt;
        mul_add(b, c) = MulAdd;
        at_most(bound) = Min;
        at_least(bound) = Max;
        floor() = Floor;
        round_even() = RoundEven;
        truncate_to_int() = ToInt;
        signed_to_float() = ToFloat;
        less(b) = Less;
        less_or_equal(b) = LessOrEqual;
        equal(b) = Equal;
        int_add(b) = IntAdd;
        int_sub(b) = IntSub;
        int_mul(b) = IntMul;
        int_greater(b) = IntGreater;
        int_equal(b) = IntEqual;
        signed_shr(count) = SignedShiftRight;
        select(if_on, if_off) = Select;
    }

    #[inline(always)]
    pub fn new(machine: M, value: M::Value) -> Self {
        Self { machine, value }
    }

    #[inline(always)]
    pub fn value(self) -> M::Value {
        self.value
    }

    /// Returns a constant on the same machine.
    #[inline(always)]
    pub fn splat(self, number: impl Operand<M>) -> Self {
        Self::new(self.machine, number.on(self.machine))
    }

    #[inline(always)]
    pub fn is_known_empty(self) -> bool {
        self.machine.is_known_empty(self.value)
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        self & !SIGN_BIT
    }

    #[inline(always)]
    pub fn greater(self, b: impl Operand<M>) -> Self {
        self.splat(b).less(self)
    }

    #[inline(always)]
    pub fn is_nan(self) -> Self {
        !self.equal(self)
    }

    #[inline(always)]
    pub fn is_finite(self) -> Self {
        self.abs().less(f32::INFINITY)
    }

    /// Turns a mask into the 1 or 0 that stands for a boolean.
    #[inline(always)]
    pub fn to_bool(self) -> Self {
        self.select(1.0, 0.0)
    }
}
