//! Those of Rhai's comparisons, and functions on arrays, that would be wrong for decimals or fields.

use std::any::TypeId;
use std::cmp::Ordering;

use rhai::{Array, Dynamic, Engine, ImmutableString, Map};

use crate::field::{Scalar, Vector};
use crate::script::diagnostics::{Problem, Span};
use crate::script::state::SharedState;
use crate::script::value::{
    Poison, broadcast_len, from_condition, from_vector, kind_of, to_condition, to_matrix,
    to_number, to_vector,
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

/// Numbers that differ only in their last bits are equal, so that `0.1 * 3 <= 0.3`.
fn order(a: f64, b: f64) -> Option<Ordering> {
    let size = a.abs().max(b.abs());
    let is_near =
        size.is_finite() && (a - b).abs() <= f64::EPSILON * (4.0 * size).min(size.max(1.0));
    if is_near || a * b == 0.0 && is_remnant(size) {
        Some(Ordering::Equal)
    } else {
        a.partial_cmp(&b)
    }
}

/// Whether a number is what rounding leaves of a sum that should be zero, such as 1 less ten tenths. That is tiny, and
/// has few binary digits.
fn is_remnant(size: f64) -> bool {
    size <= f64::EPSILON && (size * 2f64.powi(64)).fract() == 0.0
}

/// Where two values are equal in every part.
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
    } else if let Some((a, b)) = to_vector(a)
        .zip(to_vector(b))
        .or_else(|| to_condition(a).zip(to_condition(b)))
    {
        vectors(a, b)
    } else if let (Some(a), Some(b)) = (to_matrix(a), to_matrix(b)) {
        known(a.size() == b.size())
            .and(all(&mut (0..a.size().min(b.size()))
                .map(|index| vectors(a.column(index), b.column(index)))))
    } else if let (Ok(a), Ok(b)) = (a.as_array_ref(), b.as_array_ref()) {
        known(a.len() == b.len()).and(all(&mut a.iter().zip(b.iter()).map(|(a, b)| equal(a, b))))
    } else if let (Ok(a), Ok(b)) = (a.as_map_ref(), b.as_map_ref()) {
        known(a.keys().eq(b.keys())).and(all(&mut a
            .values()
            .zip(b.values())
            .map(|(a, b)| equal(a, b))))
    } else {
        known(kind_of(a) == kind_of(b) && a.to_string() == b.to_string())
    }
}

pub fn register(engine: &mut Engine, run_state: &SharedState) {
    register_comparisons(engine, run_state);
    for kind in [TypeId::of::<Array>(), TypeId::of::<Map>()] {
        engine.register_raw_fn("==", [kind; 2], |_, args| {
            Ok(from_condition(equal(args[0], args[1]).into()))
        });
        engine.register_raw_fn("!=", [kind; 2], |_, args| {
            Ok(from_condition(equal(args[0], args[1]).negated().into()))
        });
    }
    engine.register_fn("contains", |items: &mut Array, wanted: Dynamic| {
        from_condition(
            items
                .iter()
                .fold(Scalar::ZERO, |any, item| any.or(equal(item, &wanted)))
                .into(),
        )
    });
    engine.register_fn("index_of", |items: &mut Array, wanted: Dynamic| {
        index_of(items, &wanted, 0)
    });
    engine.register_fn(
        "index_of",
        |items: &mut Array, wanted: Dynamic, start: i64| {
            index_of(
                items,
                &wanted,
                if start < 0 {
                    items.len().saturating_sub(start.unsigned_abs() as usize)
                } else {
                    start as usize
                },
            )
        },
    );
    let run_state = run_state.clone();
    engine.register_fn(
        "dedup",
        move |context: rhai::NativeCallContext, items: &mut Array| {
            items.dedup_by(|a, b| {
                equal(a, b).as_constant().map_or_else(
                    || {
                        run_state.borrow_mut().warn_or_unroll(
                            Span::of_call(&context),
                            Problem::new("`dedup` keeps items that are equal at only some pixels"),
                        );
                        false
                    },
                    |holds| holds != 0.0,
                )
            });
        },
    );
}

fn index_of(items: &Array, wanted: &Dynamic, start: usize) -> Dynamic {
    let found = items.iter().enumerate().skip(start).rev().fold(
        Scalar::Constant(-1.0),
        |later, (index, item)| match equal(item, wanted) {
            Scalar::Constant(0.0) => later,
            Scalar::Constant(_) => (index as f64).into(),
            matches => matches.select(index as f64, later),
        },
    );
    from_vector(found.into(), true)
}

fn register_comparisons(engine: &mut Engine, run_state: &SharedState) {
    let [int, float, field] = [
        TypeId::of::<i64>(),
        TypeId::of::<f64>(),
        TypeId::of::<Vector>(),
    ];
    let [truth, nothing, text] = [
        TypeId::of::<bool>(),
        TypeId::of::<()>(),
        TypeId::of::<ImmutableString>(),
    ];
    for (symbol, holds) in ORDERS {
        for pair in [[int, float], [float, int], [float, float]] {
            engine.register_raw_fn(symbol, pair, move |_, args| {
                Ok(holds(
                    to_number(args[0])
                        .zip(to_number(args[1]))
                        .and_then(|(a, b)| order(a, b)),
                ))
            });
        }
        // `value == ()` and `value == "auto"` are fair questions about a value's kind.
        let strangers: &[TypeId] = if matches!(symbol, "==" | "!=") {
            &[truth]
        } else {
            &[truth, nothing, text, TypeId::of::<Array>()]
        };
        for (stranger, number) in strangers
            .iter()
            .flat_map(|&stranger| [int, float, field].map(|number| (stranger, number)))
            .filter(|pair| *pair != (truth, field))
        {
            for pair in [[stranger, number], [number, stranger]] {
                let run_state = run_state.clone();
                engine.register_raw_fn(symbol, pair, move |context, args| {
                    let problem = Problem::new(format!(
                        "`{symbol}` is always {} for ({}, {})",
                        holds(None),
                        kind_of(args[0]),
                        kind_of(args[1])
                    ));
                    let problem = if stranger == truth {
                        problem.hint("for `a < b < c`, write `a < b && b < c`")
                    } else {
                        problem
                    };
                    run_state
                        .borrow_mut()
                        .warnings
                        .add(Span::of_call(&context), problem);
                    Ok(holds(None))
                });
            }
        }
        let [poison, any] = [TypeId::of::<Poison>(), TypeId::of::<Dynamic>()];
        for pair in [[poison, any], [any, poison]] {
            engine.register_raw_fn(symbol, pair, |_, args| {
                Poison::check(args.iter().map(|arg| &**arg))
                    .map(|()| false)
                    .map_err(Into::into)
            });
        }
    }
}
