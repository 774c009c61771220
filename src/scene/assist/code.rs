//! A text's tokens without its comments, and how their brackets nest.

use std::ops::Range;

use crate::text::is_word_part;

/// Tokens are known by their indices. An index past the last is an empty token at the text's end,
/// which is where a bracket that is never closed ends.
pub struct Code<'a> {
    text: &'a str,
    tokens: Vec<Token>,
}

struct Token {
    range: Range<usize>,
    /// This is the innermost bracket that is open around it. A bracket is not inside itself.
    enclosing: Option<usize>,
    /// For an opening bracket, this is the token that closes it.
    closer: usize,
    statement_end: usize,
}

/// A call whose arguments the cursor is in.
pub struct OpenCall {
    pub name: usize,
    /// This counts the arguments in the brackets before the cursor's.
    pub argument: usize,
    /// This is the first token of the cursor's argument.
    pub argument_start: usize,
}

impl<'a> Code<'a> {
    pub fn new(text: &'a str, ranges: impl Iterator<Item = Range<usize>>) -> Self {
        let token = |range| Token {
            range,
            enclosing: None,
            closer: usize::MAX,
            statement_end: usize::MAX,
        };
        let tokens = ranges.map(token).collect();
        let mut code = Self { text, tokens };
        code.match_brackets();
        code.find_statement_ends();
        code
    }

    /// A half-typed call must not swallow the rest of the text, so `;` and `}` close it too.
    fn match_brackets(&mut self) {
        let mut open: Vec<usize> = Vec::new();
        for index in 0..self.len() {
            let token = self.token(index);
            while matches!(token, ")" | "]" | "}" | ";")
                && let Some(&bracket) = open.last()
            {
                let is_block = self.token(bracket) == "{";
                let is_head_of_loop = token == ";" && self.before(bracket) == "for";
                if is_block && token != "}" || is_head_of_loop {
                    break;
                }
                self.tokens[bracket].closer = index;
                open.pop();
                if is_block || matches!(token, ")" | "]") {
                    break;
                }
            }
            self.tokens[index].enclosing = open.last().copied();
            open.extend(matches!(token, "(" | "[" | "{").then_some(index));
        }
    }

    fn find_statement_ends(&mut self) {
        // This has the next `;` directly inside each bracket, and in its last place the top level's.
        let mut next: Vec<Option<usize>> = vec![None; self.len() + 1];
        for index in (0..self.len()).rev() {
            let level = self.enclosing(index).unwrap_or(self.len());
            if self.token(index) == ";" {
                next[level] = Some(index);
            }
            self.tokens[index].statement_end = next[level].unwrap_or(self.block_end(index));
        }
    }

    pub fn text(&self) -> &'a str {
        self.text
    }

    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    pub fn range(&self, index: usize) -> Range<usize> {
        let end = self.text.len()..self.text.len();
        self.tokens
            .get(index)
            .map_or(end, |token| token.range.clone())
    }

    /// Returns the bytes from one token to another, with both.
    pub fn span(&self, first: usize, last: usize) -> Range<usize> {
        self.range(first).start..self.range(last).end
    }

    pub fn token(&self, index: usize) -> &'a str {
        &self.text[self.range(index)]
    }

    pub fn before(&self, index: usize) -> &'a str {
        self.token(index.wrapping_sub(1))
    }

    pub fn after(&self, index: usize) -> &'a str {
        self.token(index.saturating_add(1))
    }

    pub fn is_word(&self, index: usize) -> bool {
        let starts_word = |c: char| is_word_part(c) && !c.is_ascii_digit();
        self.token(index).starts_with(starts_word)
    }

    pub fn enclosing(&self, index: usize) -> Option<usize> {
        self.tokens.get(index)?.enclosing
    }

    pub fn closer(&self, bracket: usize) -> usize {
        self.tokens
            .get(bracket)
            .map_or(usize::MAX, |it| it.closer)
            .min(self.len())
    }

    /// Returns the token that closes the brackets around this one.
    pub fn block_end(&self, index: usize) -> usize {
        self.enclosing(index)
            .map_or(self.len(), |bracket| self.closer(bracket))
    }

    /// Returns the next `;` in the same brackets, or else their end.
    pub fn statement_end(&self, index: usize) -> usize {
        self.tokens
            .get(index)
            .map_or(self.len(), |it| it.statement_end)
    }

    /// Counts the tokens that start before an offset.
    pub fn count_before(&self, offset: usize) -> usize {
        self.tokens.partition_point(|it| it.range.start < offset)
    }

    /// Returns the word that holds the cursor or ends at it.
    pub fn word_at(&self, cursor: usize) -> Option<usize> {
        let last = self.count_before(cursor + 1);
        let mut near = last.saturating_sub(2)..last;
        near.rfind(|&index| self.is_word(index) && cursor <= self.range(index).end)
    }

    /// Yields the calls that are open at the cursor, innermost first. There may be any number, and
    /// each takes a while to find, so a caller should take only a few.
    pub fn calls_at(&self, cursor: usize) -> impl Iterator<Item = OpenCall> {
        let count = self.count_before(cursor);
        let innermost = count
            .checked_sub(1)
            .and_then(|last| match self.token(last) {
                "(" | "[" | "{" => Some(last),
                _ => self.enclosing(last),
            });
        let brackets = std::iter::successors(innermost, |&bracket| self.enclosing(bracket));
        let is_call = |&it: &usize| self.token(it) == "(" && self.is_word(it.wrapping_sub(1));
        brackets.filter(is_call).map(move |bracket| {
            let is_comma =
                |&it: &usize| self.token(it) == "," && self.enclosing(it) == Some(bracket);
            let commas: Vec<usize> = (bracket..count).filter(is_comma).collect();
            OpenCall {
                name: bracket - 1,
                argument: commas.len(),
                argument_start: commas.last().unwrap_or(&bracket) + 1,
            }
        })
    }
}
