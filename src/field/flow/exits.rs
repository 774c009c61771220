//! Merging the pixels that took different ways.

use super::front_end::zip_states;
use super::{FlowResult, Jump, State, Stop, Variables};
use crate::field::{Scalar, Type};

/// Pixels that have jumped. A pixel takes the first exit whose condition holds for it.
pub struct Exit<V: Variables> {
    pub jump: Jump,
    pub condition: Scalar,
    /// The variables of the innermost loop or function, as they were at the jump.
    pub state: State<V>,
    pub value: V::Value,
}

/// Several exits made into one.
pub struct Merged<V: Variables> {
    pub state: State<V>,
    /// True for the pixels that took a `return`.
    pub has_returned: Scalar,
    pub return_value: Option<V::Value>,
    pub break_value: Option<V::Value>,
}

impl<V: Variables> Merged<V> {
    /// All pixels took the same jump. The variables are right as they are, so the state is empty.
    pub fn unanimous(jump: Jump, value: V::Value) -> Self {
        let is_return = jump == Jump::Return;
        Self {
            state: Vec::new(),
            has_returned: f64::from(is_return).into(),
            return_value: is_return.then(|| value.clone()),
            break_value: (!is_return).then_some(value),
        }
    }
}

/// `rest` is the state of the pixels that took no exit. Without it, they all take the last.
pub fn merge<V: Variables>(
    variables: &V,
    exits: Vec<Exit<V>>,
    rest: Option<State<V>>,
) -> FlowResult<V, Merged<V>> {
    let (mut state, mut has_returned) = (rest, Scalar::ZERO);
    let (mut return_value, mut break_value) = (None, None);
    for exit in exits.into_iter().rev() {
        let condition = state.as_ref().map_or(Scalar::ONE, |_| exit.condition);
        let mut join = |taken, later, kind| select(condition, taken, later, kind);
        let is_return = exit.jump == Jump::Return;
        has_returned = join(f64::from(is_return).into(), has_returned, Type::Bool);
        state = Some(match state {
            Some(later) => zip_states(variables, &exit.state, &later, &mut join)?,
            None => exit.state,
        });
        let value = if is_return {
            &mut return_value
        } else {
            &mut break_value
        };
        *value = Some(match value.take() {
            Some(later) => variables
                .zip_results(&exit.value, &later, &mut join)
                .map_err(Stop::Error)?,
            None => exit.value,
        });
    }
    Ok(Merged {
        state: state.unwrap_or_default(),
        has_returned,
        return_value,
        break_value,
    })
}

/// `a` where the condition holds, and `b` elsewhere. Booleans become `And` and `Or` where they
/// can, because an engine may skip the second operand of those.
pub fn select(condition: Scalar, a: Scalar, b: Scalar, kind: Type) -> Scalar {
    match (kind, a, b, condition) {
        _ if a.is_same(b) => a,
        (.., Scalar::Constant(0.0)) => b,
        (.., Scalar::Constant(_)) => a,
        (Type::Bool, _, Scalar::ZERO, _) => condition.and(a),
        (Type::Bool, Scalar::ONE, ..) => condition.or(b),
        (Type::Bool, Scalar::ZERO, ..) => condition.logical_not().and(b),
        _ => condition.select(a, b),
    }
}
