//! A running shader's variables, and how the builder reads and merges them.

use std::rc::Rc;

use crate::field::{self, Environment, Join, RollError, Scalar, State, Variables, Vector};
use crate::glsl::formulas::convert;
use crate::glsl::problem::{Problem, Span};
use crate::glsl::tree::VariableId;
use crate::glsl::types::{Basic, Type, Value};

/// The value of each variable, by its id.
pub struct Memory(pub(super) Vec<Value>);

impl Memory {
    /// The entry function's variables keep their values once it has returned.
    pub fn value_of(&self, id: VariableId) -> &Value {
        &self.0[id]
    }
}

/// Converts a number or a vector of any type for showing.
pub fn as_floats(ty: &Type, value: &Value) -> Option<Vector> {
    let &Type::Vector(basic, len) = ty else {
        return None;
    };
    Some(Vector::from_fn(len, |axis| {
        convert(value[axis], basic, Basic::Float)
    }))
}

/// The variables that one branch, loop or function may assign.
#[derive(Clone)]
pub struct Assigned {
    pub ids: Rc<[VariableId]>,
    pub span: Span,
}

impl Environment<Assigned> for Memory {
    fn read(&self, variables: &Assigned) -> State<Assigned> {
        variables.ids.iter().map(|&id| self.0[id].clone()).collect()
    }

    fn write(&mut self, variables: &Assigned, state: State<Assigned>) {
        for (&id, value) in variables.ids.iter().zip(state) {
            self.0[id] = value;
        }
    }
}

/// The checker has made sure that two values to be merged have one type, so nothing here can fail.
impl Variables for Assigned {
    type Value = Value;
    type Error = Problem;

    fn zip(&self, _: usize, a: &Value, b: &Value, join: Join) -> Result<Value, Problem> {
        self.zip_results(a, b, join)
    }

    fn zip_results(&self, a: &Value, b: &Value, join: Join) -> Result<Value, Problem> {
        let is_condition = |it: Scalar| {
            it == Scalar::ZERO || it == Scalar::ONE || it.type_of() == field::Type::Bool
        };
        let kind = |a: Scalar, b: Scalar| match a != b && is_condition(a) && is_condition(b) {
            true => field::Type::Bool,
            false => field::Type::Float,
        };
        field::count_steps(a.len() / 4);
        field::check_limits().map_err(|limit| self.span.problem(limit.to_string()))?;
        Ok(a.iter()
            .zip(&**b)
            .map(|(&a, &b)| join(a, b, kind(a, b)))
            .collect())
    }

    fn map(value: &Value, change: impl FnMut(Scalar) -> Scalar) -> Value {
        value.iter().copied().map(change).collect()
    }

    fn is_unset(_: &Value) -> bool {
        false
    }

    fn is_mismatch(_: &Value) -> bool {
        false
    }

    fn error(&self, reason: RollError) -> Problem {
        match reason {
            RollError::TransformsCarriedField => (self.span)
                .problem("this loop takes `dFdx`, `dFdy` or `fwidth` of its own results, and is too long for that")
                .hint("take the difference after the loop, or give the loop fewer iterations"),
            RollError::UnstableState => self.span.problem("this loop changes too many variables one after another"),
        }
    }
}
