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
    let (text, language, code) = (
        &cursor.file.text,
        cursor.file.language,
        &cursor.outline.code,
    );
    let Completions {
        span,
        names,
        is_closed,
    } = (language.completions)(text, cursor.offset)?;
    let (typed, word) = (&text[span.clone()], code.count_before(span.start));
    let (is_member, is_qualified) = (code.before(word) == ".", code.before(word) == "::");
    let mut items = Vec::new();
    if is_closed {
        let is_quoted = text[..span.start].ends_with('"');
        for name in names {
            let help = (language.describe)(&text[..span.start], &name).filter(|_| !is_quoted);
            items.push(built_in(name, help, Kind::ENUM_MEMBER));
        }
    } else if is_in_prose(cursor) || is_triggered && !is_member && !is_qualified {
        return None;
    } else {
        let fits = |kind: SymbolKind| match kind {
            SymbolKind::Member => is_member,
            SymbolKind::Function => !is_member || language.has_methods,
            _ => !is_member,
        };
        let is_wanted = |name: &str, kind| name.starts_with(typed) && fits(kind);
        let definitions = cursor.definitions_for(word, span.start, is_wanted);
        let others = definitions
            .iter()
            .filter(|it| it.symbol.name.start != span.start || it.file.uri != cursor.file.uri);
        items.extend(others.take(MAX_OWN_NAMES).map(own));
        let defined: HashSet<&str> = (cursor.outline.symbols.iter())
            .map(|it| cursor.outline.name_of(it))
            .collect();
        for name in names.into_iter().filter(|_| !is_qualified) {
            // What is neither built in nor defined is a keyword or a type. The rest is out of scope.
            let help = (language.describe)("", &name);
            let is_function = help.as_ref().is_some_and(Help::is_function);
            let kind = if is_function {
                SymbolKind::Function
            } else {
                SymbolKind::Variable
            };
            if fits(kind)
                && (help.is_some() || !defined.contains(&name[..]) && is_keyword(cursor, &name))
            {
                items.push(built_in(name, help, Kind::KEYWORD));
            }
        }
    }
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

fn is_in_prose(cursor: &Cursor) -> bool {
    let spans = (cursor.file.language.highlight)(&cursor.file.text);
    let last = spans
        .take_while(|(span, _)| span.start < cursor.offset)
        .last();
    last.is_some_and(|(span, kind)| {
        cursor.offset <= span.end && matches!(kind, Highlight::Comment | Highlight::String)
    })
}

fn is_keyword(cursor: &Cursor, name: &str) -> bool {
    (cursor.file.language.highlight)(name).next().is_some()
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
