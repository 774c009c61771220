//! The language server, which gives other editors what the built-in one has.
//!
//! `transport` reads and writes messages, and `server` answers them. The open files are in the
//! `workspace`, where `navigation` finds what a name refers to, for `hover`, `signatures` and
//! `completion`. Those need only tokens, and so answer at once. `checks` runs the files on other
//! threads, and `diagnostics` says what to show of the results.

mod checks;
mod completion;
mod diagnostics;
mod hover;
mod navigation;
mod positions;
mod server;
mod signatures;
mod transport;
mod uris;
mod workspace;

pub use server::serve;
