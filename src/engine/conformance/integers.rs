//! Integer operations, which every engine must get right to the last bit.

use super::operations::program_from;
use super::{assert_agree, over};
use crate::field::{
    Conversion, Input, Inputs, IntegerOp, LoopSite, Precision, Reference, Scalar, repeat,
    with_precision,
};

#[rustfmt::skip]
const WORDS: [u32; 16] = [
    0, 1, 2, 3, 7, 31, 32, 33, 0x0100_0001, 0x7f80_0001, 0x7fff_ffff, 0x8000_0000, 0x9e37_79b9,
    0xffff_fff9, 0xffff_fffe, 0xffff_ffff,
];

#[rustfmt::skip]
pub const ARITHMETIC: [IntegerOp; 11] = {
    use IntegerOp::*;
    [Add, Sub, Mul, UnsignedDiv, SignedDiv, And, Or, Xor, ShiftLeft, UnsignedShiftRight, SignedShiftRight]
};

pub const COMPARISONS: [IntegerOp; 3] = [
    IntegerOp::UnsignedLess,
    IntegerOp::SignedLess,
    IntegerOp::Equal,
];

/// The word that a coordinate from 0 to 15 stands for.
fn word(coordinate: Scalar) -> Scalar {
    let index = coordinate.convert(Conversion::FloatToSigned);
    index.pick(WORDS.len(), &mut |index| Scalar::Integer(WORDS[index]))
}

/// An output is a float, which holds half a word exactly.
pub fn halves(word: Scalar) -> Vec<Scalar> {
    let high = word.integer(IntegerOp::UnsignedShiftRight, Scalar::Integer(16));
    let low = word.integer(IntegerOp::And, Scalar::Integer(0xffff));
    vec![high, low]
        .into_iter()
        .map(|half| half.convert(Conversion::SignedToFloat))
        .collect()
}

fn indices() -> Vec<f32> {
    (0..WORDS.len()).map(|index| index as f32).collect()
}

#[test]
fn every_integer_operation_agrees_with_the_reference() {
    for op in ARITHMETIC {
        let program = program_from(|x, y| halves(word(x).integer(op, word(y))));
        assert_agree(&format!("{op:?}"), &over(&indices(), program), 0.0);
    }
    let program = program_from(|x, y| COMPARISONS.map(|op| word(x).integer(op, word(y))).into());
    assert_agree("comparisons", &over(&indices(), program), 0.0);
}

#[test]
fn division_is_exact_for_operands_of_every_length_and_next_to_multiples() {
    let hash = |seed: Scalar, factor: u32| {
        let word = seed.convert(Conversion::FloatToSigned);
        let word = word.integer(IntegerOp::Mul, Scalar::Integer(factor));
        word.integer(
            IntegerOp::UnsignedShiftRight,
            word.integer(IntegerOp::UnsignedShiftRight, Scalar::Integer(27)),
        )
    };
    let seeds: Vec<f32> = (1..100u8).map(f32::from).collect();
    for op in [IntegerOp::UnsignedDiv, IntegerOp::SignedDiv] {
        let program = program_from(|x, y| {
            let (a, b) = (hash(x, 0x9e37_79b9), hash(y, 0x85eb_ca6b));
            let multiple = a.integer(IntegerOp::Mul, b);
            let below = multiple.integer(IntegerOp::Sub, Scalar::Integer(1));
            [a, multiple, below]
                .into_iter()
                .flat_map(|it| halves(it.integer(op, b)))
                .collect()
        });
        assert_agree(&format!("{op:?}"), &over(&seeds, program), 0.0);
    }
}

#[test]
fn every_conversion_agrees_with_the_reference() {
    let to_floats = [Conversion::SignedToFloat, Conversion::UnsignedToFloat];
    let program = program_from(|x, _| to_floats.map(|to| word(x).convert(to)).into());
    assert_agree("to floats", &over(&indices(), program), 0.0);
    let floats = [0.0, -0.7, 2.9, -2.9, 2e9, 3e9, -3e9, 1e20, f32::INFINITY];
    let program = program_from(|x, y| {
        let bits = y.convert(Conversion::FloatToBits);
        let negated = bits.integer(IntegerOp::Xor, Scalar::Integer(1 << 31));
        let mut outputs = halves(x.convert(Conversion::FloatToSigned));
        outputs.extend([
            negated.convert(Conversion::BitsToFloat),
            halves(x.to_unsigned())[0],
        ]);
        outputs
    });
    assert_agree("from floats", &over(&floats, program), 0.0);
}

#[test]
fn a_loop_carries_every_bit_of_an_integer() {
    let step = |state: u32| state.wrapping_mul(747_796_405).wrapping_add(0x7f80_0001);
    let program = program_from(|x, y| {
        let [state, _] = repeat(LoopSite(0), [word(x), Scalar::ZERO], |[state, count]| {
            let product = state.integer(IntegerOp::Mul, Scalar::Integer(747_796_405));
            let next = product.integer(IntegerOp::Add, Scalar::Integer(0x7f80_0001));
            ([next, count + 1.0], count.less(y))
        });
        halves(state)
    });
    let expected = step(step(step(WORDS[12])));
    assert_eq!(
        Reference::new(&program, Inputs::default()).at([12.0, 2.0]),
        [(expected >> 16) as f32, (expected & 0xffff) as f32]
    );
    assert_agree("a loop", &over(&indices(), program), 0.0);
}

#[test]
fn in_single_precision_constants_and_uniform_values_are_rounded_at_each_step() {
    let lost = |small: Scalar| (small + 16_777_216.0) - 16_777_216.0;
    let both = || vec![lost(0.5.into()), lost(Input::Time.into())];
    let values = |program| Reference::new(program, Inputs::at(0.5)).at([0.0; 2]);
    let double = program_from(|_, _| both());
    let single = program_from(|_, _| with_precision(Precision::Single, both));
    assert_eq!([values(&double), values(&single)], [[0.5; 2], [0.0; 2]]);
}
