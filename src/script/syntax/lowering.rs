//! Rewriting a parsed file, so that its control flow runs as our constructs.

use rhai::{
    AST, ASTFlags, Expr, FnCallExpr, FnCallHashes, ImmutableString, Module, Position, Stmt,
    StmtBlock, SwitchCasesCollection,
};

use super::analysis::Analysis;
use super::construct::{
    Body, BranchInfo, Case, Construct, GlobalScope, Indexing, Loop, LoopKind, Owner,
};
use super::function_body::BodyParser;
use super::tree::{self, FunctionDef, Node, Tree};
use super::write_set::WriteSet;
use crate::script::diagnostics::Span;
use crate::script::{builtins, clock};

/// No function has this hash, so a call with it reaches the hook for missing functions.
const UNRESOLVED_HASH: u64 = 1;

/// `file` is the index of the file among those of the run.
pub fn lower(mut tree: Tree, analysis: &Analysis, file: usize) -> AST {
    let mut lowering = Lowering {
        file,
        analysis,
        changing_globals: None,
    };
    let (parser, mut functions) = (BodyParser::new(), Module::new());
    for FunctionDef { head, mut body } in tree.functions {
        let has_return = has_return(&mut body);
        lowering.statements(&mut body);
        let body = Body {
            span: Span::new(file, head.body.start_position()),
            owner: Owner::Function(head.name.clone(), head.params.len()),
            block: block(body),
            has_return,
        };
        functions.set_script_fn(parser.replace_body(head, Construct::Body(body)));
    }

    let has_return = has_return(&mut tree.top_level);
    let end = tree
        .top_level
        .last()
        .map_or(Position::START, Stmt::position);
    let (statements, variable_count) = lowering.top_level(tree.top_level);
    let names = analysis.global_reads().clone();
    let body = Body {
        span: Span::new(file, end),
        owner: Owner::File(GlobalScope {
            file,
            names,
            variable_count,
        }),
        block: block(statements),
        has_return,
    };
    AST::new([Construct::Body(body).into_stmt(end)], functions)
}

fn block(statements: Vec<Stmt>) -> Expr {
    Expr::Stmt(StmtBlock::new(statements, Position::NONE, Position::NONE).into())
}

/// Whether a chain has an index that is not a literal.
fn has_computed_index(chain: &mut Expr) -> bool {
    tree::indices(chain)
        .iter()
        .any(|index| !index.is_constant())
}

fn has_return(body: &mut [Stmt]) -> bool {
    tree::any(body, |node| matches!(node, Node::Stmt(Stmt::Return(..))))
}

struct Lowering<'a> {
    file: usize,
    analysis: &'a Analysis,
    /// The top-level variables that functions read and that the current top-level statement may
    /// change, if there are any.
    changing_globals: Option<GlobalScope>,
}

impl Lowering<'_> {
    /// Functions see a copy of each top-level variable. It is made after a statement that may change
    /// the variable, and for each call in that statement. Also returns the number of variables.
    fn top_level(&mut self, statements: Vec<Stmt>) -> (Vec<Stmt>, usize) {
        let (mut lowered, mut variable_count) = (Vec::new(), 0);
        let mut changed: Option<GlobalScope> = None;
        for mut stmt in statements {
            let position = stmt.position();
            if let Some(globals) = changed {
                lowered.push(
                    Construct::PublishBefore(globals, Expr::Unit(position)).into_stmt(position),
                );
            }
            let mut writes = self.analysis.writes([Node::Stmt(&mut stmt)]);
            self.changing_globals = self.globals_among(&writes, variable_count);
            self.statement(&mut stmt, None);
            if let Stmt::Var(parts, ..) = &stmt {
                writes.names.insert(parts.0.name.clone());
                // A name that is declared again reuses its slot in the scope.
                variable_count += usize::from(parts.2.is_none());
            }
            changed = self.globals_among(&writes, variable_count);
            lowered.push(stmt);
        }
        (lowered, variable_count)
    }

    fn globals_among(&self, writes: &WriteSet, variable_count: usize) -> Option<GlobalScope> {
        let (file, names) = (self.file, self.analysis.globals_among(writes));
        (!names.is_empty()).then_some(GlobalScope {
            file,
            names,
            variable_count,
        })
    }

    /// This must come before the node's children are lowered, because a construct hides its code.
    fn branch_info(&self, node: Node, position: Position) -> BranchInfo {
        BranchInfo {
            span: Span::new(self.file, position),
            writes: self.analysis.writes([node]),
            name: None,
        }
    }

    fn children(&self, node: Node) {
        for child in node.children() {
            match child {
                Node::Stmt(stmt) => self.statement(stmt, None),
                Node::Expr(expr) => self.expression(expr),
                Node::Link(link) => self.link(link),
            }
        }
    }

    fn statements(&self, block: &mut [Stmt]) {
        block.iter_mut().for_each(|stmt| self.statement(stmt, None));
    }

    /// `name` is the variable that receives the statement's value.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn statement(&self, stmt: &mut Stmt, name: Option<ImmutableString>) {
        if clock::is_out_of_time() {
            return;
        }
        let position = stmt.position();
        match stmt {
            Stmt::If(..) | Stmt::Switch(..) | Stmt::While(..) | Stmt::Do(..) | Stmt::For(..) => {
                let mut info = self.branch_info(Node::Stmt(stmt), position);
                info.name = name;
                self.children(Node::Stmt(stmt));
                *stmt = branch_or_loop(stmt.take(), info).into_stmt(position);
            }
            Stmt::Var(parts, ..) => self.assigned_value(&mut parts.1, Some(parts.0.name.clone())),
            Stmt::Assignment(_) => self.assignment(stmt),
            Stmt::FnCall(..) => {
                let Stmt::FnCall(call, _) = stmt.take() else {
                    return;
                };
                let mut expr = Expr::FnCall(call, position);
                self.expression(&mut expr);
                *stmt = if let Expr::FnCall(call, _) = expr {
                    Stmt::FnCall(call, position)
                } else {
                    Stmt::Expr(expr.into())
                };
            }
            // The expression of a `try` is the name that `catch` binds, and must stay as it is.
            Stmt::TryCatch(flow, _) => {
                self.statements(flow.body.statements_mut());
                let catch = flow.branch.statements_mut();
                self.statements(catch);
                let start = Construct::CatchStart(Span::new(self.file, position));
                catch.insert(0, start.into_stmt(position));
            }
            Stmt::Share(_) => {
                let captures = self.analysis.mutable_captures(stmt);
                if !captures.is_empty() {
                    let track = Construct::TrackCaptures(captures).into_stmt(position);
                    *stmt = Stmt::Expr(block(vec![stmt.take(), track]).into());
                }
            }
            Stmt::Noop(_)
            | Stmt::Block(_)
            | Stmt::Expr(_)
            | Stmt::BreakLoop(..)
            | Stmt::Return(..)
            | Stmt::Import(..)
            | Stmt::Export(..) => self.children(Node::Stmt(stmt)),
            _ => unreachable!("this version of Rhai has no other statement"),
        }
    }

    fn assignment(&self, stmt: &mut Stmt) {
        let position = stmt.position();
        let is_indexed = match stmt {
            Stmt::Assignment(parts) => has_computed_index(&mut parts.1.lhs),
            _ => false,
        };
        let info = is_indexed.then(|| self.branch_info(Node::Stmt(stmt), position));
        let Stmt::Assignment(parts) = stmt else {
            return;
        };
        let indexing = info.map(|info| {
            let operands = tree::indices(&mut parts.1.lhs)
                .into_iter()
                .chain([&mut parts.1.rhs]);
            let operand_writes = self.analysis.writes(operands.map(Node::Expr));
            Indexing {
                info,
                operand_writes,
            }
        });
        self.link(&mut parts.1.lhs);
        let name = tree::root_variable(&parts.1.lhs).map(Into::into);
        self.assigned_value(&mut parts.1.rhs, name);
        if let Some(indexing) = indexing {
            *stmt = Construct::Indexing(indexing, block(vec![stmt.take()])).into_stmt(position);
        }
    }

    fn assigned_value(&self, expr: &mut Expr, name: Option<ImmutableString>) {
        match expr {
            Expr::Stmt(block) if block.len() == 1 => {
                self.statement(&mut block.statements_mut()[0], name)
            }
            _ => self.expression(expr),
        }
    }

    fn expression(&self, expr: &mut Expr) {
        let position = expr.position();
        if matches!(expr, Expr::And(..) | Expr::Or(..)) {
            return self.logic(expr);
        }
        let calls = match &*expr {
            Expr::FnCall(call, _) => vec![&**call],
            chain => tree::method_calls(chain),
        };
        let may_read_globals = calls.iter().any(|call| !self.analysis.is_built_in(call));
        let calls_type_of = calls.iter().any(|call| call.name == "type_of");
        let indexed =
            has_computed_index(expr).then(|| self.branch_info(Node::Expr(expr), position));
        self.link(expr);
        if let Some(info) = indexed {
            let operand_writes = info.writes.clone();
            *expr = Construct::Indexing(
                Indexing {
                    info,
                    operand_writes,
                },
                expr.take(),
            )
            .into_expr(position);
        }
        if calls_type_of {
            *expr = Construct::TypeOf(expr.take()).into_expr(position);
        }
        if may_read_globals && let Some(globals) = &self.changing_globals {
            *expr = Construct::PublishBefore(globals.clone(), expr.take()).into_expr(position);
        }
    }

    fn logic(&self, expr: &mut Expr) {
        let (position, short_circuits_on) = (expr.position(), matches!(expr, Expr::Or(..)));
        let info = self.branch_info(Node::Expr(expr), position);
        self.children(Node::Expr(expr));
        if let Expr::And(operands, _) | Expr::Or(operands, _) = expr.take() {
            let logic = Construct::Logic {
                info,
                operands: operands.into_vec(),
                short_circuits_on,
            };
            *expr = logic.into_expr(position);
        }
    }

    fn link(&self, expr: &mut Expr) {
        if clock::is_out_of_time() {
            return;
        }
        match expr {
            Expr::MethodCall(call, _) => {
                self.resolve_method(call);
                self.arguments(call);
            }
            Expr::FnCall(call, position) => {
                self.read_left_operand_first(call);
                self.arguments(call);
                if call.args.len() > builtins::MAX_ARGUMENTS
                    && !call.is_qualified()
                    && self.analysis.overloads(call)[0].is_none()
                    && let Some(function) = builtins::find(&call.name)
                {
                    let span = Span::new(self.file, *position);
                    *expr = Construct::LongCall(span, function, call.args.to_vec())
                        .into_expr(*position);
                }
            }
            _ => self.children(Node::Link(expr)),
        }
    }

    /// A function must see what its own arguments have done to the top-level variables.
    fn arguments(&self, call: &mut FnCallExpr) {
        let outer = self
            .changing_globals
            .as_ref()
            .filter(|_| !self.analysis.is_built_in(call));
        for arg in &mut call.args {
            let changed = outer.and_then(|outer| {
                self.globals_among(
                    &self.analysis.writes([Node::Expr(arg)]),
                    outer.variable_count,
                )
            });
            let position = arg.position();
            self.expression(arg);
            if let Some(globals) = changed {
                *arg = Construct::PublishAfter(globals, arg.take()).into_expr(position);
            }
        }
    }

    /// Without its fast operators, Rhai reads a variable on the left of an operator only after
    /// the right side has run. It reads anything else first, so the variable goes into a block.
    fn read_left_operand_first(&self, call: &mut FnCallExpr) {
        if call.is_operator_call()
            && let [left @ (Expr::Variable(..) | Expr::ThisPtr(_)), right] = &mut call.args[..]
            && tree::root_variable(left).is_some_and(|name| self.analysis.may_change(right, name))
        {
            let position = left.position();
            let read = [Stmt::Expr(left.take().into())];
            *left = Expr::Stmt(StmtBlock::new(read, position, position).into());
        }
    }

    /// Rhai first reads `a.f(b)` as the script's `f(b)` with `a` as `this`. Where `f(a, b)` is meant,
    /// the call's hash is changed so that Rhai finds nothing, and `stdlib::fallback` decides.
    fn resolve_method(&self, call: &mut FnCallExpr) {
        let hash = match self.analysis.overloads(call) {
            [Some(true), _] => return,
            [_, Some(_)] if builtins::find(&call.name).is_some() => UNRESOLVED_HASH,
            [Some(false), _] if !self.analysis.drops_receiver(call) => call.hashes.native(),
            _ => return,
        };
        call.hashes = FnCallHashes::from_native_only(hash);
    }
}

fn branch_or_loop(stmt: Stmt, info: BranchInfo) -> Construct {
    let to_expr = |block: StmtBlock| Expr::Stmt(block.into());
    let (kind, body) = match stmt {
        Stmt::If(flow, _) => {
            return Construct::Branch(info, flow.expr, [flow.body, flow.branch].map(to_expr));
        }
        Stmt::Switch(parts, _) => return switch(info, parts.0, parts.1),
        Stmt::While(flow, _) => {
            let test = Some(flow.expr).filter(|test| !test.is_unit());
            (LoopKind::While(test), flow.body)
        }
        Stmt::Do(flow, flags, _) => {
            let (test, repeats_on) = (flow.expr, !flags.contains(ASTFlags::NEGATED));
            (LoopKind::Do { test, repeats_on }, flow.body)
        }
        Stmt::For(parts, _) => {
            let (item, counter, flow) = *parts;
            let kind = LoopKind::For {
                item,
                counter,
                items: flow.expr,
            };
            (kind, flow.body)
        }
        _ => unreachable!("the caller passes only branches and loops"),
    };
    // Even an empty iteration must count as an operation, or no limit could stop the loop.
    let body = if body.is_empty() {
        Expr::Unit(info.span.position)
    } else {
        to_expr(body)
    };
    Construct::Loop(Loop { info, kind, body })
}

fn switch(info: BranchInfo, subject: Expr, all: SwitchCasesCollection) -> Construct {
    let mut values = Vec::new();
    for case in all.cases.values() {
        values.extend(case.blocks.iter().map(|&arm| (case.value.clone(), arm)));
    }
    // Rhai keeps the cases by hash, and the graph's shape must not change from run to run.
    values.sort_by_cached_key(|(value, arm)| (*arm, value.to_string()));
    let mut cases = Vec::from_iter(values.into_iter().map(|(v, arm)| Case::Value(v, arm)));
    cases.extend(all.ranges.into_iter().map(Case::Range));
    let arms = all.expressions.into_iter().map(|arm| (arm.lhs, arm.rhs));
    Construct::Switch {
        info,
        subject,
        cases,
        arms: arms.collect(),
        default: all.def_case,
    }
}
