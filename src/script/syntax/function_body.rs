//! Giving a function a construct as its body.
//!
//! Only Rhai's parser can make a function's body. A second parser therefore reads a stub function
//! whose one statement is our custom syntax, and is handed the construct as that syntax's state.

use std::cell::RefCell;
use std::rc::Rc;

use rhai::{Dynamic, Engine, OptimizationLevel, ScriptFuncDef, Token};

use super::construct::{Construct, SYNTAX_KEY};

pub struct BodyParser {
    engine: Engine,
    next_body: Rc<RefCell<Dynamic>>,
}

impl BodyParser {
    pub fn new() -> Self {
        let (mut engine, next_body) = (Engine::new_raw(), Rc::<RefCell<Dynamic>>::default());
        engine.set_optimization_level(OptimizationLevel::None);
        #[expect(deprecated, reason = "Rhai marks this as unstable, not as obsolete")]
        engine.on_parse_token(|token, _, _| match token {
            Token::Identifier(name) if *name == "body" => {
                Token::Identifier(Box::new(SYNTAX_KEY.into()))
            }
            other => other,
        });
        let body = next_body.clone();
        engine.register_custom_syntax_with_state_raw(
            SYNTAX_KEY,
            move |_, _, state| {
                *state = body.take();
                Ok(None)
            },
            false,
            |_, _, _| Ok(Dynamic::UNIT),
        );
        Self { engine, next_body }
    }

    pub fn replace_body(&self, function: ScriptFuncDef, body: Construct) -> ScriptFuncDef {
        *self.next_body.borrow_mut() = body.into_state();
        let ast = self
            .engine
            .compile("fn f() { body }")
            .expect("the stub is valid");
        let stub = ast.iter_fn_def().next().expect("the stub has a function");
        let body = stub.body.clone();
        ScriptFuncDef { body, ..function }
    }
}
