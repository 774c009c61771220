//! Converts between paths and the protocol's URIs.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf, absolute};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, percent_encode};
use serde_json::Value;

/// No path in a URI may hold these as they are.
#[rustfmt::skip]
const NOT_IN_URI: &AsciiSet = &CONTROLS
    .add(b' ').add(b'"').add(b'<').add(b'>').add(b'[').add(b']').add(b'\\').add(b'^').add(b'`').add(b'{').add(b'|').add(b'}');
/// These would mean something else there.
const NOT_IN_PATH: &AsciiSet = &NOT_IN_URI.add(b'%').add(b'#').add(b'?');

/// A text that has no file yet gets a name that no file has.
pub fn path_of(uri: &Uri) -> PathBuf {
    let is_file = uri
        .scheme()
        .is_some_and(|scheme| scheme.eq_lowercase("file"));
    let path = if is_file {
        uri.path().as_str()
    } else {
        uri.as_str()
    };
    OsString::from_vec(percent_decode_str(path).collect()).into()
}

pub fn uri_of(path: &Path) -> Option<Uri> {
    let path = absolute(path).ok()?;
    let encoded = percent_encode(path.as_os_str().as_bytes(), NOT_IN_PATH);
    format!("file://{encoded}").parse().ok()
}

/// Some editors leave characters such as `[` as they are, and lsp-types would refuse the message.
pub fn mend_uri_in(params: &mut Value) {
    if let Some(Value::String(uri)) = params.pointer_mut("/textDocument/uri") {
        *uri = percent_encode(uri.as_bytes(), NOT_IN_URI).to_string();
    }
}
