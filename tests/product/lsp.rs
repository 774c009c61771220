//! The language server, through its standard input and output. In a text, `§` marks the cursor.

use std::io::Write;

use serde_json::{Value, json};

use crate::support::lsp_client::Client;
use crate::*;

const MAIN: &str = "void main() { gl_FragColor = vec4(gl_FragCoord.x * grain(1.0)); }";

fn start_of(range: &Value) -> String {
    format!("{}:{}", range["start"]["line"], range["start"]["character"])
}

/// Each is `line:column severity message`, counted from 0.
fn described(diagnostics: &[Value]) -> String {
    let describe = |it: &Value| {
        format!(
            "{} {} {}",
            start_of(&it["range"]),
            it["severity"],
            it["message"].as_str().unwrap()
        )
    };
    Vec::from_iter(diagnostics.iter().map(describe)).join("|")
}

fn is_empty(params: &Value) -> bool {
    params["diagnostics"] == json!([])
}

fn labels(list: &Value) -> Vec<&str> {
    let items = list["items"].as_array().unwrap();
    items
        .iter()
        .map(|item| item["label"].as_str().unwrap())
        .collect()
}

#[test]
fn errors_and_warnings_follow_the_text_as_it_is_typed() {
    let mut client = Client::new();
    client.open("a.rhai", "\u{feff}let a = 1;\r\na + tiem");
    assert_eq!(
        described(&client.diagnostics("a.rhai")),
        "1:4 1 unknown variable `tiem`\nhint: did you mean `time`?"
    );
    let range =
        json!({ "start": { "line": 1, "character": 4 }, "end": { "line": 1, "character": 99 } });
    let file = json!({ "uri": client.uri("a.rhai"), "version": 9 });
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": file, "contentChanges": [{ "range": range, "text": "x" }] }),
    );
    assert_eq!(described(&client.diagnostics("a.rhai")), "");
    client.change("a.rhai", "0 / 0");
    assert_eq!(client.diagnostics("a.rhai")[0]["severity"], 2);
    client.notify("textDocument/didClose", json!({ "textDocument": file }));
    assert_eq!(described(&client.diagnostics("a.rhai")), "");
    client.open("b.frag", MAIN);
    assert!(
        described(&client.diagnostics("b.frag")).starts_with("0:51 1 unknown function `grain`")
    );
}

#[test]
fn columns_are_in_utf_16_unless_another_encoding_is_agreed() {
    for (offered, column) in [
        (json!(null), 10),
        (json!(["utf-7", "utf-8"]), 13),
        (json!(["utf-32", "utf-16"]), 9),
    ] {
        let mut client = Client::start("", json!({ "general": { "positionEncodings": offered } }));
        client.open("a.rhai", "/* é😀 */ tiem + y");
        assert_eq!(
            start_of(&client.diagnostics("a.rhai")[0]["range"]),
            format!("0:{column}")
        );
        let hover = client.ask_at("hover", "a.rhai", (0, column + 7));
        assert_eq!(start_of(&hover["range"]), format!("0:{}", column + 7));
    }
}

#[test]
fn an_error_in_an_included_file_shows_there_and_at_the_include_and_follows_its_edits() {
    let mut client = Client::new();
    client.sandbox.write(
        "lib/k.glsl",
        "\nfloat grain(float p) { return p * SIZE * q; }",
    );
    client.open(
        "a.frag",
        &format!("#define SIZE 0.1\n#include \"lib/k.glsl\"\n{MAIN}"),
    );
    let at_include = client.diagnostics("a.frag");
    assert!(
        described(&at_include).starts_with("1:10 1 ")
            && described(&at_include).contains("k.glsl:2:42")
    );
    assert_eq!(
        at_include[0]["relatedInformation"][0]["location"]["uri"],
        client.uri("lib/k.glsl")
    );
    assert!(described(&client.diagnostics("lib/k.glsl")).starts_with("1:41 1 unknown"));
    // On its own, this text would lack `SIZE` and a `main`.
    client.open("lib/k.glsl", "float grain(float p) { return p * SIZE; }");
    assert_eq!(described(&client.diagnostics("lib/k.glsl")), "");
    client.published("a.frag", is_empty);
    let definition = client.ask_at("definition", "lib/k.glsl", (0, 35));
    assert_eq!(definition[0]["uri"], client.uri("a.frag"));
    client.notify(
        "textDocument/didClose",
        json!({ "textDocument": { "uri": client.uri("lib/k.glsl") } }),
    );
    client.published("a.frag", |it| !is_empty(it));
    client
        .sandbox
        .write("lib/k.glsl", "float grain(float p) { return p; }");
    client.published("a.frag", is_empty);
}

#[test]
fn a_file_of_functions_gets_only_a_hint_that_it_draws_nothing() {
    let mut client = Client::new();
    for (name, text, severity) in [
        ("a.rhai", "fn f(p) { p }", 4),
        ("b.rhai", "let a = x;", 1),
        ("c.glsl", "float f(float p) { return p; }", 4),
        ("d.frag", "float f(float p) { return p; }", 1),
    ] {
        client.open(name, text);
        assert_eq!(client.diagnostics(name)[0]["severity"], severity, "{name}");
    }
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
    let manual = include_str!("../../docs/functions.md");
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

#[test]
fn a_runaway_script_holds_up_neither_requests_nor_other_files() {
    let mut client = Client::new();
    client.open(
        "a.rhai",
        "let s = \"\"; s.pad(60000, 'a'); loop { s.to_upper(); } fbm()",
    );
    assert_ne!(client.ask_at("hover", "a.rhai", (0, 55)), Value::Null);
    client.open("b.rhai", "x");
    client.diagnostics("b.rhai");
    // The script has not reached its limit yet, or its error would be here.
    assert_eq!(client.notifications, [Value::Null; 0]);
    let version = client.change("a.rhai", "tiem");
    let found = client.published("a.rhai", |it| it["version"] == version);
    assert!(described(&found).contains("tiem"));
}

#[test]
fn bad_messages_get_errors_and_the_server_goes_on() {
    let mut client = Client::spawn("--stdio");
    let code = |client: &mut Client, method, params| {
        client.request(method, params)["error"]["code"].clone()
    };
    assert_eq!(code(&mut client, "textDocument/hover", json!({})), -32002);
    assert_eq!(
        code(&mut client, "initialize", json!({ "capabilities": 7 })),
        Value::Null
    );
    assert_eq!(code(&mut client, "no/such", json!(null)), -32601);
    assert_eq!(code(&mut client, "textDocument/hover", json!([1])), -32602);
    client.notify("textDocument/didOpen", json!("nonsense"));
    client.notify("$/cancelRequest", json!({ "id": 1 }));
    client.send_bytes(b"{ not json");
    assert_eq!(client.receive()["error"]["code"], -32700);
    assert_eq!(
        client.ask_at("hover", "never-opened.rhai", (0, 0)),
        Value::Null
    );
    // An editor may hold a byte that is no UTF-8, and half of a surrogate pair.
    let start = format!(
        r#"{{"method":"textDocument/didOpen","params":{{"textDocument":{{"uri":"{}","languageId":"rhai","version":1,"text":"/*"#,
        client.uri("[1].rhai")
    );
    client.send_bytes(
        &[
            start.as_bytes(),
            b"\xff",
            br#"\ud83d\ud83d\ude00\\ud800*/tiem"}}}"#,
        ]
        .concat(),
    );
    assert_eq!(
        start_of(&client.diagnostics("%5B1%5D.rhai")[0]["range"]),
        "0:14"
    );
    assert_eq!(code(&mut client, "shutdown", json!(null)), Value::Null);
    assert_eq!(code(&mut client, "textDocument/hover", json!({})), -32600);
    client.notify("exit", json!(null));
    assert_eq!(client.server.wait().unwrap().code(), Some(0));
}

#[test]
fn the_server_ends_when_its_client_vanishes() {
    for last_words in ["", "Content-Length: 99999999999999\r\n\r\n{", "Content-Le"] {
        let mut client = Client::new();
        client.open("a.rhai", "loop { }");
        client
            .server
            .stdin
            .take()
            .unwrap()
            .write_all(last_words.as_bytes())
            .unwrap();
        assert_eq!(client.server.wait().unwrap().code(), Some(1));
    }
}

#[test]
fn no_mangled_text_and_no_position_makes_a_request_fail() {
    let scenes = [
        ("a.rhai", include_str!("../../scenes/raymarch.rhai")),
        ("a.frag", include_str!("../../scenes/dunes.frag")),
    ];
    let pieces: Vec<&str> = "( ) { } [ ] ; , . :: | # #{ \" ` /* \\\n \n \r \0 é 😀 \u{feff} fn let for import as export catch struct #define #include <".split(' ').collect();
    let mut client = Client::new();
    for seed in 0..rounds(200) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (name, text) = random.choice(scenes).unwrap();
        let mut words: Vec<&str> = text
            .split_inclusive(|c: char| !c.is_alphanumeric())
            .collect();
        words.truncate(random.usize(1..words.len()) >> random.usize(0..6) | 1);
        for _ in 0..random.usize(0..30) {
            let at = random.usize(0..words.len());
            words[at] = random.choice(&pieces).unwrap();
            words.insert(at, " ");
        }
        let text = words.concat();
        client.open(name, &text);
        for method in ["hover", "completion", "signatureHelp", "definition"].repeat(3) {
            client.ask_at(
                method,
                name,
                (
                    random.usize(0..text.lines().count() + 1),
                    random.usize(0..60),
                ),
            );
        }
        assert!(
            !described(&client.diagnostics(name)).contains("internal error"),
            "{text}"
        );
    }
}
