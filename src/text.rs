//! Helpers for any text: measuring it, making it safe to show, finding positions and fixing typos.

use std::ops::Range;

pub use unicode_segmentation::UnicodeSegmentation as Graphemes;
use unicode_width::UnicodeWidthStr;

/// The width of text in terminal cells.
pub trait Columns {
    fn columns(&self) -> usize;
}

impl Columns for str {
    fn columns(&self) -> usize {
        self.width()
    }
}

/// The line that holds `offset`, without its line break.
pub fn line_around(text: &str, offset: usize) -> Range<usize> {
    let start = text[..offset].rfind('\n').map_or(0, |at| at + 1);
    let length = text[offset..].find('\n');
    start..length.map_or(text.len(), |length| offset + length)
}

/// A name in any of our languages is made of these.
pub fn is_word_part(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// The name that holds `offset` or ends there.
pub fn word_around(text: &str, offset: usize) -> Option<Range<usize>> {
    let start = text[..offset].trim_end_matches(is_word_part).len();
    let end = text.len() - text[offset..].trim_start_matches(is_word_part).len();
    let is_name = text[start..end].starts_with(|c: char| !c.is_ascii_digit());
    is_name.then_some(start..end)
}

/// The byte offset of a line and a character in it, both counted from zero.
pub fn offset_of(text: &str, (line, column): (usize, usize)) -> usize {
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let line = text[start..].split('\n').next().unwrap_or_default();
    let character = line.char_indices().nth(column);
    start + character.map_or(line.len(), |(at, _)| at)
}

/// Returns the bytes of each text that lie between their common prefix and their common suffix.
pub fn difference(old: &str, new: &str) -> (Range<usize>, Range<usize>) {
    fn common_bytes(old: impl Iterator<Item = char>, new: impl Iterator<Item = char>) -> usize {
        let common = old.zip(new).take_while(|(old, new)| old == new);
        common.map(|(c, _)| c.len_utf8()).sum()
    }
    let start = common_bytes(old.chars(), new.chars());
    let end = common_bytes(old[start..].chars().rev(), new[start..].chars().rev());
    (start..old.len() - end, start..new.len() - end)
}

/// Finds a range of `old` in `new`, unless an edit may have touched it.
pub fn follow(range: Range<usize>, old: &str, new: &str) -> Option<Range<usize>> {
    let (removed, added) = difference(old, new);
    let moved = |from: usize, to: usize| range.start - from + to..range.end - from + to;
    if old == new || range.end < removed.start {
        return Some(range);
    }
    if range.start > removed.end {
        return Some(moved(removed.end, added.end));
    }
    // Between two edits, it is known by its line, and by how many lines just like it come first.
    let line = line_around(old, range.start);
    let [before, after] = [old, new].map(|text| {
        let alike = lines_with_offsets(text).filter(|(_, other)| **other == old[line.clone()]);
        Vec::from_iter(alike.map(|(start, _)| start))
    });
    let index = before.iter().position(|&start| start == line.start)?;
    (before.len() == after.len() && range.end <= line.end).then(|| moved(line.start, after[index]))
}

/// Yields each line without its line break, and where it starts.
pub fn lines_with_offsets(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut next = 0;
    text.split('\n').map(move |line| {
        next += line.len() + 1;
        (next - line.len() - 1, line)
    })
}

/// The inverse of [`offset_of`].
pub fn position_of(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..offset];
    let line = before.rsplit('\n').next().unwrap_or_default();
    (before.matches('\n').count(), line.chars().count())
}

pub fn shorten(text: &str, chars: usize) -> String {
    text.char_indices()
        .nth(chars)
        .map_or_else(|| text.into(), |(at, _)| format!("{}…", &text[..at]))
}

/// Replaces each character that could control a terminal or reorder a line with one that cannot.
pub fn printable(text: &str) -> String {
    let harmless = |c: char| match c {
        '\t' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}' => '\u{fffd}',
        _ if c.is_control() => '\u{fffd}',
        _ => c,
    };
    text.chars().map(harmless).collect()
}

/// Adds `steps` to the last digit of the number in `range`, and returns the number's new text.
pub fn adjust_digits(text: &str, range: Range<usize>, steps: i32) -> Option<String> {
    let old = &text[range.clone()];
    // A hexadecimal number's `x` stays among the digits, so that it is left alone.
    let (digits, ending) = old.split_at(
        old.find(['e', 'E', 'f', 'F', 'l', 'L', 'u', 'U'])
            .unwrap_or(old.len()),
    );
    let (_, fraction) = digits.split_once('.').unwrap_or_default();
    let decimals = fraction.replace('_', "").len();
    let units: i128 = digits.replace(['.', '_'], "").parse().ok()?;
    let units = units.checked_add(steps.into())?;
    let mut new = format!("{:01$}", units.unsigned_abs(), decimals.min(60) + 1);
    if digits.contains('.') {
        new.insert(new.len().checked_sub(decimals)?, '.');
    }
    // `--` is an operator of its own, so a new minus that follows another needs a space.
    let follows_minus = !old.starts_with('-') && text[..range.start].ends_with('-');
    let sign = match (units < 0, follows_minus) {
        (false, _) => "",
        (true, false) => "-",
        (true, true) => " -",
    };
    Some(format!("{sign}{new}{ending}"))
}

/// The candidate that `name` is most likely a typo of.
pub fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let name = shorten(name, 40).to_lowercase();
    let allowed = if name.len() <= 7 { 1 } else { 2 };
    let outline = without_repeats(&name);
    // Of two candidates that are equally near, one with the same first letter wins.
    let score = |candidate: &str| {
        let candidate = shorten(candidate, 40).to_lowercase();
        let edits = strsim::osa_distance(&name, &candidate);
        let starts_apart = candidate.chars().next() != name.chars().next();
        let is_near = edits <= allowed
            || name.len() >= 3 && candidate.starts_with(&name)
            || name.len() >= 6 && !starts_apart && edits == 2
            || name.len() >= 5 && strsim::osa_distance(&outline, &without_repeats(&candidate)) <= 1;
        let rank = (edits.min(allowed + 1), starts_apart, edits);
        (is_near && edits.min(allowed) < name.len()).then_some(rank)
    };
    candidates
        .filter_map(|candidate| Some((score(candidate)?, candidate)))
        .min_by_key(|(score, _)| *score)
        .map(|(_, candidate)| candidate)
}

pub fn is_one_edit_apart(a: &str, b: &str) -> bool {
    a.len().abs_diff(b.len()) <= 4 && strsim::osa_distance(a, b) == 1
}

/// Which letters of a word are doubled is the commonest thing to get wrong.
fn without_repeats(word: &str) -> String {
    let mut letters: Vec<char> = word.chars().collect();
    letters.dedup();
    letters.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_is_followed_past_edits_that_leave_its_line_alone() {
        let (old, number) = ("a\nx 12\nx 12\nb", 9..11);
        for (new, expected) in [
            ("a\nx 12\nx 12\nbb", Some(9..11)),
            ("aa\nx 12\nx 12\nb", Some(10..12)),
            ("aaa\nx 12\nc\nx 12\nbb", Some(13..15)),
            ("a\nx 12\nx 123\nb", None),
            ("aa\nx 12\nbb", None),
        ] {
            assert_eq!(follow(number.clone(), old, new), expected, "{new}");
        }
    }
}
