//! Describes a name: a built-in with the manual's words, and the user's own with its comment.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};

use super::navigation::{Cursor, Definition, Meaning};
use crate::scene::assist::Help;
use crate::text::{line_around, shorten};

const MAX_HEADING_CHARS: usize = 200;
const MAX_COMMENT_LINES: usize = 20;
/// A definition's words are looked for in this many bytes, since a line may be as long as a file.
const MAX_CONTEXT_BYTES: usize = 2000;

pub fn hover(cursor: &Cursor) -> Option<Hover> {
    let (code, language) = (&cursor.outline.code, cursor.file.language.name);
    let word = code.word_at(cursor.offset)?;
    let text = match cursor.meaning_of(word)? {
        Meaning::BuiltIn(help) => manual_entry(&help, language),
        Meaning::Own(definitions) => {
            let headings: Vec<String> = definitions.iter().map(heading).collect();
            let first = &definitions[0];
            fenced(&headings.join("\n"), first.file.language.name) + comment(first).as_str()
        }
    };
    Some(Hover {
        contents: HoverContents::Markup(markdown(text)),
        range: Some(
            cursor
                .workspace
                .encoding
                .range(code.text(), code.range(word)),
        ),
    })
}

pub fn markdown(value: String) -> MarkupContent {
    let kind = MarkupKind::Markdown;
    MarkupContent { kind, value }
}

fn fenced(code: &str, language: &str) -> String {
    format!("```{language}\n{code}\n```\n\n")
}

fn manual_entry(help: &Help, language: &str) -> String {
    let mut text = fenced(&help.signatures.join("\n"), language) + help.text + "\n\n";
    if let Some(example) = help.example {
        text += &fenced(example, language);
    }
    for (name, help) in &help.options {
        text += &format!("- `{name}`: {help}\n");
    }
    text
}

/// Returns the start of a definition, on one line.
pub fn heading(Definition { file, symbol }: &Definition) -> String {
    let text = &file.text[symbol.heading.clone()];
    let words = text[..text.floor_char_boundary(MAX_CONTEXT_BYTES)].split_whitespace();
    shorten(
        Vec::from_iter(words).join(" ").trim_end_matches(';'),
        MAX_HEADING_CHARS,
    )
}

/// Returns the comments on the lines just above a definition that starts its line.
pub fn comment(Definition { file, symbol }: &Definition) -> String {
    let start = symbol.heading.start;
    let near = &file.text[file
        .text
        .ceil_char_boundary(start.saturating_sub(MAX_CONTEXT_BYTES))
        ..start];
    let (above, on_line) = near.split_at(line_around(near, near.len()).start);
    if !matches!(on_line.trim(), "" | "export" | "private") {
        return String::new();
    }
    let comments = above
        .lines()
        .rev()
        .map_while(|line| line.trim().strip_prefix("//"));
    let mut lines = Vec::from_iter(
        comments
            .take(MAX_COMMENT_LINES)
            .map(|it| it.trim_start_matches('/').trim()),
    );
    lines.reverse();
    lines.join("\n")
}
