//! Adjusting the number at the cursor.

use std::ops::Range;

use crate::glsl::syntax::scanner::{Kind, Lexeme, scan};
use crate::text::adjust_digits;

/// Adds `steps` to the number's last digit. Returns the range to replace, and its new text.
pub fn adjust_number(text: &str, cursor: usize, steps: i32) -> Option<(Range<usize>, String)> {
    let code: Vec<Lexeme> = scan(text).filter(|it| it.kind != Kind::Comment).collect();
    let range = (0..code.len()).find_map(|index| {
        let mut range = code[index].range();
        if let [before @ .., minus] = &code[..index]
            && (minus.text, minus.end()) == ("-", range.start)
            && !ends_value(before)
        {
            range.start = minus.start;
        }
        let is_at_cursor = (range.start..=range.end).contains(&cursor);
        (code[index].kind == Kind::Number && is_at_cursor).then_some(range)
    })?;
    Some((range.clone(), adjust_digits(text, range, steps)?))
}

/// Whether a minus after this code subtracts.
fn ends_value(code: &[Lexeme]) -> bool {
    let mut backwards = code.iter().rev().skip_while(|it| it.kind == Kind::Newline);
    let (Some(last), earlier) = (backwards.next(), backwards.next()) else {
        return false;
    };
    match last.kind {
        Kind::Word => {
            !matches!(last.text, "return" | "case") && earlier.is_none_or(|it| it.text != "define")
        }
        Kind::Number => true,
        _ => matches!(last.text, ")" | "]" | "++" | "--"),
    }
}
