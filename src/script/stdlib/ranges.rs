//! Ranges whose ends may be floats or fields. Rhai's own have integer ends.

use std::any::TypeId;
use std::ops::{Range, RangeInclusive};

use rhai::{Dynamic, Engine, EvalAltResult};

use crate::field::{Scalar, Vector};
use crate::script::diagnostics::Problem;
use crate::script::value::{
    MAX_EXACT_INTEGER, from_condition, from_vector, kind_of, to_number, to_scalar,
};

/// An end within this share of a step of an item is taken to be that item, missed by rounding.
const CONSTANT_TOLERANCE: f64 = 1e-9;
/// Fields may be single precision, so they need more.
const FIELD_TOLERANCE: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScalarRange {
    start: Scalar,
    end: Scalar,
    /// This is `None` for `a..b`, which counts by ones.
    step: Option<Scalar>,
    includes_end: bool,
    /// Whether its constant items are integers, which can index an array.
    has_integers: bool,
}

impl From<&Range<i64>> for ScalarRange {
    fn from(range: &Range<i64>) -> Self {
        Self::new(range.start as f64, range.end as f64, false)
    }
}

impl From<&RangeInclusive<i64>> for ScalarRange {
    fn from(range: &RangeInclusive<i64>) -> Self {
        Self::new(*range.start() as f64, *range.end() as f64, true)
    }
}

impl ScalarRange {
    fn new<T: Into<Scalar>>(start: T, end: T, includes_end: bool) -> Self {
        let start: Scalar = start.into();
        Self {
            start,
            end: end.into(),
            step: None,
            includes_end,
            has_integers: start.as_constant().is_some_and(|n| n.fract() == 0.0),
        }
    }

    /// Reads one of our ranges, or one of Rhai's if floats can count through it exactly.
    pub fn of(value: &Dynamic) -> Option<Self> {
        let range = if let Some(range) = value.read_lock::<Range<i64>>() {
            Self::from(&*range)
        } else if let Some(range) = value.read_lock::<RangeInclusive<i64>>() {
            Self::from(&*range)
        } else {
            return value.read_lock::<Self>().map(|range| *range);
        };
        (range.start.as_constant()?.abs() < MAX_EXACT_INTEGER / 2.0).then_some(range)
    }

    pub fn count(self) -> Scalar {
        let length = self.end - self.start;
        let steps = self.step.map_or(length, |step| length / step);
        let tolerance = match steps.as_constant() {
            // Counting by ones from an integer involves no rounding.
            _ if self.step.is_none() && self.has_integers => 0.0,
            Some(_) => CONSTANT_TOLERANCE,
            None => FIELD_TOLERANCE,
        };
        if self.includes_end {
            (steps + tolerance).floor() + 1.0
        } else {
            (steps - tolerance).ceil()
        }
    }

    pub fn item(self, index: Scalar) -> Dynamic {
        let offset = self.step.map_or(index, |step| index * step);
        from_vector((self.start + offset).into(), self.has_integers)
    }

    /// Whether a number lies between the ends.
    pub fn spans(self, number: Scalar) -> Scalar {
        self.start.less_or_equal(number).and(if self.includes_end {
            number.less_or_equal(self.end)
        } else {
            number.less(self.end)
        })
    }

    /// Returns the integers in the range, for those of Rhai's functions that take indices.
    pub fn to_indices(self) -> Option<Dynamic> {
        let start = self.start.as_constant()?.ceil() as i64;
        let end = self.end.as_constant()?;
        Some(if self.includes_end {
            Dynamic::from(start..=end.floor() as i64)
        } else {
            Dynamic::from(start..end.ceil() as i64)
        })
    }
}

pub fn register(engine: &mut Engine) {
    engine.register_type_with_name::<ScalarRange>("range");
    let int = TypeId::of::<i64>();
    let numbers = [int, TypeId::of::<f64>(), TypeId::of::<Vector>()];
    for [start, end] in numbers.into_iter().flat_map(|a| numbers.map(|b| [a, b])) {
        for (name, includes_end) in [("..", false), ("..=", true), ("range", false)] {
            if [start, end] != [int, int] {
                engine.register_raw_fn(name, [start, end], move |_, args| {
                    between(args, includes_end)
                });
            }
        }
        for step in numbers {
            engine.register_raw_fn("range", [start, end, step], |_, args| with_step(args));
        }
    }
    let ours = TypeId::of::<ScalarRange>();
    for range in [
        ours,
        TypeId::of::<Range<i64>>(),
        TypeId::of::<RangeInclusive<i64>>(),
    ] {
        // Rhai itself finds an integer in a range of integers.
        for number in numbers.into_iter().filter(|&id| range == ours || id != int) {
            engine.register_raw_fn("contains", [range, number], |_, args| contains(args));
        }
    }
    let to_value = |end: Scalar| from_vector(end.into(), true);
    engine.register_get("start", move |range: &mut ScalarRange| {
        to_value(range.start)
    });
    engine.register_get("end", move |range: &mut ScalarRange| to_value(range.end));
}

/// Whole ends give one of Rhai's own ranges, which all its functions accept.
fn between(ends: &[&mut Dynamic], includes_end: bool) -> Result<Dynamic, Box<EvalAltResult>> {
    let range = ScalarRange::new(number(ends[0])?, number(ends[1])?, includes_end);
    let is_whole = |end: &&mut Dynamic| to_number(end).is_some_and(|end| end.fract() == 0.0);
    let indices = range.to_indices().filter(|_| ends.iter().all(is_whole));
    Ok(indices.unwrap_or_else(|| Dynamic::from(range)))
}

fn with_step(args: &[&mut Dynamic]) -> Result<ScalarRange, Box<EvalAltResult>> {
    let step = number(args[2])?;
    if step == Scalar::ZERO {
        bail!("a range's step cannot be zero");
    }
    Ok(ScalarRange {
        step: Some(step),
        has_integers: args[0].is_int() && args[2].is_int(),
        ..ScalarRange::new(number(args[0])?, number(args[1])?, false)
    })
}

fn contains(args: &[&mut Dynamic]) -> Result<Dynamic, Box<EvalAltResult>> {
    let number = number(args[1])?;
    match ScalarRange::of(args[0]) {
        Some(range) if range.step.is_none() => Ok(from_condition(range.spans(number).into())),
        _ => bail!("`in` takes a range without a step, such as `0..4`"),
    }
}

fn number(value: &Dynamic) -> Result<Scalar, Problem> {
    let kind = kind_of(value);
    to_scalar(value).ok_or_else(|| problem!("a range is of numbers, not of a {kind}"))
}
