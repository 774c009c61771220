//! Walking Rhai's tree, and taking it apart.

use rhai::{AST, ASTNode, Expr, FnCallExpr, Module, ScriptFuncDef, Stmt};
use smallvec::{SmallVec, smallvec};

type Children<'a> = SmallVec<[Child<'a>; 4]>;

pub enum Child<'a> {
    Stmt(&'a mut Stmt),
    Expr(&'a mut Expr),
    /// The rest of a chain such as `a.b[c]`, or the target of an assignment: not a value of its own.
    Link(&'a mut Expr),
}

impl<'a> Child<'a> {
    pub fn children(self) -> Children<'a> {
        match self {
            Self::Stmt(stmt) => of_statement(stmt),
            Self::Expr(expr) | Self::Link(expr) => of_expression(expr),
        }
    }

    /// Visits this node and all below it, in the order of the text.
    pub fn walk(mut self, visit: &mut impl FnMut(&mut Child)) {
        visit(&mut self);
        self.children()
            .into_iter()
            .for_each(|child| child.walk(visit));
    }

    /// The call that this node is, as a statement or as a value.
    pub fn as_call(&self) -> Option<&FnCallExpr> {
        match self {
            Self::Stmt(Stmt::FnCall(call, _))
            | Self::Expr(Expr::FnCall(call, _))
            | Self::Link(Expr::FnCall(call, _)) => Some(call),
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

pub fn walk(block: &mut [Stmt], mut visit: impl FnMut(&mut Child)) {
    block
        .iter_mut()
        .for_each(|stmt| Child::Stmt(stmt).walk(&mut visit));
}

fn of_statement(stmt: &mut Stmt) -> Children<'_> {
    let flow = match stmt {
        Stmt::If(flow, _) | Stmt::While(flow, _) | Stmt::Do(flow, ..) | Stmt::TryCatch(flow, _) => {
            &mut **flow
        }
        Stmt::For(parts, _) => &mut parts.2,
        Stmt::Switch(parts, _) => {
            let (subject, cases) = &mut **parts;
            let arms = cases
                .expressions
                .iter_mut()
                .flat_map(|arm| [&mut arm.lhs, &mut arm.rhs]);
            return [subject].into_iter().chain(arms).map(Child::Expr).collect();
        }
        Stmt::Var(parts, ..) => return smallvec![Child::Expr(&mut parts.1)],
        Stmt::Import(parts, _) => return smallvec![Child::Expr(&mut parts.0)],
        Stmt::Assignment(parts) => {
            return smallvec![Child::Link(&mut parts.1.lhs), Child::Expr(&mut parts.1.rhs)];
        }
        Stmt::FnCall(call, _) => return call.args.iter_mut().map(Child::Expr).collect(),
        Stmt::Block(block) => return block.statements_mut().iter_mut().map(Child::Stmt).collect(),
        Stmt::Expr(expr) | Stmt::BreakLoop(Some(expr), ..) | Stmt::Return(Some(expr), ..) => {
            return smallvec![Child::Expr(expr)];
        }
        _ => return Children::new(),
    };
    let blocks = flow
        .body
        .statements_mut()
        .iter_mut()
        .chain(flow.branch.statements_mut().iter_mut());
    [Child::Expr(&mut flow.expr)]
        .into_iter()
        .chain(blocks.map(Child::Stmt))
        .collect()
}

fn of_expression(expr: &mut Expr) -> Children<'_> {
    match expr {
        Expr::InterpolatedString(parts, _) | Expr::Array(parts, _) => {
            parts.iter_mut().map(Child::Expr).collect()
        }
        Expr::Map(map, _) => map
            .0
            .iter_mut()
            .map(|(_, value)| Child::Expr(value))
            .collect(),
        Expr::FnCall(call, _) | Expr::MethodCall(call, _) => {
            call.args.iter_mut().map(Child::Expr).collect()
        }
        Expr::Stmt(block) => block.statements_mut().iter_mut().map(Child::Stmt).collect(),
        Expr::Dot(pair, ..) | Expr::Index(pair, ..) => {
            smallvec![Child::Expr(&mut pair.lhs), Child::Link(&mut pair.rhs)]
        }
        Expr::And(parts, _) | Expr::Or(parts, _) | Expr::Coalesce(parts, _) => {
            parts.iter_mut().map(Child::Expr).collect()
        }
        _ => Children::new(),
    }
}

/// The variable that a chain starts from.
pub fn root(expr: &Expr) -> Option<&str> {
    match expr {
        Expr::Variable(parts, ..) if parts.2.is_empty() => Some(&parts.1),
        Expr::ThisPtr(_) => Some("this"),
        Expr::Dot(pair, ..) | Expr::Index(pair, ..) => root(&pair.lhs),
        _ => None,
    }
}

/// The methods that a chain calls, in order.
pub fn methods(mut chain: &Expr) -> Vec<&FnCallExpr> {
    let mut links = Vec::new();
    while let Expr::Dot(pair, ..) | Expr::Index(pair, ..) = chain {
        links.push(&pair.lhs);
        chain = &pair.rhs;
    }
    links
        .into_iter()
        .chain([chain])
        .filter_map(|link| match link {
            Expr::MethodCall(call, _) => Some(&**call),
            _ => None,
        })
        .collect()
}

/// A `fn` or a closure, with its body where it can be read.
pub struct Definition {
    pub head: ScriptFuncDef,
    pub body: Vec<Stmt>,
}

impl Definition {
    pub fn is_closure(&self) -> bool {
        self.head.name.starts_with("anon$")
    }
}

/// Rhai does not export the type of a function's body, but will walk it.
pub fn definitions(ast: &AST) -> Vec<Definition> {
    let open = |head: &ScriptFuncDef| {
        let (mut alone, mut body) = (Module::new(), Vec::new());
        alone.set_script_fn(head.clone());
        AST::new([], alone).walk(&mut |path: &[ASTNode]| {
            if let [ASTNode::Stmt(stmt)] = path {
                body.push((*stmt).clone());
            }
            true
        });
        Definition {
            head: head.clone(),
            body,
        }
    };
    let mut all: Vec<Definition> = ast.iter_fn_def().map(|head| open(head)).collect();
    all.sort_by_key(|definition| definition.head.body.start_position());
    all
}
