//! Scripts that import other files.

use std::fs;

use super::*;
use crate::document::Document;

fn run_files(files: &[(&str, &str)]) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        fs::write(folder.path().join(name), text).unwrap();
    }
    let document = Document::open(Origin::File(folder.path().join(files[0].0))).unwrap();
    run(&document.source(), &Settings::default(), &Cancel::default())
}

#[test]
fn an_import_is_relative_to_the_file_that_asks() {
    let outcome = run_files(&[
        ("main.rhai", "import \"lib/a\" as a; a::f() + a::K"),
        (
            "lib/a.rhai",
            "import \"b\" as b; export const K = 10; fn f() { b::g() / 2 }",
        ),
        ("lib/b.rhai", "fn g() { time + 1 }"),
    ]);
    assert_eq!(outcome.imports.len(), 2);
    assert_eq!(
        Reference::new(&outcome.scene.unwrap().picture.unwrap(), Inputs::at(2.0)).at([0.0; 2]),
        [11.5]
    );
}

#[test]
fn an_error_in_an_import_points_at_its_own_file_and_line() {
    for (main, module, expected) in [
        (
            "m::f()",
            "\nfn f() {\n  nosie()\n}",
            "m.rhai:3:3: unknown function `nosie`",
        ),
        (
            "m::f()",
            "fn f() { g() }\nfn g() { mix(1) }",
            "m.rhai:2:10: `mix` does not take",
        ),
        (
            "fn own() {\n oops }\nown()",
            "",
            "main.rhai:3:2: unknown variable",
        ),
        ("1", "\nlet = 1;", "m.rhai:2:5"),
        ("1", "\n\noops", "m.rhai:3:1"),
        ("1", "import \"main\" as back;", "circular import"),
        ("1", "import \"gone\" as gone;", "m.rhai:1:8: cannot import"),
        ("m::ff()", "fn fff() { 1 }", "did you mean `fff`"),
    ] {
        let said = run_files(&[
            ("main.rhai", &format!("import \"m\" as m;\n{main}")),
            ("m.rhai", module),
        ])
        .scene
        .unwrap_err()
        .to_string();
        assert!(said.contains(expected), "{said}");
    }
}

#[test]
fn imports_nest_sixteen_deep_and_reach_only_scripts() {
    let chain = |depth: usize| {
        let text = |level: usize| {
            if level < depth {
                format!("import \"{}\" as next; 1", level + 1)
            } else {
                "1".into()
            }
        };
        let files: Vec<(String, String)> = (0..=depth)
            .map(|level| (format!("{level}.rhai"), text(level)))
            .collect();
        run_files(
            &files
                .iter()
                .map(|(name, text)| (&name[..], &text[..]))
                .collect::<Vec<_>>(),
        )
        .scene
    };
    assert!(chain(16).is_ok());
    assert!(chain(17).unwrap_err().message.contains("16 nested imports"));
    let refused = run_files(&[
        ("main.rhai", "import \"notes.txt\" as n; 1"),
        ("notes.txt", "secret"),
    ])
    .scene
    .unwrap_err();
    assert!(refused.message.contains("notes.txt.rhai`: no such file"));
}

#[test]
fn a_wrong_name_in_a_module_gets_the_right_one_as_a_hint() {
    let module = "export const SPEED = 2; const HIDDEN = 1; fn wobble(p) { p }";
    for (code, hint) in [
        ("tools::wobbel(x)", "`wobble`"),
        ("tool::wobble(x)", "`tools`"),
        ("wobble(x)", "`tools::wobble(…)`"),
        ("tools::fbm(pos)", "just `fbm(…)`"),
        ("tools::SPEEED", "`SPEED`"),
        ("tools::HIDDEN", "`export`"),
    ] {
        let main = format!("import \"lib\" as tools; {code}");
        let outcome = run_files(&[("main.rhai", &main), ("lib.rhai", module)]);
        let error = outcome.scene.unwrap_err();
        assert!(
            error.hint_line().is_some_and(|line| line.contains(hint)),
            "{error}"
        );
    }
}
