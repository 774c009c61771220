//! What the server answers about the place of the cursor.

use serde_json::{Value, json};

use super::start_of;
use crate::support::lsp_client::Client;

fn labels(list: &Value) -> Vec<&str> {
    let items = list["items"].as_array().unwrap();
    items
        .iter()
        .map(|item| item["label"].as_str().unwrap())
        .collect()
}

#[test]
fn completion_offers_what_fits_the_place() {
    let mut client = Client::new();
    client.sandbox.write(
        "k.rhai",
        "fn bands(p) { let inner = p; p } export const BASE = 1;",
    );
    client.sandbox.write(
        "k.glsl",
        "struct Ray { vec3 from, dir; }; float grain(float p) { return p; }",
    );
    for (name, marked, expected) in [
        ("a.rhai", "turb§", &["turbulence"][..]),
        ("a.rhai", "fbm(pos, #{ lac§", &["lacunarity"]),
        ("a.rhai", "fbm().palette(\"em§\")", &["ember"]),
        ("a.rhai", "fbm(#{ noise: \"ce§", &["cellular"]),
        (
            "a.rhai",
            "fn f(zeta) { ze§ } let zebra = 1; { let zero = 0; }",
            &["zeta", "zebra"],
        ),
        ("a.rhai", "import \"k\" as k; k::§", &["bands", "BASE"]),
        ("a.rhai", "let warm = 1; fbm().war§", &["warp"]),
        ("a.rhai", "// turb§", &[]),
        ("a.rhai", "param(\"r§", &[]),
        (
            "a.frag",
            "#include \"k.glsl\"\nvoid main() { float grey; gr§ }",
            &["grey", "grain", "greaterThan", "greaterThanEqual"],
        ),
        (
            "a.frag",
            "#include \"k.glsl\"\nvoid main() { Ray r; r.§ }",
            &["from", "dir"],
        ),
        ("a.frag", "unif§", &["uniform"]),
        ("a.frag", "iRes§", &["iResolution"]),
    ] {
        assert_eq!(
            labels(&client.ask("completion", name, marked)),
            expected,
            "{marked}"
        );
    }
    let all = client.ask("completion", "a.rhai", "1 + §");
    assert!(
        ["pressed", "fbm"]
            .iter()
            .all(|name| labels(&all).contains(name))
    );
}

#[test]
fn hover_gives_the_manuals_text_or_the_users_own_comment() {
    let mut client = Client::new();
    let manual = include_str!("../../../docs/functions.md");
    let mut hover = |name, marked| {
        client.ask("hover", name, marked)["contents"]["value"]
            .as_str()
            .unwrap_or_default()
            .to_owned()
    };
    for marked in [
        "rid§ge()",
        "§pressed",
        "fbm(#{ shi§ft: 1 })",
        "let noise = noi§se(pos);",
    ] {
        let text = hover("a.rhai", marked);
        assert!(
            manual.contains(text.split("\n\n").nth(1).unwrap()),
            "{text}"
        );
    }
    assert!(hover("a.frag", "m§ix").contains("mix(x, y, t)"));
    assert_eq!(
        hover(
            "a.frag",
            "// A hash.\n// It is quick.\nfloat mix(in vec2 p) { return 1.; }\nfloat a = m§ix(p);"
        ),
        "```glsl\nfloat mix(in vec2 p)\n```\n\nA hash.\nIt is quick."
    );
    assert_eq!(hover("a.rhai", "// fb§m") + &hover("a.rhai", "pos.§x"), "");
}

#[test]
fn signature_help_marks_the_argument_at_the_cursor() {
    let mut client = Client::new();
    client
        .sandbox
        .write("k.glsl", "float grain(vec2 p, float size) { return size; }");
    for (name, marked, signature, parameter) in [
        (
            "a.rhai",
            "mix(sin(x), [1, 2], §",
            "mix(a, b, share)",
            "share",
        ),
        ("a.rhai", "fbm().warp(§)", "warp(f, by)", "by"),
        (
            "a.rhai",
            "fbm(pos, #{ gain: 1, §",
            "fbm(p, #{ options })",
            "#{ options }",
        ),
        (
            "a.rhai",
            "fn f(a, b) { a }\nf(\",\", (1 + §",
            "fn f(a, b)",
            "b",
        ),
        (
            "a.rhai",
            "import \"k.glsl\" as k; k::grain(pos, §",
            "float grain(vec2 p, float size)",
            "float size",
        ),
        ("a.frag", "void main() { atan(1., §", "atan(y, x)", "x"),
        (
            "a.frag",
            "#define MUL(a, b) (a * b)\nfloat c = MUL(1., §",
            "#define MUL(a, b) (a * b)",
            "b",
        ),
    ] {
        let help = client.ask("signatureHelp", name, marked);
        let index = |key: &str| help[key].as_u64().unwrap() as usize;
        let active = &help["signatures"][index("activeSignature")];
        assert_eq!(active["label"], signature);
        assert_eq!(
            active["parameters"][index("activeParameter")]["label"],
            parameter
        );
    }
    assert_eq!(
        client.ask("signatureHelp", "a.rhai", "mix(a; §"),
        Value::Null
    );
}

#[test]
fn a_definition_is_found_by_the_rules_of_scope() {
    let mut client = Client::new();
    // `¤` marks the definition.
    for (name, marked) in [
        ("a.rhai", "let ¤p = 1; let p = §p * 2; p"),
        ("a.rhai", "let ¤p = 1; { let p = 2; } §p"),
        ("a.rhai", "let p = 1; fn f(a, ¤p) { §p }"),
        ("a.rhai", "fn f() { §k } const ¤k = 1;"),
        ("a.rhai", "x.§f(); let f = 1; fn ¤f(p) { p }"),
        ("a.rhai", "let i = 0; for (v, ¤i) in [#{ a: 1 }] { §i }"),
        ("a.rhai", "let v = 0; all.map(|u, ¤v| u + §v)"),
        ("a.rhai", "let ¤b = 0; if a || b | c { §b }"),
        ("a.rhai", "import \"k\" as ¤k; §k::f()"),
        (
            "a.frag",
            "float f(); void main() { §f(); } float ¤f() { return 1.; }",
        ),
        (
            "a.frag",
            "float p; float f(in vec2 ¤p, float q) { return §p.x; }",
        ),
        (
            "a.frag",
            "float ¤p; float f(float p) { return p; } float g() { return §p; }",
        ),
        (
            "a.frag",
            "void main() { float a = max(b, c), ¤b[2]; a = §b[0]; }",
        ),
        (
            "a.frag",
            "int ¤i; void main() { for (int i = 0; i < 2; i++) { } §i; }",
        ),
        (
            "a.frag",
            "void main() { for (int j = 0, ¤i = 0; i < 2; i++) a += §i; }",
        ),
        ("a.frag", "#define ¤SIZE 3\nfloat a = §SIZE;"),
        (
            "a.frag",
            "#ifdef GL_ES\nprecision mediump float;\n#endif\nuniform highp vec2 ¤size; vec2 a = §size;",
        ),
        ("a.frag", "struct ¤Ray { vec3 dir; }; void f(§Ray r) { }"),
        (
            "a.frag",
            "struct Ray { vec3 ¤dir; }; void f(Ray r, vec3 dir) { r.§dir; }",
        ),
    ] {
        let found = client.ask("definition", name, &marked.replace('¤', ""));
        let before = marked.split('¤').next().unwrap().replace('§', "");
        let expected = format!(
            "{}:{}",
            before.matches('\n').count(),
            before.rsplit('\n').next().unwrap().len()
        );
        assert_eq!(
            Vec::from_iter(
                found
                    .as_array()
                    .expect(marked)
                    .iter()
                    .map(|it| start_of(&it["range"]))
            ),
            [expected],
            "{marked}"
        );
    }
}

#[test]
fn a_definition_is_found_across_imports_and_includes() {
    let mut client = Client::start("-I lib", json!({}));
    client.sandbox.write(
        "k 1.rhai",
        "let a = 1;\nfn bands(p) { p }\nexport a as base;",
    );
    client
        .sandbox
        .write("lib/all.glsl", "#include \"all.glsl\"\n#include <deep.h>");
    client
        .sandbox
        .write("lib/deep.h", "\n\nfloat grain(float p) { return p; }");
    for (name, marked, file, place) in [
        (
            "a.rhai",
            "import \"k 1\" as k; k::§bands(x)",
            "k%201.rhai",
            "1:3",
        ),
        (
            "a.rhai",
            "import \"k 1\" as k; k::§base",
            "k%201.rhai",
            "2:12",
        ),
        ("a.rhai", "import \"k§ 1\" as k;", "k%201.rhai", "0:0"),
        (
            "a.rhai",
            "import \"all.glsl\" as k; k::§grain(x)",
            "lib/deep.h",
            "2:6",
        ),
        (
            "a.frag",
            "#include \"all.glsl\"\nfloat a = §grain(1.);",
            "lib/deep.h",
            "2:6",
        ),
    ] {
        let found = &client.ask("definition", name, marked)[0];
        assert_eq!(
            (&found["uri"], start_of(&found["range"])),
            (&json!(client.uri(file)), place.into()),
            "{marked}"
        );
    }
}
