//! The bases and fractals, held to their formulas through scripts.

use std::f64::consts::TAU;

use crate::document::bundled;
use crate::field::Inputs;
use crate::script::tests::*;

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

/// `body` as a loop over the octaves, with pₖ as `p`, Aₖ as `a` and Gᵏ as `g`.
fn by_hand(start: &str, body: &str) -> String {
    format!(
        "let p = pos * 3 * 1.5; let a = 0.8; let g = 1; let v = 0; {start};
         for k in 0..4 {{ {body}; p = 1.9 * rotate(p, 0.4) + 7; a *= 0.6; g *= 0.6; }} v"
    )
}

#[test]
fn each_fractal_equals_its_formula() {
    let quintic = "fn soft() { let f = fract(pos); let w = f * f * f * (f * (f * 6 - 15) + 10); let c = floor(pos);
        mix(mix(noise(c), noise(c + vec2(1, 0)), w.x), mix(noise(c + vec2(0, 1)), noise(c + 1), w.x), w.y) } let d = 0";
    for (name, options, start, body) in [
        ("fbm", "", "", "v += a * noise(p)"),
        ("fbm", "noise: sin(x) * y", "", "v += a * sin(p.x) * p.y"),
        (
            "fbm",
            "noise: \"cellular\", seed: 4",
            "",
            "v += a * cellular(p, #{ seed: 4 })",
        ),
        ("turbulence", "", "", "v += a * abs(simplex(p))"),
        (
            "turbulence",
            "noise: \"value\"",
            "",
            "v += a * abs(2 * noise(p) - 1)",
        ),
        ("ridge", "", "", "v += a * (1 - abs(simplex(p))) ** 2"),
        (
            "ridge",
            "offset: 0.9, feedback: y",
            "let last = 1",
            "let r = (0.9 - abs(simplex(p))) ** 2; v += a * r * (1 + y * last); last = r",
        ),
        ("multifractal", "", "v = 1", "v *= 1 + g * perlin(p)"),
        (
            "hetero_terrain",
            "",
            "",
            "v = if k == 0 { 0.7 + perlin(p) } else { v * (1 + g * (perlin(p) + 0.7)) }",
        ),
        (
            "hybrid_multifractal",
            "",
            "let w = 1",
            "let z = g * (perlin(p) + 0.7); v += w * z; w = saturate(w * z)",
        ),
        (
            "hybrid_multifractal",
            "offset: 0.4, feedback: 3",
            "let w = 1",
            "let z = g * (perlin(p) + 0.4); v += w * z; w = saturate(3 * w * z)",
        ),
        (
            "ridged_multifractal",
            "",
            "let z = 1",
            "z = (1 - abs(perlin(p))) ** 2 * saturate(2 * z); v += g * z",
        ),
        (
            "eroded",
            "",
            quintic,
            "d += soft().gradient().at(p); v += a * soft().at(p) / (1 + dot(d, d))",
        ),
        (
            "flow_noise",
            "",
            "let d = 0",
            "let n = flow(pos, 2 ** k * time); let q = p + 0.13 * d; v += a * n.at(q); d += g * n.gradient().at(q)",
        ),
    ] {
        let call = format!(
            "{name}(pos * 3, #{{ octaves: 4, lacunarity: 1.9, gain: 0.6, amplitude: 0.8, frequency: 1.5, rotate: 0.4, shift: 7, {options} }})"
        );
        assert_same_picture(&call, &by_hand(start, body), 2e-3);
    }
}

#[test]
fn defaults_fractions_and_options_that_are_fields() {
    assert_same_picture(
        "fbm()",
        "let v = 0; for k in 0..5 { v += 0.5 ** (k + 1) * noise(pos * 2 ** k); } v",
        1e-6,
    );
    assert_same_picture(
        "fbm(pos, 2.25)",
        "mix(fbm(pos, 2), fbm(pos, 3), 0.25)",
        1e-6,
    );
    assert_same_picture(
        "multifractal(pos, 2.5)",
        "mix(multifractal(pos, 2), multifractal(pos, 3), 0.5)",
        1e-5,
    );
    assert_same_picture("eroded()", "eroded(#{ rotate: -0.6435 })", 0.0);
    assert_same_picture(
        "fbm(pos * 3, #{ octaves: 2, gain: y * time })",
        "0.5 * (noise(pos * 3) + y * time * noise(pos * 6))",
        1e-6,
    );
    assert_same_picture(
        "fbm(vec3(pos, time), #{ octaves: 2, noise: \"flow\" })",
        "0.5 * flow(pos, time) + 0.25 * flow(pos * 2, time * 2)",
        1e-6,
    );
    assert_same_picture("flow(pos * 4, PI)", "-perlin(pos * 4)", 1e-6);
}

#[test]
fn a_section_of_fbm_has_the_spectral_slope_of_its_gain() {
    const SAMPLES: usize = 2048;
    for gain in [0.5f64, 0.65, 0.8] {
        let rows = draw(&format!("fbm(vec2(uv.x * 4, y * 97), #{{ octaves: 10, gain: {gain}, period: vec2(4, 256), shift: 0.37 }})"), (SAMPLES, 48)).concat();
        let turns: Vec<(f64, f64)> = (0..SAMPLES)
            .map(|index| (TAU * index as f64 / SAMPLES as f64).sin_cos())
            .collect();
        let power = |row: &[f32], frequency: usize| {
            let terms = row
                .iter()
                .enumerate()
                .map(|(index, &value)| (turns[index * frequency % SAMPLES], f64::from(value)));
            let (sine, cosine) = terms.fold((0.0, 0.0), |sum, (turn, value)| {
                (sum.0 + turn.0 * value, sum.1 + turn.1 * value)
            });
            sine * sine + cosine * cosine
        };
        let band = |low: usize| {
            rows.chunks(SAMPLES)
                .flat_map(|row| (low..2 * low).map(|frequency| power(row, frequency)))
                .sum::<f64>()
                / low as f64
        };
        let (slope, hurst) = ((band(128) / band(8)).log2() / 4.0, -gain.log2());
        assert!(
            (slope + 2.0 * hurst + 1.0).abs() < 0.12,
            "gain {gain}: slope {slope}"
        );
    }
}

#[test]
fn the_chapters_pictures_have_the_books_figures() {
    let figures: [(&str, &[(f64, f64)]); 4] = [
        ("fbm", &[(0.490, 0.124)]),
        ("turbulence", &[(0.356, 0.137)]),
        ("ridge", &[(0.467, 0.266)]),
        ("clouds", &[(0.214, 0.101), (0.304, 0.138), (0.325, 0.145)]),
    ];
    for (name, channels) in figures {
        let mut job = job(program(bundled::find(name).unwrap().text), (590, 590), 0.0);
        job.grid
            .xs
            .iter_mut()
            .chain(&mut job.grid.ys)
            .for_each(|place| *place *= 59.0 / 3.0);
        let planes = on_cpu(&job).planes;
        assert_eq!(planes.len(), channels.len());
        for (plane, (mean, deviation)) in planes.iter().zip(channels) {
            let found = mean_and_deviation(
                &plane
                    .iter()
                    .map(|value| value.clamp(0.0, 1.0))
                    .collect::<Vec<f32>>(),
            );
            assert!(
                (found.0 - mean).abs() < 0.02 && (found.1 - deviation).abs() < 0.02,
                "{name}: {found:?}"
            );
        }
    }
}

/// After a day, each step of a thirtieth of a second must still be about half of two such steps.
#[test]
fn each_moving_scene_still_moves_smoothly_after_a_day() {
    for bundled in bundled::ALL {
        let scene = scene(bundled.text);
        let parts: Vec<_> = scene
            .picture_parts
            .iter()
            .copied()
            .chain(scene.curves().into_iter().map(|(_, node)| node))
            .collect();
        if !scene.graph.varies_together(&parts).time || !scene.buffers.is_empty() {
            continue;
        }
        let roughness = |start: f64| {
            let frames: Vec<Vec<f32>> = (0..8)
                .map(|frame| {
                    on_cpu(&job(
                        scene.program(&parts),
                        (64, 36),
                        start + f64::from(frame) / 30.0,
                    ))
                    .planes
                    .concat()
                })
                .collect();
            let total = |measure: &dyn Fn(f32, f32, f32) -> f32| -> f32 {
                frames
                    .windows(3)
                    .flat_map(|three| {
                        (0..three[0].len())
                            .map(|at| measure(three[0][at], three[1][at], three[2][at]).abs())
                    })
                    .sum()
            };
            (
                total(&|a, b, c| a - 2.0 * b + c) / total(&|a, _, c| c - a),
                total(&|a, b, _| b - a),
            )
        };
        let ((early, early_speed), (late, late_speed)) = (roughness(10.0), roughness(86_400.0));
        assert!(
            early_speed > 0.0 && late < early + 0.3 && late_speed > 0.1 * early_speed,
            "{}: roughness {early} at first, {late} after a day",
            bundled.name
        );
    }
}

/// Saved scenes depend on these. They may be added to, and never changed.
#[test]
fn pinned_values_of_every_basis_and_fractal_hold() {
    let pins = include_str!("../../tests/pinned/values.txt");
    let mut missing = String::new();
    let fractals = crate::script::functions::GROUPS[1]
        .1
        .iter()
        .map(|function| function.name);
    let calls = SMOOTH
        .iter()
        .map(|(name, _)| *name)
        .chain(["random"])
        .chain(fractals)
        .flat_map(|name| POSITIONS.map(|at| format!("{name}({at})")));
    let palettes =
        crate::noise::palette::names().map(|name| format!("fract(p.x).palette(\"{name}\")"));
    let others = [
        "flow(p, 1.5)",
        "noise(p, #{ seed: -7, period: 3 })",
        "perlin(p).hillshade()",
        "perlin(p).warp(noise(p))",
    ]
    .map(String::from);
    for call in calls.chain(others).chain(palettes) {
        let program = program(&format!("let p = pos; {call}"));
        let found = [[0.25, 0.625], [-3.375, 12.5], [41.125, -7.75]]
            .map(|place| {
                crate::field::Reference::new(&program, Inputs::at(2.0, 1.0, None)).at(place)
            })
            .concat();
        match pins
            .lines()
            .find_map(|line| line.strip_prefix(&format!("{call} = ")))
        {
            Some(pinned) => {
                let pinned: Vec<f32> = pinned
                    .split(' ')
                    .map(|value| value.parse().unwrap())
                    .collect();
                assert!(
                    pinned.len() == found.len()
                        && pinned.iter().zip(&found).all(|(a, b)| (a - b).abs() < 1e-4),
                    "{call} is now {found:?}"
                );
            }
            None => {
                missing += &format!(
                    "{call} = {}\n",
                    found
                        .iter()
                        .map(|value| format!("{value:.5}"))
                        .collect::<Vec<_>>()
                        .join(" ")
                )
            }
        }
    }
    assert!(
        missing.is_empty(),
        "add to tests/pinned/values.txt:\n{missing}"
    );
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
fn the_newer_bases_keep_their_range_and_have_true_slopes() {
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

#[test]
fn orbits_seed_steps_and_normal_maps_follow_their_formulas() {
    assert_same_picture("pos + orbit(8, 0.3)", "pos + vec2(0, 0.3)", 1e-6);
    assert_same_picture(
        "fbm(#{ octaves: 2, seed: 4, seed_step: -5 })",
        "0.5 * noise(#{ seed: 4 }) + 0.25 * noise(pos * 2, #{ seed: -1 })",
        1e-6,
    );
    assert_same_picture(
        "(x * y).normal_map(2)",
        "0.5 + 0.5 * normalize(vec3(-2 * y, -2 * x, 1))",
        1e-6,
    );
    assert_same_picture(
        "(x * y).normal_map(2, \"directx\").g",
        "1 - (x * y).normal_map(2).g",
        1e-6,
    );
}

#[test]
fn antialiasing_halves_the_error_against_supersampling_and_keeps_the_mean() {
    use crate::picture::{Averaging, downsample};
    for (place, pass) in [
        ("pos * 11.3", ""),
        ("pos", ".scale(11.3)"),
        ("vec2(x - 0.5, 1) / (1.02 - y)", ""),
    ] {
        let script = |name: &str, antialias: bool| {
            format!(
                "{name}({place}, #{{ noise: \"perlin\", octaves: 8, antialias: {antialias} }}){pass}"
            )
        };
        let truth = |name: &str| {
            downsample(
                &on_cpu(&job(program(&script(name, false)), (50 * 16, 50 * 16), 0.0)),
                16,
                Averaging::Plain,
            )
            .planes
            .concat()
        };
        let exact = truth("fbm");
        let [plain, faded] = [false, true].map(|antialias| {
            draw(&script("fbm", antialias), (50, 50))[0]
                .iter()
                .zip(&exact)
                .map(|(a, b)| (a - b).powi(2))
                .sum::<f32>()
                .sqrt()
        });
        assert!(faded < 0.5 * plain, "{place}: {faded} against {plain}");
        for name in ["turbulence", "ridge"] {
            let [found, expected] = [draw(&script(name, true), (50, 50)).concat(), truth(name)]
                .map(|values| mean_and_deviation(&values).0);
            assert!(
                (found / expected - 1.0).abs() < 0.04,
                "{name}: {found}, not {expected}"
            );
        }
    }
}
