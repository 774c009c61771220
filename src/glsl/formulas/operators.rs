//! The unary and binary operators, apart from `&&`, `||` and the assignments.

use std::rc::Rc;

use super::arithmetic::{self, component, convert, dot, equal, times_column, vector};
use crate::field::{IntegerOp, Scalar};
use crate::glsl::tree::Formula;
use crate::glsl::types::{Basic, Type, Value};

/// The type of the result and its formula, or `None` if the operator does not take these types.
pub type Rule = Option<(Type, Formula)>;

pub fn unary(symbol: &str, operand: &Type) -> Rule {
    let basic = operand.basic()?;
    let formula: fn(Basic, Scalar) -> Scalar = match symbol {
        "+" if basic != Basic::Bool => |_, a| a,
        "-" if basic != Basic::Bool => arithmetic::negate,
        "!" if *operand == Type::BOOL => |_, a| a.logical_not(),
        "~" if basic.is_integer() => |_, a| a.integer(IntegerOp::Xor, Scalar::Integer(u32::MAX)),
        _ => return None,
    };
    let formula = move |values: &[Value]| values[0].iter().map(|&a| formula(basic, a)).collect();
    Some((operand.clone(), Rc::new(formula)))
}

pub fn binary(symbol: &str, a: &Type, b: &Type) -> Rule {
    let Some((from_a, from_b)) = a.basic().zip(b.basic()) else {
        return equality(symbol, a, b);
    };
    let is_shift = matches!(symbol, "<<" | ">>") && from_b.is_integer();
    let basic = if is_shift { from_a } else { from_a.max(from_b) };
    if !is_shift && !from_a.min(from_b).converts_to(basic) {
        return None;
    }
    let converted = |ty: &Type| match *ty {
        Type::Vector(_, len) => Type::Vector(basic, len),
        _ => ty.clone(),
    };
    let (a, b) = (converted(a), converted(b));
    let (ty, formula) = (equality(symbol, &a, &b))
        .or_else(|| comparison(symbol, &a, &b))
        .or_else(|| product(symbol, &a, &b))
        .or_else(|| by_component(symbol, &a, &b))?;
    if from_a == from_b {
        return Some((ty, formula));
    }
    let formula = move |values: &[Value]| {
        let to_basic =
            |value: &Value, from| value.iter().map(|&it| convert(it, from, basic)).collect();
        formula(&[to_basic(&values[0], from_a), to_basic(&values[1], from_b)])
    };
    Some((ty, Rc::new(formula)))
}

fn equality(symbol: &str, a: &Type, b: &Type) -> Rule {
    let is_negated = match symbol {
        _ if a != b || *a == Type::Void => return None,
        "==" => false,
        "!=" => true,
        "^^" if *a == Type::BOOL => true,
        _ => return None,
    };
    let formula = move |values: &[Value]| {
        let pairs = values[0].iter().zip(&*values[1]);
        let all = pairs.fold(Scalar::ONE, |all, (&a, &b)| all.and(equal(a, b)));
        [if is_negated { all.logical_not() } else { all }].into()
    };
    Some((Type::BOOL, Rc::new(formula)))
}

fn comparison(symbol: &str, a: &Type, b: &Type) -> Rule {
    let basic = a
        .basic()
        .filter(|&basic| basic != Basic::Bool && a.is_scalar() && a == b)?;
    let compare: fn(Basic, Scalar, Scalar) -> Scalar = match symbol {
        "<" => arithmetic::less,
        "<=" => arithmetic::less_or_equal,
        ">" => |basic, a, b| arithmetic::less(basic, b, a),
        ">=" => |basic, a, b| arithmetic::less_or_equal(basic, b, a),
        _ => return None,
    };
    let formula = move |values: &[Value]| [compare(basic, values[0][0], values[1][0])].into();
    Some((Type::BOOL, Rc::new(formula)))
}

/// The products of linear algebra.
fn product(symbol: &str, a: &Type, b: &Type) -> Rule {
    let (ty, inner) = match (symbol, a, b) {
        ("*", &Type::Vector(_, len), &Type::Matrix { columns, rows }) if len == rows => {
            let formula = move |values: &[Value]| {
                let columns = values[1].chunks(rows);
                columns
                    .map(|column| dot(vector(&values[0]), vector(column)))
                    .collect()
            };
            return Some((Type::vec(columns), Rc::new(formula)));
        }
        ("*", &Type::Matrix { columns, rows }, &Type::Vector(_, len)) if len == columns => {
            (Type::vec(rows), len)
        }
        (
            "*",
            &Type::Matrix {
                columns: inner,
                rows,
            },
            &Type::Matrix { columns, rows: len },
        ) if len == inner => (Type::Matrix { columns, rows }, inner),
        _ => return None,
    };
    let formula = move |values: &[Value]| {
        let columns = values[1].chunks(inner);
        columns
            .flat_map(|column| times_column(&values[0], column).to_vec())
            .collect()
    };
    Some((ty, Rc::new(formula)))
}

/// A scalar goes with each component of the other operand.
fn by_component(symbol: &str, a: &Type, b: &Type) -> Rule {
    let ty = match (a, b) {
        (Type::Matrix { .. }, Type::Matrix { .. }) if symbol == "*" => return None,
        _ if a == b || b.is_scalar() => a.clone(),
        _ if a.is_scalar() => b.clone(),
        _ => return None,
    };
    let (operate, len) = (scalar_operator(symbol, ty.basic()?)?, ty.len());
    let formula = move |values: &[Value]| {
        (0..len)
            .map(|index| operate(component(&values[0], index), component(&values[1], index)))
            .collect()
    };
    Some((ty, Rc::new(formula)))
}

fn scalar_operator(symbol: &str, basic: Basic) -> Option<fn(Scalar, Scalar) -> Scalar> {
    use Basic::{Float, Int, Uint};
    Some(match (symbol, basic) {
        ("+", Float) => |a, b| a + b,
        ("-", Float) => |a, b| a - b,
        ("*", Float) => |a, b| a * b,
        ("/", Float) => |a, b| a / b,
        ("+", Int | Uint) => |a, b| a.integer(IntegerOp::Add, b),
        ("-", Int | Uint) => |a, b| a.integer(IntegerOp::Sub, b),
        ("*", Int | Uint) => |a, b| a.integer(IntegerOp::Mul, b),
        ("/", Int) => |a, b| a.integer(IntegerOp::SignedDiv, b),
        ("/", Uint) => |a, b| a.integer(IntegerOp::UnsignedDiv, b),
        ("%", Int) => |a, b| a.integer_remainder(IntegerOp::SignedDiv, b),
        ("%", Uint) => |a, b| a.integer_remainder(IntegerOp::UnsignedDiv, b),
        ("&", Int | Uint) => |a, b| a.integer(IntegerOp::And, b),
        ("|", Int | Uint) => |a, b| a.integer(IntegerOp::Or, b),
        ("^", Int | Uint) => |a, b| a.integer(IntegerOp::Xor, b),
        ("<<", Int | Uint) => |a, b| a.integer(IntegerOp::ShiftLeft, b),
        (">>", Int) => |a, b| a.integer(IntegerOp::SignedShiftRight, b),
        (">>", Uint) => |a, b| a.integer(IntegerOp::UnsignedShiftRight, b),
        _ => return None,
    })
}

/// The likely cure for an operator that does not take these types.
pub fn hint(symbol: &str, a: &Type, b: &Type) -> Option<&'static str> {
    let has = |basic: Basic| [a, b].iter().any(|ty| ty.basic() == Some(basic));
    Some(match symbol {
        "%" if has(Basic::Float) => "`%` is for integers: write `mod(x, y)`",
        "^" if has(Basic::Float) => "`^` is for bits: for a power, write `pow(x, y)`",
        "&" | "|" if has(Basic::Bool) => "conditions are joined with `&&` and `||`",
        "&" | "|" | "<<" | ">>" if has(Basic::Float) => {
            "only integers have bits: write `int(x)` or `uint(x)`"
        }
        "<" | ">" | "<=" | ">=" if has(Basic::Bool) => {
            "comparisons do not chain: write `a < b && b < c`"
        }
        "<" | ">" | "<=" | ">=" => {
            "compare vectors with `lessThan` or `greaterThan`, inside `all` or `any`"
        }
        _ if has(Basic::Bool) => "make a number of a condition with `float(condition)`",
        _ if a.basic().and(b.basic()).is_some() => {
            "the sizes must fit: try `v.xy` or `vec3(v, 0.0)`"
        }
        _ => return None,
    })
}
