//! Declaring and storing buffers, and the errors for misusing them.

use super::{error, scene};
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
fn the_plot_starts_with_the_first_buffer() {
    let scene = scene(r#"let ink = buffer("ink", fbm()); store("ink", ink); ink.palette("ember")"#);
    assert_eq!(
        choose(&scene, None, PlotRequest::default()).1.names,
        ["ink"]
    );
}
