//! The checker's state: the names that are in scope, and what the code so far assigns.

use std::rc::Rc;

use glsl_lang::ast::{self, Node, NodeContent, SmolStr};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::glsl::formulas::Context;
use crate::glsl::limits::Budget;
use crate::glsl::params::Rows;
use crate::glsl::problem::{Problem, Result, Span};
use crate::glsl::syntax::{Files, SyntaxTree, Token};
use crate::glsl::tree::{
    Expr, ExprKind, FunctionId, Shader, Signature, Variable, VariableId, Writes,
};
use crate::glsl::types::Type;

#[derive(Clone)]
pub enum Symbol {
    /// A variable, a constant or an input.
    Value(Expr),
    Struct(Type),
}

/// What a `break` leaves.
pub enum Enclosure {
    Loop,
    /// A `continue` sets this variable and leaves the switch, which then passes it on.
    Switch {
        continues: Expr,
    },
}

/// A moment in the checking, from which the assignments of a construct are collected.
#[derive(Clone, Copy)]
pub struct Mark {
    variables: usize,
    assigned: usize,
    called: usize,
}

pub struct Checker<'a, 's> {
    pub(super) tree: &'a SyntaxTree,
    pub(super) files: &'a Files,
    pub(super) ranges: &'a FxHashMap<SmolStr, Vec<Token>>,
    pub(super) budget: &'a Budget,
    pub(super) context: Rc<Context>,
    pub(super) rows: &'a mut Rows<'s>,
    pub(super) shader: Shader,
    pub(super) warnings: Vec<Problem>,
    /// These are given once their global is used.
    pub(super) warnings_on_use: FxHashMap<SmolStr, Problem>,

    /// The first is the language's own, and the second the shader's top level.
    scopes: Vec<FxHashMap<SmolStr, (Symbol, Span)>>,
    pub(super) overloads: FxHashMap<SmolStr, Vec<FunctionId>>,
    pub(super) builtin_overloads: FxHashMap<&'static str, Rc<[Signature]>>,
    pub(super) read_only: FxHashSet<VariableId>,
    /// The variables that may hold the colour, with the likeliest last.
    pub(super) outputs: Vec<Expr>,
    /// This is a hidden global, which `discard` sets.
    pub(super) discarded: Expr,
    pub(super) has_discard: bool,

    /// The result type of the function that is being checked.
    pub(super) result: Type,
    pub(super) enclosures: Vec<Enclosure>,
    pub(super) assigned: Vec<VariableId>,
    pub(super) called: Vec<FunctionId>,
    pub(super) longest_indexed: usize,
}

impl<'a, 's> Checker<'a, 's> {
    pub fn new(
        tree: &'a SyntaxTree,
        files: &'a Files,
        ranges: &'a FxHashMap<SmolStr, Vec<Token>>,
        budget: &'a Budget,
        rows: &'a mut Rows<'s>,
        context: Rc<Context>,
    ) -> Self {
        Self {
            tree,
            files,
            ranges,
            budget,
            rows,
            context,
            shader: Shader::default(),
            warnings: Vec::new(),
            warnings_on_use: FxHashMap::default(),
            scopes: vec![FxHashMap::default()],
            overloads: FxHashMap::default(),
            builtin_overloads: FxHashMap::default(),
            read_only: FxHashSet::default(),
            outputs: Vec::new(),
            discarded: Expr::truth(false, Span::default()),
            has_discard: false,
            result: Type::Void,
            enclosures: Vec::new(),
            assigned: Vec::new(),
            called: Vec::new(),
            longest_indexed: 0,
        }
    }

    /// Returns the shader, and the warnings so far.
    pub fn check(mut self) -> Result<(Shader, Vec<Problem>)> {
        self.declare_language_variables()?;
        self.scopes.push(FxHashMap::default());
        for item in &self.tree.unit.0 {
            match &item.content {
                ast::ExternalDeclarationData::FunctionDefinition(function) => {
                    self.define_function(function)?
                }
                ast::ExternalDeclarationData::Declaration(declaration) => {
                    let statements = self.declaration(declaration)?;
                    self.shader.globals.extend(statements);
                }
                ast::ExternalDeclarationData::Preprocessor(_) => {}
            }
        }
        self.shader.entry = self.entry()?;
        Ok((self.shader, self.warnings))
    }

    pub(super) fn span<T: NodeContent>(&self, node: &Node<T>) -> Span {
        self.tree.span(node)
    }

    pub(super) fn is_top_level(&self) -> bool {
        self.scopes.len() <= 2
    }

    pub(super) fn in_scope<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.push(FxHashMap::default());
        let checked = check(self);
        self.scopes.pop();
        checked
    }

    pub(super) fn declare(&mut self, name: &str, symbol: Symbol, span: Span) -> Result<()> {
        if let Symbol::Value(value) = &symbol
            && matches!(value.kind, ExprKind::Constant(_) | ExprKind::Input(_))
        {
            self.shader.declared_values.push(Expr {
                span,
                ..value.clone()
            });
        }
        let innermost = self
            .scopes
            .last_mut()
            .expect("the language's scope is never left");
        match innermost.insert(name.into(), (symbol, span)) {
            None => Ok(()),
            Some((_, earlier)) => {
                let problem = span.problem(format!(
                    "`{name}` is already declared, at {}",
                    self.files.place(earlier)
                ));
                Err(problem.hint("to give a variable a new value, leave out its type"))
            }
        }
    }

    pub(super) fn find(&self, name: &str) -> Option<&Symbol> {
        let found = self.scopes.iter().rev().find_map(|scope| scope.get(name));
        found.map(|(symbol, _)| symbol)
    }

    /// Whether a name means what the shader's top level has declared it as.
    pub(super) fn is_global(&self, name: &str) -> bool {
        self.scopes
            .iter()
            .rposition(|scope| scope.contains_key(name))
            == Some(1)
    }

    /// The names in scope, in an order that does not change from run to run.
    pub(super) fn names(&self) -> Vec<&str> {
        let mut names: Vec<&str> = self
            .scopes
            .iter()
            .flat_map(|scope| scope.keys())
            .map(SmolStr::as_str)
            .collect();
        names.sort_unstable();
        names
    }

    /// The variables of the innermost scope, in the order of their declarations.
    pub(super) fn innermost_variables(&self) -> Vec<VariableId> {
        let symbols = self
            .scopes
            .last()
            .into_iter()
            .flat_map(|scope| scope.values());
        let mut ids: Vec<VariableId> = symbols
            .filter_map(|(symbol, _)| match symbol {
                Symbol::Value(value) => value.as_variable(),
                Symbol::Struct(_) => None,
            })
            .collect();
        ids.sort_unstable();
        ids
    }

    /// Makes a variable, but gives it no name in any scope.
    pub(super) fn new_variable(&mut self, name: &str, ty: Type, span: Span) -> (VariableId, Expr) {
        let id = self.shader.variables.len();
        self.shader.variables.push(Variable {
            name: name.into(),
            ty: ty.clone(),
            span,
            is_global: self.is_top_level(),
        });
        (id, Expr::new(ExprKind::Variable(id), ty, span))
    }

    /// Checks that an expression can be assigned, and notes its variable.
    pub(super) fn note_assigned(&mut self, target: &Expr) -> Result<()> {
        let (root, text) = (target.root(), self.files.text_at(target.span));
        let refusal = |what: &str| {
            target
                .span
                .problem(format!("`{text}` cannot be changed, as it is {what}"))
        };
        let copy_it = "copy it into a variable of your own, and change that";
        match root.kind {
            _ if target.repeats_component() => {
                Err(refusal("a swizzle that names a component twice"))
            }
            ExprKind::Variable(id) if !self.read_only.contains(&id) => {
                self.assigned.push(id);
                Ok(())
            }
            ExprKind::Variable(_) | ExprKind::Constant(_) => {
                Err(refusal("a constant or a uniform").hint(copy_it))
            }
            ExprKind::Input(_) => Err(refusal("an input").hint(copy_it)),
            _ => Err(refusal("not a variable")),
        }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark {
            variables: self.shader.variables.len(),
            assigned: self.assigned.len(),
            called: self.called.len(),
        }
    }

    /// What the code since `mark` may assign, of the variables that were declared before it.
    pub(super) fn writes_since(&self, mark: Mark, span: Span) -> Result<Writes> {
        let (mut variables, mut calls) = (
            self.assigned[mark.assigned..].to_vec(),
            self.called[mark.called..].to_vec(),
        );
        self.budget
            .spend((variables.len() + calls.len()) / 8, span)?;
        variables.retain(|&id| id < mark.variables);
        for ids in [&mut variables, &mut calls] {
            ids.sort_unstable();
            ids.dedup();
        }
        Ok(Writes { variables, calls })
    }
}
