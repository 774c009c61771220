//! From text to Rhai's tree, with the `.5` that shaders have and Rhai does not.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use rhai::{AST, Engine, ParseError, Position, Token};

use super::fault::positions_at;
use super::tokens::{self, Class};

/// Rhai is shown `05`, which is as long, and its token is then given the value that was meant.
#[derive(Clone, Default)]
pub struct Parser(Rc<RefCell<BTreeMap<Position, f64>>>);

impl Parser {
    pub fn install(&self, engine: &mut Engine) {
        let meant = self.0.clone();
        #[expect(
            deprecated,
            reason = "Rhai marks this hook as liable to change, not as going away"
        )]
        engine.on_parse_token(
            move |token, place, _| match (&token, meant.borrow().get(&place)) {
                (Token::IntegerConstant(_) | Token::FloatConstant(_), Some(&value)) => {
                    Token::FloatConstant(Box::new((value.into(), Default::default())))
                }
                _ => token,
            },
        );
    }

    pub fn parse(&self, engine: &Engine, text: &str) -> Result<AST, ParseError> {
        let bare = tokens::scan(text)
            .filter(|token| token.class == Class::Number && token.text.starts_with('.'));
        let mut shown = text.as_bytes().to_vec();
        let mut meant: Vec<(usize, f64)> = Vec::new();
        for (start, value) in
            bare.filter_map(|token| Some((token.start, token.text.parse::<f64>().ok()?)))
        {
            shown[start] = b'0';
            // Rhai may take a minus as the number's sign, and then the number starts there.
            meant.extend(text[..start].ends_with('-').then(|| (start - 1, -value)));
            meant.push((start, value));
        }
        let places = positions_at(text, meant.iter().map(|(start, _)| *start));
        self.0.replace(
            places
                .into_iter()
                .zip(meant.into_iter().map(|(_, value)| value))
                .collect(),
        );
        engine.compile(String::from_utf8_lossy(&shown))
    }
}
