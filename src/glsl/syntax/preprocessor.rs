//! Following a shader's directives, line by line.

use glsl_lang::ast::SmolStr;
use rustc_hash::{FxHashMap, FxHashSet};

use super::conditions;
use super::files::Files;
use super::macros::{Macro, Macros};
use super::scanner::{Kind, scan};
use super::token::Token;
use crate::glsl::limits::{MAX_INCLUDE_DEPTH, MAX_TOKENS};
use crate::glsl::problem::{Problem, Result, Span};

#[rustfmt::skip]
const DIRECTIVES: [&str; 16] = [
    "define", "undef", "if", "ifdef", "ifndef", "elif", "else", "endif", "include", "error", "version",
    "extension", "pragma", "line", "iUniform", "iChannel0",
];

const PREDEFINED: [(&str, &str); 5] = [
    ("GL_ES", "1"),
    ("GL_FRAGMENT_PRECISION_HIGH", "1"),
    ("GL_OES_standard_derivatives", "1"),
    ("HW_PERFORMANCE", "0"),
    ("__FILE__", "0"),
];

/// The literals that the user has adjusted, and the one token to read in the place of each.
pub type Replacements = Vec<(Span, String)>;

/// A macro without parameters, which may be one of the scene's parameters.
pub struct Define {
    pub name: Token,
    pub body: Vec<Token>,
    pub is_top_level: bool,
}

#[derive(Default)]
pub struct Preprocessed {
    pub tokens: Vec<Token>,
    pub defines: Vec<Define>,
    /// What follows the declaration in each `#iUniform`, by the uniform's name.
    pub ranges: FxHashMap<SmolStr, Vec<Token>>,
    /// Each `#iChannel` directive, without its `#`.
    pub channels: Vec<Vec<Token>>,
    /// The files' names in `#pragma passes`.
    pub pass_order: Vec<Token>,
    pub warnings: Vec<Problem>,
}

/// Reads the `roots` as one text. `defines` are those of the command line, which the shader's own cannot replace.
pub fn preprocess(
    files: &mut Files,
    roots: &[u32],
    defines: &[(String, String)],
    replacements: &Replacements,
) -> Result<Preprocessed> {
    let texts = || roots.iter().map(|&root| files.text(root));
    let has_main = || texts().flat_map(scan).any(|lexeme| lexeme.text == "main");
    let is_shadertoy = texts().any(|text| text.contains("mainImage")) && !has_main();
    files.forget_macros();
    let mut preprocessor = Preprocessor {
        files,
        defines,
        replacements,
        macros: Macros::default(),
        included: FxHashSet::from_iter(roots.iter().copied()),
        pending: Vec::new(),
        open_braces: 0,
        out: Preprocessed::default(),
    };
    preprocessor.predefine("__VERSION__", if is_shadertoy { "300" } else { "100" });
    let given = defines.iter().map(|(name, value)| (&name[..], &value[..]));
    for (name, value) in PREDEFINED.into_iter().chain(given) {
        preprocessor.predefine(name, value);
    }
    for &root in roots {
        preprocessor.read(root, 0)?;
    }
    preprocessor.flush()?;
    Ok(preprocessor.out)
}

/// An `#if` that has not met its `#endif`.
struct Conditional {
    span: Span,
    is_active: bool,
    /// Whether no later branch may be taken.
    is_decided: bool,
    has_else: bool,
}

struct Preprocessor<'a> {
    files: &'a mut Files,
    defines: &'a [(String, String)],
    replacements: &'a Replacements,
    macros: Macros,
    included: FxHashSet<u32>,
    /// The code since the macros last changed. A macro's arguments may go on over several lines.
    pending: Vec<Token>,
    open_braces: isize,
    out: Preprocessed,
}

impl Preprocessor<'_> {
    fn predefine(&mut self, name: &str, value: &str) {
        let code = scan(value).filter(|lexeme| lexeme.is_code());
        let body = code.map(|lexeme| Token::new(lexeme.kind, lexeme.text, Span::default()));
        self.macros
            .define(name.into(), Macro::plain(body.collect()));
    }

    fn read(&mut self, file: u32, depth: usize) -> Result<()> {
        let mut open: Vec<Conditional> = Vec::new();
        for line in self
            .tokens_of(file)?
            .split(|token| token.kind == Kind::Newline)
        {
            let is_active = open.last().is_none_or(|innermost| innermost.is_active);
            match line {
                [hash] if hash.is("#") => {}
                [hash, name, rest @ ..] if hash.is("#") => {
                    let was_conditional = self.conditional(name, rest, &mut open, is_active)?;
                    if is_active && !was_conditional {
                        self.directive(name, rest, depth)?;
                    }
                }
                _ if is_active => self.pending.extend_from_slice(line),
                _ => {}
            }
        }
        match open.last() {
            Some(unclosed) => Err(unclosed.span.problem("this `#if` has no `#endif`")),
            None => Ok(()),
        }
    }

    fn tokens_of(&mut self, file: u32) -> Result<Vec<Token>> {
        let mut tokens: Vec<Token> = Vec::new();
        for lexeme in scan(self.files.text(file)) {
            let token = Token::of(lexeme, file);
            self.macros.count(1 + lexeme.text.len() / 256, token.span)?;
            let mut replacements = self.replacements.iter();
            match replacements.find(|(span, _)| span.contains(token.span)) {
                Some((span, text)) if span.start == token.span.start => {
                    let kind = if token.is_word() {
                        Kind::Word
                    } else {
                        Kind::Number
                    };
                    tokens.push(Token::new(kind, text, *span));
                }
                Some(_) => {}
                None if lexeme.is_unclosed_comment() => {
                    let problem = token.span.problem("this `/*` comment is never closed");
                    self.out.warnings.push(problem.hint("close it with `*/`"));
                }
                None if lexeme.kind == Kind::Comment => {}
                None => tokens.push(token),
            }
        }
        Ok(tokens)
    }

    fn flush(&mut self) -> Result<()> {
        let code = std::mem::take(&mut self.pending);
        for token in self.macros.expand(code, self.files)? {
            if self.out.tokens.len() == MAX_TOKENS {
                let message =
                    "the shader passed the limit of 250,000 tokens, with its macros expanded";
                return Err(token.span.problem(message));
            }
            self.open_braces += isize::from(token.is("{")) - isize::from(token.is("}"));
            self.out.tokens.push(token);
        }
        Ok(())
    }

    /// Returns false if the directive is not one of `#if`'s family.
    fn conditional(
        &mut self,
        name: &Token,
        rest: &[Token],
        open: &mut Vec<Conditional>,
        is_active: bool,
    ) -> Result<bool> {
        let misplaced = |why: &str| name.span.problem(format!("this `#{}` {why}", name.text));
        match name.text.as_str() {
            "if" | "ifdef" | "ifndef" => {
                let holds = is_active && self.holds(name, rest)?;
                open.push(Conditional {
                    span: name.span,
                    is_active: holds,
                    is_decided: holds || !is_active,
                    has_else: false,
                });
            }
            "elif" | "else" => {
                let innermost = open.last_mut().ok_or_else(|| misplaced("has no `#if`"))?;
                if std::mem::replace(&mut innermost.has_else, name.is("else")) {
                    return Err(misplaced("comes after an `#else`"));
                }
                innermost.is_active =
                    !innermost.is_decided && (name.is("else") || self.holds(name, rest)?);
                innermost.is_decided |= innermost.is_active;
            }
            "endif" => _ = open.pop().ok_or_else(|| misplaced("has no `#if`"))?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn holds(&mut self, directive: &Token, mut rest: &[Token]) -> Result<bool> {
        if directive.is("ifdef") || directive.is("ifndef") {
            let is_defined = self.macros.is_defined(&macro_name(directive, rest)?.text);
            return Ok(is_defined == directive.is("ifdef"));
        }
        let mut tokens = Vec::new();
        while let Some(token) = rest.split_off_first() {
            let (name, len) = match rest {
                _ if !token.is("defined") => {
                    tokens.push(token.clone());
                    continue;
                }
                [open, name, close, ..] if open.is("(") && close.is(")") => (name, 3),
                [name, ..] if name.is_word() => (name, 1),
                _ => return Err(token.span.problem("`defined` needs the name of a macro")),
            };
            let truth = if self.macros.is_defined(&name.text) {
                "1"
            } else {
                "0"
            };
            tokens.push(Token::new(Kind::Number, truth, token.span));
            rest = &rest[len..];
        }
        conditions::evaluate(&self.macros.expand(tokens, self.files)?, directive.span)
    }

    fn directive(&mut self, name: &Token, rest: &[Token], depth: usize) -> Result<()> {
        let whole = rest.first().zip(rest.last());
        let whole = whole.map_or(name.span.after(), |(first, last)| first.span.to(last.span));
        match name.text.as_str() {
            "define" => self.define(macro_name(name, rest)?, &rest[1..])?,
            "undef" => {
                self.flush()?;
                self.macros.undefine(&macro_name(name, rest)?.text);
            }
            "include" => self.include(whole, depth)?,
            "error" => {
                return Err(name
                    .span
                    .problem(format!("#error {}", self.files.text_at(whole))));
            }
            "version" => self.predefine("__VERSION__", rest.first().map_or("100", |it| &it.text)),
            "iUniform" => self.ranged_uniform(name, rest),
            "pragma" if rest.first().is_some_and(|it| it.is("passes")) => {
                self.out.pass_order.extend_from_slice(&rest[1..]);
            }
            "line" => {
                if let Some(next) = rest.first().and_then(|it| it.text.parse().ok()) {
                    self.flush()?;
                    self.macros.renumber(name.span, next, self.files)?;
                }
            }
            "extension" | "pragma" | "StrictCompatibility" => {}
            "iKeyboard" => {
                let message = "`#iKeyboard` is ignored, as a shader gets no keys";
                self.out.warnings.push(name.span.problem(message));
            }
            other if other.starts_with("iChannel") => {
                self.files
                    .require_unsealed(&format!("follow `#{other}`"), name.span)?;
                self.out
                    .channels
                    .push([std::slice::from_ref(name), rest].concat());
            }
            other => {
                let problem = name.span.problem(format!("unknown directive `#{other}`"));
                return Err(problem.suggest(other, DIRECTIVES));
            }
        }
        Ok(())
    }

    fn define(&mut self, name: &Token, rest: &[Token]) -> Result<()> {
        if self.defines.iter().any(|(given, _)| name.is(given)) {
            return Ok(());
        }
        self.flush()?;
        let definition = Macro::parse(name, rest)?;
        if definition.parameters.is_none() {
            self.out.defines.push(Define {
                name: name.clone(),
                body: rest.into(),
                is_top_level: self.open_braces == 0,
            });
        }
        self.files.note_macro(&name.text, name.span);
        self.macros.define(name.text.clone(), definition);
        Ok(())
    }

    fn include(&mut self, span: Span, depth: usize) -> Result<()> {
        let text = self.files.text_at(span).trim_end_matches(';');
        let mut quotes = [['"', '"'], ['<', '>'], ['\'', '\'']].into_iter();
        let name = quotes.find_map(|[open, close]| text.strip_prefix(open)?.strip_suffix(close));
        let Some(name) = name.map(String::from) else {
            let problem = span.problem("`#include` needs a file's name in quotes");
            return Err(problem.hint("write `#include \"noise.glsl\"`"));
        };
        if depth == MAX_INCLUDE_DEPTH {
            let message =
                format!("the shader passed the limit of {MAX_INCLUDE_DEPTH} nested includes");
            return Err(span.problem(message));
        }
        let file = self.files.include(&name, span)?;
        if self.included.insert(file) {
            self.read(file, depth + 1)?;
        }
        Ok(())
    }

    /// `#iUniform float k = 1.0 in { 0.0, 5.0 } step 0.1` is a uniform, with a range for its row.
    fn ranged_uniform(&mut self, directive: &Token, rest: &[Token]) {
        let ends = |token: &Token| token.is("in") || token.is("step");
        let len = rest
            .iter()
            .skip(2)
            .position(ends)
            .map_or(rest.len(), |at| at + 2);
        let (declaration, range) = rest.split_at(len);
        if let Some(name) = declaration.get(1) {
            self.out.ranges.insert(name.text.clone(), range.into());
        }
        self.pending
            .push(Token::new(Kind::Word, "uniform", directive.span));
        self.pending
            .extend(declaration.iter().map(|token| match token.is("color3") {
                true => Token::new(Kind::Word, "vec3", token.span),
                false => token.clone(),
            }));
        let end = declaration.last().unwrap_or(directive).span.after();
        self.pending.push(Token::new(Kind::Symbol, ";", end));
    }
}

fn macro_name<'a>(directive: &Token, rest: &'a [Token]) -> Result<&'a Token> {
    let missing = || {
        directive
            .span
            .problem(format!("`#{}` needs the name of a macro", directive.text))
    };
    rest.first()
        .filter(|name| name.is_word())
        .ok_or_else(missing)
}
