//! Shadertoy's own files. `json` reads one, and `unpack` makes files of it that draw the same.
//!
//! Everything in them is untrusted text, so no name in them is used as a path as it stands.

mod json;
mod unpack;

pub use json::{JsonError, Shadertoy};
pub use unpack::{Unpacked, unpack};
