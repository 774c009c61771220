//! Errors that teach: where, what, and how to write it instead.

mod habits;
mod runtime;
mod syntax;

use std::fmt;

use rhai::{Dynamic, EvalAltResult, Position};
pub use runtime::explain_run;
pub use syntax::{explain_parse, forgive_pasting, refuse_negated_power};
use unicode_width::UnicodeWidthStr;

use super::{Script, tokens};

/// An error that does not know its place yet.
#[derive(Clone, Debug)]
pub struct Fault {
    message: String,
    hint: Option<String>,
}

impl Fault {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), hint: None }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub fn or_hint(self, hint: &str) -> Self {
        if self.hint.is_some() { self } else { self.hint(hint) }
    }

    /// Names the nearest of the `known`, or failing that lists them if they are few.
    pub fn unknown<'a>(kind: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Self {
        let known: Vec<&str> = known.collect();
        let near = nearest(name, known.iter().copied()).map(|near| format!("did you mean `{near}`?"));
        let list = || (1..=20).contains(&known.len()).then(|| format!("there are: {}", known.join(", ")));
        Self { message: format!("unknown {kind} `{name}`"), hint: near.or_else(list) }
    }

    pub fn at_offset(self, script: &Script, offset: usize) -> Diagnostic {
        let (line, column) = tokens::place_of(&script.text, offset);
        let text = script.text.split('\n').nth(line).unwrap_or_default().into();
        let place = Some(Place { line: line + 1, column: column + 1, text });
        Diagnostic { file: script.origin.name(), place, message: self.message, hint: self.hint }
    }
}

impl From<Fault> for Box<EvalAltResult> {
    fn from(fault: Fault) -> Self {
        EvalAltResult::ErrorRuntime(Dynamic::from(fault), Position::NONE).into()
    }
}

fn offset_of(script: &Script, position: Position) -> usize {
    let from_zero = |count: Option<usize>| count.unwrap_or(1).saturating_sub(1);
    tokens::offset_of(&script.text, (from_zero(position.line()), from_zero(position.position())))
}

/// Lines and columns count from 1; a column is a character.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub line: usize,
    pub column: usize,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub file: String,
    pub place: Option<Place>,
    pub message: String,
    pub hint: Option<String>,
}

impl Diagnostic {
    /// An error about a whole file.
    pub fn about(file: &str, message: impl Into<String>) -> Self {
        Self { file: file.into(), place: None, message: message.into(), hint: None }
    }

    /// `path:line:column: message`
    pub fn headline(&self) -> String {
        let place = self.place.as_ref().map(|place| format!(":{}:{}", place.line, place.column));
        printable(&format!("{}{}: {}", self.file, place.unwrap_or_default(), shorten(&self.message, 400)))
    }

    /// The line, cut to `width` around the place, and the caret that goes under it.
    pub fn excerpt(&self, width: usize) -> Option<[String; 2]> {
        let place = self.place.as_ref().filter(|place| !place.text.trim().is_empty())?;
        let chars: Vec<char> = printable(&place.text).chars().collect();
        let column = (place.column - 1).min(chars.len());
        let start = if column + 8 > width { column.saturating_sub(width / 2) } else { 0 };
        let before: String = chars[start..column].iter().collect();
        Some([chars[start..].iter().take(width).collect(), " ".repeat(before.width()) + "^"])
    }

    pub fn hint_line(&self) -> Option<String> {
        self.hint.as_ref().map(|hint| printable(&format!("hint: {}", shorten(hint, 400))))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.headline())?;
        self.excerpt(120).iter().flatten().try_for_each(|line| write!(f, "\n  {line}"))?;
        self.hint_line().map_or(Ok(()), |hint| write!(f, "\n{hint}"))
    }
}

impl std::error::Error for Diagnostic {}

fn shorten(text: &str, chars: usize) -> String {
    text.char_indices().nth(chars).map_or_else(|| text.into(), |(at, _)| format!("{}…", &text[..at]))
}

/// Text that cannot command a terminal or reorder a line. Each character stays one character.
pub fn printable(text: &str) -> String {
    let harmless = |c: char| match c {
        '\t' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}' => '\u{fffd}',
        _ if c.is_control() => '\u{fffd}',
        _ => c,
    };
    text.chars().map(harmless).collect()
}

/// The candidate that `name` is most likely a slip for.
pub fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let name = shorten(name, 40).to_lowercase();
    let allowed = name.len().div_ceil(3).max(1);
    let distance = |candidate: &str| {
        let candidate = shorten(candidate, 40).to_lowercase();
        let slips = strsim::osa_distance(&name, &candidate);
        let cut_short = name.len() >= 3 && candidate.starts_with(&name);
        (
            if cut_short { slips.min(allowed) } else { slips },
            !candidate.starts_with(name.chars().next().unwrap_or(' ')),
        )
    };
    let scored = candidates.map(|candidate| (distance(candidate), candidate));
    scored
        .filter(|((slips, _), _)| *slips <= allowed && *slips < name.len())
        .min_by_key(|(score, _)| *score)
        .map(|(_, candidate)| candidate)
}
