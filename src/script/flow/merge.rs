//! Making one value of two, number by number.

use rhai::{Array, Dynamic, FnPtr, Map};

use crate::field::{Matrix, Scalar};
use crate::script::diagnostics::{Problem, Span};
use crate::script::value::{
    Poison, broadcast_len, from_condition, from_vector, kind_of, to_condition, to_matrix, to_vector,
};

/// How two values differ, where that is by more than their numbers.
pub struct Unlike {
    how: String,
    lacks_value: bool,
}

impl Unlike {
    /// For the variable of this name.
    pub fn problem(self, name: &str) -> Problem {
        self.problem_of(&format!("`{name}`"))
    }

    fn problem_of(self, subject: &str) -> Problem {
        Problem::new(format!("{subject} would differ from pixel to pixel in more than its numbers: {}", self.how)).hint(if self.lacks_value {
            "some pixels get no value: add an `else`, a `_ =>` case, a starting value or a last line"
        } else {
            "give it a number, or a vector of one size, whichever way a pixel goes"
        })
    }
}

/// Is given two numbers in the same place, and whether they stand for true or false.
pub type Join<'a> = &'a mut dyn FnMut(Scalar, Scalar, bool) -> Scalar;

/// A scalar spreads over a vector.
pub fn zip(a: &Dynamic, b: &Dynamic, join: Join) -> Result<Dynamic, Unlike> {
    let unlike = |how: &str| {
        Err(Unlike {
            how: how.into(),
            lacks_value: false,
        })
    };
    let kinds = || Unlike {
        how: format!("{} here, {} there", kind_of(a), kind_of(b)),
        lacks_value: a.is_unit() || b.is_unit(),
    };
    for (convert, is_truth) in [
        (to_vector as fn(&Dynamic) -> _, false),
        (to_condition, true),
    ] {
        if let (Some(first), Some(second)) = (convert(a), convert(b)) {
            let len = broadcast_len(&[first, second]).ok_or_else(kinds)?;
            let joined = crate::field::Vector::from_fn(len, |axis| {
                join(first.part(axis), second.part(axis), is_truth)
            });
            return Ok(match *joined {
                _ if is_truth => from_condition(joined),
                // A whole number may have more digits than its float.
                [only] if a.is_int() && only.is(first[0]) => a.clone(),
                _ => from_vector(joined, false),
            });
        }
    }
    if let (Some(m), Some(n)) = (to_matrix(a), to_matrix(b))
        && m.size() == n.size()
    {
        return Ok(Dynamic::from(Matrix::from_fn(m.size(), |column, row| {
            join(m.column(column)[row], n.column(column)[row], false)
        })));
    }
    if let (Ok(first), Ok(second)) = (a.as_array_ref(), b.as_array_ref()) {
        if first.len() != second.len() {
            return unlike("arrays of two lengths");
        }
        return first
            .iter()
            .zip(second.iter())
            .map(|(a, b)| zip(a, b, join))
            .collect::<Result<Array, _>>()
            .map(Into::into);
    }
    if let (Ok(first), Ok(second)) = (a.as_map_ref(), b.as_map_ref()) {
        if !first.keys().eq(second.keys()) {
            return unlike("maps with other keys");
        }
        return first
            .iter()
            .zip(second.values())
            .map(|((key, a), b)| Ok((key.clone(), zip(a, b, join)?)))
            .collect::<Result<Map, _>>()
            .map(Into::into);
    }
    match [a, b].into_iter().find(|value| value.is::<Poison>()) {
        Some(poison) => Ok(poison.clone()),
        None if is_same(a, b) => Ok(a.clone()),
        None if kind_of(a) == kind_of(b) => {
            unlike(&format!("one {} here, another there", kind_of(a)))
        }
        None => Err(kinds()),
    }
}

pub fn map(value: &Dynamic, mut change: impl FnMut(Scalar) -> Scalar) -> Dynamic {
    zip(value, value, &mut |number, _, _| change(number)).unwrap_or_else(|_| value.clone())
}

/// `a` where `when` holds, and `b` elsewhere.
pub fn merge(when: Scalar, a: &Dynamic, b: &Dynamic) -> Result<Dynamic, Unlike> {
    zip(a, b, &mut |a, b, is_truth| {
        if is_truth {
            choose_truth(when, a, b)
        } else {
            choose(when, a, b)
        }
    })
}

/// For a result that nothing may ever use: the error waits inside it.
pub fn merge_lazily(when: Scalar, a: &Dynamic, b: &Dynamic, span: Span) -> Dynamic {
    merge(when, a, b).unwrap_or_else(|unlike| {
        let line = span.position.line().unwrap_or(1);
        Dynamic::from(Poison {
            problem: unlike.problem_of(&format!("the value from line {line}")),
            span,
        })
    })
}

fn choose(when: Scalar, a: Scalar, b: Scalar) -> Scalar {
    match when.as_constant() {
        _ if a.is(b) => a,
        Some(0.0) => b,
        Some(_) => a,
        None => when.select(a, b),
    }
}

/// `And` and `Or` let an engine skip their second half.
pub fn choose_truth(when: Scalar, a: Scalar, b: Scalar) -> Scalar {
    match (a.as_constant(), b.as_constant()) {
        _ if a.is(b) => a,
        (_, Some(0.0)) => when.and(a),
        (Some(1.0), _) => when.or(b),
        (Some(0.0), _) => when.negated().and(b),
        _ => choose(when, a, b),
    }
}

/// Where a captured variable lives, which is what tells it from another.
pub fn address(shared: &Dynamic) -> Option<*const Dynamic> {
    shared
        .read_lock::<Dynamic>()
        .filter(|_| shared.is_shared())
        .map(|value| std::ptr::from_ref(&*value))
}

fn is_same(a: &Dynamic, b: &Dynamic) -> bool {
    use crate::script::stdlib::ScalarRange;
    if let (Some(f), Some(g)) = (a.read_lock::<FnPtr>(), b.read_lock::<FnPtr>()) {
        return f.fn_name() == g.fn_name()
            && f.iter_curry().map(address).eq(g.iter_curry().map(address));
    }
    if let (Some(first), Some(second)) =
        (a.read_lock::<ScalarRange>(), b.read_lock::<ScalarRange>())
    {
        return *first == *second;
    }
    a.type_id() == b.type_id() && !a.is::<Matrix>() && a.to_string() == b.to_string()
}
