//! Defining and expanding macros, by C's rules.

use std::rc::Rc;

use glsl_lang::ast::SmolStr;
use rustc_hash::{FxHashMap, FxHashSet};

use super::files::Files;
use super::scanner::{Kind, scan};
use super::token::Token;
use crate::glsl::limits::{MAX_NESTING, MAX_TOKENS_READ};
use crate::glsl::problem::{Result, Span};

/// Pasting a token to itself doubles its length, so the length has a limit of its own.
const MAX_PASTED_BYTES: usize = 1024;

pub struct Macro {
    /// Only a macro that is used like a function has these.
    pub parameters: Option<Vec<SmolStr>>,
    pub body: Vec<Token>,
}

impl Macro {
    /// Reads what follows the name in a `#define`.
    pub fn parse(name: &Token, rest: &[Token]) -> Result<Self> {
        let touches = |token: &&Token| token.is("(") && token.span.start == name.span.end;
        let Some(open) = rest.first().filter(touches) else {
            return Ok(Self::plain(rest.into()));
        };
        let close = rest.iter().position(|token| token.is(")"));
        let close = close.ok_or_else(|| open.span.problem("this `(` is never closed"))?;
        let list = rest[1..close].split(|token| token.is(","));
        let parameters = list.filter(|_| close > 1).map(|parameter| match parameter {
            [word] if word.is_word() => Ok(word.text.clone()),
            _ => Err(open.span.problem("a macro's parameters are names with commas between them")
                .hint("they have no types; if the bracket starts the macro's value, put a space before it")),
        });
        Ok(Self {
            parameters: Some(parameters.collect::<Result<_>>()?),
            body: rest[close + 1..].into(),
        })
    }

    pub fn plain(body: Vec<Token>) -> Self {
        let parameters = None;
        Self { parameters, body }
    }
}

/// What is left to read, with the next item last.
enum Item {
    Token(Token),
    /// The expansion of this macro ends here, so it may be used again.
    End(SmolStr),
}

#[derive(Default)]
pub struct Macros {
    defined: FxHashMap<SmolStr, Rc<Macro>>,
    expanding: FxHashSet<SmolStr>,
    tokens_read: usize,
    /// The file, the offset and the line of the last `__LINE__`. Counting goes on from there.
    last_line: (u32, u32, usize),
    /// What the last `#line` of each file adds to its lines.
    line_offsets: FxHashMap<u32, i64>,
}

impl Macros {
    pub fn define(&mut self, name: SmolStr, definition: Macro) {
        self.defined.insert(name, Rc::new(definition));
    }

    pub fn undefine(&mut self, name: &str) {
        self.defined.remove(name);
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.defined.contains_key(name) || name == "__LINE__"
    }

    /// Counts tokens against the limit.
    pub fn count(&mut self, tokens: usize, span: Span) -> Result<()> {
        self.tokens_read += tokens;
        if self.tokens_read > MAX_TOKENS_READ {
            let message = "the shader's files and macros passed the limit of 1.5 million tokens";
            return Err(span
                .problem(message)
                .hint("do its macros multiply each other?"));
        }
        Ok(())
    }

    pub fn expand(&mut self, tokens: Vec<Token>, files: &Files) -> Result<Vec<Token>> {
        self.expand_at(tokens, files, 0)
    }

    fn expand_at(&mut self, tokens: Vec<Token>, files: &Files, depth: usize) -> Result<Vec<Token>> {
        let mut input: Vec<Item> = tokens.into_iter().rev().map(Item::Token).collect();
        let mut output = Vec::new();
        while let Some(mut name) = self.next(&mut input) {
            if name.is("__LINE__") {
                let offset = self.line_offsets.get(&name.span.file).copied();
                let line = self.line_of(name.span, files)? + offset.unwrap_or(0);
                name = Token::new(Kind::Number, &line.to_string(), name.span);
            }
            let found = self.defined.get(&name.text).filter(|_| name.is_expandable);
            let is_used = |it: &&Rc<Macro>| it.parameters.is_none() || opens_call(&input);
            let Some(definition) = found.filter(is_used).cloned() else {
                output.push(name);
                continue;
            };
            if depth > MAX_NESTING {
                let message = format!("macros are nested past the limit of {MAX_NESTING} levels");
                return Err(name.span.problem(message));
            }
            let arguments = match &definition.parameters {
                Some(parameters) => self.arguments(&name, parameters.len(), &mut input)?,
                None => Vec::new(),
            };
            let body = self.substitute(&name, &definition, &arguments, files, depth)?;
            self.expanding.insert(name.text.clone());
            input.push(Item::End(name.text));
            input.extend(body.into_iter().rev().map(Item::Token));
        }
        Ok(output)
    }

    fn next(&mut self, input: &mut Vec<Item>) -> Option<Token> {
        loop {
            match input.pop()? {
                Item::End(name) => _ = self.expanding.remove(&name),
                Item::Token(mut token) => {
                    token.is_expandable &= !self.expanding.contains(&token.text);
                    return Some(token);
                }
            }
        }
    }

    /// Gives the line after the one at `span` this number, as `__LINE__` sees it.
    pub fn renumber(&mut self, span: Span, next: u32, files: &Files) -> Result<()> {
        let offset = i64::from(next) - 1 - self.line_of(span, files)?;
        self.line_offsets.insert(span.file, offset);
        Ok(())
    }

    fn line_of(&mut self, span: Span, files: &Files) -> Result<i64> {
        let (start, line) = match self.last_line {
            (file, start, line) if file == span.file && start <= span.start => (start, line),
            _ => (0, 0),
        };
        let between = files.text_at(Span {
            start,
            end: span.start,
            ..span
        });
        self.count(between.len() / 64, span)?;
        self.last_line = (span.file, span.start, line + between.matches('\n').count());
        Ok(self.last_line.2 as i64 + 1)
    }

    /// Takes the bracketed arguments that `input` starts with.
    fn arguments(
        &mut self,
        name: &Token,
        count: usize,
        input: &mut Vec<Item>,
    ) -> Result<Vec<Vec<Token>>> {
        self.next(input);
        let (mut arguments, mut current, mut depth) = (Vec::new(), Vec::new(), 0);
        loop {
            let unclosed = || {
                name.span
                    .problem("the `(` after this macro is never closed")
            };
            let token = self.next(input).ok_or_else(unclosed)?;
            self.count(1, name.span)?;
            match (token.text.as_str(), depth) {
                (")", 0) => break,
                (",", 0) => arguments.push(std::mem::take(&mut current)),
                (text, _) => {
                    depth += i32::from(text == "(") - i32::from(text == ")");
                    current.push(token);
                }
            }
        }
        if count > 0 || !current.is_empty() || !arguments.is_empty() {
            arguments.push(current);
        }
        if arguments.len() != count {
            let (name, span, given) = (&name.text, name.span, arguments.len());
            return Err(span.problem(format!(
                "`{name}` takes {count} arguments, and is given {given}"
            )));
        }
        Ok(arguments)
    }

    /// The macro's body, with its arguments in place and its `##` carried out.
    fn substitute(
        &mut self,
        name: &Token,
        Macro { parameters, body }: &Macro,
        arguments: &[Vec<Token>],
        files: &Files,
        depth: usize,
    ) -> Result<Vec<Token>> {
        let mut expanded: Vec<Option<Vec<Token>>> = vec![None; arguments.len()];
        let (mut result, mut left_len) = (Vec::new(), 0);
        let pastes_at = |index: usize| body.get(index).is_some_and(|token| token.is("##"));
        for (index, token) in body.iter().enumerate().filter(|(_, it)| !it.is("##")) {
            let (is_right, is_left) = (pastes_at(index.wrapping_sub(1)), pastes_at(index + 1));
            let own = [Token {
                span: name.span,
                ..token.clone()
            }];
            let parameter = parameters.iter().flatten().position(|it| *it == token.text);
            let tokens: &[Token] = match parameter {
                None => &own,
                Some(number) if is_left || is_right => &arguments[number],
                Some(number) => match &mut expanded[number] {
                    Some(known) => known,
                    empty => {
                        empty.insert(self.expand_at(arguments[number].clone(), files, depth + 1)?)
                    }
                },
            };
            self.count(1 + tokens.len() + arguments.len() / 16, name.span)?;
            let seam = result.len();
            result.extend_from_slice(tokens);
            if is_right && left_len > 0 && !tokens.is_empty() {
                let right = result.remove(seam);
                result[seam - 1] = paste(&result[seam - 1], &right, name.span)?;
            }
            left_len = tokens.len() + if is_right { left_len } else { 0 };
        }
        Ok(result)
    }
}

fn opens_call(input: &[Item]) -> bool {
    let next = input.iter().rev().find_map(|item| match item {
        Item::Token(token) => Some(token),
        Item::End(_) => None,
    });
    next.is_some_and(|token| token.is("("))
}

fn paste(left: &Token, right: &Token, span: Span) -> Result<Token> {
    let text = format!("{}{}", left.text, right.text);
    match scan(&text).next() {
        Some(it) if it.is_code() && it.text == text && text.len() <= MAX_PASTED_BYTES => {
            Ok(Token::new(it.kind, &text, span))
        }
        _ => Err(span.problem(format!("`##` cannot make one token of `{text}`"))),
    }
}
