//! Giving tokens to glsl-lang's parser. The positions in its tree are indices of tokens.

use std::ops::Range;

use glsl_lang::ast::{
    FileId, Node, NodeContent, StorageQualifierData, TextSize, TranslationUnit, TypeQualifier,
    TypeQualifierSpecData,
};
use glsl_lang::lexer::min::LexicalError;
use glsl_lang::lexer::{HasLexerError, Token as Terminal};
use glsl_lang::parse::{HasParser, LangParser, ParseContext};
use lalrpop_util::ParseError;
use lang_util::position::LexerPosition;
use rustc_hash::FxHashSet;

use super::errors::{SyntaxError, stray_character};
use super::files::Files;
use super::scanner::Kind;
use super::token::{Number, Token};
use super::words::{LATE_QUALIFIERS, keyword, symbol};
use crate::glsl::limits::MAX_NESTING;
use crate::glsl::problem::{Result, Span};
use crate::glsl::types::Type;

pub struct SyntaxTree {
    pub unit: TranslationUnit,
    pub tokens: Vec<Token>,
}

impl SyntaxTree {
    /// The indices of a node's tokens.
    pub fn indices<T: NodeContent>(&self, node: &Node<T>) -> Range<usize> {
        let range = node.span.map(|span| span.range()).unwrap_or_default();
        range.start().into()..range.end().into()
    }

    pub fn span<T: NodeContent>(&self, node: &Node<T>) -> Span {
        match self.tokens.get(self.indices(node)).unwrap_or_default() {
            [] => Span::default(),
            [only] => only.span,
            [first, .., last] => first.span.to(last.span),
        }
    }
}

pub fn parse(tokens: Vec<Token>, files: &Files) -> Result<SyntaxTree> {
    let terminals = terminals(&tokens)?;
    let parser = <TranslationUnit as HasParser>::Parser::new();
    let parsed = LangParser::parse(
        &parser,
        ParseContext::new(),
        &mut Terminals(terminals.iter()),
    );
    let (index, expected) = match parsed {
        Ok(unit) => return Ok(SyntaxTree { unit, tokens }),
        Err(ParseError::UnrecognizedToken { token, expected }) => (token.0.offset.into(), expected),
        Err(_) => (tokens.len(), Vec::new()),
    };
    let error = SyntaxError {
        files,
        before: &tokens[..index],
        after: &tokens[index..],
        expected: &expected,
    };
    Err(error.explain())
}

/// Each terminal comes with its token's index.
fn terminals(tokens: &[Token]) -> Result<Vec<(usize, Terminal)>> {
    let mut terminals: Vec<(usize, Terminal)> = Vec::with_capacity(tokens.len());
    let (mut structs, mut brackets, mut braces) = (FxHashSet::default(), 0, 0);
    for (index, token) in tokens.iter().enumerate() {
        let (text, next) = (token.text.as_str(), tokens.get(index + 1));
        let previous = terminals.last().map(|(_, terminal)| terminal);
        let next_is = |text: &str| next.is_some_and(|next| next.is(text));
        let precedes_word = next.is_some_and(Token::is_word);
        brackets += i32::from(matches!(text, "(" | "[")) - i32::from(matches!(text, ")" | "]"));
        braces += i32::from(text == "{") - i32::from(text == "}");
        if brackets + braces > MAX_NESTING as i32 {
            let message = format!("brackets are nested past the limit of {MAX_NESTING} levels");
            return Err(token.span.problem(message));
        }
        // The grammar must know a type from a name, and a variable may be named like a struct.
        let names_struct = || {
            let is_parameter = braces == 0 && (next_is(",") || next_is(")"));
            let is_name = matches!(previous, Some(Terminal::Dot | Terminal::TypeName(_)));
            !is_name && (precedes_word || next_is("(") || next_is("[") || is_parameter)
        };
        let terminal = match token.kind {
            Kind::Number => match token.number()? {
                Number::Int(number) => Terminal::IntConstant(number),
                Number::Uint(number) => Terminal::UIntConstant(number),
                Number::Float(number) => Terminal::FloatConstant(number as f32),
            },
            Kind::Word
                if text == "invariant"
                    && precedes_word
                    && tokens.get(index + 2).is_some_and(|it| it.is(";")) =>
            {
                Terminal::Invariant
            }
            Kind::Word if precedes_word && LATE_QUALIFIERS.contains(&text) => continue,
            Kind::Word => match keyword(text).filter(|_| text != "layout" || next_is("(")) {
                Some(keyword) => keyword,
                None if Type::named(text).is_some() => Terminal::TypeName(text.into()),
                None if previous == Some(&Terminal::Struct) => {
                    structs.insert(text);
                    Terminal::Identifier(text.into())
                }
                None if structs.contains(text) && names_struct() => Terminal::TypeName(text.into()),
                None => Terminal::Identifier(text.into()),
            },
            _ => symbol(text).ok_or_else(|| stray_character(token))?,
        };
        terminals.push((index, terminal));
    }
    Ok(terminals)
}

struct Terminals<'a>(std::slice::Iter<'a, (usize, Terminal)>);

impl HasLexerError for Terminals<'_> {
    type Error = LexicalError;
}

impl Iterator for Terminals<'_> {
    type Item = std::result::Result<(LexerPosition, Terminal, LexerPosition), LexicalError>;

    fn next(&mut self) -> Option<Self::Item> {
        let (index, terminal) = self.0.next()?;
        let position =
            |index: usize| LexerPosition::new(FileId::new(0), TextSize::from(index as u32));
        Some(Ok((
            position(*index),
            terminal.clone(),
            position(index + 1),
        )))
    }
}

pub fn has_storage(qualifier: Option<&TypeQualifier>, wanted: &StorageQualifierData) -> bool {
    let mut all = qualifier.into_iter().flat_map(|it| &it.qualifiers);
    all.any(|it| matches!(&it.content, TypeQualifierSpecData::Storage(it) if it.content == *wanted))
}
