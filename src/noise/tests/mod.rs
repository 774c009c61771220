//! The bases and fractals, held to their formulas through scripts.

mod bases;
mod fractals;
mod pinned;
mod scenes;

const POSITIONS: [&str; 3] = ["p.x + 7.3 * p.y", "p", "vec3(p, 0.37 * p.x - 0.71 * p.y)"];
const SMOOTH: [(&str, f32); 4] = [
    ("noise", 0.0),
    ("perlin", -1.0),
    ("simplex", -1.0),
    ("cellular", 0.0),
];

/// Each basis in each dimension, as an expression in `p`, with the bottom of its range.
fn bases() -> Vec<(String, f32)> {
    let all = SMOOTH
        .iter()
        .flat_map(|(name, low)| POSITIONS.map(|at| (format!("{name}({at})"), *low)));
    all.chain([("flow(p, 0.3 * p.x + 1)".into(), -1.0)])
        .collect()
}
