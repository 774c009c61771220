//! The server survives runaway scripts, bad messages, any text and a client that vanishes.

use std::io::Write;

use serde_json::{Value, json};

use super::{described, start_of};
use crate::support::lsp_client::Client;
use crate::*;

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
        ("a.rhai", include_str!("../../../scenes/raymarch.rhai")),
        ("a.frag", include_str!("../../../scenes/dunes.frag")),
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
