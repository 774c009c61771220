//! Comparisons of constants, arrays and maps, and the functions that search an array by equality.

use std::any::TypeId;
use std::cmp::Ordering;

use rhai::{Array, Dynamic, Engine, ImmutableString, Map};

use crate::field::{IntegerOp, Scalar, Vector, nearly_equal};
use crate::script::diagnostics::Span;
use crate::script::state::SharedState;
use crate::script::value::{
    Poison, broadcast_len, from_condition, from_vector, kind_of, to_bits, to_condition, to_matrix,
    to_number, to_scalar, to_vector,
};

/// Whether a comparison holds for two numbers in this order.
type Holds = fn(Option<Ordering>) -> bool;

const ORDERS: [(&str, Holds); 6] = [
    ("<", |order| order.is_some_and(Ordering::is_lt)),
    ("<=", |order| order.is_some_and(Ordering::is_le)),
    (">", |order| order.is_some_and(Ordering::is_gt)),
    (">=", |order| order.is_some_and(Ordering::is_ge)),
    ("==", |order| order.is_some_and(Ordering::is_eq)),
    ("!=", |order| !order.is_some_and(Ordering::is_eq)),
];

/// Numbers that differ only by rounding are equal, so that `0.1 * 3 <= 0.3`.
fn order(a: f64, b: f64) -> Option<Ordering> {
    if nearly_equal(a, b) {
        Some(Ordering::Equal)
    } else {
        a.partial_cmp(&b)
    }
}

/// Returns 1 where two values are equal in every part, and 0 elsewhere.
pub fn equal(a: &Dynamic, b: &Dynamic) -> Scalar {
    let known = |holds: bool| Scalar::Constant(holds.into());
    let all = |parts: &mut dyn Iterator<Item = Scalar>| parts.fold(Scalar::ONE, Scalar::and);
    let vectors = |a: Vector, b: Vector| {
        if broadcast_len(&[a, b]).is_some() {
            all(&mut a.zip(b, Scalar::equal).iter().copied())
        } else {
            Scalar::ZERO
        }
    };
    if let (Ok(a), Ok(b)) = (a.as_int(), b.as_int()) {
        known(a == b)
    } else if let (Some(a), Some(b)) = (to_number(a), to_number(b)) {
        known(order(a, b) == Some(Ordering::Equal))
    } else if let (Some(a), Some(b)) = (to_scalar(a), to_scalar(b)) {
        a.snapped_to(b).equal(b)
    } else if let Some((a, b)) = to_bits(a).zip(to_bits(b)) {
        let parts = a.zip(b, |a, b| a.integer(IntegerOp::Equal, b));
        known(broadcast_len(&[a, b]).is_some()).and(all(&mut parts.iter().copied()))
    } else if let Some((a, b)) = to_vector(a)
        .zip(to_vector(b))
        .or_else(|| to_condition(a).zip(to_condition(b)))
    {
        vectors(a, b)
    } else if let (Some(a), Some(b)) = (to_matrix(a), to_matrix(b)) {
        let size = a.size().min(b.size());
        let mut columns = (0..size).map(|index| vectors(a.column(index), b.column(index)));
        known(a.size() == b.size()).and(all(&mut columns))
    } else if let (Ok(a), Ok(b)) = (a.as_array_ref(), b.as_array_ref()) {
        known(a.len() == b.len()).and(all(&mut a.iter().zip(b.iter()).map(|(a, b)| equal(a, b))))
    } else if let (Ok(a), Ok(b)) = (a.as_map_ref(), b.as_map_ref()) {
        let mut values = a.values().zip(b.values()).map(|(a, b)| equal(a, b));
        known(a.keys().eq(b.keys())).and(all(&mut values))
    } else {
        known(kind_of(a) == kind_of(b) && a.to_string() == b.to_string())
    }
}

pub fn register(engine: &mut Engine, state: &SharedState) {
    for (symbol, holds) in ORDERS {
        register_comparison(engine, state, symbol, holds);
    }
    for kind in [TypeId::of::<Array>(), TypeId::of::<Map>()] {
        engine.register_raw_fn("==", [kind; 2], |_, args| {
            Ok(from_condition(equal(args[0], args[1]).into()))
        });
        engine.register_raw_fn("!=", [kind; 2], |_, args| {
            Ok(from_condition(equal(args[0], args[1]).logical_not().into()))
        });
    }
    engine.register_fn("contains", |items: &mut Array, wanted: Dynamic| {
        let matches = items.iter().map(|item| equal(item, &wanted));
        from_condition(matches.fold(Scalar::ZERO, Scalar::or).into())
    });
    engine.register_fn("index_of", index_of);
    engine.register_fn("index_of", |items: &mut Array, wanted: Dynamic| {
        index_of(items, wanted, 0)
    });
    let state = state.clone();
    engine.register_fn(
        "dedup",
        move |call: rhai::NativeCallContext, items: &mut Array| {
            items.dedup_by(|a, b| {
                let is_equal = equal(a, b).as_constant();
                if is_equal.is_none() {
                    let problem =
                        problem!("`dedup` keeps items that are equal at only some pixels");
                    state
                        .borrow_mut()
                        .warn_or_unroll(Span::of_call(&call), problem);
                }
                is_equal.is_some_and(|holds| holds != 0.0)
            });
        },
    );
}

/// Where a search from `start` begins. A negative one counts from the end.
pub fn first_index(items: &Array, start: i64) -> usize {
    let from_end = items.len().saturating_sub(start.unsigned_abs() as usize);
    usize::try_from(start).unwrap_or(from_end)
}

pub fn index_of(items: &mut Array, wanted: Dynamic, start: i64) -> Dynamic {
    let start = first_index(items, start);
    let mut found = Scalar::Constant(-1.0);
    for (index, item) in items.iter().enumerate().skip(start).rev() {
        found = match equal(item, &wanted) {
            Scalar::Constant(0.0) => found,
            Scalar::Constant(_) => (index as f64).into(),
            matches => matches.select(index as f64, found),
        };
    }
    from_vector(found.into(), true)
}

fn register_comparison(
    engine: &mut Engine,
    state: &SharedState,
    symbol: &'static str,
    holds: Holds,
) {
    let [int, float] = [TypeId::of::<i64>(), TypeId::of::<f64>()];
    for pair in [[int, float], [float, int], [float, float]] {
        engine.register_raw_fn(symbol, pair, move |_, args| {
            let numbers = to_number(args[0]).zip(to_number(args[1]));
            Ok(holds(numbers.and_then(|(a, b)| order(a, b))))
        });
    }

    // Comparing a number with another kind of value earns a warning. `value == ()` and
    // `value == "auto"` do not, because they are fair questions about a value's kind.
    let [boolean, field] = [TypeId::of::<bool>(), TypeId::of::<Vector>()];
    let mut mismatches = vec![[boolean, int], [boolean, float]];
    if !matches!(symbol, "==" | "!=") {
        let text = TypeId::of::<ImmutableString>();
        for other in [TypeId::of::<()>(), text, TypeId::of::<Array>()] {
            mismatches.extend([int, float, field].map(|number| [other, number]));
        }
    }
    for pair in mismatches.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]) {
        let state = state.clone();
        engine.register_raw_fn(symbol, pair, move |call, args| {
            let (answer, a, b) = (holds(None), kind_of(args[0]), kind_of(args[1]));
            let mut problem = problem!("`{symbol}` is always {answer} for ({a}, {b})");
            if pair.contains(&boolean) {
                problem = problem.hint("for `a < b < c`, write `a < b && b < c`");
            }
            let span = Span::of_call(&call);
            state.borrow_mut().warnings.add(span, problem);
            Ok(answer)
        });
    }

    let [poison, any] = [TypeId::of::<Poison>(), TypeId::of::<Dynamic>()];
    for pair in [[poison, any], [any, poison]] {
        engine.register_raw_fn(symbol, pair, |_, args| {
            Poison::check([&*args[0], &*args[1]])?;
            Ok(false)
        });
    }
}
