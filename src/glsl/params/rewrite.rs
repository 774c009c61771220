//! Writing adjusted values into a shader's text, and leaving every other byte alone.

use super::literal::spell;
use super::rows::number_of;
use crate::glsl::types::{Basic, Type};
use crate::scene::{Param, ParamKind, Rewritten};
use crate::text::{follow, is_word_part};

/// The parameters come from `scene_text`. `text` may have been edited since.
pub fn write_params(text: &str, scene_text: &str, params: &[Param]) -> Rewritten {
    let (mut edits, mut left_out) = (Vec::new(), Vec::new());
    for param in params.iter().filter(|param| param.value != param.start) {
        let range = param
            .written_at
            .clone()
            .and_then(|range| follow(range, scene_text, text));
        let Some(range) = range else {
            left_out.push(param.name.clone());
            continue;
        };
        // The components of a uniform share its one value.
        let parts: Vec<&Param> = params
            .iter()
            .filter(|it| it.written_at == param.written_at)
            .collect();
        let lead = match () {
            () if range.is_empty() => " = ",
            () if text[..range.start].ends_with(is_word_part) => " ",
            () => "",
        };
        edits.push((
            range.clone(),
            format!("{lead}{}", value_of(&parts, &text[range])),
        ));
    }
    edits.sort_by_key(|(range, _)| range.start);
    edits.dedup();
    let mut text = text.to_owned();
    for (range, new) in edits.into_iter().rev() {
        text.replace_range(range, &new);
    }
    Rewritten { text, left_out }
}

/// The new value has the type of the `old` text, where that tells more than the parameter does.
fn value_of(parts: &[&Param], old: &str) -> String {
    let is_hex = old.contains(['x', 'X']);
    let basic = match parts[0].kind {
        ParamKind::Switch => Basic::Bool,
        _ if !parts[0].is_whole() || parts.len() == 1 && !is_hex && old.contains(['.', 'e']) => {
            Basic::Float
        }
        _ if old.starts_with("uvec") || old.ends_with(['u', 'U']) => Basic::Uint,
        _ => Basic::Int,
    };
    let values: Vec<String> = parts
        .iter()
        .map(|part| spell(basic, number_of(&part.value)))
        .collect();
    match values.len() {
        1 => values.concat(),
        len => format!("{}({})", Type::Vector(basic, len), values.join(", ")),
    }
}
