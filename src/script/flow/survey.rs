//! What can be told of a file before it runs.

use std::collections::{BTreeMap, BTreeSet};

use rhai::{Expr, FnCallExpr, ImmutableString, Position, Stmt};

use super::tree::{self, Child, Definition};
use crate::script::functions;

/// Rhai's commonest functions that leave their first argument alone.
const ONLY_READ: [&str; 6] = ["len", "get", "contains", "is_empty", "print", "to_float"];

/// The variables that some code may change. A `!` call may change any.
#[derive(Clone, Default)]
pub struct Touched {
    pub names: BTreeSet<ImmutableString>,
    pub everything: bool,
}

#[derive(Default)]
pub struct Survey {
    /// Whether each `fn`, by its name and number of parameters, uses `this`.
    functions: BTreeMap<(ImmutableString, usize), bool>,
    /// What closures may change, through their captures.
    pub changed_by_closures: Touched,
    /// The names that a `fn` reads from the top level, and where first.
    pub globals: BTreeMap<ImmutableString, Position>,
}

impl Survey {
    pub fn of(definitions: &mut [Definition], top_level: &[Stmt]) -> Self {
        let mut survey = Self::default();
        for Definition { head, body } in definitions.iter_mut() {
            let mut uses_this = head.this_type.is_some();
            tree::walk(body, |node| {
                uses_this |= matches!(node.as_expr(), Some(Expr::ThisPtr(_)))
            });
            *survey
                .functions
                .entry((head.name.clone(), head.params.len()))
                .or_default() |= uses_this;
        }
        let declared: BTreeSet<&ImmutableString> = top_level
            .iter()
            .filter_map(|stmt| match stmt {
                Stmt::Var(parts, ..) => Some(&parts.0.name),
                _ => None,
            })
            .collect();
        for definition in definitions {
            if definition.is_closure() {
                let touched = survey.touched(definition.body.iter_mut().map(Child::Stmt));
                survey.changed_by_closures.names.extend(touched.names);
                continue;
            }
            tree::walk(&mut definition.body, |node| {
                // The parser gives an index to every variable that it has seen declared.
                if let Some(Expr::Variable(parts, None, place)) = node.as_expr()
                    && let (None, name, module, _) = &**parts
                    && module.is_empty()
                    && declared.contains(name)
                    && !survey.defines(name)
                {
                    survey.globals.entry(name.clone()).or_insert(*place);
                }
            });
        }
        survey
    }

    /// `None` where there is no such `fn`.
    pub fn uses_this(&self, name: &ImmutableString, parameters: usize) -> Option<bool> {
        self.functions.get(&(name.clone(), parameters)).copied()
    }

    /// Whether `a.f(b)` can only be the script's `f(b)`, as it is in Rhai.
    pub fn drops_receiver(&self, call: &FnCallExpr) -> bool {
        let [without, with] =
            [0, 1].map(|receiver| self.uses_this(&call.name, call.args.len() + receiver));
        // `items.map(|item| …)` is Rhai's own, beside the `fn map(p)` of a ray marcher.
        let has_closure = matches!(
            call.args.first(),
            Some(Expr::DynamicConstant(..) | Expr::Stmt(_))
        );
        without == Some(false)
            && with.is_none()
            && !functions::is_in_first_release(&call.name)
            && !(call.name == "map" && has_closure)
    }

    pub fn defines(&self, name: &ImmutableString) -> bool {
        self.functions
            .range((name.clone(), 0)..=(name.clone(), usize::MAX))
            .next()
            .is_some()
    }

    /// Whether a call is to an operator or a built-in, which runs no script and changes no variable.
    pub fn is_built_in(&self, call: &FnCallExpr) -> bool {
        call.is_operator_call()
            || !call.is_qualified()
                && !self.defines(&call.name)
                && functions::find(&call.name).is_some()
                && call.name != "all"
    }

    pub fn touched<'a>(&self, code: impl IntoIterator<Item = Child<'a>>) -> Touched {
        let mut touched = Touched::default();
        let may_change = |call: &FnCallExpr| {
            !self.is_built_in(call)
                && (self.defines(&call.name) || !ONLY_READ.contains(&call.name.as_str()))
        };
        let mut visit = |node: &mut Child| {
            let target = match (&*node, node.as_call(), node.as_expr()) {
                (Child::Stmt(Stmt::Assignment(parts)), ..) => Some(&parts.1.lhs),
                (Child::Stmt(Stmt::Share(captures)), ..) => {
                    let names = captures.iter().map(|(capture, _)| &capture.name);
                    touched.names.extend(
                        names
                            .filter(|name| self.changed_by_closures.names.contains(*name))
                            .cloned(),
                    );
                    None
                }
                (_, Some(call), _) => {
                    touched.everything |= call.capture_parent_scope;
                    call.args.first().filter(|_| {
                        may_change(call) && self.uses_this(&call.name, call.args.len()).is_none()
                    })
                }
                (.., chain) => {
                    chain.filter(|chain| tree::methods(chain).into_iter().any(may_change))
                }
            };
            touched
                .names
                .extend(target.and_then(tree::root).map(ImmutableString::from));
        };
        code.into_iter().for_each(|node| node.walk(&mut visit));
        touched
    }
}
