//! The primitives: what processors do to a vector in about one instruction.

/// A *mask* has this in each lane that is on, and zero in the others.
pub const ALL_ONES: u32 = u32::MAX;

/// The operands are called `a`, `b` and `c`. A lane is 32 bits, which each primitive reads as a
/// float, an integer or a mask. Comparisons give masks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Add,
    Sub,
    Mul,
    Div,
    Sqrt,
    /// `a * b + c`, which is rounded once if the processor can do that.
    MulAdd,
    /// These two give `b` if `a` is NaN. If only `b` is, the result depends on the processor.
    Min,
    Max,
    Floor,
    RoundEven,
    /// It rounds towards zero. For a number that does not fit, the result depends on the processor.
    ToInt,
    /// `a` is signed.
    ToFloat,
    Less,
    LessOrEqual,
    Equal,
    IntAdd,
    IntSub,
    IntMul,
    /// The operands are signed.
    IntGreater,
    IntEqual,
    And,
    /// `!a & b`.
    AndNot,
    Or,
    Xor,
    /// The count of a shift must be less than 32.
    ShiftLeft,
    ShiftRight,
    SignedShiftRight,
    /// `b` where the mask `a` is on, and `c` elsewhere.
    Select,
}

impl Primitive {
    pub fn arity(self) -> usize {
        use Primitive::*;
        match self {
            Sqrt | Floor | RoundEven | ToInt | ToFloat => 1,
            MulAdd | Select => 3,
            _ => 2,
        }
    }

    /// Whether `a` and `b` may be swapped.
    pub fn commutes(self) -> bool {
        use Primitive::*;
        matches!(
            self,
            Add | Mul | MulAdd | Equal | IntAdd | IntMul | IntEqual | And | Or | Xor
        )
    }
}

pub trait Machine: Copy {
    type Value: Copy;

    /// Returns a vector with these bits in every lane.
    fn constant(self, bits: u32) -> Self::Value;

    /// Operands beyond the primitive's arity are ignored.
    fn apply(self, primitive: Primitive, operands: [Self::Value; 3]) -> Self::Value;

    /// Whether the machine can tell that no lane of a mask is on. This may only save work.
    fn is_known_empty(self, mask: Self::Value) -> bool;
}
