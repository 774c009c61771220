//! Text in general: making it safe to show, measuring it, and finding places and slips in it.

use std::ops::Range;

pub use unicode_segmentation::UnicodeSegmentation as Graphemes;
use unicode_width::UnicodeWidthStr;

/// The cells that text takes on a terminal.
pub trait Columns {
    fn columns(&self) -> usize;
}

impl Columns for str {
    fn columns(&self) -> usize {
        self.width()
    }
}

/// The line that holds `offset`, without its end.
pub fn line_around(text: &str, offset: usize) -> Range<usize> {
    let start = text[..offset].rfind('\n').map_or(0, |at| at + 1);
    start
        ..text[offset..]
            .find('\n')
            .map_or(text.len(), |at| offset + at)
}

/// The byte offset of a line and a character in it, both counted from zero.
pub fn offset_of(text: &str, (line, column): (usize, usize)) -> usize {
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let line = text[start..].split('\n').next().unwrap_or_default();
    start
        + line
            .char_indices()
            .nth(column)
            .map_or(line.len(), |(at, _)| at)
}

/// The inverse of [`offset_of`].
pub fn place_of(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..offset];
    (
        before.matches('\n').count(),
        before
            .rsplit('\n')
            .next()
            .unwrap_or_default()
            .chars()
            .count(),
    )
}

pub fn shorten(text: &str, chars: usize) -> String {
    text.char_indices()
        .nth(chars)
        .map_or_else(|| text.into(), |(at, _)| format!("{}…", &text[..at]))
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
    let allowed = if name.len() <= 7 { 1 } else { 2 };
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
