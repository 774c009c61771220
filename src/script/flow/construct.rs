//! The nodes that take the place of Rhai's own control flow.

use std::collections::BTreeMap;
use std::rc::Rc;

use rhai::{CustomExpr, Dynamic, Expr, Ident, ImmutableString, Position, RangeCase};

use super::survey::Touched;
use crate::script::call::Function;
use crate::script::fault::Spot;

/// The syntax that Rhai finds our nodes under. No script can spell it.
pub const KEY: &str = "§";

pub enum Construct {
    /// `if`, with its two arms.
    Branch(Choice, Expr, [Expr; 2]),
    /// `&&` stops at the first operand that is false, and `||` at the first that is true.
    Logic {
        choice: Choice,
        operands: Vec<Expr>,
        stops_at: bool,
    },
    Switch {
        choice: Choice,
        subject: Expr,
        cases: Vec<Case>,
        arms: Vec<(Expr, Expr)>,
        default: Option<usize>,
    },
    Loop(Loop),
    Body(Body),
    /// Follows the capture of variables that a closure may change.
    Captured(Vec<ImmutableString>),
    /// Lets functions see the top-level variables as they now are, and then makes a call.
    Publish(Globals, Expr),
    /// An argument of a function, such as `filter`, that needs one answer for all pixels.
    Decider(Spot, Expr),
    /// An expression with `type_of` in it, which can tell a loop's counter from a plain number.
    AsksType(Expr),
    /// Starts a `catch` block.
    Caught(Spot),
    /// A call with more arguments than Rhai can look up quickly.
    LongCall(Spot, &'static Function, Vec<Expr>),
    /// Hands over the newest variable, in a `for` over something that only Rhai can iterate.
    Collect,
}

impl Construct {
    pub fn into_state(self) -> Dynamic {
        Dynamic::from(Rc::new(self))
    }

    pub fn into_expr(self, place: Position) -> Expr {
        let custom = CustomExpr {
            inputs: Default::default(),
            tokens: [KEY.into()].into_iter().collect(),
            state: self.into_state(),
            scope_may_be_changed: false,
            self_terminated: true,
        };
        Expr::Custom(custom.into(), place)
    }
}

/// What it takes to go both ways.
pub struct Choice {
    pub spot: Spot,
    pub touched: Touched,
    /// The variable that its value is for.
    pub name: Option<ImmutableString>,
}

/// A pattern of a `switch`, and the index of its arm.
pub enum Case {
    Value(Dynamic, usize),
    Range(RangeCase),
}

pub struct Loop {
    pub choice: Choice,
    pub kind: LoopKind,
    pub body: Expr,
}

pub enum LoopKind {
    /// `loop` has no test.
    While(Option<Expr>),
    Do {
        test: Expr,
        goes_on_at: bool,
    },
    For {
        item: Ident,
        counter: Option<Ident>,
        items: Expr,
    },
}

/// A whole function, closure or file: what `return` leaves.
pub struct Body {
    pub spot: Spot,
    pub owner: Owner,
    pub block: Expr,
    pub has_return: bool,
}

pub enum Owner {
    /// Its name, and the number of its parameters.
    Function(ImmutableString, usize),
    File(Globals),
}

#[derive(Clone)]
pub struct Globals {
    pub file: usize,
    /// With where a function first reads each.
    pub names: Rc<BTreeMap<ImmutableString, Position>>,
    /// How many of the scope's variables belong to the top level, here.
    pub declared: usize,
}
