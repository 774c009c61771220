//! The overloads of a function: writing those of a built-in briefly, and choosing one for a call.

use crate::glsl::tree::{Direction, Signature};
use crate::glsl::types::{Basic, Type};

/// Expands a built-in's overloads. They are separated by `|`, and each is its parameters' types
/// followed by its result's. A type is a name of GLSL's, or one of these letters:
///
/// - `F`, `I`, `U` and `B` are a float, an int, a uint or a bool, or a vector of them. In one
///   overload all have the same length.
/// - `N` is any of the first three, and `n` is one of its components.
/// - `M` is any matrix, `T` its transpose, `C` one of its columns, and `R` one of its rows.
/// - `S` is a square matrix.
pub fn expand(overloads: &str) -> Vec<Signature> {
    let mut all = Vec::new();
    for overload in overloads.split('|') {
        let words: Vec<&str> = overload.split_whitespace().collect();
        let has = |letter: &str| words.contains(&letter);
        let basics = &Basic::ALL[..if has("N") { 3 } else { 1 }];
        let shapes: Vec<(usize, usize)> = match () {
            () if has("M") => (2..=4)
                .flat_map(|rows| (2..=4).map(move |columns| (rows, columns)))
                .collect(),
            () if has("S") => (2..=4).map(|len| (len, len)).collect(),
            () => (1..=4).map(|len| (len, len)).collect(),
        };
        for &basic in basics {
            for &(rows, columns) in &shapes {
                let mut types: Vec<Type> = words
                    .iter()
                    .map(|word| instance(word, basic, rows, columns))
                    .collect();
                let signature = Signature {
                    result: types.pop().unwrap_or(Type::Void),
                    parameters: types.into_iter().map(|ty| (Direction::In, ty)).collect(),
                };
                if !all.contains(&signature) {
                    all.push(signature);
                }
            }
        }
    }
    all
}

fn instance(word: &str, basic: Basic, rows: usize, columns: usize) -> Type {
    match word {
        "F" | "C" => Type::vec(rows),
        "I" => Type::Vector(Basic::Int, rows),
        "U" => Type::Vector(Basic::Uint, rows),
        "B" => Type::Vector(Basic::Bool, rows),
        "N" => Type::Vector(basic, rows),
        "n" => Type::Vector(basic, 1),
        "R" => Type::vec(columns),
        "M" | "S" => Type::Matrix { columns, rows },
        "T" => Type::Matrix {
            columns: rows,
            rows: columns,
        },
        name => Type::named(name).expect("a test expands every built-in"),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch {
    NoneFits,
    Ambiguous,
}

/// Returns the index of the overload that needs the fewest conversions, and their number.
pub fn best_overload<'a>(
    overloads: impl IntoIterator<Item = &'a Signature>,
    arguments: &[Type],
) -> Result<(usize, usize), Mismatch> {
    let conversions = |signature: &Signature| {
        let cost = |((direction, wanted), given): (&(Direction, Type), &Type)| match direction {
            _ if given == wanted => Some(0),
            Direction::In if given.converts_to(wanted) => Some(1),
            _ => None,
        };
        let costs = signature.parameters.iter().zip(arguments).map(cost);
        costs
            .sum::<Option<usize>>()
            .filter(|_| signature.parameters.len() == arguments.len())
    };
    let overloads = overloads.into_iter().enumerate();
    let fitting: Vec<(usize, usize)> = overloads
        .filter_map(|(index, it)| Some((index, conversions(it)?)))
        .collect();
    let least = fitting.iter().map(|&(_, cost)| cost).min();
    let mut best = fitting.into_iter().filter(|&(_, cost)| Some(cost) == least);
    match (best.next(), best.next()) {
        (Some(only), None) => Ok(only),
        (Some(_), Some(_)) => Err(Mismatch::Ambiguous),
        (None, _) => Err(Mismatch::NoneFits),
    }
}
