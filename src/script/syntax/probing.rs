//! Adding a construct to a parsed file that notes a variable's value at one place.
//!
//! The variable itself is never replaced, because Rhai passes some variables by reference. The
//! construct reads it by name, just before or after the innermost statement that has it.

use std::ops::Range;

use rhai::{ASTFlags, Expr, Ident, ImmutableString, Namespace, Position, Stmt, StmtBlock};

use super::ScriptFile;
use super::construct::Construct;
use super::tree::{FunctionDef, Node, Tree};
use crate::text::is_word_part;

struct Target {
    name: ImmutableString,
    position: Position,
}

/// What looking for the target in some code has come to.
#[derive(PartialEq)]
enum Found {
    Nothing,
    /// The code reads it, and the statement around the code must note it.
    Read,
    Noted,
}

/// `name` is the range of the variable's name in the file. It changes nothing if no variable is there.
pub fn insert_probe(tree: &mut Tree, file: &ScriptFile, name: Range<usize>) {
    let target = Target {
        name: file.text()[name.clone()].into(),
        position: file.position_of(name.start),
    };
    // A word in a comment gets the position of the token after it.
    let is_code = file.offset_of(target.position) == name.start;
    let notes_it = |stmt: &mut Stmt| target.search(Node::Stmt(stmt)) == Found::Noted;
    if !is_code || tree.bodies().flatten().any(notes_it) {
        return;
    }
    // The tree has no positions for parameters, but only others stand between one and its body.
    let is_its_function = |function: &&mut FunctionDef| {
        let body = file.offset_of(function.head.body.start_position());
        let is_list = |c: char| is_word_part(c) || c.is_whitespace() || ",)|".contains(c);
        function.head.params.contains(&target.name)
            && (file.text().get(name.end..body)).is_some_and(|between| between.chars().all(is_list))
    };
    if let Some(function) = tree.functions.iter_mut().find(is_its_function) {
        function.body.insert(0, target.note());
    }
}

impl Target {
    fn search(&self, node: Node) -> Found {
        match node {
            Node::Stmt(stmt) => self.search_statement(stmt),
            _ if node.as_expr().is_some_and(|expr| self.is(expr)) => Found::Read,
            _ => self.search_children(node),
        }
    }

    fn search_children(&self, node: Node) -> Found {
        let mut results = node.children().into_iter().map(|child| self.search(child));
        results
            .find(|it| *it != Found::Nothing)
            .unwrap_or(Found::Nothing)
    }

    fn search_statement(&self, stmt: &mut Stmt) -> Found {
        let is_declared = |ident: &Ident| ident.pos == self.position;
        match stmt {
            Stmt::Var(parts, ..) if is_declared(&parts.0) => {
                // A construct would hide the value's own branches from lowering, so a copy of
                // the variable holds it meanwhile.
                let copy = (parts.0.clone(), parts.1.take(), None);
                let copy = Stmt::Var(copy.into(), ASTFlags::empty(), self.position);
                parts.1 = Expr::Stmt(self.block([copy, self.note()]));
            }
            Stmt::For(parts, _) if parts.1.iter().chain([&parts.0]).any(is_declared) => {
                parts.2.body.statements_mut().insert(0, self.note());
            }
            Stmt::Assignment(parts) if self.is_root_of(&parts.1.lhs) => {
                let unit = Stmt::Expr(Expr::Unit(self.position).into());
                *stmt = Stmt::Block(self.block([stmt.take(), self.note(), unit]));
            }
            _ => match (self.search_children(Node::Stmt(stmt)), stmt) {
                // A block around a declaration would end its variable's scope.
                (Found::Read, Stmt::Var(parts, ..)) => {
                    let value = Stmt::Expr(parts.1.take().into());
                    parts.1 = Expr::Stmt(self.block([self.note(), value]));
                }
                (Found::Read, Stmt::Import(..)) => return Found::Nothing,
                (Found::Read, stmt) => *stmt = Stmt::Block(self.block([self.note(), stmt.take()])),
                (found, _) => return found,
            },
        }
        Found::Noted
    }

    fn is(&self, expr: &Expr) -> bool {
        matches!(expr, Expr::Variable(parts, _, at) if *at == self.position && parts.2.is_empty())
    }

    fn is_root_of(&self, chain: &Expr) -> bool {
        match chain {
            Expr::Dot(pair, ..) | Expr::Index(pair, ..) => self.is_root_of(&pair.lhs),
            _ => self.is(chain),
        }
    }

    /// The statement's value is that of the variable.
    fn note(&self) -> Stmt {
        let parts = (None, self.name.clone(), Namespace::NONE, 0);
        Construct::Probe(Expr::Variable(parts.into(), None, self.position)).into_stmt(self.position)
    }

    fn block<const N: usize>(&self, statements: [Stmt; N]) -> Box<StmtBlock> {
        StmtBlock::new(statements, self.position, self.position).into()
    }
}
