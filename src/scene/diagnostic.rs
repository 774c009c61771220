//! An error or a warning about a file: where it is, what is wrong, and what to write instead.

use std::fmt;
use std::ops::Range;

use crate::document::{OpenError, Source};
use crate::text::{Columns, position_of, printable, shorten};

/// A line may be as long as a file, so only this many bytes of it are kept on each side of a problem.
const MAX_CONTEXT: usize = 2000;

/// A position in a file. Lines and columns count from 1, and a column is a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// The part of a file that a message is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub range: Range<Position>,
    /// The line on which the range starts, in two parts that meet at that start.
    line: [String; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The file gives no scene.
    Error,
    /// The file gives a scene, but probably not the one that was meant.
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub file: String,
    /// This is `None` where the message is about the whole file. The box keeps every `Result` small.
    pub location: Option<Box<Location>>,
    pub message: String,
    pub hint: Option<String>,
    /// Such a warning does not apply where a variable is shown, or the values are mapped anew.
    pub is_about_colors: bool,
    /// Such an error says only that the file draws nothing, and it may be meant for others to use.
    pub is_fine_in_library: bool,
}

impl Diagnostic {
    /// Makes an error about a whole file.
    pub fn about(file: &str, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            file: file.into(),
            location: None,
            message: message.into(),
            hint: None,
            is_about_colors: false,
            is_fine_in_library: false,
        }
    }

    /// Makes an error about a range of bytes in `source`, which starts on `line`. The caller counts
    /// lines, because doing so for each of many messages would be slow in a long file.
    pub fn at(
        source: &Source,
        bytes: Range<usize>,
        line: usize,
        message: impl Into<String>,
    ) -> Self {
        let (text, start) = (&source.text, bytes.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let column = text[line_start..start].chars().count() + 1;
        let (down, across) = position_of(&text[bytes.clone()], bytes.len());
        let end = Position {
            line: line + down,
            column: across + if down == 0 { column } else { 1 },
        };
        let before = &text[text.ceil_char_boundary(start.saturating_sub(MAX_CONTEXT))..start];
        let after = &text[start..text.floor_char_boundary(start + MAX_CONTEXT)];
        let parts = [before.rsplit('\n').next(), after.split('\n').next()];
        Self {
            location: Some(Box::new(Location {
                range: Position { line, column }..end,
                line: parts.map(|part| part.unwrap_or_default().into()),
            })),
            ..Self::about(&source.origin.name(), message)
        }
    }

    pub fn into_warning(self) -> Self {
        Self {
            severity: Severity::Warning,
            ..self
        }
    }

    pub fn start(&self) -> Option<Position> {
        self.location.as_ref().map(|location| location.range.start)
    }

    /// Returns `path:line:column: message`.
    pub fn headline(&self) -> String {
        let mut file = self.file.clone();
        if let Some(Position { line, column }) = self.start() {
            file += &format!(":{line}:{column}");
        }
        let label = match self.severity {
            Severity::Error => "",
            Severity::Warning => "warning: ",
        };
        format!("{}: {label}{}", printable(&file), self.summary())
    }

    /// Returns the message, short enough and safe to show.
    pub fn summary(&self) -> String {
        printable(&shorten(&self.message, 400))
    }

    /// Returns the line, cut to `width` around the problem, and the caret that goes under it.
    pub fn excerpt(&self, width: usize) -> Option<[String; 2]> {
        let parts = &self.location.as_deref()?.line;
        let line = parts.concat();
        if line.trim().is_empty() {
            return None;
        }
        let chars: Vec<char> = printable(&line).chars().collect();
        let column = parts[0].chars().count();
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
            .map(|hint| printable(&format!("hint: {}", shorten(hint, 800))))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.headline())?;
        for line in self.excerpt(120).iter().flatten() {
            write!(f, "\n  {line}")?;
        }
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
