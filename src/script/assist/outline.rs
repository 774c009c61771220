//! The names that a script defines, and the files that it imports.

use crate::scene::assist::{Code, Import, Outline, Symbol, SymbolKind};
use crate::script::syntax::tokens::{self, KEYWORDS, Token};

pub fn code(text: &str) -> Code<'_> {
    Code::new(
        text,
        tokens::scan(text)
            .filter(Token::is_code)
            .map(|it| it.range()),
    )
}

pub fn outline(text: &str) -> Outline<'_> {
    let code = code(text);
    let (mut symbols, mut imports) = (Vec::new(), Vec::new());
    // A `for` whose block has not come yet.
    let mut open_loop: Option<usize> = None;
    for index in 0..code.len() {
        let (name, end) = (index + 1, code.statement_end(index));
        let symbol = |kind, name: usize, last: usize, scope| Symbol {
            kind,
            name: code.range(name),
            heading: code.span(index, last),
            scope,
            is_top_level: code.enclosing(index).is_none(),
        };
        let rest_of_block = code.span(end, code.block_end(index));
        match code.token(index) {
            "let" | "const" if is_name(&code, name) => {
                symbols.push(symbol(SymbolKind::Variable, name, end, rest_of_block));
            }
            "fn" if is_name(&code, name) && code.after(name) == "(" => {
                let head_end = code.closer(name + 1);
                let body_end = code.closer(head_end + 1);
                let body = code.span(head_end, body_end);
                symbols.push(symbol(SymbolKind::Function, name, head_end, body));
                symbols.extend(bindings(&code, name + 2, body_end));
            }
            "for" => open_loop = Some(index),
            "{" if code.before(index) != "#" => {
                if let Some(start) =
                    open_loop.take_if(|it| code.enclosing(*it) == code.enclosing(index))
                {
                    let first = start + 1 + usize::from(code.after(start) == "(");
                    symbols.extend(bindings(&code, first, code.closer(index)));
                }
            }
            "catch" if code.after(index) == "(" => {
                symbols.extend(bindings(&code, index + 2, code.closer(index + 4)));
            }
            "|" if matches!(
                code.before(index),
                "(" | "[" | "{" | "," | "=" | ":" | ";" | "return"
            ) =>
            {
                symbols.extend(bindings(&code, index + 1, end));
            }
            "import" => {
                let Some(file) = code.token(name).strip_prefix('"') else {
                    continue;
                };
                let start = code.range(name).start + 1;
                let alias =
                    Some(name + 2).filter(|&it| code.before(it) == "as" && is_name(&code, it));
                symbols.extend(alias.map(|it| symbol(SymbolKind::Module, it, it, rest_of_block)));
                imports.push(Import {
                    file: start..start + file.trim_end_matches('"').len(),
                    alias: alias.map(|it| code.range(it)),
                });
            }
            // Other files know an exported variable by its second name.
            "export" if code.after(name) == "as" && is_name(&code, name + 2) => {
                let nowhere = code.range(code.len());
                symbols.push(symbol(SymbolKind::Variable, name + 2, end, nowhere));
            }
            _ => {}
        }
    }
    symbols.sort_by_key(|symbol| symbol.name.start);
    Outline {
        code,
        symbols,
        imports,
    }
}

fn is_name(code: &Code, index: usize) -> bool {
    code.is_word(index) && !KEYWORDS.contains(&code.token(index))
}

/// Returns the variables of a list such as `a, b`, which can be used up to the token `last`.
fn bindings(code: &Code, first: usize, last: usize) -> Vec<Symbol> {
    let is_listed =
        |&index: &usize| is_name(code, index) && (index == first || code.before(index) == ",");
    let variable = |index: usize| Symbol {
        kind: SymbolKind::Variable,
        name: code.range(index),
        heading: code.range(index),
        scope: code.span(index, last),
        is_top_level: false,
    };
    (first..)
        .step_by(2)
        .take_while(is_listed)
        .map(variable)
        .collect()
}
