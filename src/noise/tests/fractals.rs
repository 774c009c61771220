//! Sums of octaves, and their options.

use std::f64::consts::TAU;

use crate::script::tests::*;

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
fn defaults_fractional_octaves_and_field_options_follow_their_formulas() {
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
        let waves: Vec<(f64, f64)> = (0..SAMPLES)
            .map(|index| (TAU * index as f64 / SAMPLES as f64).sin_cos())
            .collect();
        let power = |row: &[f32], frequency: usize| {
            let terms = row
                .iter()
                .enumerate()
                .map(|(index, &value)| (waves[index * frequency % SAMPLES], f64::from(value)));
            let (sine, cosine) = terms.fold((0.0, 0.0), |sum, (wave, value)| {
                (sum.0 + wave.0 * value, sum.1 + wave.1 * value)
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
    for (position, pass) in [
        ("pos * 11.3", ""),
        ("pos", ".scale(11.3)"),
        ("vec2(x - 0.5, 1) / (1.02 - y)", ""),
    ] {
        let script = |name: &str, antialias: bool| {
            format!(
                "{name}({position}, #{{ noise: \"perlin\", octaves: 8, antialias: {antialias} }}){pass}"
            )
        };
        let truth = |name: &str| {
            downsample(
                &on_cpu(&job(program(&script(name, false)), (50 * 16, 50 * 16), 0.0)),
                16,
                Averaging::Arithmetic,
            )
            .planes
            .concat()
        };
        let exact = truth("fbm");
        let [aliased, faded] = [false, true].map(|antialias| {
            draw(&script("fbm", antialias), (50, 50))[0]
                .iter()
                .zip(&exact)
                .map(|(a, b)| (a - b).powi(2))
                .sum::<f32>()
                .sqrt()
        });
        assert!(
            faded < 0.5 * aliased,
            "{position}: {faded} against {aliased}"
        );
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
