//! Parameters: their kinds, their steps, and the four that need no declaring.

use std::fmt;

use crate::picture::chart::round_step;

#[derive(Clone, Debug, PartialEq)]
pub enum ParamValue {
    Number(f64),
    Switch(bool),
    Choice(String),
}

impl fmt::Display for ParamValue {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Switch(on) => write!(f, "{on}"),
            Self::Choice(choice) => f.write_str(choice),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NumberRange {
    pub min: f64,
    pub max: f64,
    pub step: f64,
    pub whole: bool,
    /// False where the range was guessed: it sizes the bar, and a value may leave it.
    pub bounded: bool,
}

impl NumberRange {
    pub fn between(min: f64, max: f64, step: Option<f64>, whole: bool) -> Self {
        let step = step.unwrap_or_else(|| {
            if whole {
                1.0
            } else {
                round_step((max - min) / 40.0)
            }
        });
        Self {
            min,
            max,
            step,
            whole,
            bounded: true,
        }
    }

    pub fn around(start: f64, whole: bool) -> Self {
        let reach = match (2.0 * start.abs()).min(f64::MAX) {
            reach if whole => reach.max(10.0),
            reach if reach < 1e-30 => 1.0,
            reach => reach,
        };
        let (min, max) = if start < 0.0 {
            (-reach, 0.0)
        } else {
            (0.0, reach)
        };
        Self {
            bounded: false,
            ..Self::between(min, max, None, whole)
        }
    }

    /// The digits after the point that one step needs.
    pub fn decimals(&self) -> usize {
        (0..12)
            .find(|&digits| is_round(self.step, digits))
            .unwrap_or(12)
    }

    /// Within range, and free of the dust that adding steps leaves.
    fn settle(&self, number: f64) -> f64 {
        let digits = (6.0 - self.step.log10()).clamp(0.0, 300.0) as usize;
        let clean = format!("{number:.digits$}").parse().unwrap_or(number) + 0.0;
        self.hold(clean)
    }

    fn hold(&self, number: f64) -> f64 {
        if self.bounded {
            number.clamp(self.min, self.max)
        } else {
            number.clamp(-1e300, 1e300)
        }
    }
}

fn is_round(number: f64, digits: usize) -> bool {
    format!("{number:.digits$}").parse() == Ok(number)
}

#[derive(Clone, Debug, PartialEq)]
pub enum ParamKind {
    Number(NumberRange),
    Switch,
    Choice(Vec<String>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Param {
    pub name: String,
    pub kind: ParamKind,
    /// The script's own value.
    pub start: ParamValue,
    pub value: ParamValue,
    /// Whether a `param` call made it.
    pub declared: bool,
}

pub const BUILT_IN_PARAMS: [&str; 4] = ["octaves", "lacunarity", "gain", "seed"];

impl Param {
    pub fn new(name: &str, kind: ParamKind, start: ParamValue) -> Self {
        Self {
            name: name.into(),
            kind,
            value: start.clone(),
            start,
            declared: true,
        }
    }

    pub fn built_in(name: &str) -> Option<Self> {
        let (start, dial) = match name {
            "octaves" => (5.0, NumberRange::between(1.0, 16.0, None, true)),
            "lacunarity" => (2.0, NumberRange::between(1.0, 4.0, Some(0.05), false)),
            "gain" => (0.5, NumberRange::between(0.0, 1.0, Some(0.05), false)),
            "seed" => (
                0.0,
                NumberRange {
                    bounded: false,
                    ..NumberRange::between(0.0, 50.0, None, true)
                },
            ),
            _ => return None,
        };
        Some(Self {
            declared: false,
            ..Self::new(name, ParamKind::Number(dial), ParamValue::Number(start))
        })
    }

    /// What `--set` would take, if the value is not the script's own.
    pub fn as_setting(&self) -> Option<String> {
        (self.value != self.start).then(|| format!("{}={}", self.name, self.value))
    }

    /// The value `steps` on from this one. Switches and choices go round.
    pub fn turned(&self, steps: i32) -> ParamValue {
        match (&self.kind, &self.value) {
            (ParamKind::Number(dial), ParamValue::Number(number)) => {
                ParamValue::Number(dial.settle(number + dial.step * f64::from(steps)))
            }
            (ParamKind::Choice(choices), _) => {
                let next = (self.choice_index() as i64 + i64::from(steps.signum()))
                    .rem_euclid(choices.len() as i64);
                ParamValue::Choice(choices[next as usize].clone())
            }
            (_, value) => ParamValue::Switch(*value != ParamValue::Switch(true)),
        }
    }

    /// How full its bar is.
    pub fn share(&self) -> f64 {
        match (&self.kind, &self.value) {
            (ParamKind::Number(dial), ParamValue::Number(number)) => {
                ((number - dial.min) / (dial.max - dial.min)).clamp(0.0, 1.0)
            }
            (ParamKind::Choice(choices), _) => {
                (self.choice_index() + 1) as f64 / choices.len() as f64
            }
            (_, value) => f64::from(*value == ParamValue::Switch(true)),
        }
    }

    /// The value at a place on its bar.
    pub fn at_share(&self, share: f64) -> ParamValue {
        let share = share.clamp(0.0, 1.0);
        match &self.kind {
            ParamKind::Number(dial) => ParamValue::Number(dial.settle(
                dial.min + ((dial.max - dial.min) * share / dial.step).round() * dial.step,
            )),
            ParamKind::Choice(choices) => ParamValue::Choice(
                choices[((share * choices.len() as f64) as usize).min(choices.len() - 1)].clone(),
            ),
            ParamKind::Switch => ParamValue::Switch(share >= 0.5),
        }
    }

    /// The value for the panel: steady in width as it turns.
    pub fn shown(&self) -> String {
        match (&self.kind, &self.value) {
            (ParamKind::Number(_), &ParamValue::Number(number))
                if number != 0.0 && !(1e-4..1e7).contains(&number.abs()) =>
            {
                format!("{number:.1e}")
            }
            (ParamKind::Number(dial), &ParamValue::Number(number)) => {
                let digits = (dial.decimals().min(5)..5)
                    .find(|&digits| is_round(number, digits))
                    .unwrap_or(5);
                format!("{number:.digits$}")
            }
            (_, ParamValue::Switch(on)) => if *on { "on" } else { "off" }.into(),
            (_, value) => value.to_string(),
        }
    }

    /// Reads a value as typed after `--set`. The error says what would have done.
    pub fn parse(&self, text: &str) -> Result<ParamValue, String> {
        match &self.kind {
            ParamKind::Number(dial) => {
                // Octaves step by whole numbers, but a fraction of one has a meaning.
                let whole = dial.whole && self.name != "octaves";
                let fits = |number: &f64| {
                    dial.hold(*number) == *number && (!whole || number.fract() == 0.0)
                };
                text.trim()
                    .parse()
                    .ok()
                    .filter(fits)
                    .map(ParamValue::Number)
                    .ok_or_else(|| {
                        let range = if dial.bounded {
                            format!(" from {} to {}", dial.min, dial.max)
                        } else {
                            String::new()
                        };
                        format!("a {}number{range}", if whole { "whole " } else { "" })
                    })
            }
            ParamKind::Switch => match text {
                "true" | "on" | "yes" | "1" => Ok(ParamValue::Switch(true)),
                "false" | "off" | "no" | "0" => Ok(ParamValue::Switch(false)),
                _ => Err("true or false".into()),
            },
            ParamKind::Choice(choices) if choices.iter().any(|choice| choice == text) => {
                Ok(ParamValue::Choice(text.into()))
            }
            ParamKind::Choice(choices) => Err(format!("one of {}", choices.join(", "))),
        }
    }

    /// Like [`Self::parse`], for a value that an edit may have left out of range.
    pub(super) fn adopt(&self, text: &str) -> Option<ParamValue> {
        match (&self.kind, text.parse::<f64>()) {
            (ParamKind::Number(dial), Ok(number)) => {
                self.parse(&dial.hold(number).to_string()).ok()
            }
            _ => self.parse(text).ok(),
        }
    }

    fn choice_index(&self) -> usize {
        match (&self.kind, &self.value) {
            (ParamKind::Choice(choices), ParamValue::Choice(chosen)) => choices
                .iter()
                .position(|choice| choice == chosen)
                .unwrap_or(0),
            _ => 0,
        }
    }
}
