//! Calls of constructors, of built-in functions and of the shader's own.

use std::rc::Rc;

use glsl_lang::ast;

use super::checker::Checker;
use crate::glsl::formulas::builtins::{self, Builtin};
use crate::glsl::formulas::{Mismatch, best_overload, constructors};
use crate::glsl::problem::{Problem, Result, Span};
use crate::glsl::syntax::words::{KEYWORDS, foreign_word_hint};
use crate::glsl::tree::{Direction, Expr, ExprKind, FunctionId, Signature};
use crate::glsl::types::{Type, list};

enum Callee {
    Own(FunctionId),
    BuiltIn(&'static Builtin, Signature),
}

impl Checker<'_, '_> {
    pub(super) fn call(
        &mut self,
        callee: &ast::FunIdentifier,
        arguments: &[ast::Expr],
        span: Span,
    ) -> Result<Expr> {
        let callee = match &callee.content {
            ast::FunIdentifierData::Expr(callee) => callee,
            ast::FunIdentifierData::TypeSpecifier(ty) => {
                let (ty, arguments) = (self.type_of(ty)?, self.arguments(arguments)?);
                return self.construct(&ty, arguments, span);
            }
        };
        match &callee.content {
            ast::ExprData::Variable(name) => {
                let arguments = self.arguments(arguments)?;
                self.call_function(&name.0, arguments, self.span(name), span)
            }
            ast::ExprData::Dot(whole, name) if name.0 == "length" && arguments.is_empty() => {
                let whole = self.expression(whole)?;
                let none = || span.problem(format!("a `{}` has no items to count", whole.ty));
                Ok(Expr::int(whole.ty.items().ok_or_else(none)?.1 as i32, span))
            }
            ast::ExprData::Dot(_, name) => {
                let hint = format!("GLSL has no methods: write `{}(x)`", name.0);
                Err(self
                    .span(name)
                    .problem("only a function can be called")
                    .hint(hint))
            }
            _ => Err(span
                .problem("only a function can be called")
                .hint("is a `*` missing before the `(`?")),
        }
    }

    fn arguments(&mut self, arguments: &[ast::Expr]) -> Result<Vec<Expr>> {
        arguments.iter().map(|it| self.expression(it)).collect()
    }

    fn construct(&mut self, ty: &Type, arguments: Vec<Expr>, span: Span) -> Result<Expr> {
        if !matches!(ty, Type::Array(..) | Type::Struct(_)) {
            let formula = constructors::numeric(ty, &types_of(&arguments))
                .map_err(|cause| span.problem(cause))?;
            return Ok(Expr::apply(formula, arguments, ty.clone(), span));
        }
        let ty = self.sized(ty, arguments.len(), span)?;
        self.budget.spend(ty.len(), span)?;
        let (members, subject) = (
            self.member_types(&ty, arguments.len(), span)?,
            format!("this part of `{ty}`"),
        );
        let converted = arguments
            .into_iter()
            .zip(&members)
            .map(|(it, member)| self.convert(it, member, &subject));
        Ok(Expr::apply(
            constructors::aggregate(),
            converted.collect::<Result<_>>()?,
            ty,
            span,
        ))
    }

    fn call_function(
        &mut self,
        name: &str,
        arguments: Vec<Expr>,
        name_span: Span,
        span: Span,
    ) -> Result<Expr> {
        let callee = self.resolve(name, &types_of(&arguments), name_span)?;
        let signature = match &callee {
            Callee::Own(id) => self.shader.functions[*id].signature.clone(),
            Callee::BuiltIn(_, signature) => signature.clone(),
        };
        let mut converted = Vec::new();
        for (argument, (direction, ty)) in arguments.into_iter().zip(&signature.parameters) {
            if *direction != Direction::In {
                let hint = format!("`{name}` has an `out` parameter here, which needs a variable");
                self.note_assigned(&argument)
                    .map_err(|problem| problem.hint(hint))?;
            }
            converted.push(self.convert(argument, ty, "the parameter")?);
        }
        let ty = signature.result.clone();
        match callee {
            Callee::Own(id) => {
                self.called.push(id);
                Ok(Expr::new(ExprKind::Call(id, converted), ty, span))
            }
            Callee::BuiltIn(builtin, signature) => {
                if name == "modf" {
                    converted = self.split_for_modf(converted, span)?;
                }
                Ok(Expr::apply(
                    builtin.formula(signature, self.context.clone(), span),
                    converted,
                    ty,
                    span,
                ))
            }
        }
    }

    /// Turns the arguments `(x, whole)` into `(copy = x, whole = trunc(copy))`.
    fn split_for_modf(&mut self, mut arguments: Vec<Expr>, span: Span) -> Result<Vec<Expr>> {
        let (whole, x) = (arguments.remove(1), arguments.remove(0));
        self.note_assigned(&whole)?;
        let (id, copy) = self.new_variable("", x.ty.clone(), span);
        // No statement declares the copy, so it must have a value from the start.
        self.shader.variables[id].is_global = true;
        let truncated = self.call_function("trunc", vec![copy.clone()], span, span)?;
        Ok(vec![copy.assign(x), whole.assign(truncated)])
    }

    /// The shader's own function wins unless a built-in fits better. Shaders for GLSL ES 1.00
    /// define some of what 3.00 has built in.
    fn resolve(&mut self, name: &str, arguments: &[Type], span: Span) -> Result<Callee> {
        let builtin = builtins::find(name);
        let built_in: Rc<[Signature]> = builtin.map_or_else(Rc::default, |builtin| {
            let known = self.builtin_overloads.entry(builtin.name());
            known.or_insert_with(|| builtin.signatures().into()).clone()
        });
        let ids = self.overloads.get(name).map_or(&[][..], Vec::as_slice);
        self.budget.spend(ids.len(), span)?;
        let own = || ids.iter().map(|&id| &self.shader.functions[id].signature);
        let mismatch = match (
            best_overload(own(), arguments),
            best_overload(&*built_in, arguments),
            builtin,
        ) {
            (Ok((_, own_cost)), Ok((index, cost)), Some(builtin)) if cost < own_cost => {
                return Ok(Callee::BuiltIn(builtin, built_in[index].clone()));
            }
            (Ok((index, _)), ..) => return Ok(Callee::Own(ids[index])),
            (_, Ok((index, _)), Some(builtin)) => {
                return Ok(Callee::BuiltIn(builtin, built_in[index].clone()));
            }
            (.., None) if ids.is_empty() => return Err(self.unknown_function(name, span)),
            (Err(Mismatch::Ambiguous), ..) | (_, Err(Mismatch::Ambiguous), _) => {
                "has several forms that could take"
            }
            _ => "does not take",
        };
        let problem = span.problem(format!("`{name}` {mismatch} ({})", list(arguments)));
        Err(problem.hint(forms_near(
            name,
            own().chain(&*built_in).collect(),
            arguments,
        )))
    }

    fn unknown_function(&self, name: &str, span: Span) -> Problem {
        let later = self
            .tree
            .unit
            .0
            .iter()
            .find_map(|item| match &item.content {
                ast::ExternalDeclarationData::FunctionDefinition(it)
                    if it.prototype.name.0 == name =>
                {
                    Some(self.span(&it.prototype))
                }
                _ => None,
            });
        if let Some(later) = later {
            let message = format!(
                "`{name}` is used before it is defined, at {}",
                self.files.place(later)
            );
            return span
                .problem(message)
                .hint("move it above this function, or put its prototype there");
        }
        if self.find(name).is_some() {
            return span
                .problem(format!("`{name}` is not a function"))
                .hint("is a `*` missing before the `(`?");
        }
        let (types, keywords) = (Type::names(), KEYWORDS.map(|(word, _)| word));
        let own = self
            .shader
            .functions
            .iter()
            .map(|function| function.name.as_str());
        let known = own
            .chain(builtins::ALL.iter().map(|it| it.name()))
            .chain(self.files.macro_names());
        (span
            .problem(format!("unknown function `{name}`"))
            .or_hint(foreign_word_hint(name)))
        .suggest(
            name,
            known
                .chain(types.iter().map(String::as_str))
                .chain(keywords),
        )
    }
}

fn types_of(arguments: &[Expr]) -> Vec<Type> {
    arguments
        .iter()
        .map(|argument| argument.ty.clone())
        .collect()
}

/// Lists the few overloads that agree best with the arguments.
fn forms_near(name: &str, mut overloads: Vec<&Signature>, arguments: &[Type]) -> String {
    overloads.sort_by_key(|signature| {
        let misfits = signature
            .types()
            .zip(arguments)
            .filter(|(wanted, given)| wanted != given);
        (
            signature.parameters.len().abs_diff(arguments.len()),
            misfits.count(),
        )
    });
    let form = |signature: &&Signature| format!("`{name}({})`", list(signature.types()));
    let forms: Vec<String> = overloads.iter().take(3).map(form).collect();
    format!("write {}", forms.join(" or "))
}
