//! The language server, through its standard input and output. In a text, `§` marks the cursor.

mod diagnostics;
mod requests;
mod robustness;

use serde_json::Value;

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
