//! Code that runs, but can hardly mean what it does.

use rhai::{Expr, FnCallExpr, Position, Stmt};

use super::survey::Survey;
use super::tree::{self, Child, Definition};
use crate::script::fault::Fault;
use crate::script::{doubts, functions};

const COPIES: &str =
    "an argument is a copy, so changing it inside the function changes nothing outside";

pub fn find(
    survey: &Survey,
    definitions: &mut [Definition],
    top_level: &mut [Stmt],
) -> Vec<(Position, Fault)> {
    let mut lints = Lints {
        survey,
        changing: Vec::new(),
        found: Vec::new(),
    };
    for definition in definitions
        .iter_mut()
        .filter(|definition| !definition.is_closure())
    {
        lints.parameters(definition);
    }
    lints.unread_parameters(definitions, top_level);
    for body in definitions
        .iter_mut()
        .map(|definition| &mut definition.body[..])
        .chain([top_level])
    {
        lints.block(body, false);
        tree::walk(body, |node| lints.node(node));
    }
    lints.found.sort_by_key(|(place, _)| *place);
    lints.found
}

struct Lints<'a> {
    survey: &'a Survey,
    /// The functions that change a parameter, with how many they have.
    changing: Vec<(String, usize)>,
    found: Vec<(Position, Fault)>,
}

/// How often `name` stands in some code, and where it is given a new value.
fn uses(name: &str, body: &mut [Stmt]) -> (usize, Vec<Position>) {
    let (mut count, mut assigned) = (0, Vec::new());
    tree::walk(body, |node| match (&*node, node.as_expr()) {
        (Child::Stmt(Stmt::Assignment(parts)), _) if tree::root(&parts.1.lhs) == Some(name) => {
            assigned.push(parts.1.lhs.start_position())
        }
        (_, Some(variable @ Expr::Variable(..))) => {
            count += usize::from(tree::root(variable) == Some(name))
        }
        _ => {}
    });
    (count, assigned)
}

impl Lints<'_> {
    fn parameters(&mut self, Definition { head, body }: &mut Definition) {
        for name in &head.params {
            let (count, assigned) = uses(name, body);
            let Some(&place) = assigned.first() else {
                continue;
            };
            self.changing
                .push((head.name.to_string(), head.params.len()));
            if count == assigned.len() {
                self.found.push((
                    place,
                    Fault::new(COPIES)
                        .hint("return the new value; for several, return a vector or a map"),
                ));
            }
        }
    }

    /// `let gain = 0.7;` does not reach `fbm()`.
    fn unread_parameters(&mut self, definitions: &mut [Definition], top_level: &mut [Stmt]) {
        for name in ["octaves", "lacunarity", "gain", "seed"] {
            let declared = top_level.iter().find_map(|stmt| match stmt {
                Stmt::Var(parts, flags, _)
                    if parts.0.name == name
                        && !flags.contains(rhai::ASTFlags::EXPORTED)
                        && parts.1.is_constant() =>
                {
                    Some(parts.0.pos)
                }
                _ => None,
            });
            let is_exported = top_level
                .iter()
                .any(|stmt| matches!(stmt, Stmt::Export(names, _) if names.0.name == name));
            if let Some(place) = declared
                && !is_exported
                && uses(name, top_level).0 == 0
                && definitions
                    .iter_mut()
                    .all(|definition| uses(name, &mut definition.body).0 == 0)
            {
                self.found.push((
                    place,
                    Fault::new(format!(
                        "this `{name}` is never read, and the noise functions do not see it"
                    ))
                    .hint(format!("write `param(\"{name}\", …);`")),
                ));
            }
        }
    }

    fn node(&mut self, node: &mut Child) {
        match node {
            Child::Expr(Expr::Stmt(block)) => self.block(block.statements_mut(), false),
            Child::Expr(Expr::MethodCall(call, place))
            | Child::Link(Expr::MethodCall(call, place))
                if self.survey.drops_receiver(call) =>
            {
                self.found
                    .push((*place, doubts::dropped_receiver(&call.name)));
            }
            Child::Stmt(Stmt::Do(flow, ..)) => {
                for stmt in flow.body.statements_mut() {
                    self.skipped_tests(Child::Stmt(stmt));
                }
            }
            _ => {}
        }
    }

    /// Each `continue` of the `do` loop that `node` is in.
    fn skipped_tests(&mut self, node: Child) {
        match node {
            Child::Stmt(Stmt::While(..) | Stmt::Do(..) | Stmt::For(..)) => {}
            Child::Stmt(Stmt::BreakLoop(_, flags, place))
                if !flags.contains(rhai::ASTFlags::BREAK) =>
            {
                let fault = Fault::new(
                    "in a `do` loop, `continue` skips the test, where a shader's goes on to it",
                );
                self.found
                    .push((*place, fault.hint("put the rest of the body under an `if`")));
            }
            other => other
                .children()
                .into_iter()
                .for_each(|child| self.skipped_tests(child)),
        }
    }

    /// Only a block's last statement gives it a value, which may be dropped in its turn.
    fn block(&mut self, statements: &mut [Stmt], is_dropped: bool) {
        let count = statements.len();
        for (index, stmt) in statements.iter_mut().enumerate() {
            self.statement(stmt, is_dropped || index + 1 < count);
        }
    }

    fn statement(&mut self, stmt: &mut Stmt, is_dropped: bool) {
        match stmt {
            Stmt::If(flow, _) | Stmt::TryCatch(flow, _) => {
                self.block(flow.body.statements_mut(), is_dropped);
                self.block(flow.branch.statements_mut(), is_dropped);
            }
            Stmt::While(flow, _) | Stmt::Do(flow, ..) => {
                self.block(flow.body.statements_mut(), true)
            }
            Stmt::For(parts, _) => self.block(parts.2.body.statements_mut(), true),
            Stmt::Block(block) => self.block(block.statements_mut(), is_dropped),
            Stmt::Switch(parts, _) if is_dropped => parts
                .1
                .expressions
                .iter()
                .for_each(|arm| self.dropped(&arm.rhs)),
            Stmt::FnCall(call, place) if is_dropped => self.dropped_call(call, 0, *place),
            Stmt::Expr(expr) if is_dropped => self.dropped(expr),
            _ => {}
        }
    }

    fn dropped(&mut self, expr: &Expr) {
        match expr {
            Expr::FnCall(call, place) => self.dropped_call(call, 0, *place),
            Expr::IntegerConstant(_, place)
            | Expr::FloatConstant(_, place)
            | Expr::Variable(.., place) => self.unused(*place),
            chain => tree::methods(chain)
                .last()
                .into_iter()
                .for_each(|call| self.dropped_call(call, 1, chain.start_position())),
        }
    }

    fn dropped_call(&mut self, call: &FnCallExpr, receivers: usize, place: Position) {
        if self
            .changing
            .contains(&(call.name.to_string(), call.args.len() + receivers))
            && !call.is_qualified()
        {
            self.found.push((
                place,
                Fault::new(COPIES).hint(format!(
                    "end `{0}` with the new value, and write `p = {0}(p);`",
                    call.name
                )),
            ));
        } else if self.survey.is_built_in(call) && !functions::has_effect(&call.name) {
            self.unused(place);
        }
    }

    fn unused(&mut self, place: Position) {
        let hint = "keep it, as in `p = p * 2;`. To go on calculating after an `if` or a `switch`, put that in brackets";
        self.found
            .push((place, Fault::new("this value is thrown away").hint(hint)));
    }
}
