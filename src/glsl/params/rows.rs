//! Making the panel's rows, and giving each the value that the user has set.

use std::ops::Range;

use super::find::{NamedNumber, role_of};
use super::literal::{Literal, spell};
use crate::glsl::limits::MAX_PARAMS;
use crate::glsl::problem::{Problem, Result, Span};
use crate::glsl::syntax::{Files, Replacements, Token};
use crate::glsl::types::Basic;
use crate::scene::{NumberRange, Param, ParamKind, ParamValue, Settings};

/// A uniform that is a number, a bool or a vector, and is no input.
pub struct Uniform<'a> {
    pub name: &'a str,
    pub span: Span,
    pub basic: Basic,
    pub start: Vec<f64>,
    /// Where its value is written. This is empty if it has none, and `None` if it is computed.
    pub written_at: Option<Range<usize>>,
    /// What follows the declaration in an `#iUniform`.
    pub range: &'a [Token],
}

pub struct Rows<'a> {
    settings: &'a Settings,
    /// The rows of the passes that were compiled before this one.
    earlier: Vec<Param>,
    /// Each has the place that the rows are sorted by.
    rows: Vec<(Span, Param)>,
    pub replacements: Replacements,
    pub warnings: Vec<Problem>,
}

impl<'a> Rows<'a> {
    pub fn new(settings: &'a Settings, earlier: &[Param], numbers: &[NamedNumber]) -> Self {
        let mut rows = Self {
            settings,
            earlier: earlier.into(),
            rows: Vec::new(),
            replacements: Vec::new(),
            warnings: Vec::new(),
        };
        for NamedNumber {
            name,
            literal,
            basic,
            role,
            ..
        } in numbers
        {
            let span = literal.span;
            if rows.rows.iter().any(|(known, _)| *known == span) {
                continue;
            }
            let mut param = row(name, *role, *basic, literal.value);
            param.written_at = (span.file == 0).then(|| span.range());
            let value = rows.add(param, *basic, span);
            if value != literal.value {
                rows.replacements.push((span, spell(*basic, value)));
            }
        }
        rows
    }

    /// Adds a row for each component, and returns their values.
    pub fn add_uniform(&mut self, uniform: &Uniform, files: &Files) -> Result<Vec<f64>> {
        let Uniform {
            name, span, basic, ..
        } = *uniform;
        let is_free = |role: &&str| self.rows.iter().all(|(_, param)| param.name != *role);
        let role = role_of(name)
            .filter(is_free)
            .filter(|_| basic != Basic::Bool);
        let mut values = Vec::new();
        for (&start, axis) in uniform.start.iter().zip("xyzw".chars()) {
            let mut param = match uniform.start.len() {
                1 => row(name, role, basic, start),
                _ => row(&format!("{name}.{axis}"), None, basic, start),
            };
            if let ParamKind::Number(range) = &mut param.kind {
                *range = declared_range(uniform, *range, start, files)?;
            }
            param.written_at = uniform.written_at.clone();
            values.push(self.add(param, basic, span));
        }
        Ok(values)
    }

    /// Returns the value that the shader gets. Of two with one name, only the first is a row. But
    /// one in another pass that starts at the same value follows that row.
    fn add(&mut self, mut param: Param, basic: Basic, span: Span) -> f64 {
        let shared = self
            .earlier
            .iter_mut()
            .find(|known| known.name == param.name);
        let is_new = shared.is_none();
        match shared {
            Some(shared) if shared.start != param.start => return number_of(&param.start),
            Some(shared) => {
                // Writing the value into only one of the passes would change the picture.
                shared
                    .written_at
                    .take_if(|range| param.written_at.as_ref() != Some(range));
                param = shared.clone();
            }
            None => {}
        }
        if is_new && self.earlier.len() + self.rows.len() >= MAX_PARAMS
            || self.rows.iter().any(|(_, known)| known.name == param.name)
        {
            return number_of(&param.start);
        }
        param.value = self.settings.value_of(&param);
        let set = number_of(&param.value);
        let held = match basic {
            Basic::Int => (set as i32).into(),
            Basic::Uint => (set as u32).into(),
            Basic::Float | Basic::Bool => set,
        };
        if held != set {
            let message = format!(
                "`{}` is an integer here, so {set} counts as {held}",
                param.name
            );
            self.warnings.push(span.problem(message));
        }
        self.rows.push((span, param));
        held
    }

    /// The earlier passes' rows come first, and then the new ones in the order of the text.
    pub fn into_params(mut self) -> Vec<Param> {
        self.rows.sort_by_key(|(span, _)| (span.file, span.start));
        let mut params = self.earlier;
        for (_, param) in self.rows {
            if params.iter().all(|known| known.name != param.name) {
                params.push(param);
            }
        }
        params
    }
}

pub fn number_of(value: &ParamValue) -> f64 {
    match value {
        ParamValue::Number(number) => *number,
        other => f64::from(*other == ParamValue::Switch(true)),
    }
}

/// A row with a role has that name, and the range of a script's parameter of that name.
fn row(name: &str, role: Option<&str>, basic: Basic, start: f64) -> Param {
    if basic == Basic::Bool {
        return Param::new(name, ParamKind::Switch, ParamValue::Switch(start != 0.0));
    }
    let range = match role.and_then(Param::built_in).map(|param| param.kind) {
        Some(ParamKind::Number(usual)) if usual.whole || basic == Basic::Float => NumberRange {
            min: usual.min.min(start),
            max: usual.max.max(start),
            ..usual
        },
        _ => NumberRange::around(start, basic.is_integer()),
    };
    Param {
        alias: role
            .filter(|role| *role != name && !name.is_empty())
            .map(|_| name.into()),
        ..Param::new(
            role.unwrap_or(name),
            ParamKind::Number(range),
            ParamValue::Number(start),
        )
    }
}

/// Reads `in { 0.0, 5.0 } step 0.1`, of which either part may be missing.
fn declared_range(
    uniform: &Uniform,
    mut range: NumberRange,
    start: f64,
    files: &Files,
) -> Result<NumberRange> {
    let Some(first) = uniform.range.first() else {
        return Ok(range);
    };
    let malformed = || {
        let problem = first.span.problem(format!(
            "`{}` has a range that cannot be read",
            uniform.name
        ));
        problem.hint("write it like `#iUniform float k = 1.0 in { 0.0, 5.0 } step 0.1`")
    };
    let number = |tokens: &[Token]| {
        Literal::of(tokens, files)
            .map(|it| it.value)
            .ok_or_else(malformed)
    };
    let mut parts = uniform.range.splitn(2, |token| token.is("step"));
    match parts.next().unwrap_or_default() {
        [] => {}
        [_, open, ends @ .., close] if open.is("{") && close.is("}") => {
            let comma = ends
                .iter()
                .position(|token| token.is(","))
                .ok_or_else(malformed)?;
            let (min, max) = (number(&ends[..comma])?, number(&ends[comma + 1..])?);
            if min >= max {
                return Err(malformed());
            }
            range = NumberRange::between(min.min(start), max.max(start), None, range.whole);
        }
        _ => return Err(malformed()),
    }
    if let Some(step) = parts.next() {
        range.step = Some(number(step)?)
            .filter(|&step| step > 0.0)
            .ok_or_else(malformed)?;
    }
    Ok(range)
}
