//! The names that a shader defines, and the files that it includes.
//!
//! In GLSL only a declaration has one word directly after another, so the types need not be known.
//! The directives are not followed: both sides of an `#if` count.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use crate::glsl::syntax::scanner::{Kind, Lexeme, scan};
use crate::glsl::syntax::words::keyword;
use crate::glsl::types::Type;
use crate::scene::assist::{Code, Import, Outline, Symbol, SymbolKind};

pub fn code(text: &str) -> Code<'_> {
    Code::new(
        text,
        scan(text).filter(Lexeme::is_code).map(|it| it.range()),
    )
}

pub fn outline(text: &str) -> Outline<'_> {
    let mut finder = Finder {
        code: code(text),
        symbols: Vec::new(),
        imports: Vec::new(),
        list_ends: HashMap::new(),
    };
    let line_ends: Vec<usize> = scan(text)
        .filter(|it| it.kind == Kind::Newline)
        .map(|it| it.start)
        .collect();
    let (mut index, mut first) = (0, 0);
    while index < finder.code.len() {
        let token = finder.code.token(index);
        // VS Code's directive is followed by an ordinary declaration.
        if token == "#" && finder.code.after(index) != "iUniform" {
            let start = finder.code.range(index).start;
            let line_end = line_ends.get(line_ends.partition_point(|&end| end < start));
            let end = line_end.map_or(finder.code.len(), |&end| finder.code.count_before(end));
            finder.directive(index..end);
            (index, first) = (end, end);
            continue;
        }
        finder.declaration(index, first);
        index += 1;
        if matches!(token, ";" | "{" | "}" | "(" | ",") {
            first = index;
        }
    }
    finder.finish()
}

struct Finder<'a> {
    code: Code<'a>,
    symbols: Vec<Symbol>,
    imports: Vec<Import>,
    /// For each bracket, this is where the last declaration directly in it ends. Until there, a
    /// name after a comma is declared too.
    list_ends: HashMap<Option<usize>, usize>,
}

impl<'a> Finder<'a> {
    fn directive(&mut self, tokens: Range<usize>) {
        let (code, name) = (&self.code, tokens.start + 2);
        if name >= tokens.end {
            return;
        }
        let line = code.span(tokens.start, tokens.end - 1);
        match code.before(name) {
            "include" => {
                let rest = code.text()[code.range(name).start..line.end].trim_end_matches(';');
                let start = code.range(name).start + 1;
                let file = rest
                    .strip_prefix(['"', '<', '\''])
                    .and_then(|it| it.strip_suffix(['"', '>', '\'']));
                self.imports.extend(file.map(|file| Import {
                    file: start..start + file.len(),
                    alias: None,
                }));
            }
            "define" if code.is_word(name) => {
                let has_list = code.text()[code.range(name).end..].starts_with('(');
                let list = name + 1..if has_list {
                    code.closer(name + 1).min(tokens.end)
                } else {
                    name
                };
                let symbol = |kind, name: usize, heading| Symbol {
                    kind,
                    name: code.range(name),
                    heading,
                    scope: line.clone(),
                    is_top_level: kind == SymbolKind::Macro,
                };
                self.symbols
                    .push(symbol(SymbolKind::Macro, name, line.clone()));
                let parameters = list.filter(|&index| code.is_word(index));
                self.symbols
                    .extend(parameters.map(|it| symbol(SymbolKind::Variable, it, code.range(it))));
            }
            _ => {}
        }
    }

    /// Adds the token `name` if it is being declared. Its declaration starts at `first`.
    fn declaration(&mut self, name: usize, first: usize) {
        let (code, level) = (&self.code, self.code.enclosing(name));
        let (before, after) = (code.before(name), code.after(name));
        let is_in_head = level.is_some_and(|bracket| code.token(bracket) == "(");
        let is_type = |word: &str| keyword(word).is_none() || matches!(word, "void" | "struct");
        let follows_type =
            name > first && (before == "]" || code.is_word(name - 1) && is_type(before));
        let goes_on = before == "," && self.list_ends.get(&level).is_some_and(|&end| name < end);
        let is_name = code.is_word(name)
            && keyword(code.token(name)).is_none()
            && Type::named(code.token(name)).is_none();
        if !is_name || !(follows_type || goes_on) || code.is_word(name + 1) {
            return;
        }
        let (end, in_struct) = (
            code.statement_end(name),
            level.is_some_and(|it| code.before(it.wrapping_sub(1)) == "struct"),
        );
        let (kind, last, scope_end) = match after {
            _ if before == "struct" => (SymbolKind::Type, name, name),
            "(" => {
                let head_end = code.closer(name + 1);
                (SymbolKind::Function, head_end, self.body_end(head_end))
            }
            _ if in_struct => (SymbolKind::Member, end, end),
            _ if is_in_head => (
                SymbolKind::Variable,
                name,
                self.body_end(code.block_end(name)),
            ),
            _ => (SymbolKind::Variable, end, code.block_end(name)),
        };
        if matches!(kind, SymbolKind::Variable | SymbolKind::Member) {
            self.list_ends.insert(level, end);
        }
        self.symbols.push(Symbol {
            kind,
            name: code.range(name),
            heading: code.span(first, last),
            scope: code.span(name, scope_end),
            is_top_level: level.is_none() || in_struct,
        });
    }

    /// Returns the last token of the body that follows the head of a function or a loop.
    fn body_end(&self, head_end: usize) -> usize {
        match self.code.after(head_end) {
            "{" => self.code.closer(head_end + 1),
            _ => self.code.statement_end(head_end),
        }
    }

    /// A prototype counts only if no function of its name has a body here.
    fn finish(self) -> Outline<'a> {
        let Self {
            code,
            mut symbols,
            imports,
            ..
        } = self;
        let name = |symbol: &Symbol| &code.text()[symbol.name.clone()];
        let is_function = |it: &Symbol| it.kind == SymbolKind::Function;
        let is_prototype =
            |it: &Symbol| is_function(it) && code.text()[it.scope.clone()].ends_with(';');
        let with_bodies = symbols
            .iter()
            .filter(|it| is_function(it) && !is_prototype(it));
        let defined: HashSet<&str> = with_bodies.map(name).collect();
        symbols.retain(|it| !(is_prototype(it) && defined.contains(name(it))));
        Outline {
            code,
            symbols,
            imports,
        }
    }
}
