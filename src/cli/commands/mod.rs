//! One file for each command. Each takes its parsed arguments and does the work.

pub mod bench;
pub mod check;
pub mod doctor;
pub mod live;
pub mod lsp;
pub mod manual;
pub mod new;
pub mod render;
pub mod shader;
