//! The arithmetic, comparison and logical operators.
//!
//! Rhai answers `false` to a comparison that it has no function for, so every pair of operand
//! types is registered. Whole numbers are covered too, which makes `1 / 2` a half.

use std::any::TypeId;

use rhai::{Dynamic, Engine, EvalAltResult, NativeCallContext};

use super::builtins::CallResult;
use crate::field::{Matrix, Scalar, Vector};
use crate::script::diagnostics::{Problem, Span};
use crate::script::state::SharedState;
use crate::script::value::{
    Condition, Poison, broadcast_len, describe, from_vector, kind_of, to_condition, to_matrix,
    to_scalar, to_vector,
};

type Formula = fn(Scalar, Scalar) -> Scalar;
/// The exact result for whole numbers too large for a float to hold.
type Exact = fn(i64, i64) -> Option<i64>;

const ARITHMETIC: [(&str, Formula, Exact); 6] = [
    ("+", |a, b| a + b, i64::checked_add),
    ("-", |a, b| a - b, i64::checked_sub),
    ("*", |a, b| a * b, i64::checked_mul),
    ("/", |a, b| a / b, |_, _| None),
    ("%", Scalar::modulo, |a, b| {
        a.checked_rem_euclid(b).filter(|_| b > 0)
    }),
    (
        "**",
        |a, b| a.pow(b),
        |a, b| a.checked_pow(b.try_into().ok()?),
    ),
];

const COMPARISONS: [(&str, Formula); 6] = [
    ("<", |a, b| a.less(b)),
    ("<=", |a, b| a.less_or_equal(b)),
    (">", |a, b| b.less(a)),
    (">=", |a, b| b.less_or_equal(a)),
    ("==", |a, b| a.equal(b)),
    ("!=", |a, b| a.equal(b).logical_not()),
];

const LOGIC: [(&str, Formula); 2] = [("&", Scalar::and), ("|", Scalar::or)];

pub fn register(engine: &mut Engine, run_state: &SharedState) {
    engine.set_fast_operators(false);
    engine.register_type_with_name::<Vector>("field");
    engine.register_type_with_name::<Matrix>("mat2");
    engine.register_type_with_name::<Poison>("value whose kind differs by pixel");
    engine.register_type_with_name::<Condition>("condition");
    let [int, float, truth] = [
        TypeId::of::<i64>(),
        TypeId::of::<f64>(),
        TypeId::of::<bool>(),
    ];
    let ours = [
        TypeId::of::<Vector>(),
        TypeId::of::<Matrix>(),
        TypeId::of::<Condition>(),
    ];
    let operands = || [int, float, truth].into_iter().chain(ours);
    for pair in operands().flat_map(|a| operands().map(move |b| [a, b])) {
        for (symbol, formula, exact) in ARITHMETIC {
            let state = run_state.clone();
            let apply = move |context: NativeCallContext, a: &Dynamic, b: &Dynamic| {
                let result = arithmetic(symbol, formula, exact, a, b)?;
                if symbol == "%"
                    && !a.is_int()
                    && let Some((a, b)) = to_vector(a).zip(to_vector(b))
                {
                    state
                        .borrow_mut()
                        .picture_lints
                        .note_remainder(Span::of_call(&context), a, b);
                }
                CallResult::Ok(result)
            };
            let assign = apply.clone();
            engine.register_raw_fn(symbol, pair, move |context, args| {
                Ok(apply(context, args[0], args[1])?)
            });
            engine.register_raw_fn(format!("{symbol}="), pair, move |context, args| {
                *args[0] = assign(context, args[0], args[1])?;
                Ok(())
            });
        }
        if pair.iter().any(|kind| ours.contains(kind)) {
            for &(symbol, formula) in &LOGIC {
                engine.register_raw_fn(format!("{symbol}="), pair, move |_, args| {
                    *args[0] = Dynamic::from(Condition(combine(
                        symbol,
                        to_condition,
                        formula,
                        args[0],
                        args[1],
                    )?));
                    Ok(())
                });
            }
            for (symbols, convert) in [
                (&COMPARISONS[..], to_vector as fn(&Dynamic) -> _),
                (&LOGIC[..], to_condition),
            ] {
                for &(symbol, formula) in symbols {
                    engine.register_raw_fn(symbol, pair, move |_, args| {
                        let are_truths = matches!(symbol, "==" | "!=")
                            && args.iter().all(|arg| to_condition(arg).is_some());
                        let are_numbers = args.iter().all(|arg| to_scalar(arg).is_some());
                        Ok(Condition(combine(
                            symbol,
                            if are_truths { to_condition } else { convert },
                            |a, b| formula(if are_numbers { a.snapped_to(b) } else { a }, b),
                            args[0],
                            args[1],
                        )?))
                    });
                }
            }
        }
    }
    // Rhai's `2 ^ i` is an exclusive or, and in a loop over octaves a silently wrong picture.
    engine.register_fn("^", |_: i64, _: i64| -> Result<i64, Box<EvalAltResult>> {
        bail!("there is no `^`", "for a power, write `**`")
    });
    engine.register_fn("-", |vector: Vector| vector.map(|part| -part));
    engine.register_fn("+", |vector: Vector| vector);
    engine.register_fn("-", |matrix: Matrix| {
        Matrix::from_fn(matrix.size(), |column, row| -matrix.column(column)[row])
    });
    engine.register_fn("!", |condition: Condition| {
        Condition(condition.0.map(Scalar::logical_not))
    });
    for name in ["to_debug", "print", "debug"] {
        engine.register_fn(name, describe);
    }
    // Text made from a loop's counter, such as a key, needs the number itself.
    let run_state = run_state.clone();
    engine.register_fn("to_string", move |vector: Vector| {
        run_state.borrow().builder.needs_constants();
        describe(vector)
    });
}

fn arithmetic(
    symbol: &str,
    formula: Formula,
    exact: Exact,
    a: &Dynamic,
    b: &Dynamic,
) -> CallResult {
    if let (Ok(a), Ok(b)) = (a.as_int(), b.as_int())
        && let Some(whole) = exact(a, b)
    {
        return Ok(whole.into());
    }
    let vector = to_vector(a).or_else(|| to_vector(b));
    Ok(match (symbol, to_matrix(a), to_matrix(b), vector) {
        ("*", Some(m), Some(n), _) if m.size() == n.size() => {
            by_column(&n, |_, column| m.times_column(column))
        }
        ("*", Some(m), _, Some(v)) if v.len() == m.size() => Dynamic::from(m.times_column(v)),
        ("*", _, Some(m), Some(v)) if v.len() == m.size() => Dynamic::from(m.after_row(v)),
        (_, Some(m), Some(n), _) if m.size() == n.size() => {
            by_column(&m, |index, column| column.zip(n.column(index), formula))
        }
        (_, Some(m), _, Some(k)) if k.len() == 1 => by_column(&m, |_, c| c.zip(k, formula)),
        (_, _, Some(m), Some(k)) if k.len() == 1 => by_column(&m, |_, c| k.zip(c, formula)),
        _ => {
            let result = combine(symbol, to_vector, formula, a, b)?;
            from_vector(result, a.is_int() && b.is_int())
        }
    })
}

/// Makes a matrix from the index and the value of each column of another.
fn by_column(matrix: &Matrix, change: impl Fn(usize, Vector) -> Vector) -> Dynamic {
    let column = |index| change(index, matrix.column(index));
    Dynamic::from(Matrix::from_columns(matrix.size(), column))
}

fn combine(
    symbol: &str,
    convert: fn(&Dynamic) -> Option<Vector>,
    formula: impl Fn(Scalar, Scalar) -> Scalar,
    a: &Dynamic,
    b: &Dynamic,
) -> Result<Vector, Problem> {
    let hint = match convert(a).zip(convert(b)) {
        Some((a, b)) if broadcast_len(&[a, b]).is_some() => return Ok(a.zip(b, formula)),
        Some(_) => "both sides need the same number of components: try `v.xy` or `vec3(v, 0)`",
        None if matches!(symbol, "&" | "|") && to_vector(a).and(to_vector(b)).is_some() => {
            "it joins conditions, each in brackets, and only a `uint` has bits that vary: for `n & 255`, write `uint(n) & 255`"
        }
        None if matches!(symbol, "&" | "|") => {
            "it joins conditions, each in brackets: `(x > 0.2) & (x < 0.8)`"
        }
        None if to_condition(a).or(to_condition(b)).is_some() => {
            "make a number of a condition with `float(condition)`"
        }
        None => return Err(does_not_work(symbol, a, b)),
    };
    Err(does_not_work(symbol, a, b).hint(hint))
}

fn does_not_work(symbol: &str, a: &Dynamic, b: &Dynamic) -> Problem {
    let (a, b) = (kind_of(a), kind_of(b));
    problem!("`{symbol}` does not work on ({a}, {b})")
}
