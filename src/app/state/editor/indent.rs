//! The edits that change how lines start: indenting them, and commenting them out.

use std::ops::Range;

use super::buffer::TextBuffer;
use crate::language::Language;
use crate::text::line_around;

pub const INDENT: &str = "    ";
/// Every language has this comment.
const COMMENT: &str = "//";

/// Keeps the line's indentation, and adds a level where the line opens a block.
pub fn new_line(buffer: &mut TextBuffer, language: &Language) {
    let (span, before) = (buffer.selection_or_cursor(), line_before_cursor(buffer));
    let indent = split_indent(before).0;
    let mut inserted = format!("\n{indent}");
    let opens_block = (language.opens_block)(before);
    if opens_block {
        inserted += if indent.ends_with('\t') { "\t" } else { INDENT };
    }
    let cursor = span.start + inserted.len();
    // Between a pair of braces, the closing one gets a line of its own.
    if opens_block && buffer.text()[span.end..].starts_with('}') {
        inserted += &format!("\n{indent}");
    }
    buffer.insert(&inserted);
    buffer.move_to(cursor, false);
}

/// A closing brace that starts a line goes one level out.
pub fn type_closing_brace(buffer: &mut TextBuffer) {
    let (span, before) = (buffer.selection_or_cursor(), line_before_cursor(buffer));
    if before.trim().is_empty() {
        let line = outdent(before) + "}";
        buffer.replace(span.start - before.len()..span.end, &line);
    } else {
        buffer.insert("}");
    }
}

/// Applies `shift` to each selected line, or else to the cursor's line.
pub fn shift_lines(buffer: &mut TextBuffer, shift: impl Fn(&str) -> String) {
    let (selected, span) = (buffer.selection_or_cursor(), selected_lines(buffer));
    let lines: Vec<String> = buffer.text()[span.clone()].split('\n').map(shift).collect();
    let shifted = lines.join("\n");
    buffer.replace(span.clone(), &shifted);
    if selected.is_empty() {
        let cursor = (selected.start + shifted.len()).saturating_sub(span.len());
        buffer.move_to(cursor.max(span.start), false);
    } else {
        buffer.select(span.start..span.start + shifted.len());
    }
}

/// Comments the selected lines out, or back in if all of them are comments. Blank lines stay blank.
pub fn toggle_comment(buffer: &mut TextBuffer) {
    let lines = buffer.text()[selected_lines(buffer)].split('\n');
    let lines: Vec<(&str, &str)> = lines
        .map(split_indent)
        .filter(|it| !it.1.is_empty())
        .collect();
    let are_comments = lines.iter().all(|(_, code)| code.starts_with(COMMENT));
    let margin = lines
        .iter()
        .map(|(indent, _)| indent.len())
        .min()
        .unwrap_or(0);
    shift_lines(buffer, |line| match split_indent(line) {
        (_, "") => line.into(),
        (indent, comment) if are_comments => {
            let code = &comment[COMMENT.len()..];
            format!("{indent}{}", code.strip_prefix(' ').unwrap_or(code))
        }
        _ => format!("{}{COMMENT} {}", &line[..margin], &line[margin..]),
    });
}

fn selected_lines(buffer: &TextBuffer) -> Range<usize> {
    let (text, selected) = (buffer.text(), buffer.selection_or_cursor());
    let last = selected.end - usize::from(text[selected.clone()].ends_with('\n'));
    line_around(text, selected.start).start..line_around(text, last).end
}

fn split_indent(line: &str) -> (&str, &str) {
    line.split_at(line.len() - line.trim_start_matches([' ', '\t']).len())
}

pub fn indent(line: &str) -> String {
    format!("{INDENT}{line}")
}

pub fn outdent(line: &str) -> String {
    let spaces = (line.len() - line.trim_start_matches(' ').len()).min(INDENT.len());
    line.strip_prefix('\t').unwrap_or(&line[spaces..]).into()
}

fn line_before_cursor(buffer: &TextBuffer) -> &str {
    let end = buffer.selection_or_cursor().start;
    &buffer.text()[line_around(buffer.text(), end).start..end]
}
