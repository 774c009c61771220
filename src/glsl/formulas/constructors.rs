//! The constructors of scalars, vectors and matrices.

use std::rc::Rc;

use super::arithmetic::convert;
use crate::field::Scalar;
use crate::glsl::tree::Formula;
use crate::glsl::types::{Basic, Type, Value, list};

/// The error says why the arguments do not make a value of `ty`.
pub fn numeric(ty: &Type, arguments: &[Type]) -> Result<Formula, String> {
    let basics: Option<Vec<Basic>> = arguments.iter().map(Type::basic).collect();
    let Some((to, basics)) = ty.basic().zip(basics) else {
        return Err(format!("`{ty}` cannot be made of ({})", list(arguments)));
    };
    let (len, given) = (ty.len(), arguments.iter().map(Type::len).sum::<usize>());
    let last_len = arguments.last().map_or(0, Type::len);
    let parts = move |values: &[Value]| -> Value {
        let typed = values
            .iter()
            .zip(&basics)
            .flat_map(|(value, &from)| value.iter().map(move |&part| (part, from)));
        typed
            .take(len)
            .map(|(part, from)| convert(part, from, to))
            .collect()
    };
    Ok(match (ty, arguments) {
        (&Type::Matrix { rows, .. }, [Type::Vector(_, 1)]) => Rc::new(move |values| {
            let diagonal = parts(values)[0];
            let entry = |index: usize| {
                if index / rows == index % rows {
                    diagonal
                } else {
                    Scalar::ZERO
                }
            };
            (0..len).map(entry).collect()
        }),
        (
            &Type::Matrix { rows, .. },
            &[
                Type::Matrix {
                    rows: given_rows, ..
                },
            ],
        ) => Rc::new(move |values| {
            // What the given matrix lacks comes from the identity.
            let entry = |(column, row): (usize, usize)| {
                let given = values[0]
                    .chunks(given_rows)
                    .nth(column)
                    .and_then(|it| it.get(row));
                given.copied().unwrap_or(f64::from(column == row).into())
            };
            (0..len)
                .map(|index| entry((index / rows, index % rows)))
                .collect()
        }),
        (_, [Type::Vector(_, 1)]) => Rc::new(move |values| parts(values).repeat(len).into()),
        // The last argument may be cut short, but none may go unused.
        _ if (len..len + last_len).contains(&given) => Rc::new(parts),
        _ => {
            let numbers = if len == 1 { "number" } else { "numbers" };
            return Err(format!(
                "`{ty}` needs {len} {numbers}, and ({}) has {given}",
                list(arguments)
            ));
        }
    })
}

/// An array or a struct is its arguments, one after another.
pub fn aggregate() -> Formula {
    Rc::new(|values| values.concat().into())
}
