//! Conversions between Rhai's values and ours.
//!
//! A constant scalar is always an ordinary Rhai number, so that it can index an array. Every other
//! scalar or vector is a [`Vector`].

use rhai::{Array, Dynamic, Map};

use crate::field::{Conversion, Matrix, Scalar, Vector};
use crate::script::diagnostics::{Problem, Span};

/// The result of comparing fields, which is 1 where it holds and 0 elsewhere.
#[derive(Clone, Copy)]
pub struct Condition(pub Vector);

/// A `uint`, or a vector of them. Its scalars are integers.
#[derive(Clone, Copy)]
pub struct Unsigned(pub Vector);

/// A value that could not be merged between pixels. It is an error only if it is used.
#[derive(Clone)]
pub struct Poison {
    pub problem: Problem,
    pub span: Span,
}

impl Poison {
    /// Fails with the problem of the first poison among `values`.
    pub fn check<'a>(values: impl IntoIterator<Item = &'a Dynamic>) -> Result<(), Problem> {
        match values.into_iter().find_map(Dynamic::read_lock::<Self>) {
            Some(poison) => Err(poison.problem.clone()),
            None => Ok(()),
        }
    }
}

/// An `f64` holds every integer up to this one.
pub const MAX_EXACT_INTEGER: f64 = 9_007_199_254_740_992.0;

pub fn to_number(value: &Dynamic) -> Option<f64> {
    let integer = value.as_int().map(|integer| integer as f64);
    integer.or(value.as_float()).ok()
}

pub fn to_vector(value: &Dynamic) -> Option<Vector> {
    to_number(value)
        .map(Vector::from)
        .or_else(|| value.read_lock::<Vector>().map(|vector| *vector))
}

pub fn to_scalar(value: &Dynamic) -> Option<Scalar> {
    to_vector(value)
        .filter(|vector| vector.len() == 1)
        .map(|vector| vector[0])
}

pub fn to_condition(value: &Dynamic) -> Option<Vector> {
    let constant = value.as_bool().ok().map(|holds| f64::from(holds).into());
    constant.or_else(|| value.read_lock::<Condition>().map(|condition| condition.0))
}

pub fn to_unsigned(value: &Dynamic) -> Option<Vector> {
    value.read_lock::<Unsigned>().map(|unsigned| unsigned.0)
}

/// Reads a `uint` or a vector of them. One of Rhai's integers stands for its low 32 bits.
pub fn to_bits(value: &Dynamic) -> Option<Vector> {
    let constant = value
        .as_int()
        .ok()
        .map(|whole| Scalar::Integer(whole as u32).into());
    constant.or_else(|| to_unsigned(value))
}

/// Converts as `float` does: a condition is 1 or 0, and a `uint` is its number.
pub fn to_floats(value: &Dynamic) -> Option<Vector> {
    let of_unsigned = |bits: Vector| bits.map(|part| part.convert(Conversion::UnsignedToFloat));
    (to_vector(value).or_else(|| to_condition(value)))
        .or_else(|| to_unsigned(value).map(of_unsigned))
}

pub fn to_matrix(value: &Dynamic) -> Option<Matrix> {
    value.read_lock::<Matrix>().map(|matrix| matrix.clone())
}

pub fn to_text(value: &Dynamic) -> Option<String> {
    Some(value.as_immutable_string_ref().ok()?.to_string())
}

pub fn to_array(value: &Dynamic) -> Option<Array> {
    value.as_array_ref().ok().map(|array| array.clone())
}

/// With `as_integer`, a whole constant becomes one of Rhai's integers, which can index an array.
pub fn from_vector(vector: Vector, as_integer: bool) -> Dynamic {
    match *vector {
        [Scalar::Constant(number)]
            if as_integer && number.fract() == 0.0 && number.abs() <= MAX_EXACT_INTEGER =>
        {
            Dynamic::from_int(number as i64)
        }
        [Scalar::Constant(number)] => Dynamic::from_float(number),
        _ => Dynamic::from(vector),
    }
}

pub fn from_condition(holds: Vector) -> Dynamic {
    match *holds {
        [Scalar::Constant(known)] => (known != 0.0).into(),
        _ => Dynamic::from(Condition(holds)),
    }
}

/// Returns the length that `vectors` share, if they do. A scalar fits any length.
pub fn broadcast_len(vectors: &[Vector]) -> Option<usize> {
    let len = vectors.iter().map(|vector| vector.len()).max()?;
    let fits = |vector: &Vector| vector.len() == 1 || vector.len() == len;
    vectors.iter().all(fits).then_some(len)
}

/// Names a value's kind, in the manual's words.
pub fn kind_of(value: &Dynamic) -> &'static str {
    match to_vector(value).as_deref() {
        Some([Scalar::Constant(_)]) => "number",
        Some([_]) => "field",
        Some([_, _]) => "vec2",
        Some([_, _, _]) => "vec3",
        Some(_) => "vec4",
        None if value.is::<Condition>() => "condition",
        None if value.is::<Unsigned>() => {
            ["uint", "uvec2", "uvec3", "uvec4"][to_unsigned(value).map_or(0, |bits| bits.len() - 1)]
        }
        None if value.is::<Matrix>() => {
            ["mat2", "mat3", "mat4"][to_matrix(value).map_or(0, |matrix| matrix.size() - 2)]
        }
        None if value.is::<Poison>() => "value whose kind differs by pixel",
        None if value.is::<Map>() => "options map",
        None if value.is_array() => "array",
        None if value.is_string() || value.is_char() => "string",
        None if value.is_bool() => "true or false",
        None if value.is_unit() => "nothing",
        None if value.is_fnptr() => "function",
        None => "range",
    }
}

/// Returns the text that `print` shows.
pub fn describe(vector: Vector) -> String {
    let describe = |part: &Scalar| {
        part.as_constant()
            .map_or("field".into(), |n| format!("{n:?}"))
    };
    let parts: Vec<String> = vector.iter().map(describe).collect();
    if parts.len() == 1 {
        parts.concat()
    } else {
        format!("vec{}({})", parts.len(), parts.join(", "))
    }
}
