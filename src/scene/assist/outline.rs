//! The names that a text defines and the files that it brings in, and which name a use refers to.

use std::ops::Range;

use super::Code;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Function,
    Variable,
    Macro,
    Type,
    Member,
    Module,
}

/// Positions are byte offsets.
#[derive(Clone, Debug)]
pub struct Symbol {
    pub kind: SymbolKind,
    pub name: Range<usize>,
    /// This part of the definition describes it, such as a function's head.
    pub heading: Range<usize>,
    /// Where a variable can be used. For a function, this is its body.
    pub scope: Range<usize>,
    /// Whether another file can use it.
    pub is_top_level: bool,
}

#[derive(Clone, Debug)]
pub struct Import {
    /// This is the file's name, without its quotes.
    pub file: Range<usize>,
    /// The file's names are reached through this one. Without it, they are used as they are.
    pub alias: Option<Range<usize>>,
}

/// How a name is used, which tells what it can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    Call,
    Member,
    /// The key of a map, which may be an option.
    Key,
    Module,
    Value,
}

impl Usage {
    pub fn of(code: &Code, word: usize) -> Self {
        match (code.before(word), code.after(word)) {
            (_, "(") => Self::Call,
            (_, "::") => Self::Module,
            (".", _) => Self::Member,
            ("{" | ",", ":") => Self::Key,
            _ => Self::Value,
        }
    }

    pub fn allows(self, kind: SymbolKind) -> bool {
        use SymbolKind::*;
        match self {
            Self::Call => matches!(kind, Function | Macro | Type),
            Self::Member => kind == Member,
            Self::Key => false,
            Self::Module => kind == Module,
            Self::Value => !matches!(kind, Member | Module),
        }
    }
}

pub struct Outline<'a> {
    pub code: Code<'a>,
    /// These are in the order of the text.
    pub symbols: Vec<Symbol>,
    pub imports: Vec<Import>,
}

impl<'a> Outline<'a> {
    pub fn name_of(&self, symbol: &Symbol) -> &'a str {
        &self.code.text()[symbol.name.clone()]
    }

    /// Returns the symbols that can be used at an offset. One that hides another comes before it.
    pub fn visible_at(&self, offset: usize) -> Vec<&Symbol> {
        let holds = |it: &Symbol| (it.scope.start..=it.scope.end).contains(&offset);
        let is_variable = |it: &Symbol| it.kind == SymbolKind::Variable;
        // A function runs after the lines below it, and so it sees their variables too.
        let is_in_function =
            (self.symbols.iter()).any(|it| it.kind == SymbolKind::Function && holds(it));
        let in_scope = self
            .symbols
            .iter()
            .rev()
            .filter(|it| is_variable(it) && holds(it));
        let others = self.symbols.iter().filter(|it| match is_variable(it) {
            true => is_in_function && it.is_top_level && !holds(it),
            false => true,
        });
        in_scope.chain(others).collect()
    }

    /// Returns the file that is imported as `alias`.
    pub fn import_named(&self, alias: &str) -> Option<&Import> {
        let is_it = |it: &&Import| {
            it.alias
                .clone()
                .is_some_and(|at| self.code.text()[at] == *alias)
        };
        self.imports.iter().rfind(is_it)
    }
}
