//! The nodes that replace Rhai's own control flow in the tree.

use std::rc::Rc;

use rhai::{CustomExpr, Dynamic, Expr, Ident, ImmutableString, Position, RangeCase, Stmt};

use super::analysis::GlobalReads;
use super::write_set::WriteSet;
use crate::script::builtins::Function;
use crate::script::diagnostics::Span;

/// Rhai knows a construct as custom syntax with this keyword, which no script can spell.
pub const SYNTAX_KEY: &str = "§";

pub enum Construct {
    /// An `if`, with its condition and its two arms.
    Branch(BranchInfo, Expr, [Expr; 2]),
    /// A chain of `&&`, which short-circuits on false, or of `||`, which does so on true.
    Logic {
        info: BranchInfo,
        operands: Vec<Expr>,
        short_circuits_on: bool,
    },
    Switch {
        info: BranchInfo,
        subject: Expr,
        cases: Vec<Case>,
        /// Each arm has a guard and a value.
        arms: Vec<(Expr, Expr)>,
        default: Option<usize>,
    },
    Loop(Loop),
    /// A chain such as `a[i].x`, or an assignment to one, whose index may vary by pixel.
    Indexing(Indexing, Expr),
    Body(Body),
    /// This follows the capture of variables that a closure may change, so that branches merge them.
    TrackCaptures(Vec<ImmutableString>),
    /// This lets functions see some top-level variables as they now are, and then runs its code.
    PublishBefore(GlobalScope, Expr),
    /// This does so afterwards, for an argument that changes them.
    PublishAfter(GlobalScope, Expr),
    /// An expression that calls `type_of`, which can tell a loop's counter from a constant.
    TypeOf(Expr),
    /// The first statement of a `catch` block.
    CatchStart(Span),
    /// A call to a built-in with more arguments than Rhai can look up quickly.
    LongCall(Span, &'static Function, Vec<Expr>),
    /// This reads a variable, and notes its value for the editor.
    Probe(Expr),
    /// This collects the newest variable, in a `for` over something that only Rhai can iterate.
    CollectItem,
}

impl Construct {
    /// Rhai passes this value to the handler of the custom syntax.
    pub fn into_state(self) -> Dynamic {
        Dynamic::from(Rc::new(self))
    }

    pub fn into_expr(self, position: Position) -> Expr {
        let custom = CustomExpr {
            inputs: Default::default(),
            tokens: [SYNTAX_KEY.into()].into_iter().collect(),
            state: self.into_state(),
            scope_may_be_changed: false,
            self_terminated: true,
        };
        Expr::Custom(custom.into(), position)
    }

    pub fn into_stmt(self, position: Position) -> Stmt {
        Stmt::Expr(self.into_expr(position).into())
    }
}

/// What a branch or a loop needs in order to merge the paths that pixels take through it.
pub struct BranchInfo {
    pub span: Span,
    pub writes: WriteSet,
    /// This is the variable that receives the construct's value, and errors name it.
    pub name: Option<ImmutableString>,
}

pub struct Indexing {
    pub info: BranchInfo,
    /// What the code may change, apart from the target of its assignment.
    pub operand_writes: WriteSet,
}

/// A pattern of a `switch`, with the index of its arm.
pub enum Case {
    Value(Dynamic, usize),
    Range(RangeCase),
}

pub struct Loop {
    pub info: BranchInfo,
    pub kind: LoopKind,
    pub body: Expr,
}

pub enum LoopKind {
    /// A `loop` is a `while` with no test.
    While(Option<Expr>),
    /// `do … while` repeats on true, and `do … until` on false.
    Do { test: Expr, repeats_on: bool },
    For {
        item: Ident,
        counter: Option<Ident>,
        items: Expr,
    },
}

/// A whole function, closure or file, which is what `return` leaves.
pub struct Body {
    pub span: Span,
    pub owner: Owner,
    pub block: Expr,
    pub has_return: bool,
}

pub enum Owner {
    /// A function is known by its name and its number of parameters.
    Function(ImmutableString, usize),
    File(GlobalScope),
}

/// Where to find some of the top-level variables that functions read, at one point in a file.
#[derive(Clone)]
pub struct GlobalScope {
    pub file: usize,
    pub names: GlobalReads,
    /// This many of the scope's oldest variables belong to the top level.
    pub variable_count: usize,
}
