//! Shows the parameters of the call that the cursor is in.

use std::ops::Range;

use lsp_types::{
    Documentation, ParameterInformation, ParameterLabel, SignatureHelp, SignatureInformation,
};

use super::hover::{comment, heading, markdown};
use super::navigation::{Cursor, Meaning};
use crate::language::MAX_OPEN_CALLS;
use crate::scene::assist::OpenCall;

/// Without `takes_offsets`, the client finds each parameter in the signature by its text.
pub fn signature_help(cursor: &Cursor, takes_offsets: bool) -> Option<SignatureHelp> {
    let code = &cursor.outline.code;
    let mut calls = code.calls_at(cursor.offset).take(MAX_OPEN_CALLS);
    let (call, meaning) =
        calls.find_map(|it| cursor.meaning_of(it.name).map(|meaning| (it, meaning)))?;
    let forms: Vec<(String, String)> = match meaning {
        Meaning::BuiltIn(help) => help
            .signatures
            .into_iter()
            .map(|it| (it, help.text.into()))
            .collect(),
        Meaning::Own(all) => all.iter().map(|it| (heading(it), comment(it))).collect(),
    };
    let OpenCall {
        name,
        argument,
        argument_start,
    } = call;
    let is_method = cursor.file.language.has_methods && code.before(name) == ".";
    let argument = argument + usize::from(is_method);
    // The form that fits best has this argument, and has a map there if the call does.
    let is_map = code.token(argument_start) == "#";
    let misfit = |label: &str| match parameters(label).get(argument) {
        Some(span) => u8::from(label[span.clone()].starts_with('#') != is_map),
        None => 2,
    };
    let best = (0..forms.len()).min_by_key(|&index| misfit(&forms[index].0));
    let signature = |(label, text): (String, String)| {
        let parameter = |span: Range<usize>| {
            let offsets =
                [span.start, span.end].map(|at| cursor.workspace.encoding.length(&label[..at]));
            let label = match takes_offsets {
                true => ParameterLabel::LabelOffsets(offsets),
                false => ParameterLabel::Simple(label[span].into()),
            };
            ParameterInformation {
                label,
                documentation: None,
            }
        };
        SignatureInformation {
            parameters: Some(parameters(&label).into_iter().map(parameter).collect()),
            documentation: (!text.is_empty()).then(|| Documentation::MarkupContent(markdown(text))),
            active_parameter: None,
            label,
        }
    };
    Some(SignatureHelp {
        signatures: forms.into_iter().map(signature).collect(),
        active_signature: best.map(|index| index as u32),
        active_parameter: Some(argument as u32),
    })
}

/// Returns the bytes of each parameter in a signature's first pair of brackets.
fn parameters(signature: &str) -> Vec<Range<usize>> {
    let (mut found, mut depth, mut start) = (Vec::new(), 0, 0);
    for (at, c) in signature.char_indices().skip_while(|&(_, c)| c != '(') {
        if depth == 1 && matches!(c, ',' | ')') {
            let text = signature[start..at].trim_start();
            found.extend((!text.is_empty()).then(|| at - text.len()..at));
        }
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        match (depth, c) {
            (0, _) => break,
            (1, '(' | ',') => start = at + 1,
            _ => {}
        }
    }
    found
}
