//! Taking two of Rhai's values apart into their scalars, and making one value of them.

use rhai::{Array, Dynamic, FnPtr, Map};

use crate::field::{Join, Matrix, Type, Vector};
use crate::script::diagnostics::Problem;
use crate::script::stdlib::ScalarRange;
use crate::script::value::{
    Poison, Unsigned, broadcast_len, from_condition, from_vector, kind_of, to_bits, to_condition,
    to_matrix, to_vector,
};

/// How two values differ, where that is by more than their numbers.
pub struct Mismatch {
    how: String,
    lacks_value: bool,
}

impl Mismatch {
    pub fn problem(self, subject: &str) -> Problem {
        let message = format!(
            "{subject} would differ from pixel to pixel in more than its numbers: {}",
            self.how
        );
        Problem::new(message).hint(if self.lacks_value {
            "some pixels get no value: add an `else`, a `_ =>` case, a starting value or a last line"
        } else {
            "give it a number, or a vector of one size, whichever way a pixel goes"
        })
    }
}

/// A scalar is broadcast to the size of a vector.
pub fn zip(a: &Dynamic, b: &Dynamic, join: Join) -> Result<Dynamic, Mismatch> {
    let mismatch = |how: String| Mismatch {
        how,
        lacks_value: a.is_unit() || b.is_unit(),
    };
    let of_kinds = || mismatch(format!("{} here, {} there", kind_of(a), kind_of(b)));
    for (convert, kind) in [
        (to_vector as fn(&Dynamic) -> _, Type::Float),
        (to_condition, Type::Bool),
    ] {
        if let (Some(first), Some(second)) = (convert(a), convert(b)) {
            let len = broadcast_len(&[first, second]).ok_or_else(of_kinds)?;
            let joined =
                Vector::from_fn(len, |axis| join(first.part(axis), second.part(axis), kind));
            return Ok(match *joined {
                _ if kind == Type::Bool => from_condition(joined),
                // An integer may have more digits than its float.
                [only] if a.is_int() && only.is_same(first[0]) => a.clone(),
                // A field that turns out to be a whole constant may have been an integer.
                _ => from_vector(
                    joined.made_from([first, second]),
                    a.is_int() || a.is::<Vector>() && b.is::<Vector>(),
                ),
            });
        }
    }
    if (a.is::<Unsigned>() || b.is::<Unsigned>())
        && let Some((first, second)) = to_bits(a).zip(to_bits(b))
    {
        let len = broadcast_len(&[first, second]).ok_or_else(of_kinds)?;
        let joined = Vector::from_fn(len, |axis| {
            join(first.part(axis), second.part(axis), Type::Int)
        });
        return Ok(Dynamic::from(Unsigned(joined)));
    }
    if let (Some(m), Some(n)) = (to_matrix(a), to_matrix(b))
        && m.size() == n.size()
    {
        return Ok(Dynamic::from(Matrix::from_fn(m.size(), |column, row| {
            join(m.column(column)[row], n.column(column)[row], Type::Float)
        })));
    }
    if let (Ok(first), Ok(second)) = (a.as_array_ref(), b.as_array_ref()) {
        if first.len() != second.len() {
            return Err(mismatch("arrays of two lengths".into()));
        }
        let items = first
            .iter()
            .zip(second.iter())
            .map(|(a, b)| zip(a, b, join));
        return items.collect::<Result<Array, _>>().map(Into::into);
    }
    if let (Ok(first), Ok(second)) = (a.as_map_ref(), b.as_map_ref()) {
        if !first.keys().eq(second.keys()) {
            return Err(mismatch("maps with other keys".into()));
        }
        let pairs = first.iter().zip(second.values());
        let entries = pairs.map(|((key, a), b)| Ok((key.clone(), zip(a, b, join)?)));
        return entries.collect::<Result<Map, _>>().map(Into::into);
    }
    match [a, b].into_iter().find(|value| value.is::<Poison>()) {
        Some(poison) => Ok(poison.clone()),
        None if is_same(a, b) => Ok(a.clone()),
        None if kind_of(a) == kind_of(b) => {
            Err(mismatch(format!("one {} here, another there", kind_of(a))))
        }
        None => Err(of_kinds()),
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
    if let (Some(f), Some(g)) = (a.read_lock::<FnPtr>(), b.read_lock::<FnPtr>()) {
        return f.fn_name() == g.fn_name()
            && f.iter_curry().map(address).eq(g.iter_curry().map(address));
    }
    if let (Some(a), Some(b)) = (a.read_lock::<ScalarRange>(), b.read_lock::<ScalarRange>()) {
        return *a == *b;
    }
    a.type_id() == b.type_id() && !a.is::<Matrix>() && a.to_string() == b.to_string()
}
