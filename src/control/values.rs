//! Turns a text from outside into a parameter's value.

use crate::scene::{Param, ParamKind, ParamValue};

/// Any of these may stand between a name and its value, and between a vector's components.
pub const SEPARATORS: [char; 4] = [' ', '\t', '=', ','];

/// A controller sends only numbers and knows nothing of the scene, so this accepts more than `--set`
/// does: a number is brought into the range, and can pick a choice. The error says what was expected.
pub fn value_for(param: &Param, text: &str) -> Result<ParamValue, String> {
    let number = match text {
        "true" => Some(1.0),
        "false" => Some(0.0),
        _ => text.parse().ok().filter(|number: &f64| number.is_finite()),
    };
    match (&param.kind, number) {
        (ParamKind::Number(range), Some(number)) => {
            let number = if param.takes_fractions() {
                number
            } else {
                number.round()
            };
            Ok(ParamValue::Number(range.clamp(number) + 0.0))
        }
        (ParamKind::Number(_), None) => Err("a finite number".into()),
        (ParamKind::Switch, Some(number)) => Ok(param.at_bar_fraction(number)),
        (ParamKind::Choice(all), _) => param.parse(text).or_else(|expected| {
            let index = number.map(f64::round).filter(|index| *index >= 0.0);
            let choice = index.and_then(|index| all.get(index as usize));
            choice.cloned().map(ParamValue::Choice).ok_or(expected)
        }),
        (ParamKind::Switch, None) => param.parse(text),
    }
}
