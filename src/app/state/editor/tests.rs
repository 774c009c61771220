use super::EditAction::*;
use super::Motion::*;
use super::*;
use crate::document::Origin;
use crate::language::Language;
use crate::ui::footer::Footer;

fn editor(text: &str) -> Editor {
    Editor::new(text, Language::of(&Origin::Bundled("a")))
}

fn typed(text: &str) -> Editor {
    let mut editor = editor("");
    editor.paste(text);
    editor
}

/// Returns the text after each action. The cursor starts at the end.
fn states(text: &str, actions: &[EditAction]) -> Vec<String> {
    let mut editor = typed(text);
    let after = |&action| {
        editor.apply(action);
        editor.text().to_owned()
    };
    actions.iter().map(after).collect()
}

fn after(text: &str, actions: &[EditAction]) -> String {
    states(text, actions).pop().unwrap()
}

#[test]
fn tab_indents_a_selection_and_shift_tab_takes_it_back() {
    assert_eq!(
        states("a\n b", &[SelectAll, Complete, Outdent, Outdent])[1..],
        ["    a\n     b", "a\n b", "a\nb"]
    );
}

#[test]
fn tab_completes_what_fits_the_context() {
    for (before, expected) in [
        ("turb", "turbulence"),
        ("let depth = 1; dep", "let depth = 1; depth"),
        ("fbm(#{ lac", "fbm(#{ lacunarity"),
        ("ridge(#{ off", "ridge(#{ offset"),
        ("fbm(#{ off", "fbm(#{ off"),
        ("x.palette(\"em", "x.palette(\"ember"),
        ("fbm(#{ noise: \"ce", "fbm(#{ noise: \"cellular"),
        ("qqq", "qqq"),
        ("", "    "),
    ] {
        assert_eq!(after(before, &[Complete]), expected);
    }
    assert_eq!(
        states("rid", &[Complete; 3]),
        ["ridge", "ridged_multifractal", "ridge"]
    );
}

#[test]
fn the_call_or_option_around_the_cursor_shows_its_help() {
    for (text, expected) in [
        ("mix(sin(x), [1, 2], ", "mix(a, b, share)"),
        ("fbm(#{ shift", "shift:"),
    ] {
        let Footer::Help { signature, .. } = typed(text).footer() else {
            panic!("{text}")
        };
        assert_eq!(signature, expected);
    }
}

#[test]
fn undo_and_redo_go_through_each_state_in_order() {
    let edits = [Type('5'), AdjustNumber(1), Type('+'), CutTo(LineStart)];
    let found = states("x*0.", &[&edits[..], &[Undo; 4], &[Redo; 4]].concat());
    let expected = [
        "x*0.5", "x*0.6", "x*0.6+", "", "x*0.6+", "x*0.6", "x*0.5", "x*0.", "x*0.5", "x*0.6",
        "x*0.6+", "",
    ];
    assert_eq!(found, expected);
}

#[test]
fn replacing_all_is_one_step_of_undo() {
    let mut editor = typed("a\nx * 1.5");
    editor.replace_all("b\nc");
    editor.apply(Undo);
    assert_eq!(editor.text(), "a\nx * 1.5");
}

#[test]
fn the_cursor_steps_over_whole_graphemes() {
    assert_eq!(after("e\u{301}", &[Move(Left), Type('Z')]), "Ze\u{301}");
    for character in ["🇳🇴", "👩‍👩‍👧", "⚠️", "e\u{301}"] {
        assert_eq!(after(&format!("🇸🇪{character}"), &[Delete(Left)]), "🇸🇪");
        assert_eq!(
            after(&format!("{character}a"), &[Move(TextStart), Delete(Right)]),
            "a"
        );
    }
}

#[test]
fn motions_go_where_their_names_say() {
    for (motions, expected) in [
        (&[TextStart, TextEnd][..], "let ab = 1;\n\n  c.d|"),
        (&[WordLeft, WordLeft], "let ab = 1;\n\n  c|.d"),
        (&[TextStart, WordRight, WordRight], "let ab |= 1;\n\n  c.d"),
        (&[Rows(-1), Rows(-1)], "let a|b = 1;\n\n  c.d"),
        (&[ParagraphUp], "let ab = 1;\n\n|  c.d"),
        (&[Pages(-1), LineEnd], "let ab = 1;|\n\n  c.d"),
    ] {
        let actions: Vec<EditAction> = motions
            .iter()
            .copied()
            .map(Move)
            .chain([Type('|')])
            .collect();
        assert_eq!(after("let ab = 1;\n\n  c.d", &actions), expected);
    }
}

#[test]
fn an_opening_brace_indents_and_a_closing_one_outdents() {
    assert_eq!(
        after("  if a { // b", &[NewLine, Type('c'), NewLine, Type('}')]),
        "  if a { // b\n      c\n  }"
    );
    assert_eq!(
        after("{}", &[Move(Left), NewLine, Type('c')]),
        "{\n    c\n}"
    );
}

#[test]
fn pasting_nothing_leaves_a_selection_whole() {
    assert_eq!(after("ab", &[SelectAll, Paste]), "ab");
    assert_eq!(
        after("ab cd", &[CutTo(WordLeft), Move(LineStart), Paste]),
        "cdab "
    );
}

#[test]
fn search_goes_round_the_matches_and_its_keys_change_no_text() {
    let mut editor = editor("one\nFbm two\nfbm");
    [
        StartSearch,
        Type('z'),
        CutTo(WordLeft),
        Type('f'),
        Type('b'),
    ]
    .into_iter()
    .for_each(|action| editor.apply(action));
    let starts = [(); 3].map(|()| {
        let start = editor.buffer().selection().unwrap().start;
        editor.apply(FindNext);
        start
    });
    assert_eq!((starts, editor.text()), ([4, 12, 4], "one\nFbm two\nfbm"));
    for expected in [4..6, 12..14] {
        editor.apply(FindPrevious);
        assert_eq!(editor.buffer().selection(), Some(expected));
    }
}

/// Applies the actions, with each character of `keys` typed before the action in its place.
fn with_keys(text: &str, steps: &[(&str, EditAction)]) -> Editor {
    let mut editor = editor(text);
    for &(keys, action) in steps {
        keys.chars().for_each(|c| editor.apply(Type(c)));
        editor.apply(action);
    }
    editor
}

#[test]
fn a_match_stays_selected_once_the_search_ends_but_a_part_of_a_failed_query_does_not() {
    for (query, expected) in [("TW", "one Xo"), ("twx", "one Xtwo")] {
        let editor = with_keys(
            "one two",
            &[("", StartSearch), (query, EndSearch), ("X", Copy)],
        );
        assert_eq!(editor.text(), expected);
    }
}

#[test]
fn enter_with_nothing_typed_repeats_the_last_search() {
    let steps = [
        ("", StartSearch),
        ("a", EndSearch),
        ("", StartSearch),
        ("", FindNext),
    ];
    assert_eq!(with_keys("a b a", &steps).buffer().selection(), Some(4..5));
}

#[test]
fn replacing_takes_one_match_or_all_and_minds_the_case() {
    let start = [("", StartSearch), ("pi", SwitchField)];
    for (steps, expected) in [
        (&[("pipi", ReplaceOne)][..], "pipi PI pi pi"),
        (
            &[("pipi", ReplaceOne), ("", FindNext), ("", ReplaceOne)],
            "pipi PI pi pipi",
        ),
        (&[("é", ReplaceAll)], "é PI é é"),
        (&[("", ReplaceAll)], " PI  "),
        (&[("é", ReplaceAll), ("", Undo)], "pi PI pi pi"),
        (
            &[("z", SwitchField), (" P", ReplaceOne), ("", ReplaceOne)],
            "zI pi pi",
        ),
    ] {
        let editor = with_keys("pi PI pi pi", &[&start, steps].concat());
        assert_eq!(editor.text(), expected);
    }
}

#[test]
fn replacing_all_is_refused_where_no_file_could_hold_the_result() {
    let (text, long) = ("a".repeat(2000), "b".repeat(2000));
    let mut editor = with_keys(&text, &[("", StartSearch), ("a", SwitchField)]);
    editor.paste(&long);
    editor.apply(ReplaceAll);
    assert_eq!(editor.text(), text);
    assert!(matches!(
        editor.footer(),
        Footer::Search {
            is_failure: true,
            ..
        }
    ));
}

#[test]
fn lines_are_commented_out_at_one_margin_and_back_in() {
    let text = "  if a {\n\n      // b\n  }\n";
    assert_eq!(
        states(text, &[SelectAll, ToggleComment, ToggleComment, Undo])[1..],
        [
            "  // if a {\n\n  //     // b\n  // }\n",
            text,
            "  // if a {\n\n  //     // b\n  // }\n"
        ]
    );
    assert_eq!(after("a\n\t//é", &[ToggleComment, Type('|')]), "a\n\té|");
    assert_eq!(after("a\né", &[ToggleComment, Type('|')]), "a\n// é|");
}

#[test]
fn the_cursor_stays_with_its_line_when_a_reload_adds_one_above() {
    let mut editor = with_keys("a\nb\nc", &[("", Move(Rows(1)))]);
    editor.replace_all("new\na\nb\nc");
    editor.apply(Type('|'));
    assert_eq!(editor.text(), "new\na\n|b\nc");
}
