//! Finds what a name refers to, in its own file and in those that it imports or includes.

use std::collections::HashSet;
use std::path::PathBuf;

use lsp_types::Location;

use super::workspace::{File, Workspace};
use crate::document::identity;
use crate::scene::assist::{Help, Outline, Symbol, SymbolKind, Usage};

/// A library may include hundreds of files, and each is read for each request.
const MAX_FILES: usize = 256;
/// A name has at most this many definitions, which are its overloads.
const MAX_DEFINITIONS: usize = 32;

#[derive(Clone)]
pub struct Definition {
    pub file: File,
    pub symbol: Symbol,
}

impl Definition {
    pub fn name(&self) -> &str {
        &self.file.text[self.symbol.name.clone()]
    }
}

pub enum Meaning {
    /// There is at least one.
    Own(Vec<Definition>),
    BuiltIn(Help),
}

/// The place that a request is about.
pub struct Cursor<'a> {
    pub workspace: &'a Workspace,
    pub file: &'a File,
    pub outline: Outline<'a>,
    pub offset: usize,
    /// These open files import or include this one, and an included file can use their names.
    pub importers: Vec<File>,
}

impl Cursor<'_> {
    /// `word` is a token.
    pub fn meaning_of(&self, word: usize) -> Option<Meaning> {
        let code = &self.outline.code;
        let (name, range, usage) = (code.token(word), code.range(word), Usage::of(code, word));
        if let Some(symbol) = self.outline.symbols.iter().find(|it| it.name == range) {
            return Some(Meaning::Own(vec![self.own(symbol)]));
        }
        let mut found = self.definitions_for(word, range.start, |it, kind| {
            it == name && usage.allows(kind)
        });
        let is_function = |it: &Definition| it.symbol.kind == SymbolKind::Function;
        match found.first().map(is_function) {
            Some(true) => found.retain(is_function),
            Some(false) => found.truncate(1),
            None if usage == Usage::Member || code.before(word) == "::" => return None,
            None => {
                let before = &self.file.text[..range.start];
                return (self.file.language.describe)(before, name).map(Meaning::BuiltIn);
            }
        }
        found.truncate(MAX_DEFINITIONS);
        Some(Meaning::Own(found))
    }

    /// Returns the wanted definitions that the token `word` at `offset` could name, nearest first.
    pub fn definitions_for(
        &self,
        word: usize,
        offset: usize,
        is_wanted: impl Fn(&str, SymbolKind) -> bool,
    ) -> Vec<Definition> {
        let code = &self.outline.code;
        if code.before(word) == "::" {
            let import = self.outline.import_named(code.before(word - 1));
            let module = import.map(|it| self.workspace.locate(self.file, it));
            return self.top_level_definitions(Vec::from_iter(module), &is_wanted);
        }
        let mut own = self.outline.visible_at(offset);
        own.retain(|it| is_wanted(self.outline.name_of(it), it.kind));
        let mut found: Vec<Definition> = own.into_iter().map(|it| self.own(it)).collect();
        // An included file shares its names with the one that includes it.
        let sharing = self
            .importers
            .iter()
            .chain([self.file])
            .filter(|it| !it.language.has_modules);
        found.extend(
            self.top_level_definitions(sharing.map(|it| it.path.clone()).collect(), &is_wanted),
        );
        found
    }

    /// Looks in these files, from the last, and in all that they include. It skips the cursor's own.
    fn top_level_definitions(
        &self,
        mut pending: Vec<PathBuf>,
        is_wanted: &dyn Fn(&str, SymbolKind) -> bool,
    ) -> Vec<Definition> {
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        while let Some(path) = pending.pop().filter(|_| seen.len() < MAX_FILES) {
            if !seen.insert(identity(&path)) {
                continue;
            }
            let Some(file) = self.workspace.file(&path) else {
                continue;
            };
            let outline = file.outline();
            for symbol in outline.symbols.iter().filter(|_| file.uri != self.file.uri) {
                let is_offered = symbol.is_top_level && symbol.kind != SymbolKind::Module;
                if is_offered && is_wanted(outline.name_of(symbol), symbol.kind) {
                    let (file, symbol) = (file.clone(), symbol.clone());
                    found.push(Definition { file, symbol });
                }
            }
            if !file.language.has_modules {
                let included = outline.imports.iter().rev();
                pending.extend(included.map(|it| self.workspace.locate(&file, it)));
            }
        }
        found
    }

    /// On the name of an imported file, this is that file.
    pub fn definition(&self) -> Vec<Location> {
        let on_import = (self.outline.imports.iter())
            .find(|it| (it.file.start - 1..=it.file.end).contains(&self.offset));
        if let Some(import) = on_import {
            let file = self
                .workspace
                .file(&self.workspace.locate(self.file, import));
            return Vec::from_iter(file.map(|it| Location::new(it.uri, Default::default())));
        }
        let word = self.outline.code.word_at(self.offset);
        let Some(Meaning::Own(definitions)) = word.and_then(|word| self.meaning_of(word)) else {
            return Vec::new();
        };
        let location = |Definition { file, symbol }| {
            Location::new(
                file.uri,
                self.workspace.encoding.range(&file.text, symbol.name),
            )
        };
        definitions.into_iter().map(location).collect()
    }

    fn own(&self, symbol: &Symbol) -> Definition {
        Definition {
            file: self.file.clone(),
            symbol: symbol.clone(),
        }
    }
}
