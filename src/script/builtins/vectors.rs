//! Vectors and matrices, with GLSL's names and meanings.

use rhai::Dynamic;

use super::call::{Call, CallResult, Function, function, returns};
use crate::field::{Matrix, Scalar, Vector};

use crate::script::value::{from_condition, to_condition, to_matrix, to_vector};

#[rustfmt::skip]
pub const FUNCTIONS: &[Function] = &[
    function("vec2", &["x, y", "both"], "A vector of two components.", "vec2(x, y)", |call| vector(call, 2)),
    function("vec3", &["x, y, z", "xy, z", "all"], "A vector of three components, or a colour.", "vec3(uv, 0.5)", |call| vector(call, 3)),
    function("vec4", &["x, y, z, w", "rgb, alpha", "all"], "A vector of four components, or a colour with straight alpha.", "vec4(vec3(uv, 0.5), fbm())", |call| vector(call, 4)),
    function("mat2", &["a, b, c, d", "column, column", "diagonal"], "A 2×2 matrix, column by column.", "fbm(mat2(1.6, 1.2, -1.2, 1.6) * pos)", |call| matrix(call, 2)),
    function("mat3", &["nine numbers", "column, column, column", "diagonal", "matrix"], "A 3×3 matrix, column by column.",
        "fbm(mat3(0, 1.6, 1.2, -1.6, 0.7, -1, -1.2, -1, 1.3) * vec3(pos, time))", |call| matrix(call, 3)),
    function("mat4", &["sixteen numbers", "four columns", "diagonal", "matrix"], "A 4×4 matrix, column by column.", "(mat4(0.5) * vec4(uv, 1, 1)).rgb", |call| matrix(call, 4)),
    function("length", &["v"], "A vector's length.", "length(pos)", |call| returns(call.vectors::<1>()?[0].length())),
    function("distance", &["a, b"], "The distance between two points.", "distance(pos, mouse)",
        |call| call.matching().and_then(|[a, b]| returns((a - b).length()))),
    function("dot", &["a, b"], "The dot product.", "dot(pos, vec2(0.3, 0.4))", |call| call.matching().and_then(|[a, b]| returns(a.dot(b)))),
    function("cross", &["a, b"], "The cross product of two vec3.", "cross(vec3(uv, 1), vec3(0, 0, -1))",
        |call| call.vectors().and_then(|[a, b]| returns(call.sized(a, &[3])?.cross(call.sized(b, &[3])?)))),
    function("normalize", &["v"], "`v` at length 1.", "normalize(pos)", |call| returns(call.vectors::<1>()?[0].normalize())),
    function("rotate", &["v, angle"], "Turns a vector's x and y anticlockwise.", "fbm(rotate(pos, 0.5) * 3)", rotate),
    function("reflect", &["ray, normal"], "`ray` after a mirror whose normal, of length 1, is given.", "reflect(uv, normalize(vec2(1, -1)))",
        |call| call.matching().and_then(|[ray, normal]| returns(ray.reflect(normal)))),
    function("refract", &["ray, normal, ratio"], "`ray` bent by the ratio of two indices of refraction; zero where it cannot pass.",
        "abs(refract(normalize(vec3(uv, -1)), vec3(0, 0, 1), 0.75))", refract),
    function("transpose", &["m"], "A matrix with its rows as columns.", "transpose(mat2(1, 0.5, 0, 1)) * uv",
        |call| call.all(to_matrix).map(|[m]| Dynamic::from(m.transpose()))),
    function("inverse", &["m"], "The matrix that undoes `m`.", "inverse(mat2(2, 1, 0, 2)) * uv", |call| call.all(to_matrix).map(|[m]| Dynamic::from(m.inverse()))),
    function("determinant", &["m"], "The factor by which `m` changes areas or volumes.", "determinant(mat2(x, 0, 0, y))",
        |call| call.all(to_matrix).and_then(|[m]| returns(m.determinant()))),
    function("any", &["conditions"], "Whether a comparison of vectors holds in some component.", "float(any(uv > 0.5))", |call| across(call, Scalar::ZERO, Scalar::or)),
    function("all", &["conditions"], "Whether it holds in every component.", "float(all(uv > 0.5))", |call| across(call, Scalar::ONE, Scalar::and)),
];

/// All the arguments' components in a row.
fn components(call: &Call) -> Option<Vec<Scalar>> {
    let vectors: Option<Vec<Vector>> = call.args.iter().map(to_vector).collect();
    Some(
        vectors?
            .iter()
            .flat_map(|vector| vector.iter().copied())
            .collect(),
    )
}

fn vector(call: &Call, len: usize) -> CallResult {
    match components(call).as_deref() {
        Some(&[only]) => returns(Vector::from_fn(len, |_| only)),
        Some(parts) if parts.len() == len || call.args.len() == 1 && parts.len() > len => {
            returns(Vector::from_fn(len, |axis| parts[axis]))
        }
        _ => Err(call.wrong_arguments()),
    }
}

fn matrix(call: &Call, size: usize) -> CallResult {
    let diagonal =
        |value: Scalar, column: usize, row: usize| if column == row { value } else { Scalar::ZERO };
    Ok(Dynamic::from(
        match (components(call).as_deref(), call.all(to_matrix)) {
            (Some(&[value]), _) => {
                Matrix::from_fn(size, |column, row| diagonal(value, column, row))
            }
            (Some(entries), _) if entries.len() == size * size => {
                Matrix::from_fn(size, |column, row| entries[size * column + row])
            }
            (_, Ok([other])) => Matrix::from_fn(size, |column, row| {
                if column.max(row) < other.size() {
                    other.column(column)[row]
                } else {
                    diagonal(Scalar::ONE, column, row)
                }
            }),
            _ => return Err(call.wrong_arguments()),
        },
    ))
}

fn rotate(call: &Call) -> CallResult {
    let [vector, angle] = call.vectors()?;
    let rotated = call
        .sized(vector, &[2, 3, 4])?
        .rotate(call.sized(angle, &[1])?[0]);
    let mut state = call.state.borrow_mut();
    if let Some(problem) = state.picture_lints.note_rotate(call.span, vector, rotated) {
        state.warnings.add(call.span, problem);
    }
    returns(rotated)
}

fn refract(call: &Call) -> CallResult {
    let [ray, normal, ratio] = call.matching()?;
    let (ratio, cosine) = (call.sized(ratio, &[1])?[0], ray.dot(normal));
    let passing = 1.0 - ratio.squared() * (1.0 - cosine.squared());
    let bent = ray * ratio - normal * (ratio * cosine + passing.sqrt());
    returns(bent.map(|part| passing.less(0.0).select(0.0, part)))
}

fn across(call: &Call, start: Scalar, join: fn(Scalar, Scalar) -> Scalar) -> CallResult {
    let [conditions] = call.all(to_condition)?;
    Ok(from_condition(
        conditions.iter().copied().fold(start, join).into(),
    ))
}
