//! Parameters: their kinds, their steps, and the four that need no declaring.

use std::fmt;
use std::ops::Range;

use crate::picture::chart::nice_step;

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
    /// This is false if the range was guessed. It then only sizes the bar, and a value may leave it.
    pub bounded: bool,
}

impl NumberRange {
    pub fn between(min: f64, max: f64, step: Option<f64>, whole: bool) -> Self {
        let step = match step {
            Some(step) => step,
            None if whole => 1.0,
            None => nice_step((max - min) / 40.0),
        };
        Self {
            min,
            max,
            step,
            whole,
            bounded: true,
        }
    }

    /// Guesses a range for a parameter that has only a starting value.
    pub fn around(start: f64, whole: bool) -> Self {
        let extent = match (2.0 * start.abs()).min(f64::MAX) {
            extent if whole => extent.max(10.0),
            extent if extent < 1e-30 => 1.0,
            extent => extent,
        };
        let min = if start < 0.0 { -extent } else { 0.0 };
        Self {
            bounded: false,
            ..Self::between(min, min + extent, None, whole)
        }
    }

    /// Clamps a number, and removes the rounding error that adding steps leaves.
    fn tidy(&self, number: f64) -> f64 {
        let digits = (6.0 - self.step.log10()).clamp(0.0, 300.0) as usize;
        let clean = format!("{number:.digits$}").parse().unwrap_or(number) + 0.0;
        self.clamp(clean)
    }

    pub fn clamp(&self, number: f64) -> f64 {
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
    /// This is the value that the script gives it.
    pub start: ParamValue,
    pub value: ParamValue,
    /// Whether a `param` call made it. A built-in parameter need not be declared.
    pub declared: bool,
    /// `--set` takes this name too. It is a shader's own name for its octaves or its gain.
    pub alias: Option<String>,
    /// The bytes of the scene's text that hold its starting value, where the front end knows them.
    pub written_at: Option<Range<usize>>,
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
            alias: None,
            written_at: None,
        }
    }

    pub fn built_in(name: &str) -> Option<Self> {
        let (start, range) = match name {
            "octaves" => (5.0, NumberRange::between(1.0, 16.0, None, true)),
            "lacunarity" => (2.0, NumberRange::between(1.0, 4.0, Some(0.05), false)),
            "gain" => (0.5, NumberRange::between(0.0, 1.0, Some(0.05), false)),
            "seed" => {
                let mut range = NumberRange::between(0.0, 50.0, None, true);
                range.bounded = false;
                (0.0, range)
            }
            _ => return None,
        };
        Some(Self {
            declared: false,
            ..Self::new(name, ParamKind::Number(range), ParamValue::Number(start))
        })
    }

    /// Its name, and then its alias.
    pub fn names(&self) -> impl Iterator<Item = &String> {
        std::iter::once(&self.name).chain(&self.alias)
    }

    pub fn is_whole(&self) -> bool {
        matches!(self.kind, ParamKind::Number(range) if range.whole)
    }

    /// Octaves step by whole numbers, but a fraction of one has a meaning.
    pub fn takes_fractions(&self) -> bool {
        !self.is_whole() || self.name == "octaves"
    }

    /// Returns the argument of `--set` that gives this value, unless it is the starting value.
    pub fn as_setting(&self) -> Option<String> {
        (self.value != self.start).then(|| format!("{}={}", self.name, self.value))
    }

    /// Returns the value that is `steps` away from this one. Switches and choices wrap around.
    pub fn adjusted(&self, steps: i32) -> ParamValue {
        match (&self.kind, &self.value) {
            (ParamKind::Number(range), ParamValue::Number(number)) => {
                ParamValue::Number(range.tidy(number + range.step * f64::from(steps)))
            }
            (ParamKind::Choice(choices), _) => {
                let next = (self.choice_index() as i64 + i64::from(steps.signum()))
                    .rem_euclid(choices.len() as i64);
                ParamValue::Choice(choices[next as usize].clone())
            }
            (_, value) => ParamValue::Switch(*value != ParamValue::Switch(true)),
        }
    }

    /// Returns how full the parameter's bar is, from 0 to 1.
    pub fn bar_fraction(&self) -> f64 {
        match (&self.kind, &self.value) {
            (ParamKind::Number(range), ParamValue::Number(number)) => {
                ((number - range.min) / (range.max - range.min)).clamp(0.0, 1.0)
            }
            (ParamKind::Choice(choices), _) => {
                (self.choice_index() + 1) as f64 / choices.len() as f64
            }
            (_, value) => f64::from(*value == ParamValue::Switch(true)),
        }
    }

    /// Returns the value at which the bar is this full.
    pub fn at_bar_fraction(&self, fraction: f64) -> ParamValue {
        let fraction = fraction.clamp(0.0, 1.0);
        match &self.kind {
            ParamKind::Number(range) => ParamValue::Number(range.tidy(
                range.min + ((range.max - range.min) * fraction / range.step).round() * range.step,
            )),
            ParamKind::Choice(choices) => ParamValue::Choice(
                choices[((fraction * choices.len() as f64) as usize).min(choices.len() - 1)]
                    .clone(),
            ),
            ParamKind::Switch => ParamValue::Switch(fraction >= 0.5),
        }
    }

    /// Formats the value for the panel. It has at least the decimals of one step, so that its width
    /// stays steady while it is adjusted.
    pub fn display_value(&self) -> String {
        match (&self.kind, &self.value) {
            (ParamKind::Number(_), &ParamValue::Number(number))
                if number != 0.0 && !(1e-4..1e7).contains(&number.abs()) =>
            {
                format!("{number:.1e}")
            }
            (ParamKind::Number(range), &ParamValue::Number(number)) => {
                let for_step = (0..5).find(|&n| is_round(range.step, n)).unwrap_or(5);
                let digits = (for_step..5).find(|&n| is_round(number, n)).unwrap_or(5);
                format!("{number:.digits$}")
            }
            (_, ParamValue::Switch(on)) => if *on { "on" } else { "off" }.into(),
            (_, value) => value.to_string(),
        }
    }

    /// Reads a value as typed after `--set`. The error says what was expected.
    pub fn parse(&self, text: &str) -> Result<ParamValue, String> {
        match &self.kind {
            ParamKind::Number(range) => {
                let whole = !self.takes_fractions();
                let fits = |number: &f64| {
                    range.clamp(*number) == *number && (!whole || number.fract() == 0.0)
                };
                let mut expected = format!("a {}number", if whole { "whole " } else { "" });
                if range.bounded {
                    expected += &format!(" from {} to {}", range.min, range.max);
                }
                let number = text.trim().parse().ok().filter(fits);
                number.map(ParamValue::Number).ok_or(expected)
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

    /// This is like [`Self::parse`], but clamps a value that an edit may have left out of range.
    pub(super) fn parse_clamped(&self, text: &str) -> Option<ParamValue> {
        match (&self.kind, text.parse::<f64>()) {
            (ParamKind::Number(range), Ok(number)) => {
                self.parse(&range.clamp(number).to_string()).ok()
            }
            _ => self.parse(text).ok(),
        }
    }

    fn choice_index(&self) -> usize {
        match (&self.kind, &self.value) {
            (ParamKind::Choice(all), ParamValue::Choice(chosen)) => {
                all.iter().position(|choice| choice == chosen).unwrap_or(0)
            }
            _ => 0,
        }
    }
}
