//! Declaring parameters, adjusting them and writing them back.

use super::*;
use crate::scene::{Param, ParamValue};
use crate::script::rewrite::{adjust_number, write_params};

fn params(text: &str, settings: &Settings) -> Vec<Param> {
    outcome(text, settings)
        .scene
        .unwrap_or_else(|error| panic!("{error}"))
        .params
}

fn set(pairs: &[(&str, &str)]) -> Settings {
    pairs
        .iter()
        .map(|(name, value)| (name.to_string(), value.to_string()))
        .collect()
}

#[test]
fn each_form_is_adjusted_in_its_own_steps() {
    for (call, steps, expected) in [
        ("3, 1, 8", 1, "4"),
        ("3, 1, 8", 10, "8"),
        ("4.0, 0.0, 8.0", 1, "4.2"),
        ("0.2, 0, 1, 0.1", 1, "0.3"),
        ("3", -1, "2"),
        ("true", 1, "false"),
        ("\"a\", [\"a\", \"b\", \"c\"]", -1, "c"),
    ] {
        assert_eq!(
            scene(&format!("param(\"p\", {call}); 0")).params[0]
                .adjusted(steps)
                .to_string(),
            expected,
            "{call}"
        );
    }
    assert_eq!(
        scene("param(\"gain\", 1); 0").params[0].adjusted(-1),
        ParamValue::Number(0.95)
    );
}

#[test]
fn only_the_built_ins_in_use_are_shown() {
    let names = |text: &str| {
        scene(text)
            .params
            .into_iter()
            .map(|param| param.name)
            .collect::<Vec<_>>()
    };
    assert!(names("x").is_empty());
    assert_eq!(names("noise() * gain"), ["gain", "seed"]);
    assert_eq!(
        names("fbm(pos, #{ octaves: 3, gain: 0.4, seed: 1 })"),
        ["lacunarity"]
    );
}

#[test]
fn an_adjusted_value_survives_an_edit_unless_the_edit_changed_its_start() {
    let mut settings = Settings::default();
    settings.set(
        &scene("param(\"a\", 2, 0, 9)").params[0],
        &ParamValue::Number(7.0),
    );
    assert_eq!(
        params("1 + param(\"a\", 2, 0, 9)", &settings)[0].value,
        ParamValue::Number(7.0)
    );
    assert_eq!(
        params("param(\"a\", 2, 0, 5)", &settings)[0].value,
        ParamValue::Number(5.0)
    );
    let edited = params("param(\"a\", 3, 0, 9)", &settings);
    assert_eq!(edited[0].value, ParamValue::Number(3.0));
    settings.reconcile(&edited);
    assert_eq!(
        params("param(\"a\", 2, 0, 9)", &settings)[0].value,
        ParamValue::Number(2.0)
    );
}

#[test]
fn settings_are_checked_against_the_scenes_parameters() {
    let declared =
        scene("param(\"depth\", 2, 0, 9); param(\"kind\", \"a\", [\"a\", \"b\"]); 0").params;
    let complaint = |name, value| {
        set(&[(name, value)])
            .check(&declared)
            .map_err(|error| error.to_string())
            .err()
            .unwrap_or_default()
    };
    assert!(
        complaint("detph", "1").contains("(did you mean `depth`?); it has depth, kind, octaves")
    );
    assert!(complaint("depth", "2.5").contains("a whole number from 0 to 9"));
    assert!(complaint("gain", "nan").contains("from 0 to 1"));
    assert!(complaint("kind", "z").contains("one of a, b"));
    assert_eq!(complaint("octaves", "4.5"), "");
}

#[test]
fn writing_back_touches_only_the_values() {
    let text = "// param(\"a\", 1)\n\nlet a = param( \"a\" ,  -1.0 /* low */, -2, 2);\nparam(\"k\", 2 * 2);\nfbm() * a";
    let rewritten = write_params(
        text,
        &params(text, &set(&[("a", "2"), ("k", "5"), ("gain", "0.6")])),
    );
    assert_eq!(
        rewritten.text,
        "// param(\"a\", 1)\n\nparam(\"gain\", 0.6);\nlet a = param( \"a\" ,  2.0 /* low */, -2, 2);\nparam(\"k\", 2 * 2);\nfbm() * a"
    );
    assert_eq!(rewritten.left_out, ["k"]);
}

#[test]
fn written_parameters_load_as_the_same_values() {
    let mut random = fastrand::Rng::with_seed(3);
    let forms = [
        "3",
        "-4, -9, 9",
        "0.5",
        "-0.001",
        "1.0, 0, 2",
        "1, 0.0, 2.0",
        "2, 0, 20, 2",
        "1e-5, 0, 1e-3",
        "false",
        r#""a", ["a", "b \"c\" \\", "é"]"#,
    ];
    for _ in 0..60 {
        let declare = |index: usize| {
            format!(
                "let v{index} = param(\"p {index}\",{}{});\n",
                random.choice([" ", "", "\n\t"]).unwrap(),
                random.choice(forms).unwrap()
            )
        };
        let text = format!(
            "// header\n{}fbm()",
            (0..4).map(declare).collect::<String>()
        );
        let mut settings = Settings::default();
        for param in params(&text, &settings) {
            settings.set(&param, &param.adjusted(random.i32(-30..30)));
        }
        let tuned = params(&text, &settings);
        let rewritten = write_params(&text, &tuned);
        let values = |params: &[Param]| {
            params
                .iter()
                .map(|param| (param.name.clone(), param.value.clone()))
                .collect::<std::collections::BTreeMap<_, _>>()
        };
        assert_eq!(
            values(&scene(&rewritten.text).params),
            values(&tuned),
            "{}",
            rewritten.text
        );
    }
}

#[test]
fn a_number_is_adjusted_by_its_last_digit() {
    for (text, offset, steps, expected) in [
        ("x * 0.19", 5, 1, "x * 0.20"),
        ("f(9)", 3, 1, "f(10)"),
        ("f(0.0)", 2, -1, "f(-0.1)"),
        ("f(-0.1)", 2, 1, "f(0.0)"),
        ("x - 1", 4, 1, "x - 2"),
        ("x-0", 2, -1, "x- -1"),
        ("f(1.)", 2, 1, "f(2.)"),
        ("0..4", 4, 1, "0..5"),
        ("2e-3", 0, 1, "3e-3"),
    ] {
        let (span, number) = adjust_number(text, offset, steps).unwrap();
        assert_eq!(
            format!("{}{number}{}", &text[..span.start], &text[span.end..]),
            expected
        );
    }
    assert_eq!(adjust_number("vec2(x)", 3, 1), None);
}
