//! Drives the real program, for the tests and the benchmarks.
//!
//! A `sandbox` is a folder to run commands in. A `session` is a command in a pseudo-terminal, behind
//! a simulated link, with an emulator that reads its screen and its `graphics`. `lsp_client` talks to
//! the language server.
#![allow(dead_code, unused_imports, reason = "each user needs a different part")]

pub mod graphics;
pub mod lsp_client;
mod sandbox;
mod session;

pub use sandbox::{PROGRAM, Sandbox};
pub use session::Session;

pub type Rgb = [u8; 3];

/// Peak signal-to-noise ratio, in decibels.
pub fn psnr(seen: &[Rgb], exact: &[Rgb]) -> f64 {
    assert_eq!(seen.len(), exact.len());
    let levels = seen.as_flattened().iter().zip(exact.as_flattened());
    let error: f64 = levels.map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2)).sum();
    10.0 * (255.0 * 255.0 * 3.0 * seen.len() as f64 / error).log10()
}

/// Runs `test` on every case at once. It suits cases that spend their time waiting.
pub fn in_parallel<T: Send>(cases: impl IntoIterator<Item = T>, test: impl Fn(T) + Sync) {
    std::thread::scope(|scope| {
        for case in cases {
            scope.spawn(|| test(case));
        }
    });
}
