//! The values that scripts give.

use std::f32::consts::PI;

use super::*;
use crate::script::builtins;

#[track_caller]
pub fn assert_values(cases: &[(&str, &[f32])]) {
    for (script, expected) in cases {
        let found = value(script);
        let is_close = found.len() == expected.len()
            && found
                .iter()
                .zip(*expected)
                .all(|(a, b)| (a - b).abs() < 1e-5);
        assert!(is_close, "{script} gave {found:?}, not {expected:?}");
    }
}

#[test]
fn numbers_behave_as_in_a_shader() {
    assert_values(&[
        ("1 / 2", &[0.5]),
        ("let a = 1; a /= 4; a", &[0.25]),
        ("let a = 1; a += 0.5; a *= x; a", &[0.45]),
        ("let a = [1]; a[0] /= 4; a[0]", &[0.25]),
        ("[5, 6, 7][4 / 2]", &[7.0]),
        ("[5, 6, 7][floor(1.7)]", &[6.0]),
        ("2 ** -1", &[0.5]),
        ("(-2) ** 3", &[-8.0]),
        ("5 - 2 ** 2", &[1.0]),
        ("sqrt(4) + sin(0)", &[2.0]),
        ("vec2(-0.5 % 1.0, -1 % 3)", &[0.5, 2.0]),
        (
            "vec3(round(2.5), round(-2.5), round(0.49999999))",
            &[3.0, -3.0, 0.0],
        ),
        (
            "vec3(fract(-0.25), sign(-3), ceil(1.2))",
            &[0.75, -1.0, 2.0],
        ),
        ("log(exp(2))", &[2.0]),
        ("vec2(atan(1, -1), acos(-1))", &[0.75 * PI, PI]),
        (
            "vec3(step(1, 1), smoothstep(0, 2, 0.5), mix(2, 4, 0.25))",
            &[1.0, 0.15625, 2.5],
        ),
        ("let n = 0; for i in 0..4.5 { n += 1; } n", &[5.0]),
        (
            "if min(1, 2.5) < 2 && max(1, 2) == 2.0 { 1 } else { 0 }",
            &[1.0],
        ),
    ]);
}

#[test]
fn inputs_are_visible_everywhere_and_can_be_shadowed() {
    assert_values(&[
        ("vec3(uv, aspect)", &[0.15, 0.7, 2.0]),
        ("vec3(mouse, time)", &[1.0, 0.5, 2.0]),
        ("fn f() { x + time + gain } f()", &[2.8]),
        ("let k = 2; let f = |a| a * k * y; f.call(3)", &[4.2]),
        ("let x = 5; let f = || x; f.call() + pos.x", &[5.3]),
        (
            "fn twice(p, more) { p *= 2; p + more } let q = x; q.twice(1) + q + uv.y.twice(0)",
            &[3.3],
        ),
        ("fn f(time) { time } f(9)", &[9.0]),
        ("let pos = pos * 2; pos", &[0.6, 1.4]),
        ("fn fbm(p) { 7 } fbm(pos)", &[7.0]),
    ]);
}

#[test]
fn vectors_and_matrices_follow_glsl() {
    assert_values(&[
        ("const K = pos; K.x.max(uv.y.abs()).min(2)", &[0.7]),
        ("pos.yxy", &[0.7, 0.3, 0.7]),
        ("vec3(1, pos).bg", &[0.7, 0.3]),
        ("let p = pos; p.x += 1; p.yx = p; p[1] *= 2; p", &[0.7, 2.6]),
        ("1 - 2 * vec2(1, 2) / vec2(4, 1)", &[0.5, -3.0]),
        ("mat2(1, 2, 3, 4) * vec2(5, 6)", &[23.0, 34.0]),
        ("vec2(5, 6) * mat2(1, 2, 3, 4)", &[17.0, 39.0]),
        (
            "mat2(1, 2, 3, 4) * mat2(0, 1, 1, 0) * 2 * vec2(1, 0)",
            &[6.0, 8.0],
        ),
        ("rotate(vec2(1, 0), PI / 2)", &[0.0, 1.0]),
        ("cross(vec3(1, 0, 0), vec3(0, 1, 0))", &[0.0, 0.0, 1.0]),
        (
            "vec3(normalize(vec2(3, 4)), distance(vec2(1), vec2(4, 5)))",
            &[0.6, 0.8, 5.0],
        ),
        ("clamp(vec3(-1, 0.5, 2), 0, 1)", &[0.0, 0.5, 1.0]),
    ]);
}

#[test]
fn comparisons_work_in_both_orders_and_with_whole_numbers() {
    for (condition, holds) in [
        ("x > 0", true),
        ("0 < x", true),
        ("1 <= x", false),
        ("0.5 >= x", true),
        ("x == x", true),
        ("x != y", true),
        ("(x < 0.5) & (y < 0.5)", false),
        ("(x < 0.5) | (y < 0.5)", true),
        ("!(x < y)", false),
        ("true & (x < y)", true),
        ("1 < 2", true),
    ] {
        assert_eq!(
            value(&format!("select({condition}, 1, 0)")),
            [f32::from(holds)],
            "{condition}"
        );
    }
}

#[test]
fn arithmetic_on_constants_gives_a_constant_that_agrees_with_a_field() {
    let mut compared = 0;
    for function in builtins::GROUPS
        .iter()
        .find(|(name, _)| *name == "Arithmetic")
        .unwrap()
        .1
        .iter()
        .filter(|function| function.name != "select")
    {
        for numbers in [[0.375, 0.75, 0.5, 1.0, 2.0], [-2.5, 2.0, 3.0, 0.5, -1.0]] {
            let call = |suffix: &str| {
                let count = function.forms.last().unwrap().split(',').count();
                let arguments: Vec<String> = numbers[..count]
                    .iter()
                    .map(|number| format!("{number:?}{suffix}"))
                    .collect();
                format!("{}({})", function.name, arguments.join(", "))
            };
            // A value of the wrong type leaves the script without a picture, which fails the test.
            let [constant, field] = [("", "!="), (" + 0 * x", "==")].map(|(suffix, is)| {
                value(&format!(
                    "let v = {}; if type_of(v) {is} `field` {{ v }}",
                    call(suffix)
                ))[0]
            });
            assert!(
                (constant - field).abs() < 1e-5 || constant.is_nan() && field.is_nan(),
                "{}: {constant} and {field}",
                call("")
            );
            compared += 1;
        }
    }
    assert!(compared > 60);
}

#[test]
fn passes_move_the_position() {
    assert_values(&[
        ("pos.at(vec2(y, 5))", &[0.7, 5.0]),
        ("pos.scale(2).scroll(vec2(1, 0))", &[2.6, 1.4]),
        ("pos.spin(PI / 2)", &[-0.7, 0.3]),
        ("pos.warp(vec2(y, x), 2)", &[1.7, 1.3]),
        ("pos.warp(x + y)", &[1.3, 8.2]),
        ("(x * x * y).gradient()", &[0.42, 0.09]),
        ("(x * x * y).curl()", &[0.09, -0.42]),
        (
            "vec2(0.hillshade(), (x - y).hillshade(sqrt(0.5)))",
            &[0.5f32.sqrt(), 1.0],
        ),
    ]);
}

#[test]
fn colours_and_palettes_give_their_srgb_values() {
    assert_values(&[
        ("color(\"#ff8000\")", &[1.0, 128.0 / 255.0, 0.0]),
        ("sqrt(-x).palette([\"white\", \"red\"])", &[0.0; 3]),
        ("color(\"ivory\")", &[1.0, 1.0, 240.0 / 255.0]),
        (
            "x.palette(0.5, 0.5, 0, vec3(0, 0.25, 0.5))",
            &[1.0, 0.5, 0.0],
        ),
        ("(x - 9).palette([\"white\", \"black\"])", &[1.0; 3]),
    ]);
}

#[test]
fn a_ramp_mixes_in_oklab() {
    let [red, blue] =
        [[255, 0, 0], [0, 0, 255]].map(|color: [u8; 3]| oklab::srgb_to_oklab(color.into()));
    let mix = |a: f32, b: f32| a + 0.3 * (b - a);
    let expected = oklab::oklab_to_srgb(oklab::Oklab {
        l: mix(red.l, blue.l),
        a: mix(red.a, blue.a),
        b: mix(red.b, blue.b),
    });
    for (found, expected) in value("x.palette([\"red\", \"blue\"])")
        .into_iter()
        .zip([expected.r, expected.g, expected.b])
    {
        assert!((found * 255.0 - f32::from(expected)).abs() < 1.0);
    }
}

#[test]
fn viridis_follows_the_published_ramp() {
    let planes = draw("uv.x.palette(\"viridis\")", (100, 1));
    for column in 0..100 {
        let published = colorous::VIRIDIS
            .eval_continuous((column as f64 + 0.5) / 100.0)
            .into_array();
        assert!(
            planes
                .iter()
                .zip(published)
                .all(|(plane, level)| (plane[column] * 255.0 - f32::from(level)).abs() < 8.0),
            "{column}"
        );
    }
}

#[test]
fn a_scene_lists_its_parameters_variables_and_plots_in_order() {
    assert_eq!(
        value(r#"ridge().warp(fbm().scroll(0.1 * time), 0.8).scale(3).palette("ember")"#).len(),
        3
    );
    let scene = scene(
        r##"param("octaves", 6);
        let depth = param("depth", 4.0, 0.0, 8.0);
        let p = pos * 3;
        let q = vec2(fbm(p), fbm(p + vec2(5.2, 1.3)));
        let f = fbm(p + depth * q + 0.1 * time);
        plot("q.x", q.x);
        mix(color("#102040"), color("ivory"), f)"##,
    );
    let names: Vec<&str> = scene
        .params
        .iter()
        .map(|param| param.name.as_str())
        .collect();
    assert_eq!(names, ["octaves", "depth", "lacunarity", "gain", "seed"]);
    assert_eq!(
        scene
            .variables
            .iter()
            .map(|variable| variable.name.as_str())
            .collect::<Vec<_>>(),
        ["p", "q", "f"]
    );
    assert_eq!(scene.curves()[0].0, "q.x");
}

#[test]
fn print_goes_to_the_log_and_is_bounded() {
    let log = outcome(
        "print(vec2(1, x)); debug(3); for i in 0..5000 { print(i); } 0",
        &Settings::default(),
    )
    .log;
    assert_eq!(
        (&log[0][..], &log[1][..], log.len()),
        ("vec2(1.0, field)", "line 1: 3", 1001)
    );
}
