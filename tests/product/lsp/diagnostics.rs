//! The errors and warnings that the server publishes.

use serde_json::{Value, json};

use super::{described, start_of};
use crate::support::lsp_client::Client;

const MAIN: &str = "void main() { gl_FragColor = vec4(gl_FragCoord.x * grain(1.0)); }";

fn is_empty(params: &Value) -> bool {
    params["diagnostics"] == json!([])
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
