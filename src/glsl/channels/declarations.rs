//! The channels that a shader asks for by how it declares its samplers.

use std::path::Path;

use super::channel::{Channel, Feed, PassId, Shape};
use crate::glsl::syntax::scanner::{Kind, Lexeme, scan};
use crate::glsl::syntax::{Files, Token};
use crate::glsl::types::Type;
use crate::images::is_image_name;

/// Returns the name and the channel of each sampler that the tokens of `pass` declare.
pub fn read(tokens: &[Token], pass: PassId, files: &Files) -> Vec<(String, Channel)> {
    let with_channel = |(name, shape): (&Token, Shape)| {
        let comment = comment_after(name, files);
        let mut channel = Channel::new(feed(name, comment, pass, files), name.span);
        channel.shape = shape;
        // glslViewer takes `// 512x512` or `// 0.5` as a buffer's size.
        let is_size = !comment.is_empty()
            && comment
                .chars()
                .all(|c| c.is_ascii_digit() || "x.".contains(c));
        if is_size && matches!(channel.feed, Feed::Pass(_)) {
            let message = format!("`{}` has the picture's size, and not {comment}", name.text);
            channel.caveat = Some(name.span.problem(message));
        }
        (name.text.to_string(), channel)
    };
    names(tokens).into_iter().map(with_channel).collect()
}

/// The names that are declared as `uniform sampler2D a, b;`. An array of samplers gets no images.
fn names(tokens: &[Token]) -> Vec<(&Token, Shape)> {
    let mut found = Vec::new();
    for statement in tokens.split(|token| matches!(token.text.as_str(), ";" | "{" | "}")) {
        let shape_of = |token: &Token| {
            let mut shapes = [Shape::Flat, Shape::Volume, Shape::Cube].into_iter();
            let ty = Type::named(&token.text)?;
            shapes.find(|shape| shape.sampler_type() == ty)
        };
        let declaration = statement.iter().skip_while(|token| !token.is("uniform"));
        let mut rest = declaration.skip_while(|token| shape_of(token).is_none());
        if let Some(shape) = rest.next().and_then(shape_of) {
            found.extend(
                rest.filter(|token| token.is_word())
                    .map(|name| (name, shape)),
            );
        }
    }
    found
}

/// glslViewer's names stand for the file's own passes. Any other sampler may name its image in a comment.
fn feed(name: &Token, comment: &str, pass: PassId, files: &Files) -> Feed {
    if files.is_sealed() {
        return Feed::Nothing;
    }
    let section = [("u_buffer", false), ("u_doubleBuffer", true)]
        .into_iter()
        .find_map(|(prefix, is_double)| {
            Some((is_double, name.text.strip_prefix(prefix)?.parse().ok()?))
        });
    let buffer = PassId { section, ..pass };
    if buffer.macro_name().is_some_and(|it| files.has_word(&it)) {
        return Feed::Pass(buffer);
    }
    let file = comment.trim_matches('"');
    // A remark that happens to end in a file's name has spaces, which a name may have only in quotes.
    if file == comment && file.contains(' ') || !is_image_name(Path::new(file)) {
        Feed::Nothing
    } else if file.contains("://") {
        Feed::remote(file)
    } else {
        Feed::Image(file.into())
    }
}

/// The text of the comment that follows `name;` on its line. It is empty if there is none.
fn comment_after<'a>(name: &Token, files: &'a Files) -> &'a str {
    let after = &files.text(name.span.file)[name.span.range().end..];
    let line: Vec<Lexeme> = scan(after).take(2).collect();
    match line[..] {
        [end, comment] if end.text == ";" && comment.kind == Kind::Comment => {
            let text = comment.text.trim_start_matches(['/', '*']);
            text.trim_end_matches("*/").trim()
        }
        _ => "",
    }
}
