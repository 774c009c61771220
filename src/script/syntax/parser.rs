//! Rhai's parser, extended to read numbers such as `.5`, which shaders are full of.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use rhai::{AST, Engine, ParseError, Position, Token};

use super::file::ScriptFile;
use super::tokens::TokenKind;

/// Rhai is shown `05`, which is just as long, and a hook then gives that token its true value.
#[derive(Clone, Default)]
pub struct Parser {
    true_values: Rc<RefCell<BTreeMap<Position, f64>>>,
}

impl Parser {
    pub fn install(&self, engine: &mut Engine) {
        let true_values = self.true_values.clone();
        #[expect(deprecated, reason = "Rhai marks this as unstable, not as obsolete")]
        engine.on_parse_token(move |token, position, _| {
            match (&token, true_values.borrow().get(&position)) {
                (Token::IntegerConstant(_) | Token::FloatConstant(_), Some(&value)) => {
                    Token::FloatConstant(Box::new((value.into(), Default::default())))
                }
                _ => token,
            }
        });
    }

    pub fn parse(&self, engine: &Engine, file: &ScriptFile) -> Result<AST, ParseError> {
        let (mut text, mut values) = (file.text().to_owned(), Vec::new());
        for token in file.code() {
            if token.kind == TokenKind::Number
                && token.text.starts_with('.')
                && let Ok(value) = token.text.parse::<f64>()
            {
                text.replace_range(token.start..=token.start, "0");
                // Rhai may take a minus as the number's sign, and then the token starts there.
                if text[..token.start].ends_with('-') {
                    values.push((token.start - 1, -value));
                }
                values.push((token.start, value));
            }
        }
        self.true_values
            .replace(file.with_positions(values).collect());
        engine.compile(text)
    }
}
