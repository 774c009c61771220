//! Reads messages from a client.
//!
//! lsp-server's own reader gives up on a text that is not valid Unicode, which an editor may well
//! hold, and sets aside as much memory as a header claims.

use std::io::{self, BufRead, Read};

use lsp_server::Message;

const MAX_HEADER_BYTES: u64 = 1024;

/// Returns `None` once the client has gone, or if there is no telling where a message ends. An
/// error is about one message, and the next can still be read.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, serde_json::Error>> {
    let length = read_header(input).ok()??;
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    let json = without_lone_surrogates(&String::from_utf8_lossy(&body));
    (body.len() as u64 == length).then(|| serde_json::from_str(&json))
}

fn read_header(input: &mut impl BufRead) -> io::Result<Option<u64>> {
    let mut length = None;
    loop {
        let mut line = String::new();
        input.take(MAX_HEADER_BYTES).read_line(&mut line)?;
        match line.split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("Content-Length") => {
                length = value.trim().parse().ok();
            }
            Some(_) => {}
            None => return Ok(length.filter(|_| line.trim().is_empty())),
        }
    }
}

/// JSON can spell half of a surrogate pair, and Rust's strings cannot hold that. The replacement
/// character has the same length in UTF-16, so positions stay true.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(at) = rest.find('\\') {
        mended += &rest[..at];
        rest = &rest[at..];
        let len = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => 12,
            (Some(0xd800..0xe000), _) => {
                mended.push(char::REPLACEMENT_CHARACTER);
                rest = &rest[6..];
                continue;
            }
            _ if rest.starts_with("\\\\") => 2,
            _ => 1,
        };
        mended += &rest[..len];
        rest = &rest[len..];
    }
    mended + rest
}
