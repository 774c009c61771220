//! A checked shader: a tree in which every name is resolved and every expression has a type.
//!
//! GLSL has no recursion, so each variable, local or not, has one place for the whole program.

use std::ops::Range;
use std::rc::Rc;

use super::problem::Span;
use super::types::{Basic, Type, Value};

/// An index into [`Shader::variables`]. A variable that is declared later has a higher one.
pub type VariableId = usize;
/// An index into [`Shader::functions`].
pub type FunctionId = usize;

/// What an operator, a constructor or a built-in function computes from its operands.
pub type Formula = Rc<dyn Fn(&[Value]) -> Value>;

#[derive(Default)]
pub struct Shader {
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    /// These give the global variables their first values.
    pub globals: Vec<Stmt>,
    /// The top-level constants, which a script that imports the shader can read.
    pub constants: Vec<(String, Type, Value)>,
    /// Each constant and input that the shader declares, with the span of its name. No statement
    /// computes these, but the editor can show them.
    pub declared_values: Vec<Expr>,
    /// A library of functions has none.
    pub entry: Option<Entry>,
}

/// How the picture is drawn.
pub struct Entry {
    pub function: FunctionId,
    /// This calls the function, and then gives the colour.
    pub color: Expr,
    /// Shadertoy ignores the alpha of a picture, though not that of a buffer.
    pub is_opaque: bool,
    /// This is true after a `discard`, if the shader has one.
    pub discarded: Option<Expr>,
}

pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub span: Span,
    pub is_global: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    In,
    Out,
    InOut,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    pub parameters: Vec<(Direction, Type)>,
    pub result: Type,
}

impl Signature {
    pub fn types(&self) -> impl Iterator<Item = &Type> {
        self.parameters.iter().map(|(_, ty)| ty)
    }
}

pub struct Function {
    pub name: String,
    pub span: Span,
    pub signature: Signature,
    /// A prototype has none.
    pub body: Option<Body>,
}

pub struct Body {
    pub span: Span,
    pub parameters: Vec<VariableId>,
    /// The variables that are declared in the body itself, and not in a block inside it.
    pub locals: Vec<VariableId>,
    pub statements: Vec<Stmt>,
    /// Its variables are the globals that the body assigns.
    pub writes: Writes,
}

/// What a piece of code may assign, of the variables that outlive it.
#[derive(Clone, Default)]
pub struct Writes {
    pub variables: Vec<VariableId>,
    /// These may assign globals. Which ones is not known until all of them are defined.
    pub calls: Vec<FunctionId>,
}

#[derive(Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone)]
pub enum ExprKind {
    Constant(Value),
    /// One of the frame's inputs, such as `iTime`.
    Input(Value),
    Variable(VariableId),
    Part(Box<Expr>, Selector),
    Apply(Formula, Vec<Expr>),
    Call(FunctionId, Vec<Expr>),
    Assign(Box<Assignment>),
    /// A condition and its two values. `&&` and `||` become this too.
    Conditional(Box<[Expr; 3]>, Writes),
    /// The value is that of the last.
    Sequence(Vec<Expr>),
}

#[derive(Clone)]
pub enum Selector {
    /// These scalars, which are a struct's member or an item at a constant index.
    Slice(Range<usize>),
    Swizzle(Vec<usize>),
    Index(Box<Expr>),
}

#[derive(Clone)]
pub struct Assignment {
    pub target: Expr,
    pub value: Expr,
    /// For `+=` and the like, this makes the new value from the old one and `value`.
    pub update: Option<Formula>,
    /// Whether the expression has the old value, as `i++` does.
    pub gives_old: bool,
}

pub enum Stmt {
    Expr(Expr),
    /// Without a value, the variable starts at zero.
    Declare(VariableId, Option<Expr>),
    If(Expr, [Vec<Stmt>; 2], Writes),
    Loop(Box<Loop>),
    /// A block that `break` leaves, which is what a `switch` becomes.
    Breakable(Vec<Stmt>, Writes, Span),
    Break,
    Continue,
    Return(Option<Expr>),
}

pub struct Loop {
    pub span: Span,
    /// This is false for `do`.
    pub tests_first: bool,
    pub condition: Option<Expr>,
    pub step: Option<Expr>,
    pub body: Vec<Stmt>,
    pub writes: Writes,
    /// The longest array that it indexes with a variable. Unrolling may make that index a constant.
    pub longest_indexed: usize,
}

impl Stmt {
    pub fn has_return(&self) -> bool {
        match self {
            Self::Return(_) => true,
            Self::If(_, arms, _) => arms.iter().flatten().any(Self::has_return),
            Self::Loop(inner) => inner.body.iter().any(Self::has_return),
            Self::Breakable(body, ..) => body.iter().any(Self::has_return),
            Self::Expr(_) | Self::Declare(..) | Self::Break | Self::Continue => false,
        }
    }
}

impl Expr {
    pub fn new(kind: ExprKind, ty: Type, span: Span) -> Self {
        Self { kind, ty, span }
    }

    pub fn constant(ty: Type, value: Value, span: Span) -> Self {
        Self::new(ExprKind::Constant(value), ty, span)
    }

    pub fn truth(holds: bool, span: Span) -> Self {
        Self::constant(Type::BOOL, [f64::from(holds).into()].into(), span)
    }

    pub fn int(number: i32, span: Span) -> Self {
        Self::constant(Type::INT, [Basic::Int.constant(number.into())].into(), span)
    }

    /// There must be at least one step.
    pub fn sequence(steps: Vec<Self>) -> Self {
        let (first, last) = (&steps[0], &steps[steps.len() - 1]);
        let (ty, span) = (last.ty.clone(), first.span.to(last.span));
        Self::new(ExprKind::Sequence(steps), ty, span)
    }

    pub fn as_variable(&self) -> Option<VariableId> {
        match self.kind {
            ExprKind::Variable(id) => Some(id),
            _ => None,
        }
    }

    /// What this is a part of, or else itself.
    pub fn root(&self) -> &Self {
        match &self.kind {
            ExprKind::Part(whole, _) => whole.root(),
            _ => self,
        }
    }

    pub fn repeats_component(&self) -> bool {
        let ExprKind::Part(_, Selector::Swizzle(axes)) = &self.kind else {
            return false;
        };
        (1..axes.len()).any(|index| axes[..index].contains(&axes[index]))
    }

    pub fn as_constant(&self) -> Option<&Value> {
        match &self.kind {
            ExprKind::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// Applies a formula now if its operands are constants, which gives array sizes their values.
    pub fn apply(formula: Formula, operands: Vec<Self>, ty: Type, span: Span) -> Self {
        let constants: Option<Vec<Value>> = operands
            .iter()
            .map(|it| it.as_constant().cloned())
            .collect();
        let folded = constants.map(|constants| formula(&constants));
        match folded.filter(|value| value.iter().all(|part| part.as_field().is_none())) {
            Some(value) => Self::constant(ty, value, span),
            None => Self::new(ExprKind::Apply(formula, operands), ty, span),
        }
    }

    /// Takes a part now if both the whole and the selector are constants.
    pub fn part(self, selector: Selector, ty: Type, span: Span) -> Self {
        let value = match (self.as_constant(), &selector) {
            (Some(whole), Selector::Slice(range)) => whole[range.clone()].into(),
            (Some(whole), Selector::Swizzle(axes)) => {
                axes.iter().map(|&axis| whole[axis]).collect()
            }
            _ => return Self::new(ExprKind::Part(Box::new(self), selector), ty, span),
        };
        Self::constant(ty, value, span)
    }

    /// The checker must have noted that the target's variable is assigned.
    pub fn assign(self, value: Self) -> Self {
        let (ty, span) = (self.ty.clone(), self.span.to(value.span));
        let assignment = Assignment {
            target: self,
            value,
            update: None,
            gives_old: false,
        };
        Self::new(ExprKind::Assign(Box::new(assignment)), ty, span)
    }
}
