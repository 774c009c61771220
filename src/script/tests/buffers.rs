//! Declaring and storing buffers, and the errors for misusing them.

use std::sync::Arc;

use super::{error, scene, value};
use crate::field::{Inputs, Reference, Texture};
use crate::picture::{Planes, Size};
use crate::scene::plots::{PlotRequest, choose};

#[test]
fn each_misuse_is_an_error_at_its_line() {
    let nine: String = (0..9)
        .map(|n| {
            format!(
                "buffer(\"b{n}\", 0); store(\"b{n}\", 1);{}",
                if n == 7 { "\n" } else { "" }
            )
        })
        .collect();
    for (rest, line, words) in [
        ("a", 1, "`a` is never stored"),
        (
            "store(\"a\", 1);\nstore(\"a\", 2);\na",
            3,
            "stored twice: here, and on line 2",
        ),
        ("for i in 0..2 { store(\"a\", 1); }\na", 2, "stored twice"),
        (
            "store(\"a\", pos);\na",
            2,
            "holds a number, and this stores a vec2",
        ),
        ("store(\"aa\", 1);\na", 2, "unknown buffer `aa`"),
        ("if x > 0.5 { store(\"a\", 1); }\na", 2, "only some pixels"),
        (
            "if x > 0.5 { return 1; }\nstore(\"a\", 1);\na",
            3,
            "only some pixels",
        ),
        ("buffer(\"a\", 0)", 2, "already declared, on line 1"),
        (
            "buffer(\"b\", 0, #{ rows: 4097 })",
            2,
            "`rows` must be a whole number from 1 to 4,096",
        ),
        ("buffer(\"b\", 0, #{ rows: 2.5 })", 2, "`rows` must be"),
        ("buffer(\"b\", 0, #{ rate: 0 })", 2, "`rate` must be"),
        ("buffer(\"b\", 0, #{ rate: time })", 2, "`rate` must be"),
        (
            "buffer(\"b\", 0, #{ edge: \"warp\" })",
            2,
            "unknown edge `warp`",
        ),
        (
            "store(\"a\", 1);\nplot(\"p\", previous());",
            3,
            "has only plots",
        ),
        (&nine, 2, "limit of 8 buffers"),
    ] {
        let error = error(&format!("let a = buffer(\"a\", 0);\n{rest}"));
        assert!(error.message.contains(words), "{error}");
        assert_eq!(error.start().unwrap().line, line, "{rest}");
    }
}

#[test]
fn a_store_may_stand_in_a_function_a_constant_branch_or_after_a_loop() {
    for rest in [
        "fn keep(f) { store(\"a\", f); } keep(a); a",
        "if param(\"on\", true) { store(\"a\", 1); } else { store(\"a\", 2); } a",
        "fn f(v) { if v > 1 { return 0; } v } store(\"a\", f(a)); a",
        "let v = a; for i in 0..99 { if v > 1 { break; } v += previous().x; } store(\"a\", v); a",
    ] {
        let scene = scene(&format!("let a = buffer(\"a\", 0); {rest}"));
        assert!(
            scene.warnings.is_empty() && scene.dependencies(None).time,
            "{rest}"
        );
    }
}

#[test]
fn a_scripts_own_names_still_win() {
    assert!(scene("fn previous() { 1 } fn store(a, b) { a + b } let buffer = 2; store(previous(), buffer) * x").buffers.is_empty());
}

#[test]
fn zoom_enlarges_and_spin_rotates_about_a_centre() {
    // The position is (0.3, 0.7), and the picture's centre is (1, 0.5).
    for (script, expected) in [
        ("pos.zoom(2)", [0.65, 0.6]),
        ("pos.zoom(vec2(0.5, 4), vec2(0.1, 0.3))", [0.5, 0.4]),
        ("pos.zoom(2, 0)", [0.15, 0.35]),
        ("pos.spin(PI / 2, vec2(0.1, 0.2))", [-0.4, 0.4]),
        // Scripts that had the name before it was built in keep their meaning.
        ("let zoom = 2; pos.zoom(zoom) * zoom", [1.3, 1.2]),
        (
            "fn zoom(f, k) { f * k } pos.zoom(2) + zoom(pos, 1)",
            [0.9, 2.1],
        ),
        ("fn zoom(k) { this * k } let p = pos; p.zoom(2)", [0.6, 1.4]),
    ] {
        let found = value(script);
        let is_near = found
            .iter()
            .zip(expected)
            .all(|(a, b)| (a - b).abs() < 1e-6);
        assert!(is_near, "{script} gave {found:?}");
    }
}

#[test]
fn previous_has_no_alpha_and_is_not_clamped() {
    let plans = scene("vec4(previous() + 3, 0.5)").buffers;
    let (size, planes) = (Size::new(1, 1), vec![vec![2.0]; 3]);
    let texels = Arc::new(Planes { size, planes }.into());
    let previous = Texture::new(plans[0].spec.sampling().texture, texels);
    let mut step = Reference::new(&plans[0].step, Inputs::at(0.0)).with_textures(vec![previous]);
    assert_eq!(step.at([0.5, 0.5]), [5.0; 3]);
}

#[test]
fn the_plot_starts_with_the_first_buffer() {
    let scene = scene(r#"let ink = buffer("ink", fbm()); store("ink", ink); ink.palette("ember")"#);
    assert_eq!(
        choose(&scene, None, PlotRequest::default()).1.names,
        ["ink"]
    );
}
