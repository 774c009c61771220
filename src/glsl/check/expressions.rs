//! Expressions, apart from calls.

use std::rc::Rc;

use glsl_lang::ast;

use super::checker::{Checker, Symbol};
use super::declarations::constant_integer;
use crate::glsl::formulas::{builtins, convert, operators};
use crate::glsl::inputs;
use crate::glsl::problem::{Problem, Result, Span};
use crate::glsl::syntax::words::KEYWORDS;
use crate::glsl::tree::{Assignment, Expr, ExprKind, Formula, Selector, Variable, Writes};
use crate::glsl::types::{Basic, Type, Value};

impl Checker<'_, '_> {
    pub(super) fn expression(&mut self, expression: &ast::Expr) -> Result<Expr> {
        use ast::ExprData::*;
        let (span, budget) = (self.span(expression), self.budget);
        let _level = budget.descend(span)?;
        let number = |basic: Basic, number: f64| {
            Ok(Expr::constant(
                Type::Vector(basic, 1),
                [basic.constant(number)].into(),
                span,
            ))
        };
        match &expression.content {
            Variable(name) => self.name(name),
            IntConst(value) => number(Basic::Int, (*value).into()),
            UIntConst(value) => number(Basic::Uint, (*value).into()),
            BoolConst(value) => number(Basic::Bool, (*value).into()),
            FloatConst(value) => number(Basic::Float, (*value).into()),
            DoubleConst(value) => number(Basic::Float, *value),
            Unary(operator, operand) => self.unary(self.symbol(operator), operand, span),
            PostInc(target) => self.step("+", target, true, span),
            PostDec(target) => self.step("-", target, true, span),
            Binary(operator, a, b) => self.binary(operator, a, b, span),
            Ternary(condition, a, b) => self.ternary(condition, a, b, span),
            Assignment(target, operator, value) => self.assignment(target, operator, value, span),
            Bracket(whole, index) => self.index(whole, index, span),
            Dot(whole, name) => self.member(whole, name, span),
            FunCall(callee, arguments) => self.call(callee, arguments, span),
            Comma(first, second) => Ok(Expr::sequence(vec![
                self.expression(first)?,
                self.expression(second)?,
            ])),
        }
    }

    /// The text of an operator.
    fn symbol<T: ast::NodeContent>(&self, operator: &ast::Node<T>) -> ast::SmolStr {
        self.tree.tokens[self.tree.indices(operator).start]
            .text
            .clone()
    }

    pub(super) fn condition(&mut self, condition: &ast::Expr) -> Result<Expr> {
        let checked = self.expression(condition)?;
        require_bool(checked)
    }

    /// `subject` is what needs the type, for the error.
    pub(super) fn convert(&self, value: Expr, to: &Type, subject: &str) -> Result<Expr> {
        let (from, span) = (&value.ty, value.span);
        match from.basic().zip(to.basic()) {
            _ if from == to => Ok(value),
            Some((from_basic, basic)) if from.converts_to(to) => {
                let formula = move |values: &[Value]| {
                    values[0]
                        .iter()
                        .map(|&it| convert(it, from_basic, basic))
                        .collect()
                };
                Ok(Expr::apply(Rc::new(formula), vec![value], to.clone(), span))
            }
            _ => {
                let problem =
                    span.problem(format!("{subject} is a `{to}`, and this is a `{from}`"));
                Err(problem.or_hint(conversion_hint(from, to)))
            }
        }
    }

    pub(super) fn name(&mut self, name: &ast::Identifier) -> Result<Expr> {
        let (span, name) = (self.span(name), name.0.as_str());
        if self.warnings_on_use.contains_key(name) && self.is_global(name) {
            self.warnings.extend(self.warnings_on_use.remove(name));
        }
        match self.find(name) {
            Some(Symbol::Value(value)) => Ok(Expr {
                span,
                ..value.clone()
            }),
            Some(Symbol::Struct(_)) => {
                Err(span.problem(format!("`{name}` is a type, and not a value")))
            }
            None => Err(self.unknown_name(name, span)),
        }
    }

    fn unknown_name(&self, name: &str, span: Span) -> Problem {
        let is_earlier = |variable: &Variable| variable.name == name;
        let hint = match (name, inputs::find(name)) {
            ("gl_Position", _) => {
                Some("this is a vertex shader: open the fragment shader that goes with it".into())
            }
            ("PI" | "M_PI", _) => Some(format!(
                "GLSL has no π: add `#define {name} 3.14159265` at the top"
            )),
            _ if self.overloads.contains_key(name) || builtins::find(name).is_some() => {
                Some(format!("`{name}` is a function: call it with brackets"))
            }
            _ if self.shader.variables.iter().any(is_earlier) => Some(
                "a variable lasts only until the end of its block: declare it further out".into(),
            ),
            (_, Some(input)) => Some(format!("declare it at the top: `{}`", input.declaration())),
            _ => None,
        };
        let known = self
            .names()
            .into_iter()
            .chain(self.files.macro_names())
            .chain(KEYWORDS.map(|(word, _)| word));
        span.problem(format!("unknown name `{name}`"))
            .or_hint(hint)
            .suggest(name, known)
    }

    fn unary(&mut self, symbol: ast::SmolStr, operand: &ast::Expr, span: Span) -> Result<Expr> {
        if matches!(symbol.as_str(), "++" | "--") {
            return self.step(&symbol[..1], operand, false, span);
        }
        let operand = self.expression(operand)?;
        let (ty, formula) = operators::unary(&symbol, &operand.ty).ok_or_else(|| {
            let hint = (symbol == "!").then_some(
                "it takes one `bool`: write `x == 0.0` for a number, or `not(v)` for a vector",
            );
            span.problem(format!("`{symbol}` does not work on a `{}`", operand.ty))
                .or_hint(hint)
        })?;
        Ok(Expr::apply(formula, vec![operand], ty, span))
    }

    fn binary(
        &mut self,
        operator: &ast::BinaryOp,
        a: &ast::Expr,
        b: &ast::Expr,
        span: Span,
    ) -> Result<Expr> {
        let (symbol, a) = (self.symbol(operator), self.expression(a)?);
        let mark = self.mark();
        let b = self.expression(b)?;
        if matches!(symbol.as_str(), "&&" | "||") {
            let (a, b, decided) = (
                require_bool(a)?,
                require_bool(b)?,
                Expr::truth(symbol == "||", span),
            );
            let parts = if symbol == "&&" {
                [a, b, decided]
            } else {
                [a, decided, b]
            };
            return Ok(conditional(parts, self.writes_since(mark, span)?, span));
        }
        let (ty, formula) = self.operator(&symbol, &a, &b, self.span(operator))?;
        Ok(Expr::apply(formula, vec![a, b], ty, span))
    }

    fn operator(&self, symbol: &str, a: &Expr, b: &Expr, span: Span) -> Result<(Type, Formula)> {
        let (a, b) = (&a.ty, &b.ty);
        self.budget.spend(a.len(), span)?;
        operators::binary(symbol, a, b).ok_or_else(|| {
            let problem = span.problem(format!("`{symbol}` does not work on ({a}, {b})"));
            problem.or_hint(operators::hint(symbol, a, b))
        })
    }

    fn ternary(
        &mut self,
        condition: &ast::Expr,
        a: &ast::Expr,
        b: &ast::Expr,
        span: Span,
    ) -> Result<Expr> {
        let condition = self.condition(condition)?;
        let mark = self.mark();
        let (a, b) = (self.expression(a)?, self.expression(b)?);
        let ty = if a.ty.converts_to(&b.ty) {
            b.ty.clone()
        } else {
            a.ty.clone()
        };
        let subject = "the value before the `:`";
        let parts = [
            condition,
            self.convert(a, &ty, subject)?,
            self.convert(b, &ty, subject)?,
        ];
        Ok(conditional(parts, self.writes_since(mark, span)?, span))
    }

    fn assignment(
        &mut self,
        target: &ast::Expr,
        operator: &ast::AssignmentOp,
        value: &ast::Expr,
        span: Span,
    ) -> Result<Expr> {
        let (target, value, symbol) = (
            self.expression(target)?,
            self.expression(value)?,
            self.symbol(operator),
        );
        self.note_assigned(&target)?;
        if symbol != "=" {
            return self.update(symbol.trim_end_matches('='), target, value, false, span);
        }
        let subject = format!("`{}`", self.files.text_at(target.span));
        let value = self.convert(value, &target.ty, &subject)?;
        Ok(target.assign(value))
    }

    /// `++` and `--`.
    fn step(
        &mut self,
        symbol: &str,
        target: &ast::Expr,
        gives_old: bool,
        span: Span,
    ) -> Result<Expr> {
        let target = self.expression(target)?;
        self.note_assigned(&target)?;
        self.update(symbol, target, Expr::int(1, span), gives_old, span)
    }

    fn update(
        &mut self,
        symbol: &str,
        target: Expr,
        value: Expr,
        gives_old: bool,
        span: Span,
    ) -> Result<Expr> {
        let (ty, formula) = self.operator(symbol, &target, &value, span)?;
        if ty != target.ty {
            let name = self.files.text_at(target.span);
            let problem = span.problem(format!(
                "`{name}` is a `{}`, and `{symbol}=` would make it a `{ty}`",
                target.ty
            ));
            return Err(problem.or_hint(conversion_hint(&ty, &target.ty)));
        }
        let assignment = Assignment {
            target,
            value,
            update: Some(formula),
            gives_old,
        };
        Ok(Expr::new(ExprKind::Assign(Box::new(assignment)), ty, span))
    }

    fn index(&mut self, whole: &ast::Expr, index: &ast::Expr, span: Span) -> Result<Expr> {
        let (whole, index) = (self.expression(whole)?, self.expression(index)?);
        let Some((item, count)) = whole.ty.items() else {
            return Err(span.problem(format!("a `{}` has no items to index", whole.ty)));
        };
        let selector = if index.as_constant().is_some()
            || !matches!(index.ty, Type::Vector(Basic::Int | Basic::Uint, 1))
        {
            let number = constant_integer(&index, "an index")
                .map_err(|problem| problem.hint("write `int(x)`"))?;
            if !(0.0..count as f64).contains(&number) {
                let message = format!("a `{}` has no item {number}", whole.ty);
                return Err(index
                    .span
                    .problem(message)
                    .hint(format!("its indices run from 0 to {}", count - 1)));
            }
            let start = number as usize * item.len();
            Selector::Slice(start..start + item.len())
        } else {
            self.longest_indexed = self.longest_indexed.max(count);
            Selector::Index(Box::new(index))
        };
        self.budget.spend(item.len(), span)?;
        Ok(whole.part(selector, item, span))
    }

    fn member(&mut self, whole: &ast::Expr, name: &ast::Identifier, span: Span) -> Result<Expr> {
        let (whole, name_span, name) = (self.expression(whole)?, self.span(name), name.0.as_str());
        let missing =
            |what: &str| name_span.problem(format!("a `{}` has no {what} `{name}`", whole.ty));
        let (selector, ty) = match &whole.ty {
            Type::Struct(definition) => {
                self.budget.spend(whole.ty.len() / 8, span)?;
                let names = definition.members.iter().map(|(name, _)| name.as_str());
                let (range, ty) = definition
                    .member(name)
                    .ok_or_else(|| missing("member").suggest(name, names))?;
                (Selector::Slice(range), ty.clone())
            }
            &Type::Vector(basic, len) => {
                let sets = ["xyzw", "rgba", "stpq"].map(|letters| &letters[..len]);
                let axes: Option<Vec<usize>> = sets
                    .iter()
                    .find_map(|letters| name.chars().map(|it| letters.find(it)).collect());
                let hint = format!("pick up to four of `{}`, or of `{}`", sets[0], sets[1]);
                let axes = axes
                    .filter(|axes| axes.len() <= 4)
                    .ok_or_else(|| missing("component").hint(hint))?;
                let ty = Type::Vector(basic, axes.len());
                (Selector::Swizzle(axes), ty)
            }
            _ => {
                return Err(missing("member")
                    .hint("pick a column or an item with `[0]`, and count them with `.length()`"));
            }
        };
        Ok(whole.part(selector, ty, span))
    }
}

fn require_bool(condition: Expr) -> Result<Expr> {
    let hint = match (&condition.kind, &condition.ty) {
        (_, &Type::BOOL) => return Ok(condition),
        (ExprKind::Assign(_), _) => "`=` assigns: to compare, write `==`",
        (_, Type::Vector(Basic::Bool, _)) => "write `any(v)` or `all(v)`",
        _ => "write a comparison, such as `x > 0.0`",
    };
    Err(condition
        .span
        .problem(format!(
            "a condition is a `bool`, and this is a `{}`",
            condition.ty
        ))
        .hint(hint))
}

/// It is a constant if all its parts are.
fn conditional(parts: [Expr; 3], writes: Writes, span: Span) -> Expr {
    let ty = parts[1].ty.clone();
    match parts.each_ref().map(Expr::as_constant) {
        [Some(condition), Some(a), Some(b)] => {
            let chosen = if condition[0].as_constant() == Some(0.0) {
                b
            } else {
                a
            };
            Expr::constant(ty, chosen.clone(), span)
        }
        _ => Expr::new(ExprKind::Conditional(Box::new(parts), writes), ty, span),
    }
}

fn conversion_hint(from: &Type, to: &Type) -> Option<String> {
    let (&Type::Vector(_, given), &Type::Vector(_, wanted)) = (from, to) else {
        return None;
    };
    Some(match given {
        _ if given > wanted => format!("pick its components, as with `.{}`", &"xyzw"[..wanted]),
        _ if given == wanted || given == 1 => format!("write `{to}(…)` around it"),
        _ => format!(
            "add the missing components, as in `{to}(v{})`",
            ", 1.0".repeat(wanted - given)
        ),
    })
}
