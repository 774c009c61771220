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
    assert_eq!(outcome.imports.files().len(), 2);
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

const SHADER: &str = "#include \"twice.glsl\"
uniform float level = 0.5;
const vec2 CORNER = vec2(3, 4);
float calls;
float f(float x) { return ++calls + x; }
float f(vec2 p) { float t; while (t < p.x * 1000.0) t++; return t; }
vec2 f(mat2 m, vec2 p, int column) { return m[column] * p; }
uint f(uint u, bool flip) { return flip ? ~u : u; }
float split(float x, out float whole, inout float sum) { sum += x; return modf(x, whole); }
float lost(float x) { return x + 16777216.0 - 16777216.0; }
void mainImage(out vec4 color, vec2 pixel) { color = vec4(pixel / iResolution.y, twice(level), 0); }";

fn with_shader(script: &str) -> Outcome {
    run_files(&[
        (
            "main.rhai",
            &format!("import \"lib/a.frag\" as a; {script}"),
        ),
        ("lib/a.frag", SHADER),
        ("lib/twice.glsl", "float twice(float x) { return 2.0 * x; }"),
    ])
}

#[test]
fn an_imported_shaders_functions_take_fields_and_its_picture_takes_passes() {
    for (script, expected) in [
        (
            "vec4(a::f(x), a::f(1), a::f(pos), a::twice(time))",
            [1.25, 2.0, 250.0, 4.0],
        ),
        (
            "vec4(a::f(mat2(1, 2, 3, 4), a::CORNER, y * 2), a::f(uint(y), x > 0) >> 30, a::lost(time / 4))",
            [9.0, 16.0, 3.0, 0.0],
        ),
        (
            "let parts = a::split(x + 2, 1); vec4(parts[0], parts[1], parts[2], parts.len())",
            [0.25, 2.0, 3.25, 3.0],
        ),
        (
            "vec4(a::picture.scale(2), a::picture.r.gradient().x)",
            [0.5, 1.0, 1.0, 1.0],
        ),
        (
            "let s = 0; for i in 0..900 { s += a::lost(i / 10) + a::f(vec2(i / 1000)); if i > 40 * x { break; } } vec4(s)",
            [68.0; 4],
        ),
    ] {
        let outcome = with_shader(script);
        let scene = outcome.scene.unwrap_or_else(|error| panic!("{error}"));
        let found = Reference::new(&scene.picture.unwrap(), Inputs::at(2.0)).at([0.25, 0.5]);
        assert_eq!(
            (found, outcome.imports.files().len(), &*scene.params[0].name),
            (expected.into(), 2, "level"),
            "{script}"
        );
    }
}

#[test]
fn a_wrong_call_of_a_shader_lists_its_forms_and_a_wrong_shader_names_its_line() {
    let error = with_shader("a::f(vec3(1))").scene.unwrap_err().to_string();
    assert!(
        error.contains("main.rhai:1:") && error.contains("write f(float) or f(vec2)"),
        "{error}"
    );
    let error = run_files(&[
        ("main.rhai", "import \"a.glsl\" as a; 1"),
        ("a.glsl", "\nfloat f = g;"),
    ])
    .scene
    .unwrap_err();
    assert!(
        error.headline().ends_with("a.glsl:2:11: unknown name `g`"),
        "{error}"
    );
}

#[test]
fn a_script_with_a_shaders_ending_still_opens_and_is_still_imported() {
    let scene = run_files(&[
        ("main.fs", "import \"a.frag\" as a; a::K"),
        ("a.frag.rhai", "export const K = 3;"),
        ("a.frag", ""),
    ])
    .scene
    .unwrap();
    assert_eq!(
        Reference::new(&scene.picture.unwrap(), Inputs::at(0.0)).at([0.0; 2]),
        [3.0]
    );
}
