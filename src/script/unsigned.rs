//! The operators of `uint` and its vectors, which wrap at 32 bits.

use std::any::TypeId;

use rhai::{Dynamic, Engine, ImmutableString};

use crate::field::{IntegerOp, Scalar, Vector};
use crate::script::diagnostics::Problem;
use crate::script::value::{Unsigned, broadcast_len, from_condition, kind_of, to_bits};

type Formula = fn(Scalar, Scalar) -> Scalar;

const ARITHMETIC: [(&str, Formula); 10] = [
    ("+", |a, b| a.integer(IntegerOp::Add, b)),
    ("-", |a, b| a.integer(IntegerOp::Sub, b)),
    ("*", |a, b| a.integer(IntegerOp::Mul, b)),
    ("/", |a, b| a.integer(IntegerOp::UnsignedDiv, b)),
    ("%", |a, b| a.integer_remainder(IntegerOp::UnsignedDiv, b)),
    ("&", |a, b| a.integer(IntegerOp::And, b)),
    ("|", |a, b| a.integer(IntegerOp::Or, b)),
    ("^", |a, b| a.integer(IntegerOp::Xor, b)),
    ("<<", |a, b| a.integer(IntegerOp::ShiftLeft, b)),
    (">>", |a, b| a.integer(IntegerOp::UnsignedShiftRight, b)),
];

const COMPARISONS: [(&str, Formula); 6] = [
    ("<", |a, b| a.integer(IntegerOp::UnsignedLess, b)),
    (">", |a, b| b.integer(IntegerOp::UnsignedLess, a)),
    ("<=", |a, b| {
        b.integer(IntegerOp::UnsignedLess, a).logical_not()
    }),
    (">=", |a, b| {
        a.integer(IntegerOp::UnsignedLess, b).logical_not()
    }),
    ("==", |a, b| a.integer(IntegerOp::Equal, b)),
    ("!=", |a, b| a.integer(IntegerOp::Equal, b).logical_not()),
];

pub fn register(engine: &mut Engine) {
    engine.register_type_with_name::<Unsigned>("uint");
    // Any other operand is matched too, because Rhai would answer `false` to such a comparison.
    let [ours, any] = [TypeId::of::<Unsigned>(), TypeId::of::<Dynamic>()];
    for pair in [[ours, any], [any, ours]] {
        for (symbol, formula) in ARITHMETIC {
            engine.register_raw_fn(symbol, pair, move |_, args| {
                Ok(Unsigned(combine(symbol, formula, args[0], args[1])?))
            });
            engine.register_raw_fn(format!("{symbol}="), pair, move |_, args| {
                *args[0] = Dynamic::from(Unsigned(combine(symbol, formula, args[0], args[1])?));
                Ok(())
            });
        }
        for (symbol, formula) in COMPARISONS {
            engine.register_raw_fn(symbol, pair, move |_, args| {
                Ok(from_condition(combine(symbol, formula, args[0], args[1])?))
            });
        }
    }
    engine.register_fn("-", |Unsigned(bits): Unsigned| {
        Unsigned(bits.map(|part| part.zeroed().integer(IntegerOp::Sub, part)))
    });
    // These keep a `uint` beside a string from being taken for arithmetic.
    engine.register_fn("+", |text: &str, value: Unsigned| {
        format!("{text}{}", describe(value))
    });
    engine.register_fn("+=", |text: &mut ImmutableString, value: Unsigned| {
        *text += describe(value)
    });
    for name in ["to_string", "to_debug", "print", "debug"] {
        engine.register_fn(name, describe);
    }
}

fn combine(symbol: &str, formula: Formula, a: &Dynamic, b: &Dynamic) -> Result<Vector, Problem> {
    let hint = match to_bits(a).zip(to_bits(b)) {
        Some((a, b)) if broadcast_len(&[a, b]).is_some() => return Ok(a.zip(b, formula)),
        Some(_) => "both sides need the same number of components",
        None => {
            "a `uint` goes with another, or with a whole number that has no decimal point: write `uint(x)` or `float(u)`"
        }
    };
    let (a, b) = (kind_of(a), kind_of(b));
    Err(problem!("`{symbol}` does not work on ({a}, {b})").hint(hint))
}

/// Returns the text that `print` shows.
fn describe(Unsigned(bits): Unsigned) -> String {
    let describe = |part: &Scalar| {
        part.as_integer()
            .map_or("field".into(), |bits| bits.to_string())
    };
    let parts: Vec<String> = bits.iter().map(describe).collect();
    match parts.len() {
        1 => parts.concat(),
        len => format!("uvec{len}({})", parts.join(", ")),
    }
}
