//! Vectors and matrices, with GLSL's names and meanings.

use rhai::Dynamic;

use super::call::{Call, CallResult, Function, function, returns};
use crate::field::{Matrix, Scalar, Vector};
use crate::script::diagnostics::Problem;
use crate::script::value::{from_condition, to_condition, to_floats, to_matrix};

#[rustfmt::skip]
pub const FUNCTIONS: &[Function] = &[
    function("vec2", &["x, y", "both"], "A vector of two components. A single number fills both.", "vec2(x, y)", |call| vector(call, 2)),
    function("vec3", &["x, y, z", "xy, z", "all"], "A vector of three components, or a colour. A single number fills all three.", "vec3(uv, 0.5)", |call| vector(call, 3)),
    function("vec4", &["x, y, z, w", "rgb, alpha", "all"], "A vector of four components, or a colour with straight (not premultiplied) alpha.", "vec4(vec3(uv, 0.5), fbm())", |call| vector(call, 4)),
    function("mat2", &["a, b, c, d", "column, column", "diagonal"], "A 2×2 matrix, written column by column as in GLSL. A single number fills the diagonal.", "fbm(mat2(1.6, 1.2, -1.2, 1.6) * pos)", |call| matrix(call, 2)),
    function("mat3", &["nine numbers", "column, column, column", "diagonal", "matrix"], "A 3×3 matrix, written column by column. A matrix of another size is cut, or padded from the identity.",
        "fbm(mat3(0, 1.6, 1.2, -1.6, 0.7, -1, -1.2, -1, 1.3) * vec3(pos, time))", |call| matrix(call, 3)),
    function("mat4", &["sixteen numbers", "four columns", "diagonal", "matrix"], "A 4×4 matrix, written column by column. A smaller matrix is padded from the identity.", "(mat4(0.5) * vec4(uv, 1, 1)).rgb", |call| matrix(call, 4)),
    function("mat2x2", &["a, b, c, d"], "GLSL's other name for `mat2`.", "mat2x2(1, 0.5, 0, 1) * uv", |call| matrix(call, 2)),
    function("mat3x3", &["nine numbers"], "GLSL's other name for `mat3`.", "mat3x3(0.5) * vec3(uv, 1)", |call| matrix(call, 3)),
    function("mat4x4", &["sixteen numbers"], "GLSL's other name for `mat4`.", "(mat4x4(0.5) * vec4(uv, 1, 1)).rgb", |call| matrix(call, 4)),
    function("length", &["v"], "The length of a vector.", "length(pos)", |call| returns(call.vectors::<1>()?[0].length())),
    function("distance", &["a, b"], "The distance between two points.", "distance(pos, mouse)",
        |call| call.broadcast_vectors().and_then(|[a, b]| returns((a - b).length()))),
    function("dot", &["a, b"], "The dot product of two vectors.", "dot(pos, vec2(0.3, 0.4))", |call| call.broadcast_vectors().and_then(|[a, b]| returns(a.dot(b)))),
    function("cross", &["a, b"], "The cross product of two vectors of three components.", "cross(vec3(uv, 1), vec3(0, 0, -1))",
        |call| call.vectors().and_then(|[a, b]| returns(call.require_len(a, &[3])?.cross(call.require_len(b, &[3])?)))),
    function("normalize", &["v"], "The vector of length 1 that points the same way as `v`.", "normalize(pos)", |call| returns(call.vectors::<1>()?[0].normalize())),
    function("rotate", &["v, angle"], "Rotates the x and y of a vector anticlockwise, by an angle in radians. To rotate a picture, use `spin`.", "fbm(rotate(pos, 0.5) * 3)", rotate),
    function("reflect", &["ray, normal"], "The direction of `ray` after it bounces off a mirror. `normal` must have length 1.", "reflect(uv, normalize(vec2(1, -1)))",
        |call| call.broadcast_vectors().and_then(|[ray, normal]| returns(ray.reflect(normal)))),
    function("refract", &["ray, normal, ratio"], "The direction of `ray` after it passes through a surface, where `ratio` is the ratio of the two indices of refraction. It is zero if the ray cannot pass.",
        "abs(refract(normalize(vec3(uv, -1)), vec3(0, 0, 1), 0.75))", refract),
    function("transpose", &["m"], "The matrix `m` with its rows and columns swapped.", "transpose(mat2(1, 0.5, 0, 1)) * uv",
        |call| call.args_as(to_matrix).map(|[m]| Dynamic::from(m.transpose()))),
    function("inverse", &["m"], "The matrix that undoes `m`.", "inverse(mat2(2, 1, 0, 2)) * uv", |call| call.args_as(to_matrix).map(|[m]| Dynamic::from(m.inverse()))),
    function("determinant", &["m"], "The factor by which `m` scales areas or volumes.", "determinant(mat2(x, 0, 0, y))",
        |call| call.args_as(to_matrix).and_then(|[m]| returns(m.determinant()))),
    function("any", &["conditions"], "Whether a comparison of vectors is true for at least one component.", "float(any(uv > 0.5))", |call| reduce(call, Scalar::ZERO, Scalar::or)),
    function("all", &["conditions"], "Whether a comparison of vectors is true for every component.", "float(all(uv > 0.5))", |call| reduce(call, Scalar::ONE, Scalar::and)),
];

/// Returns the components of all the arguments, in order.
fn components(call: &Call) -> Option<Vec<Scalar>> {
    let vectors: Vec<Vector> = call.args.iter().map(to_floats).collect::<Option<_>>()?;
    Some(vectors.iter().flat_map(|vector| vector.to_vec()).collect())
}

fn vector(call: &Call, len: usize) -> CallResult {
    assemble(call, len, to_floats).and_then(returns)
}

/// Makes a vector of the arguments' components. As in GLSL, the last argument may be cut short, but
/// no argument may go unused.
pub fn assemble(
    call: &Call,
    len: usize,
    convert: fn(&Dynamic) -> Option<Vector>,
) -> Result<Vector, Problem> {
    let vectors: Vec<Vector> = call.or_wrong(call.args.iter().map(convert).collect())?;
    let parts: Vec<Scalar> = vectors.iter().flat_map(|vector| vector.to_vec()).collect();
    let last_len = vectors.last().map_or(1, |last| last.len());
    call.require(parts.len() == 1 || (len..len + last_len).contains(&parts.len()))?;
    Ok(Vector::from_fn(len, |axis| {
        parts[axis.min(parts.len() - 1)]
    }))
}

fn matrix(call: &Call, size: usize) -> CallResult {
    let build =
        |entry: &dyn Fn(usize, usize) -> Scalar| Ok(Dynamic::from(Matrix::from_fn(size, entry)));
    let diagonal = |value, column, row| if column == row { value } else { Scalar::ZERO };
    match (components(call).as_deref(), call.args_as(to_matrix)) {
        (Some(&[value]), _) => build(&|column, row| diagonal(value, column, row)),
        (Some(all), _) if all.len() == size * size => {
            build(&|column, row| all[size * column + row])
        }
        // A smaller matrix is padded from the identity, and a larger one is cut.
        (_, Ok([other])) => build(&|column, row| match column.max(row) < other.size() {
            true => other.column(column)[row],
            false => diagonal(Scalar::ONE, column, row),
        }),
        _ => Err(call.wrong_arguments()),
    }
}

fn rotate(call: &Call) -> CallResult {
    let [vector, angle] = call.vectors()?;
    let angle = call.require_len(angle, &[1])?[0];
    let rotated = call.require_len(vector, &[2, 3, 4])?.rotate(angle);
    let mut state = call.state.borrow_mut();
    if let Some(problem) = state.picture_lints.note_rotate(call.span, vector, rotated) {
        state.warnings.add(call.span, problem);
    }
    returns(rotated)
}

fn refract(call: &Call) -> CallResult {
    let [ray, normal, ratio] = call.broadcast_vectors()?;
    returns(ray.refract(normal, call.require_len(ratio, &[1])?[0]))
}

fn reduce(call: &Call, start: Scalar, join: fn(Scalar, Scalar) -> Scalar) -> CallResult {
    let [conditions] = call.args_as(to_condition)?;
    let holds = conditions.iter().copied().fold(start, join);
    Ok(from_condition(holds.into()))
}
