//! Ranges whose ends are decimals or fields.

use std::any::TypeId;
use std::ops::{Range, RangeInclusive};

use rhai::{Dynamic, Engine, EvalAltResult};

use crate::field::{Scalar, Vector};
use crate::script::diagnostics::Problem;
use crate::script::value::{
    MAX_EXACT_INTEGER, from_condition, from_vector, kind_of, to_number, to_scalar,
};

/// The share of a step that is put down to rounding, for plain ends and for fields.
const SLACK: [f64; 2] = [1e-9, 1e-4];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScalarRange {
    start: Scalar,
    end: Scalar,
    /// `None` for the `..` of a range, which counts by ones.
    step: Option<Scalar>,
    includes_end: bool,
    /// Whether items that are whole can go on to index an array.
    whole: bool,
}

impl From<&Range<i64>> for ScalarRange {
    fn from(range: &Range<i64>) -> Self {
        Self::between(
            (range.start as f64).into(),
            (range.end as f64).into(),
            false,
        )
    }
}

impl From<&RangeInclusive<i64>> for ScalarRange {
    fn from(range: &RangeInclusive<i64>) -> Self {
        Self::between(
            (*range.start() as f64).into(),
            (*range.end() as f64).into(),
            true,
        )
    }
}

impl ScalarRange {
    fn between(start: Scalar, end: Scalar, includes_end: bool) -> Self {
        Self {
            start,
            end,
            step: None,
            includes_end,
            whole: start
                .as_constant()
                .is_some_and(|start| start.fract() == 0.0),
        }
    }

    /// Any range that floats can count exactly.
    pub fn of(value: &Dynamic) -> Option<Self> {
        let whole = value
            .read_lock::<Range<i64>>()
            .map(|range| Self::from(&*range))
            .or_else(|| {
                value
                    .read_lock::<RangeInclusive<i64>>()
                    .map(|range| Self::from(&*range))
            });
        whole
            .filter(|steps| {
                steps
                    .start
                    .as_constant()
                    .is_some_and(|start| start.abs() < MAX_EXACT_INTEGER / 2.0)
            })
            .or_else(|| value.read_lock::<Self>().map(|steps| *steps))
    }

    pub fn count(self) -> Scalar {
        let span = self.end - self.start;
        let span = self.step.map_or(span, |step| span / step);
        // Whole ends leave no rounding to forgive.
        let slack = if self.step.is_none() && self.whole {
            0.0
        } else {
            SLACK[usize::from(span.as_constant().is_none())]
        };
        if self.includes_end {
            (span + slack).floor() + 1.0
        } else {
            (span - slack).ceil()
        }
    }

    pub fn item(self, index: Scalar) -> Dynamic {
        let offset = self.step.map_or(index, |step| index * step);
        from_vector((self.start + offset).into(), self.whole)
    }

    /// Whether a number lies between the ends.
    pub fn spans(self, number: Scalar) -> Scalar {
        self.start.less_or_equal(number).and(if self.includes_end {
            number.less_or_equal(self.end)
        } else {
            number.less(self.end)
        })
    }

    /// The whole numbers in it, for those of Rhai's functions that take a range of indices.
    pub fn to_indices(self) -> Option<Dynamic> {
        let (start, end) = (
            self.start.as_constant()?.ceil() as i64,
            self.end.as_constant()?,
        );
        Some(if self.includes_end {
            Dynamic::from(start..=end.floor() as i64)
        } else {
            Dynamic::from(start..end.ceil() as i64)
        })
    }
}

pub fn register(engine: &mut Engine) {
    engine.register_type_with_name::<ScalarRange>("range");
    let numbers = [
        TypeId::of::<i64>(),
        TypeId::of::<f64>(),
        TypeId::of::<Vector>(),
    ];
    for pair in numbers.into_iter().flat_map(|a| numbers.map(|b| [a, b])) {
        if pair != [numbers[0]; 2] {
            for (name, includes_end) in [("..", false), ("..=", true), ("range", false)] {
                engine.register_raw_fn(name, pair, move |_, args| {
                    let steps =
                        ScalarRange::between(bound(args[0])?, bound(args[1])?, includes_end);
                    let is_whole = args
                        .iter()
                        .all(|end| to_number(end).is_some_and(|end| end.fract() == 0.0));
                    Ok(steps
                        .to_indices()
                        .filter(|_| is_whole)
                        .unwrap_or_else(|| Dynamic::from(steps)))
                });
            }
        }
        for step in numbers {
            engine.register_raw_fn("range", [pair[0], pair[1], step], |_, args| stepped(args));
        }
    }
    for range in [
        TypeId::of::<ScalarRange>(),
        TypeId::of::<Range<i64>>(),
        TypeId::of::<RangeInclusive<i64>>(),
    ] {
        for number in numbers
            .into_iter()
            .skip(usize::from(range != TypeId::of::<ScalarRange>()))
        {
            engine.register_raw_fn("contains", [range, number], |_, args| {
                let number = bound(args[1])?;
                match ScalarRange::of(args[0]) {
                    Some(steps) if steps.step.is_none() => {
                        Ok(from_condition(steps.spans(number).into()))
                    }
                    _ => Err(
                        Problem::new("`in` takes a range without a step, such as `0..4`").into(),
                    ),
                }
            });
        }
    }
    engine.register_get("start", |steps: &mut ScalarRange| {
        from_vector(steps.start.into(), true)
    });
    engine.register_get("end", |steps: &mut ScalarRange| {
        from_vector(steps.end.into(), true)
    });
}

fn bound(value: &Dynamic) -> Result<Scalar, Problem> {
    to_scalar(value).ok_or_else(|| {
        Problem::new(format!(
            "a range is of numbers, not of a {}",
            kind_of(value)
        ))
    })
}

fn stepped(args: &[&mut Dynamic]) -> Result<ScalarRange, Box<EvalAltResult>> {
    let step = bound(args[2])?;
    if step == Scalar::ZERO {
        return Err(Problem::new("a range's step cannot be zero").into());
    }
    Ok(ScalarRange {
        start: bound(args[0])?,
        end: bound(args[1])?,
        step: Some(step),
        includes_end: false,
        whole: args[0].is_int() && args[2].is_int(),
    })
}
