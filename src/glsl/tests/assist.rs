//! What the editor gets. In each text, `§` marks the cursor.

use crate::glsl::assist::{adjust_number, completions, highlight};
use crate::language::GLSL;
use crate::scene::Highlight::{Comment, Function, Input, Keyword, Number};

fn at_cursor<T>(marked: &str, look: impl Fn(&str, usize) -> Option<T>) -> Option<T> {
    look(&marked.replace('§', ""), marked.find('§').unwrap())
}

#[test]
fn directives_types_built_ins_and_inputs_are_highlighted() {
    let text = "#define A 1e-3 // note\nvec2 mine = fract(u_time);";
    let found: Vec<_> = highlight(text)
        .map(|(range, kind)| (&text[range], kind))
        .collect();
    #[rustfmt::skip]
    assert_eq!(found, [
        ("#", Keyword), ("define", Keyword), ("1e-3", Number), ("// note", Comment), ("vec2", Keyword),
        ("fract", Function), ("u_time", Input),
    ]);
}

#[test]
fn the_shaders_own_names_are_completed_first() {
    let found = at_cursor("float smoke; x = smo§", completions).unwrap();
    assert_eq!(
        (found.span, found.names),
        (17..20, vec!["smoke".into(), "smoothstep".into()])
    );
    assert_eq!(at_cursor("x = 1§", completions), None);
}

#[test]
fn help_is_on_the_name_or_else_on_the_call_around_it() {
    let usage =
        |marked| at_cursor(marked, |text, at| GLSL.help_at(text, at)).map(|it| it.heading());
    assert_eq!(usage("mix(sin(a), mine(b§"), Some("mix(x, y, t)".into()));
    assert_eq!(usage("mix(iRes§olution"), Some("vec3 iResolution".into()));
    assert_eq!(usage("mix(a; §"), None);
}

#[test]
fn a_number_keeps_its_type_and_a_minus_that_subtracts() {
    for (marked, expected) in [
        ("x = .1§", "-0.1"),
        ("x -1.§", " -1."),
        ("#define A -1§", "-3"),
        ("f(5§u)", "3u"),
    ] {
        assert_eq!(
            at_cursor(marked, |text, cursor| adjust_number(text, cursor, -2))
                .unwrap()
                .1,
            expected
        );
    }
}
