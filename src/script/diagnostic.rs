//! A message about a script: where, what, and how to write it instead.

use std::fmt;

use crate::document::OpenError;
use crate::words::{Columns, printable, shorten};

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
        Self {
            file: file.into(),
            place: None,
            message: message.into(),
            hint: None,
        }
    }

    /// `path:line:column: message`
    pub fn headline(&self) -> String {
        let place = self
            .place
            .as_ref()
            .map(|place| format!(":{}:{}", place.line, place.column));
        printable(&format!(
            "{}{}: {}",
            self.file,
            place.unwrap_or_default(),
            shorten(&self.message, 400)
        ))
    }

    /// The line, cut to `width` around the place, and the caret that goes under it.
    pub fn excerpt(&self, width: usize) -> Option<[String; 2]> {
        let place = self
            .place
            .as_ref()
            .filter(|place| !place.text.trim().is_empty())?;
        let chars: Vec<char> = printable(&place.text).chars().collect();
        let column = (place.column - 1).min(chars.len());
        let start = if column + 8 > width {
            column.saturating_sub(width / 2)
        } else {
            0
        };
        let before: String = chars[start..column].iter().collect();
        Some([
            chars[start..].iter().take(width).collect(),
            " ".repeat(before.columns()) + "^",
        ])
    }

    pub fn hint_line(&self) -> Option<String> {
        self.hint
            .as_ref()
            .map(|hint| printable(&format!("hint: {}", shorten(hint, 400))))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.headline())?;
        self.excerpt(120)
            .iter()
            .flatten()
            .try_for_each(|line| write!(f, "\n  {line}"))?;
        self.hint_line()
            .map_or(Ok(()), |hint| write!(f, "\n{hint}"))
    }
}

impl From<OpenError> for Diagnostic {
    fn from(error: OpenError) -> Self {
        Self::about(&error.origin.name(), error.reason())
    }
}

impl std::error::Error for Diagnostic {}
