//! Lists the names that fit at the cursor.

use std::collections::HashSet;

use lsp_types::{
    CompletionItem, CompletionItemKind as Kind, CompletionList, CompletionTextEdit, Documentation,
    TextEdit,
};

use super::hover::{comment, heading, markdown};
use super::navigation::{Cursor, Definition};
use crate::scene::Highlight;
use crate::scene::assist::{Completions, Help, SymbolKind};

/// With more of the user's own names than this, the client asks again as the word grows.
const MAX_OWN_NAMES: usize = 500;

/// `is_triggered` says that a character such as `.` has prompted the request, and not the user.
pub fn complete(cursor: &Cursor, is_triggered: bool) -> Option<CompletionList> {
    let (text, code) = (&cursor.file.text, &cursor.outline.code);
    let found = (cursor.file.language.completions)(text, cursor.offset)?;
    let (span, typed) = (found.span.clone(), &text[found.span.clone()]);
    let follows_link = matches!(code.before(code.count_before(span.start)), "." | "::");
    let mut items = if found.is_closed {
        choices(cursor, found)
    } else if is_in_prose(cursor) || is_triggered && !follows_link {
        return None;
    } else {
        names_in_scope(cursor, found)
    };
    let (range, mut seen) = (cursor.workspace.encoding.range(text, span), HashSet::new());
    items.retain(|item| seen.insert(item.label.clone()));
    for item in &mut items {
        item.text_edit = Some(CompletionTextEdit::Edit(TextEdit::new(
            range,
            item.label.clone(),
        )));
    }
    // Only the names that start with the word are listed, so deleting from it needs a new list.
    let is_incomplete = !typed.is_empty() || items.len() >= MAX_OWN_NAMES;
    Some(CompletionList {
        is_incomplete,
        items,
    })
}

/// These are a call's options, or the strings that it takes.
fn choices(cursor: &Cursor, found: Completions) -> Vec<CompletionItem> {
    let before = &cursor.file.text[..found.span.start];
    let item = |name: String| {
        let help = match before.ends_with('"') {
            true => None,
            false => (cursor.file.language.describe)(before, &name),
        };
        built_in(name, help, Kind::ENUM_MEMBER)
    };
    found.names.into_iter().map(item).collect()
}

/// The user's own names come first, and then the language's.
fn names_in_scope(cursor: &Cursor, found: Completions) -> Vec<CompletionItem> {
    let (language, code) = (cursor.file.language, &cursor.outline.code);
    let (start, typed) = (found.span.start, &cursor.file.text[found.span]);
    let word = code.count_before(start);
    let fits = |kind: SymbolKind| match (code.before(word), kind) {
        (".", SymbolKind::Function) => language.has_methods,
        (before, kind) => (before == ".") == (kind == SymbolKind::Member),
    };
    let mut definitions = cursor.definitions_for(word, start, |name, kind| {
        name.starts_with(typed) && fits(kind)
    });
    // A name that is being declared does not complete itself.
    definitions.retain(|it| it.symbol.name.start != start || it.file.uri != cursor.file.uri);
    let mut items: Vec<CompletionItem> = definitions.iter().take(MAX_OWN_NAMES).map(own).collect();
    if code.before(word) == "::" {
        return items;
    }
    for name in found.names {
        let help = (language.describe)("", &name);
        let kind = match &help {
            Some(help) if help.is_function() => SymbolKind::Function,
            _ => SymbolKind::Variable,
        };
        // Any other word of the text is listed above, or is out of scope.
        let is_reserved = (language.highlight)(&name).next().is_some();
        if fits(kind) && is_reserved {
            items.push(built_in(name, help, Kind::KEYWORD));
        }
    }
    items
}

fn is_in_prose(cursor: &Cursor) -> bool {
    let spans = (cursor.file.language.highlight)(&cursor.file.text);
    let last = spans
        .take_while(|(span, _)| span.start < cursor.offset)
        .last();
    last.is_some_and(|(span, kind)| {
        cursor.offset <= span.end && matches!(kind, Highlight::Comment | Highlight::String)
    })
}

fn built_in(label: String, help: Option<Help>, otherwise: Kind) -> CompletionItem {
    let kind = match &help {
        Some(help) if help.is_function() => Kind::FUNCTION,
        Some(help) if help.is_option() => Kind::PROPERTY,
        Some(_) => Kind::CONSTANT,
        None => otherwise,
    };
    CompletionItem {
        label,
        kind: Some(kind),
        detail: help.as_ref().map(Help::heading),
        documentation: help.map(|it| Documentation::MarkupContent(markdown(it.text.into()))),
        ..CompletionItem::default()
    }
}

fn own(definition: &Definition) -> CompletionItem {
    let comment = Some(comment(definition)).filter(|it| !it.is_empty());
    CompletionItem {
        label: definition.name().into(),
        kind: Some(match definition.symbol.kind {
            SymbolKind::Function => Kind::FUNCTION,
            SymbolKind::Variable => Kind::VARIABLE,
            SymbolKind::Macro => Kind::CONSTANT,
            SymbolKind::Type => Kind::STRUCT,
            SymbolKind::Member => Kind::FIELD,
            SymbolKind::Module => Kind::MODULE,
        }),
        detail: Some(heading(definition)),
        documentation: comment.map(|it| Documentation::MarkupContent(markdown(it))),
        ..CompletionItem::default()
    }
}
