//! Help for the editor. It works on the text alone, so it works while the shader has an error too.

mod completion;
mod highlight;
mod numbers;
mod outline;

pub use completion::{completions, describe};
pub use highlight::{highlight, opens_block};
pub use numbers::adjust_number;
pub use outline::{code, outline};
