//! What a shader's samplers read.
//!
//! A [`Channel`] is what the text asks for. It comes from `directives`, from the samplers'
//! `declarations`, or from Shadertoy's JSON. `bind` then finds the image or the buffer that it stands for.

mod bind;
mod channel;
mod declarations;
pub mod directives;

pub use bind::Binder;
pub use channel::{Channel, Channels, Feed, PassId, Shape, remote_file};
