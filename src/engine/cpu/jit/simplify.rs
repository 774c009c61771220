//! Applying a primitive in as few steps as give the same bits.
//!
//! Most rules serve branches. They turn booleans back into the masks that they came from, and move
//! each negation outwards until a `Select` or an `And` absorbs it.

use std::cell::RefCell;

use super::builder::Builder;
use super::steps::{Step, StepId};
use crate::engine::cpu::arithmetic::Primitive::{self, *};
use crate::engine::cpu::arithmetic::{ALL_ONES, Machine};
use crate::engine::cpu::simd::apply_to_constants;

const ONE: u32 = 1f32.to_bits();
const NEGATIVE_ZERO: u32 = (-0f32).to_bits();

impl Machine for &RefCell<Builder> {
    type Value = StepId;

    fn constant(self, bits: u32) -> StepId {
        self.borrow_mut().constant(bits)
    }

    fn apply(self, primitive: Primitive, operands: [StepId; 3]) -> StepId {
        apply(&mut self.borrow_mut(), primitive, operands)
    }

    fn is_known_empty(self, mask: StepId) -> bool {
        self.borrow().as_constant(mask) == Some(0)
    }
}

fn apply(code: &mut Builder, primitive: Primitive, mut operands: [StepId; 3]) -> StepId {
    let [a, b, _] = operands;
    // Constants come second, and the same computation always has the same spelling.
    let rank = |id: StepId| (code.as_constant(id).is_some(), id);
    if primitive.commutes() && rank(a) > rank(b) {
        operands.swap(0, 1);
    }
    let first = operands[0];
    operands[primitive.arity()..].fill(first);
    if let [Some(a), Some(b), Some(c)] = operands.map(|id| code.as_constant(id)) {
        return code.constant(apply_to_constants(primitive, [a, b, c]));
    }
    let [a, b, c] = operands;
    let simpler = match primitive {
        Select => select(code, a, b, c),
        And | Or | Xor => logic(code, primitive, a, b),
        _ => arithmetic(code, primitive, a, b),
    };
    simpler.unwrap_or_else(|| code.pure(Step::Compute(primitive, operands)))
}

fn binary(code: &mut Builder, primitive: Primitive, a: StepId, b: StepId) -> StepId {
    apply(code, primitive, [a, b, a])
}

fn not(code: &mut Builder, a: StepId) -> StepId {
    let ones = code.constant(ALL_ONES);
    binary(code, Xor, a, ones)
}

/// Returns what a value is the negation of.
fn negated(code: &Builder, id: StepId) -> Option<StepId> {
    let [inner, ones, _] = code.operands_of(id, Xor)?;
    (code.as_constant(ones) == Some(ALL_ONES)).then_some(inner)
}

fn arithmetic(code: &mut Builder, primitive: Primitive, a: StepId, b: StepId) -> Option<StepId> {
    match (primitive, code.as_constant(b)?) {
        (Mul | Div, ONE) | (Add, NEGATIVE_ZERO) | (Sub | IntAdd | IntSub, 0) => Some(a),
        (ShiftLeft | ShiftRight | SignedShiftRight, 0) | (IntMul, 1) => Some(a),
        // The reciprocal of a power of two is exact.
        (Div, bits) if bits << 9 == 0 && f32::from_bits(bits).recip().is_normal() => {
            let reciprocal = code.constant(f32::from_bits(bits).recip().to_bits());
            Some(binary(code, Mul, a, reciprocal))
        }
        (Equal, 0) => code.truth(a).map(|mask| not(code, mask)),
        _ => None,
    }
}

fn logic(code: &mut Builder, primitive: Primitive, a: StepId, b: StepId) -> Option<StepId> {
    match (primitive, code.as_constant(b)) {
        (And, Some(ALL_ONES)) | (Or | Xor, Some(0)) => return Some(a),
        (And, Some(0)) | (Or, Some(ALL_ONES)) => return Some(b),
        (Xor, Some(ALL_ONES)) => return negated(code, a),
        (Xor, _) => return None,
        _ if a == b => return Some(a),
        _ => {}
    }
    let inverse = match (primitive, negated(code, a), negated(code, b)) {
        (_, None, None) => return None,
        (And, Some(a), None) => return Some(binary(code, AndNot, a, b)),
        (And, None, Some(b)) => return Some(binary(code, AndNot, b, a)),
        (And, Some(a), Some(b)) => binary(code, Or, a, b),
        (_, Some(a), None) => binary(code, AndNot, b, a),
        (_, None, Some(b)) => binary(code, AndNot, a, b),
        (_, Some(a), Some(b)) => binary(code, And, a, b),
    };
    Some(not(code, inverse))
}

fn select(code: &mut Builder, mask: StepId, if_on: StepId, if_off: StepId) -> Option<StepId> {
    if let Some(inverse) = negated(code, mask) {
        return Some(apply(code, Select, [inverse, if_off, if_on]));
    }
    match code.as_constant(mask) {
        Some(0) => return Some(if_off),
        Some(_) => return Some(if_on),
        None if if_on == if_off => return Some(if_on),
        None => {}
    }
    let first_new = code.next_id();
    let result = select_by_logic(code, mask, if_on, if_off)
        .or_else(|| merge_selects(code, mask, if_on, if_off))
        .unwrap_or_else(|| code.pure(Step::Compute(Select, [mask, if_on, if_off])));
    // An older result may be read where this branch has not run.
    if result >= first_new
        && let (Some(on), Some(off)) = (truth(code, if_on), truth(code, if_off))
    {
        let truth = apply(code, Select, [mask, on, off]);
        code.set_truth(result, truth);
    }
    Some(result)
}

fn truth(code: &mut Builder, boolean: StepId) -> Option<StepId> {
    match code.as_constant(boolean) {
        Some(0) => Some(boolean),
        Some(ONE) => Some(code.constant(ALL_ONES)),
        _ => code.truth(boolean),
    }
}

fn select_by_logic(code: &mut Builder, mask: StepId, on: StepId, off: StepId) -> Option<StepId> {
    let (primitive, mask, other) = match (code.as_constant(on), code.as_constant(off)) {
        (_, Some(0)) => (And, mask, on),
        (Some(ALL_ONES), _) => (Or, mask, off),
        (Some(0), _) => (And, not(code, mask), off),
        (_, Some(ALL_ONES)) => (Or, not(code, mask), on),
        _ => return None,
    };
    Some(binary(code, primitive, mask, other))
}

/// Two nested selects between two values are one. The exits of a loop make them for each value that
/// it carries, and those can then share a mask.
fn merge_selects(code: &mut Builder, mask: StepId, on: StepId, off: StepId) -> Option<StepId> {
    for (is_on, nested, other) in [(true, on, off), (false, off, on)] {
        let (inner, is_inner_on, value) = match code.operands_of(nested, Select) {
            Some([inner, value, same]) if same == other => (inner, true, value),
            Some([inner, same, value]) if same == other => (inner, false, value),
            _ => continue,
        };
        let outer = if is_on { mask } else { not(code, mask) };
        let inner = if is_inner_on { inner } else { not(code, inner) };
        let both = binary(code, And, outer, inner);
        return Some(apply(code, Select, [both, value, other]));
    }
    None
}
