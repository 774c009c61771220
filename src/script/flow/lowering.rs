//! Rewriting a parsed file, so that its control flow is ours.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use rhai::{
    AST, ASTFlags, Dynamic, Engine, Expr, FlowControl, FnCallExpr, FnCallHashes, ImmutableString,
    Module, OptimizationLevel, Position, ScriptFuncDef, Stmt, StmtBlock, SwitchCasesCollection,
    Token,
};

use super::construct::{Body, Case, Choice, Construct, Globals, KEY, Loop, LoopKind, Owner};
use super::lints;
use super::survey::Survey;
use super::tree::{self, Child};
use crate::script::fault::{Fault, Spot};
use crate::script::functions;

/// Rhai's functions that keep, drop or order items by what a closure answers.
const DECIDING: [&str; 14] = [
    "filter", "some", "all", "find", "find_map", "index_of", "retain", "drain", "dedup", "sort",
    "sort_by", "order", "order_by", "position",
];
/// No function has this hash, so a call with it reaches the hook for missing functions.
const UNRESOLVED: u64 = 1;

/// The file with our constructs in it, and what is doubtful in it.
pub fn lower(ast: AST, file: usize) -> (AST, Vec<(Spot, Fault)>) {
    let (mut definitions, mut top_level) = (tree::definitions(&ast), ast.statements().to_vec());
    drop(ast);
    let survey = Survey::of(&mut definitions, &top_level);
    let doubts = lints::find(&survey, &mut definitions, &mut top_level)
        .into_iter()
        .map(|(position, fault)| (Spot { file, position }, fault))
        .collect();
    let mut lowering = Lowering {
        file,
        global_names: Rc::new(survey.globals.clone()),
        survey,
        declared: None,
    };
    let (stubs, mut module) = (Stubs::new(), Module::new());
    for definition in definitions {
        let (head, place) = (&definition.head, definition.head.body.start_position());
        let body = lowering.body(
            Owner::Function(head.name.clone(), head.params.len()),
            definition.body,
            place,
        );
        module.set_script_fn(stubs.with_body(definition.head, body));
    }
    lowering.declared = Some(0);
    let has_return = has_return(&mut top_level);
    for stmt in &mut top_level {
        lowering.statement(stmt);
        // A name declared again takes its old place in the scope.
        if matches!(stmt, Stmt::Var(parts, ..) if parts.2.is_none()) {
            lowering.declared = lowering.declared.map(|count| count + 1);
        }
    }
    let place = top_level.last().map_or(Position::START, Stmt::position);
    let body = Body {
        spot: lowering.spot(place),
        owner: Owner::File(lowering.globals()),
        block: block(top_level),
        has_return,
    };
    (
        AST::new(
            [Stmt::Expr(Construct::Body(body).into_expr(place).into())],
            module,
        ),
        doubts,
    )
}

fn block(statements: Vec<Stmt>) -> Expr {
    Expr::Stmt(StmtBlock::new(statements, Position::NONE, Position::NONE).into())
}

fn has_return(body: &mut [Stmt]) -> bool {
    let mut found = false;
    tree::walk(body, |node| {
        found |= matches!(node, Child::Stmt(Stmt::Return(..)))
    });
    found
}

struct Lowering {
    file: usize,
    survey: Survey,
    global_names: Rc<BTreeMap<ImmutableString, Position>>,
    /// The top-level variables so far; `None` inside a function.
    declared: Option<usize>,
}

impl Lowering {
    fn spot(&self, position: Position) -> Spot {
        Spot {
            file: self.file,
            position,
        }
    }

    fn globals(&self) -> Globals {
        Globals {
            file: self.file,
            names: self.global_names.clone(),
            declared: self.declared.unwrap_or(0),
        }
    }

    fn body(&mut self, owner: Owner, mut statements: Vec<Stmt>, place: Position) -> Construct {
        let has_return = has_return(&mut statements);
        statements.iter_mut().for_each(|stmt| self.statement(stmt));
        Construct::Body(Body {
            spot: self.spot(place),
            owner,
            block: block(statements),
            has_return,
        })
    }

    fn below(&mut self, node: Child) {
        for child in node.children() {
            match child {
                Child::Stmt(stmt) => self.statement(stmt),
                Child::Expr(expr) => self.expression(expr),
                Child::Link(link) => self.link(link),
            }
        }
    }

    fn statement(&mut self, stmt: &mut Stmt) {
        self.named_statement(stmt, None);
    }

    /// `name` is the variable that the statement's value is for.
    fn named_statement(&mut self, stmt: &mut Stmt, name: Option<ImmutableString>) {
        let place = stmt.position();
        let construct = match stmt {
            Stmt::If(..) | Stmt::Switch(..) | Stmt::While(..) | Stmt::Do(..) | Stmt::For(..) => {
                let choice = Choice {
                    spot: self.spot(place),
                    touched: self.survey.touched([Child::Stmt(stmt)]),
                    name,
                };
                self.below(Child::Stmt(stmt));
                match control(stmt.take(), choice) {
                    Some(construct) => construct,
                    None => return,
                }
            }
            Stmt::Var(parts, ..) => {
                return self.value_for(Some(parts.0.name.clone()), &mut parts.1);
            }
            Stmt::Assignment(parts) => {
                self.link(&mut parts.1.lhs);
                return self.value_for(tree::root(&parts.1.lhs).map(Into::into), &mut parts.1.rhs);
            }
            Stmt::FnCall(call, _) => {
                let mut expr = Expr::FnCall(call.clone(), place);
                self.expression(&mut expr);
                *stmt = match expr {
                    Expr::FnCall(call, _) => Stmt::FnCall(call, place),
                    other => Stmt::Expr(other.into()),
                };
                return;
            }
            Stmt::TryCatch(flow, _) => {
                flow.body
                    .statements_mut()
                    .iter_mut()
                    .chain(flow.branch.statements_mut().iter_mut())
                    .for_each(|stmt| self.statement(stmt));
                return flow.branch.statements_mut().insert(
                    0,
                    Stmt::Expr(Construct::Caught(self.spot(place)).into_expr(place).into()),
                );
            }
            Stmt::Share(captures) => {
                let names = captures.iter().map(|(capture, _)| capture.name.clone());
                let changed: Vec<ImmutableString> = names
                    .filter(|name| self.survey.changed_by_closures.names.contains(name))
                    .collect();
                if !changed.is_empty() {
                    *stmt = Stmt::Expr(
                        block(vec![
                            stmt.take(),
                            Stmt::Expr(Construct::Captured(changed).into_expr(place).into()),
                        ])
                        .into(),
                    );
                }
                return;
            }
            _ => return self.below(Child::Stmt(stmt)),
        };
        *stmt = Stmt::Expr(construct.into_expr(place).into());
    }

    fn value_for(&mut self, name: Option<ImmutableString>, expr: &mut Expr) {
        match expr {
            Expr::Stmt(block) if block.len() == 1 => {
                self.named_statement(&mut block.statements_mut()[0], name)
            }
            _ => self.expression(expr),
        }
    }

    fn expression(&mut self, expr: &mut Expr) {
        let place = expr.position();
        let stops_at = matches!(expr, Expr::Or(..));
        if stops_at || matches!(expr, Expr::And(..)) {
            let choice = Choice {
                spot: self.spot(place),
                touched: self.survey.touched([Child::Expr(expr)]),
                name: None,
            };
            self.below(Child::Expr(expr));
            if let Expr::And(operands, _) | Expr::Or(operands, _) = expr.take() {
                *expr = Construct::Logic {
                    choice,
                    operands: operands.into_iter().collect(),
                    stops_at,
                }
                .into_expr(place);
            }
            return;
        }
        let calls = match &*expr {
            Expr::FnCall(call, _) => vec![&**call],
            chain => tree::methods(chain),
        };
        let may_read_globals = self.declared.is_some()
            && !self.global_names.is_empty()
            && calls.iter().any(|call| !self.survey.is_built_in(call));
        let asks_type = calls.iter().any(|call| call.name == "type_of");
        self.link(expr);
        if asks_type {
            *expr = Construct::AsksType(expr.take()).into_expr(place);
        }
        if may_read_globals {
            *expr = Construct::Publish(self.globals(), expr.take()).into_expr(place);
        }
    }

    fn link(&mut self, expr: &mut Expr) {
        self.below(Child::Link(expr));
        match expr {
            Expr::MethodCall(call, place) => {
                self.resolve_method(call);
                self.mark_deciders(call, 0, *place);
            }
            Expr::FnCall(call, place) => {
                self.mark_deciders(call, 1, *place);
                let is_long = call.args.len() > functions::MAX_ARGUMENTS
                    && !call.is_qualified()
                    && self.survey.uses_this(&call.name, call.args.len()).is_none();
                if is_long && let Some(function) = functions::find(&call.name) {
                    *expr = Construct::LongCall(self.spot(*place), function, call.args.to_vec())
                        .into_expr(*place);
                }
            }
            _ => {}
        }
    }

    /// Rhai reads `a.f(b)` as `f(b)` with `a` as `this`, before it tries anything else.
    fn resolve_method(&self, call: &mut FnCallExpr) {
        let [without, with] = [0, 1].map(|receiver| {
            self.survey
                .uses_this(&call.name, call.args.len() + receiver)
        });
        let is_built_in = functions::find(&call.name).is_some();
        match (without, with) {
            (Some(true), _) => {}
            (_, Some(_)) if is_built_in => call.hashes = FnCallHashes::from_native_only(UNRESOLVED),
            (Some(false), _) if !self.survey.drops_receiver(call) => {
                call.hashes = FnCallHashes::from_native_only(call.hashes.native())
            }
            _ => {}
        }
    }

    fn mark_deciders(&self, call: &mut FnCallExpr, first: usize, place: Position) {
        if DECIDING.contains(&call.name.as_str()) && !self.survey.defines(&call.name) {
            for arg in call.args.iter_mut().skip(first) {
                *arg = Construct::Decider(self.spot(place), arg.take()).into_expr(place);
            }
        }
    }
}

fn control(stmt: Stmt, choice: Choice) -> Option<Construct> {
    let whole = |block: StmtBlock| Expr::Stmt(block.into());
    let (kind, body) = match stmt {
        Stmt::If(flow, _) => {
            return Some(Construct::Branch(
                choice,
                flow.expr,
                [flow.body, flow.branch].map(whole),
            ));
        }
        Stmt::Switch(parts, _) => return Some(switch(choice, parts.0, parts.1)),
        Stmt::While(flow, _) => (
            LoopKind::While(Some(flow.expr).filter(|test| !test.is_unit())),
            flow.body,
        ),
        Stmt::Do(flow, flags, _) => (
            LoopKind::Do {
                test: flow.expr,
                goes_on_at: !flags.contains(ASTFlags::NEGATED),
            },
            flow.body,
        ),
        Stmt::For(parts, _) => {
            let (item, counter, FlowControl { expr, body, .. }) = *parts;
            (
                LoopKind::For {
                    item,
                    counter,
                    items: expr,
                },
                body,
            )
        }
        _ => return None,
    };
    // Even an empty turn must count as an operation, or nothing could stop it.
    let body = if body.is_empty() {
        Expr::Unit(choice.spot.position)
    } else {
        whole(body)
    };
    Some(Construct::Loop(Loop { choice, kind, body }))
}

fn switch(choice: Choice, subject: Expr, all: SwitchCasesCollection) -> Construct {
    let mut values: Vec<(usize, Dynamic)> = all
        .cases
        .values()
        .flat_map(|case| case.blocks.iter().map(|&arm| (arm, case.value.clone())))
        .collect();
    // Rhai keeps them by hash, and the graph's shape must not change from run to run.
    values.sort_by_cached_key(|(arm, value)| (*arm, value.to_string()));
    let cases = values
        .into_iter()
        .map(|(arm, value)| Case::Value(value, arm))
        .chain(all.ranges.into_iter().map(Case::Range))
        .collect();
    Construct::Switch {
        choice,
        subject,
        cases,
        arms: all
            .expressions
            .into_iter()
            .map(|arm| (arm.lhs, arm.rhs))
            .collect(),
        default: all.def_case,
    }
}

/// A function's body can be made only by the parser, so a parser of its own makes ones that hold
/// nothing but a construct.
struct Stubs {
    parser: Engine,
    next: Rc<RefCell<Dynamic>>,
}

impl Stubs {
    fn new() -> Self {
        let (mut parser, next) = (Engine::new_raw(), Rc::<RefCell<Dynamic>>::default());
        let waiting = next.clone();
        parser.set_optimization_level(OptimizationLevel::None);
        #[expect(
            deprecated,
            reason = "Rhai marks this hook as liable to change, not as going away"
        )]
        parser.on_parse_token(|token, _, _| match token {
            Token::Identifier(name) if *name == "body" => Token::Identifier(Box::new(KEY.into())),
            other => other,
        });
        parser.register_custom_syntax_with_state_raw(
            KEY,
            move |_, _, state| {
                *state = waiting.take();
                Ok(None)
            },
            false,
            |_, _, _| Ok(Dynamic::UNIT),
        );
        Self { parser, next }
    }

    fn with_body(&self, head: ScriptFuncDef, body: Construct) -> ScriptFuncDef {
        *self.next.borrow_mut() = body.into_state();
        let stub = self
            .parser
            .compile("fn f() { body }")
            .expect("the stub is valid Rhai");
        let stub = stub
            .iter_fn_def()
            .next()
            .expect("the stub defines a function");
        ScriptFuncDef {
            body: stub.body.clone(),
            ..head
        }
    }
}
