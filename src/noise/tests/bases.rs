//! Ranges, seams, tiling and slopes.

use super::bases;
use crate::script::tests::*;

#[test]
fn each_basis_keeps_to_its_range_and_uses_it() {
    for (basis, low) in bases().into_iter().chain([("random(p)".into(), 0.0)]) {
        let values = draw(
            &format!("let p = (pos - 0.5) * 811.3; {basis}"),
            (1500, 1400),
        )
        .concat();
        let (least, most) = values
            .iter()
            .fold((f32::MAX, f32::MIN), |(least, most), &value| {
                (least.min(value), most.max(value))
            });
        assert!(
            values.iter().all(|value| (low..=1.0).contains(value)),
            "{basis}: {least} to {most}"
        );
        assert!(
            most - least > 0.75 * (1.0 - low),
            "{basis}: {least} to {most}"
        );
    }
}

#[test]
fn simplex_has_the_books_deviation() {
    let (mean, deviation) = mean_and_deviation(&draw("simplex(pos * 400)", (1000, 1000))[0]);
    assert!(
        mean.abs() < 0.005 && (deviation - 0.47).abs() < 0.005,
        "{mean} {deviation}"
    );
}

#[test]
fn no_basis_has_a_seam_at_a_cell_border_or_at_zero() {
    for (basis, _) in bases() {
        // Steps of 0.0005 cells, through zero and over many borders.
        for line in [
            "vec2(t, 0.01 * t)",
            "vec2(0.01 * t, t * 0.14)",
            "vec2(0.1 * t, -0.09 * t)",
        ] {
            let values = draw(
                &format!("let t = (uv.x - 0.5) * 30; let p = {line}; {basis}"),
                (60_000, 1),
            )
            .concat();
            let jump = values
                .windows(2)
                .map(|pair| (pair[1] - pair[0]).abs())
                .max_by(f32::total_cmp)
                .unwrap();
            assert!(
                jump > 0.0 && jump < 0.005,
                "{basis} jumps by {jump} along {line}"
            );
        }
    }
}

#[test]
fn tiling_is_exact() {
    for call in [
        "noise(p, #{ period: 4 })",
        "perlin(p, #{ period: vec2(4, 2) })",
        "cellular(p, #{ period: 4 })",
        "cellular(p, #{ period: 4, feature: \"edge\" })",
        "simplex(p, #{ period: vec2(4, 1) })",
        "simplex(vec3(p, p.x), #{ period: 4 })",
        "perlin(vec4(p, p.yx), #{ period: 4 })",
        "flow(p, 1, #{ period: 4 })",
        "perlin(p.x, #{ period: 4 })",
        "simplex(p.x, #{ period: 4 })",
        "noise(vec3(p, p.x), #{ period: 4 })",
        "perlin(vec3(p, p.y), #{ period: 4 })",
        "cellular(vec3(p, p.x), #{ period: 4 })",
        "fbm(p, #{ period: 4, frequency: 0.5, shift: 3 })",
        "ridged_multifractal(p, #{ period: 4, lacunarity: 3 })",
        "eroded(p, #{ period: 4, rotate: 0 })",
    ] {
        let at = |offset: &str| format!("let p = floor(pos * 64) / 16 + {offset}; {call}");
        assert_same_picture(&at("0"), &at("vec2(4, -8)"), 0.0);
        assert_ne!(
            draw(&at("0"), (9, 9)),
            draw(&at("vec2(2, 1)"), (9, 9)),
            "{call}"
        );
    }
}

#[test]
fn gradients_match_central_differences() {
    let others = [
        "fbm(p, 3)",
        "ridge(p, 2)",
        "eroded(p, 3)",
        "flow_noise(p, 2)",
        "perlin(p).gradient().x",
        "fbm(p, 2).warp(perlin(p))",
        "sin(p.x * p.y) / (2 + cos(p.y))",
        "sqrt(exp(x) + 1) * log(2 + y)",
        "pow(2 + x, y) - atan(p.y, p.x) + tan(y / 2)",
        "max(x, y) * min(x * x, y) + select(x > y, x, -y) + fract(p.x)",
        "length(p) + asin(y / 2)",
    ];
    for field in bases()
        .into_iter()
        .map(|(basis, _)| basis)
        .chain(others.map(String::from))
    {
        let script = format!(
            "let p = pos * 3 - 1.3; let f = {field}; let h = 0.0004;
             fn across(f, step) {{ f.scroll(step) - f.scroll(-step) }}
             let expected = vec2(across(f, vec2(h, 0)), across(f, vec2(0, h))) / (2 * h);
             vec2(length(f.gradient() - expected), length(expected))"
        );
        let planes = draw(&script, (61, 47));
        let typical = mean_and_deviation(&planes[1]).0 as f32;
        // A difference that straddles a crease is itself wrong.
        let off = planes[0]
            .iter()
            .filter(|error| error.is_nan() || **error > 0.02 * typical)
            .count();
        assert!(
            typical > 0.1 && off < planes[0].len() / 25,
            "{field}: {off} points are off"
        );
    }
}

#[test]
fn cell_features_are_those_of_a_wide_search() {
    for (metric, size) in [
        ("euclidean", "length(d)"),
        ("manhattan", "abs(d.x) + abs(d.y)"),
        ("chebyshev", "max(abs(d.x), abs(d.y))"),
    ] {
        // At this jitter the point nearest to a cell's centre is its own.
        let search = format!(
            "let p = pos * 9; let points = []; let f1 = 9; let f2 = 9; let a = p; let edge = 9;
            for i in -3..=3 {{ for j in -3..=3 {{ let centre = floor(p) + vec2(i, j) + 0.5;
                points.push(centre + 4 * (cellular(centre, #{{ feature: \"point\", jitter: 0.25 }}) - centre)); }} }}
            for b in points {{ let d = p - b; let d = {size}; if d < f1 {{ f2 = f1; f1 = d; a = b; }} else {{ f2 = min(f2, d); }} }}
            for b in points {{ if any(a != b) {{ edge = min(edge, dot((a + b) / 2 - p, normalize(b - a))); }} }}
            vec4(min(f1, 1), min(f2, 2), a.y, if \"{metric}\" == \"euclidean\" {{ edge }} else {{ (f2 - f1) / 2 }})"
        );
        let own = format!(
            "fn f(name) {{ cellular(pos * 9, #{{ feature: name, metric: \"{metric}\" }}) }} vec4(f(\"f1\"), f(\"f2\"), f(\"point\").y, f(\"edge\"))"
        );
        assert_same_picture(&own, &search, 1e-3);
    }
    assert_same_picture(
        "cellular(pos * 9, #{ jitter: 1 })",
        "cellular(pos * 9)",
        1e-5,
    );
    assert_same_picture(
        "cellular(pos * 9, #{ jitter: 0 })",
        "length(fract(pos * 9) - 0.5)",
        1e-5,
    );
    assert_same_picture(
        "cellular(pos * 9, #{ feature: \"id\" })",
        "cellular(cellular(pos * 9, #{ feature: \"point\" }), #{ feature: \"id\" })",
        0.0,
    );
}

#[test]
fn bases_in_4d_and_tiled_simplex_keep_their_range_and_have_true_slopes() {
    for noise in [
        "2 * noise(q) - 1",
        "perlin(q)",
        "simplex(q)",
        "simplex(p, #{ period: 3 })",
        "simplex(q.xyz, #{ period: 5 })",
    ] {
        let field = format!(
            "let p = pos * 4; let q = vec4(p, 0.37 * p.x - 0.71 * p.y, p.y - 0.4 * p.x); let f = {noise};"
        );
        let values = draw(&format!("{field} f.scale(20)"), (128, 128)).concat();
        assert!(
            values.iter().all(|value| value.abs() <= 1.0) && mean_and_deviation(&values).1 > 0.12,
            "{noise}"
        );
        assert_same_picture(
            &format!("{field} f.gradient().y"),
            &format!("{field} (f.scroll(vec2(0, 1e-3)) - f.scroll(vec2(0, -1e-3))) / 2e-3"),
            0.05,
        );
    }
}
