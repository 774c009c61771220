//! Evaluating expressions, from left to right.

use std::rc::Rc;

use super::machine::{Flow, Machine};
use super::memory::Memory;
use super::place::Place;
use crate::field::{IntegerOp, Scalar, Stop};
use crate::glsl::limits::MAX_INDEXED_WRITE;
use crate::glsl::problem::Span;
use crate::glsl::tree::{Assignment, Direction, Expr, ExprKind, FunctionId, Selector, VariableId};
use crate::glsl::types::{Type, Value};

/// The value that a [`Place`] is part of.
enum Whole {
    Variable(VariableId),
    Temporary(Value),
}

impl Machine<'_> {
    pub(super) fn evaluate(&self, memory: &mut Memory, expr: &Expr) -> Flow {
        let _level = self.budget.descend(expr.span).map_err(Stop::Error)?;
        match &expr.kind {
            ExprKind::Constant(value) | ExprKind::Input(value) => {
                self.note(expr.span, &expr.ty, value);
                Ok(value.clone())
            }
            ExprKind::Variable(id) => {
                self.note_root(memory, expr);
                Ok(memory.0[*id].clone())
            }
            ExprKind::Part(..) => {
                let located = self.locate(memory, expr)?;
                self.note_root(memory, expr);
                self.read(memory, &located, expr.span)
            }
            ExprKind::Apply(formula, operands) => {
                let values: Vec<Value> = operands
                    .iter()
                    .map(|it| self.evaluate(memory, it))
                    .collect::<Flow<_>>()?;
                self.spend(values.iter().map(|value| value.len()).sum(), expr.span)?;
                Ok(formula(&values))
            }
            ExprKind::Call(id, arguments) => self.call_with(memory, *id, arguments, expr.span),
            ExprKind::Assign(assignment) => self
                .assign(memory, assignment, expr.span)
                .inspect(|_| self.note_root(memory, &assignment.target)),
            ExprKind::Conditional(parts, writes) => {
                let [condition, if_true, if_false] = &**parts;
                let (condition, variables) = (
                    self.evaluate(memory, condition)?[0],
                    self.assigned(writes, expr.span)?,
                );
                self.builder
                    .branch(memory, &variables, condition, |memory, holds| {
                        self.evaluate(memory, if holds { if_true } else { if_false })
                    })
            }
            ExprKind::Sequence(steps) => steps
                .iter()
                .try_fold(Value::default(), |_, step| self.evaluate(memory, step)),
        }
    }

    /// Notes the variable that `expr` is, or is a part of, if the probe is there.
    fn note_root(&self, memory: &Memory, expr: &Expr) {
        let root = expr.root();
        if let Some(id) = root.as_variable() {
            self.note(root.span, &root.ty, &memory.0[id]);
        }
    }

    /// Evaluates the indices of a part, so that it can be read and written without doing so again.
    fn locate(&self, memory: &mut Memory, expr: &Expr) -> Flow<(Whole, Place)> {
        let _level = self.budget.descend(expr.span).map_err(Stop::Error)?;
        let (outer, selector) = match &expr.kind {
            ExprKind::Part(outer, selector) => (outer, selector),
            ExprKind::Variable(id) => {
                return Ok((Whole::Variable(*id), Place::whole(expr.ty.len())));
            }
            _ => {
                return Ok((
                    Whole::Temporary(self.evaluate(memory, expr)?),
                    Place::whole(expr.ty.len()),
                ));
            }
        };
        let (whole, mut place) = self.locate(memory, outer)?;
        match selector {
            Selector::Slice(range) => place.slice(range.clone()),
            Selector::Swizzle(axes) => place.swizzle(axes),
            Selector::Index(index) => {
                let (mut number, zero) = (self.evaluate(memory, index)?[0], Scalar::Integer(0));
                if index.ty == Type::INT {
                    number = number
                        .integer(IntegerOp::SignedLess, zero)
                        .choose(zero, number);
                }
                place.index(number, outer.ty.len() / expr.ty.len(), expr.ty.len());
            }
        }
        Ok((whole, place))
    }

    fn read(&self, memory: &Memory, (whole, place): &(Whole, Place), span: Span) -> Flow {
        self.spend(place.cost(), span)?;
        Ok(place.read(match whole {
            Whole::Variable(id) => &memory.0[*id],
            Whole::Temporary(value) => value,
        }))
    }

    fn write(
        &self,
        memory: &mut Memory,
        (whole, place): &(Whole, Place),
        value: &Value,
        span: Span,
    ) -> Flow<()> {
        let &Whole::Variable(id) = whole else {
            unreachable!("the checker lets only variables be assigned");
        };
        if place.varies() && place.cost() > MAX_INDEXED_WRITE {
            let message = format!(
                "an array that is written at a varying index passes the limit of {MAX_INDEXED_WRITE} numbers"
            );
            return Err(Stop::Error(span.problem(message)));
        }
        let variable = &mut memory.0[id];
        // A copy is quick to make, but the pixels that went another way keep the old one in memory.
        let copied = match Rc::strong_count(variable) {
            1 => 0,
            _ if self.builder.has_diverged() => variable.len(),
            _ => variable.len() / 8,
        };
        self.spend(place.cost() + copied, span)?;
        place.write(Rc::make_mut(variable), value);
        Ok(())
    }

    /// `a += b` reads `a` after it has evaluated `b`, as Mesa and browsers do.
    fn assign(&self, memory: &mut Memory, assignment: &Assignment, span: Span) -> Flow {
        let target = self.locate(memory, &assignment.target)?;
        let value = self.evaluate(memory, &assignment.value)?;
        let Some(update) = &assignment.update else {
            self.write(memory, &target, &value, span)?;
            return Ok(value);
        };
        let old = self.read(memory, &target, span)?;
        let new = update(&[old.clone(), value]);
        self.write(memory, &target, &new, span)?;
        Ok(if assignment.gives_old { old } else { new })
    }

    /// Arguments are copied in before the call, and copied out after it.
    fn call_with(
        &self,
        memory: &mut Memory,
        id: FunctionId,
        arguments: &[Expr],
        span: Span,
    ) -> Flow {
        let (mut values, mut targets) = (Vec::new(), Vec::new());
        for (argument, (direction, _)) in arguments
            .iter()
            .zip(&self.shader.functions[id].signature.parameters)
        {
            if *direction == Direction::In {
                values.push(self.evaluate(memory, argument)?);
            } else {
                let target = self.locate(memory, argument)?;
                values.push(self.read(memory, &target, span)?);
                targets.push((argument, target));
            }
        }
        let (result, outputs) = self.call(memory, id, values, span)?;
        for ((argument, target), output) in targets.iter().zip(&outputs) {
            self.write(memory, target, output, span)?;
            self.note_root(memory, argument);
        }
        Ok(result)
    }
}
