//! Walking Rhai's tree, and taking it apart.
//!
//! Rhai marks `Stmt` and `Expr` as non-exhaustive, so a match on them needs a last `_` arm. The two
//! matches that find a node's children name every variant all the same, and a lint holds them to it.

use rhai::{
    AST, ASTFlags, ASTNode, Expr, FlowControl, FnCallExpr, Module, ScriptFuncDef, Stmt, StmtBlock,
};
use smallvec::{SmallVec, smallvec};

/// A parsed file, in a form that can be read and changed.
pub struct Tree {
    /// These are in the order of the text.
    pub functions: Vec<FunctionDef>,
    pub top_level: Vec<Stmt>,
}

/// A `fn` or a closure.
pub struct FunctionDef {
    pub head: ScriptFuncDef,
    pub body: Vec<Stmt>,
}

impl Tree {
    pub fn new(ast: AST) -> Self {
        let heads = ast.iter_fn_def();
        let mut functions: Vec<_> = heads.map(|head| FunctionDef::new(head)).collect();
        functions.sort_by_key(|function| function.head.body.start_position());
        Self {
            functions,
            top_level: ast.statements().to_vec(),
        }
    }

    /// Returns the body of each function, and then the top level.
    pub fn bodies(&mut self) -> impl Iterator<Item = &mut Vec<Stmt>> {
        let bodies = self.functions.iter_mut().map(|function| &mut function.body);
        bodies.chain([&mut self.top_level])
    }
}

impl FunctionDef {
    /// Rhai does not export the type of a function's body, but it will walk one.
    fn new(head: &ScriptFuncDef) -> Self {
        let (mut module, mut body) = (Module::new(), Vec::new());
        module.set_script_fn(head.clone());
        AST::new([], module).walk(&mut |path: &[ASTNode]| {
            if let [ASTNode::Stmt(stmt)] = path {
                body.push((*stmt).clone());
            }
            true
        });
        let head = head.clone();
        Self { head, body }
    }

    pub fn is_closure(&self) -> bool {
        is_closure_name(&self.head.name)
    }
}

pub fn is_closure_name(name: &str) -> bool {
    name.starts_with("anon$")
}

type Children<'a> = SmallVec<[Node<'a>; 4]>;

pub enum Node<'a> {
    Stmt(&'a mut Stmt),
    Expr(&'a mut Expr),
    /// The rest of a chain such as `a.b[c]`, or the target of an assignment. It has no value of its
    /// own, so no construct may replace it.
    Link(&'a mut Expr),
}

impl<'a> Node<'a> {
    pub fn children(self) -> Children<'a> {
        match self {
            Self::Stmt(stmt) => children_of_statement(stmt),
            Self::Expr(expr) | Self::Link(expr) => children_of_expression(expr),
        }
    }

    /// Visits this node and all below it, in the order of the text.
    pub fn walk(mut self, visit: &mut impl FnMut(&mut Node)) {
        visit(&mut self);
        for child in self.children() {
            child.walk(visit);
        }
    }

    /// Returns the function call that this node is, whether as a statement or as a value.
    pub fn as_call(&self) -> Option<&FnCallExpr> {
        match (self, self.as_expr()) {
            (Self::Stmt(Stmt::FnCall(call, _)), _) | (_, Some(Expr::FnCall(call, _))) => Some(call),
            _ => None,
        }
    }

    pub fn as_expr(&self) -> Option<&Expr> {
        match self {
            Self::Stmt(_) => None,
            Self::Expr(expr) | Self::Link(expr) => Some(expr),
        }
    }
}

pub fn walk(block: &mut [Stmt], mut visit: impl FnMut(&mut Node)) {
    for stmt in block {
        Node::Stmt(stmt).walk(&mut visit);
    }
}

/// Whether any node in `block` passes `test`.
pub fn any(block: &mut [Stmt], test: impl Fn(&Node) -> bool) -> bool {
    let mut found = false;
    walk(block, |node| found |= test(node));
    found
}

#[deny(clippy::wildcard_enum_match_arm)]
fn children_of_statement(stmt: &mut Stmt) -> Children<'_> {
    match stmt {
        Stmt::If(flow, _) | Stmt::While(flow, _) | Stmt::Do(flow, ..) | Stmt::TryCatch(flow, _) => {
            children_of_flow(flow)
        }
        Stmt::For(parts, _) => children_of_flow(&mut parts.2),
        Stmt::Switch(parts, _) => {
            let (subject, cases) = &mut **parts;
            let arms = cases.expressions.iter_mut();
            let arms = arms.flat_map(|arm| [&mut arm.lhs, &mut arm.rhs]);
            expressions([subject].into_iter().chain(arms))
        }
        Stmt::Var(parts, ..) => expressions([&mut parts.1]),
        Stmt::Import(parts, _) => expressions([&mut parts.0]),
        Stmt::Assignment(parts) => {
            smallvec![Node::Link(&mut parts.1.lhs), Node::Expr(&mut parts.1.rhs)]
        }
        Stmt::FnCall(call, _) => expressions(&mut call.args),
        Stmt::Block(block) => statements(block),
        Stmt::Expr(expr) => expressions([&mut **expr]),
        Stmt::BreakLoop(value, ..) | Stmt::Return(value, ..) => expressions(value.as_deref_mut()),
        Stmt::Noop(_) | Stmt::Export(..) | Stmt::Share(_) => Children::new(),
        _ => unreachable!("this version of Rhai has no other statement"),
    }
}

#[deny(clippy::wildcard_enum_match_arm)]
fn children_of_expression(expr: &mut Expr) -> Children<'_> {
    match expr {
        Expr::InterpolatedString(parts, _) | Expr::Array(parts, _) => expressions(parts),
        Expr::Map(map, _) => expressions(map.0.iter_mut().map(|(_, value)| value)),
        Expr::FnCall(call, _) | Expr::MethodCall(call, _) => expressions(&mut call.args),
        Expr::Stmt(block) => statements(block),
        Expr::Dot(pair, ..) | Expr::Index(pair, ..) => {
            smallvec![Node::Expr(&mut pair.lhs), Node::Link(&mut pair.rhs)]
        }
        Expr::And(parts, _) | Expr::Or(parts, _) | Expr::Coalesce(parts, _) => {
            expressions(&mut **parts)
        }
        Expr::DynamicConstant(..)
        | Expr::BoolConstant(..)
        | Expr::IntegerConstant(..)
        | Expr::FloatConstant(..)
        | Expr::CharConstant(..)
        | Expr::StringConstant(..)
        | Expr::Unit(_)
        | Expr::Variable(..)
        | Expr::ThisPtr(_)
        | Expr::Property(..)
        | Expr::Custom(..) => Children::new(),
        _ => unreachable!("this version of Rhai has no other expression"),
    }
}

fn children_of_flow(flow: &mut FlowControl) -> Children<'_> {
    let mut children = expressions([&mut flow.expr]);
    children.extend(statements(&mut flow.body));
    children.extend(statements(&mut flow.branch));
    children
}

fn expressions<'a>(all: impl IntoIterator<Item = &'a mut Expr>) -> Children<'a> {
    all.into_iter().map(Node::Expr).collect()
}

fn statements(block: &mut StmtBlock) -> Children<'_> {
    block.statements_mut().iter_mut().map(Node::Stmt).collect()
}

/// Returns the variable that a chain such as `a.b[c]` starts from.
pub fn root_variable(expr: &Expr) -> Option<&str> {
    match expr {
        Expr::Variable(parts, ..) if parts.2.is_empty() => Some(&parts.1),
        Expr::ThisPtr(_) => Some("this"),
        Expr::Dot(pair, ..) | Expr::Index(pair, ..) => root_variable(&pair.lhs),
        _ => None,
    }
}

/// Returns the indices of a chain such as `a[i].b[j]`. The code may also be a block with one
/// assignment to a chain, and then the assigned value comes too.
pub fn operands_of_indexing(code: &mut Expr) -> (Vec<&mut Expr>, Option<&mut Expr>) {
    match code {
        Expr::Stmt(block) => match block.statements_mut().as_mut_slice() {
            [Stmt::Assignment(parts)] => (indices(&mut parts.1.lhs), Some(&mut parts.1.rhs)),
            _ => (Vec::new(), None),
        },
        chain => (indices(chain), None),
    }
}

/// Each link holds the index or the property that the link before it asked for.
pub fn indices(chain: &mut Expr) -> Vec<&mut Expr> {
    let (mut found, mut rest, mut wants_index, mut may_go_on) = (Vec::new(), chain, false, true);
    loop {
        let is_index = matches!(rest, Expr::Index(..));
        if !may_go_on || !is_index && !matches!(rest, Expr::Dot(..)) {
            found.extend(wants_index.then_some(rest));
            return found;
        }
        let (Expr::Dot(pair, flags, _) | Expr::Index(pair, flags, _)) = rest else {
            unreachable!("it has just been matched");
        };
        found.extend(wants_index.then_some(&mut pair.lhs));
        (rest, wants_index, may_go_on) =
            (&mut pair.rhs, is_index, !flags.contains(ASTFlags::BREAK));
    }
}

/// Returns the methods that a chain calls, in order.
pub fn method_calls(chain: &Expr) -> Vec<&FnCallExpr> {
    let (mut calls, mut rest) = (Vec::new(), Some(chain));
    while let Some(mut link) = rest.take() {
        if let Expr::Dot(pair, ..) | Expr::Index(pair, ..) = link {
            (link, rest) = (&pair.lhs, Some(&pair.rhs));
        }
        if let Expr::MethodCall(call, _) = link {
            calls.push(&**call);
        }
    }
    calls
}
