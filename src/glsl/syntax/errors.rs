//! Wording syntax errors.
//!
//! The parser stops at the first token that cannot go on from what came before. The mistake is
//! often earlier, as with a missing `;` or `}`, so the message points there.

use super::files::Files;
use super::scanner::{Kind, scan};
use super::token::Token;
use super::words::{KEYWORDS, foreign_word_hint, keyword};
use crate::glsl::problem::{Problem, Span};
use crate::glsl::types::Type;
use crate::text::line_around;

pub fn stray_character(token: &Token) -> Problem {
    let text = token.text.as_str();
    let hint = match text {
        "−" | "–" | "—" => Some("this is not the keyboard's minus: write `-`"),
        "×" | "·" => Some("for a product, write `*`"),
        "；" | "\u{37e}" => Some("this is not the keyboard's semicolon: write `;`"),
        "#" | "##" => Some("a directive must start its own line"),
        "\\" => Some("a backslash joins two lines only if nothing follows it, not even a space"),
        _ if text.starts_with(['"', '\'', '“', '”']) => Some("GLSL has no strings"),
        _ if text.starts_with(char::is_alphabetic) => {
            Some("a name may have only A to Z, digits and `_`")
        }
        _ => None,
    };
    token
        .span
        .problem(format!("unexpected `{text}`"))
        .or_hint(hint)
}

pub struct SyntaxError<'a> {
    pub files: &'a Files,
    /// The tokens that the parser accepted, and those from the one that it refused.
    pub before: &'a [Token],
    pub after: &'a [Token],
    /// The parser's names for what it would have accepted.
    pub expected: &'a [String],
}

impl SyntaxError<'_> {
    pub fn explain(&self) -> Problem {
        let Some(found) = self.after.first() else {
            return self.at_end();
        };
        let causes = [
            Self::semicolon_in_macro,
            Self::unknown_type,
            Self::reserved_name,
            Self::function_in_function,
            Self::missing_token,
        ];
        let cause = causes.into_iter().find_map(|cause| cause(self, found));
        cause.unwrap_or_else(|| self.unexpected(found))
    }

    fn expects(&self, terminal: &str) -> bool {
        self.expected
            .iter()
            .any(|name| name.trim_matches('"') == terminal)
    }

    fn open_brackets(&self) -> Vec<&Token> {
        let mut open = Vec::new();
        for token in self.before {
            match token.text.as_str() {
                "(" | "[" | "{" => open.push(token),
                ")" | "]" | "}" => _ = open.pop(),
                _ => {}
            }
        }
        open
    }

    fn at_end(&self) -> Problem {
        let last = self
            .before
            .last()
            .map(|token| token.span)
            .unwrap_or_default();
        let problem = match self.open_brackets().pop() {
            Some(open) if open.is("{") => self.unclosed_brace(open),
            Some(open) => open
                .span
                .problem(format!("this `{}` is never closed", open.text)),
            None => last
                .after()
                .problem("the shader ends in the middle of a declaration")
                .hint("is a `;` missing?"),
        };
        match scan(self.files.text(0))
            .last()
            .filter(|it| it.is_unclosed_comment())
        {
            Some(comment) => Span::new(0, comment.range())
                .problem("this `/*` comment is never closed")
                .hint("close it with `*/`"),
            None => problem,
        }
    }

    /// Counting blames the outermost `{`. The likelier one is the first whose `}` is indented less than it is.
    fn unclosed_brace(&self, outermost: &Token) -> Problem {
        let indent = |token: &Token| {
            let text = self.files.text(token.span.file);
            let line = &text[line_around(text, token.span.range().start)];
            line.len() - line.trim_start().len()
        };
        let start = self
            .before
            .iter()
            .rposition(|token| std::ptr::eq(token, outermost));
        let (mut open, mut blamed) = (Vec::new(), outermost);
        for token in self.before[start.unwrap_or(0)..].iter().take(10_000) {
            if token.is("{") {
                open.push(token);
            } else if let Some(opening) = open.pop_if(|_| token.is("}"))
                && indent(token) < indent(opening)
            {
                blamed = opening;
                break;
            }
        }
        blamed
            .span
            .problem("this `{` is never closed")
            .hint("add its `}`")
    }

    fn starts_line(&self, token: &Token) -> bool {
        let line = |token: &Token| (token.span.file, self.files.line_of(token.span));
        self.before
            .last()
            .is_some_and(|previous| line(previous) != line(token))
    }

    /// The `;` may be what the parser refuses, or may have ended the statement too soon.
    fn semicolon_in_macro(&self, found: &Token) -> Option<Problem> {
        let is_it = |token: &&Token| token.is(";") && token.span != token.spelling;
        let semicolon = [found]
            .into_iter()
            .chain(self.before.last().filter(|last| last.span != found.span))
            .find(is_it)?;
        (!self.starts_line(found)).then(|| {
            semicolon
                .span
                .problem("unexpected `;`")
                .hint("a `#define` needs no `;` at its end")
        })
    }

    /// Two names in a row, where a declaration could start.
    fn unknown_type(&self, found: &Token) -> Option<Problem> {
        let is_name = |token: &Token| {
            token.is_word() && keyword(&token.text).is_none() && Type::named(&token.text).is_none()
        };
        let (name, earlier) = match self.before.split_last() {
            Some((last, earlier))
                if is_name(last) && found.is_word() && !self.starts_line(found) =>
            {
                (last, earlier)
            }
            _ if is_name(found) && self.after.get(1)?.is_word() && !self.expects("ident") => {
                (found, self.before)
            }
            _ => return None,
        };
        let is_in_header = self.open_brackets().len() == 1 && self.open_brackets()[0].is("(");
        let may_start = |token: &Token| match token.text.as_str() {
            "(" => is_in_header || earlier.iter().rev().nth(1).is_some_and(|it| it.is("for")),
            "," => is_in_header,
            text => matches!(text, ";" | "{" | "}") || keyword(text).is_some() && text != "return",
        };
        earlier.last().is_none_or(may_start).then(|| {
            let structs = self.before.windows(2).filter(|pair| pair[0].is("struct"));
            let names = Type::names();
            let known =
                (names.iter().map(String::as_str)).chain(structs.map(|pair| pair[1].text.as_str()));
            (name.span.problem(format!("unknown type `{}`", name.text)))
                .or_hint(foreign_word_hint(&name.text))
                .suggest(&name.text, known.chain(KEYWORDS.map(|(word, _)| word)))
        })
    }

    fn reserved_name(&self, found: &Token) -> Option<Problem> {
        let is_reserved = keyword(&found.text).is_some() || Type::named(&found.text).is_some();
        let follows_type = Type::named(&self.before.last()?.text).is_some();
        (is_reserved && follows_type && !self.starts_line(found)).then(|| {
            let message = format!(
                "`{}` is one of GLSL's own words, and cannot be a name",
                found.text
            );
            found.span.problem(message)
        })
    }

    /// Inside a body, a function's header passes for a prototype until its `{`.
    fn function_in_function(&self, found: &Token) -> Option<Problem> {
        let open = self.open_brackets().pop().filter(|open| open.is("{"))?;
        let is_header = found.is("{") && self.before.last()?.is(")") && self.expected.len() <= 2;
        is_header.then(|| self.unclosed_brace(open))
    }

    fn missing_token(&self, found: &Token) -> Option<Problem> {
        let (previous, open) = (self.before.last()?, self.open_brackets().pop());
        let ends_statement =
            found.is(";") || found.is("{") || found.is("}") || self.starts_line(found);
        let closer = if self.expects("]") { "]" } else { ")" };
        match open {
            // Where a declaration could start, the statement before it is complete.
            _ if self.expects(";")
                && !self.expects("struct")
                && (ends_statement || keyword(&found.text).is_some())
                && !found.is("else")
                && !found.is(")") =>
            {
                Some(
                    previous
                        .span
                        .after()
                        .problem(format!("expected `;` after `{}`", previous.text)),
                )
            }
            Some(open)
                if self.expects(closer) && (ends_statement || found.is(")") || found.is("]")) =>
            {
                let message = format!("expected `{closer}` after `{}`", previous.text);
                let hint = format!(
                    "the `{}` on line {} is still open",
                    open.text,
                    self.files.line_of(open.span)
                );
                Some(previous.span.after().problem(message).hint(hint))
            }
            _ => None,
        }
    }

    fn unexpected(&self, found: &Token) -> Problem {
        let (text, open) = (found.text.as_str(), self.open_brackets().pop());
        let previous = self.before.last().map_or("", |token| token.text.as_str());
        let starts_value = found.is_word() || found.kind == Kind::Number;
        let is_at_top = open.is_none() && matches!(previous, "" | ";" | "}");
        let hint = match text {
            "else" => Some(
                "an `else` must follow its `if`'s one statement or block, with no `;` after the `}`",
            ),
            "}" if open.is_none() => Some("no `{` is open here"),
            ")" if open.is_none_or(|open| !open.is("(")) => Some("no `(` is open here"),
            "*" if previous == "*" => Some("for a power, write `pow(x, y)`"),
            _ if is_at_top => Some(
                "only declarations may stand outside a function: is there a `}` too many before this?",
            ),
            _ if starts_value && self.expects("+") && self.expects(",") => {
                Some("is an operator or a `,` missing before it?")
            }
            _ if self.expects(";") => Some("is a `;` missing before it?"),
            _ => None,
        };
        let wanted = match () {
            () if self.expects("float_constant") && !self.expects(";") => "a value",
            () if self.expects("ident") && self.expected.len() <= 8 => "a name",
            () if self.expected.len() == 1 => &self.expected[0].replace('"', "`"),
            () => {
                return found
                    .span
                    .problem(format!("unexpected `{text}`"))
                    .or_hint(hint);
            }
        };
        found
            .span
            .problem(format!("expected {wanted}, and found `{text}`"))
            .or_hint(hint)
    }
}
