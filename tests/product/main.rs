//! The real program, driven as its users drive it.
//!
//! Tests marked `ignore` need other programs; `.ci/run` installs those and runs them. It also runs
//! those with `wgpu` or `adapter` in their names through OpenGL, and with no adapter at all.

mod buffers;
mod commands;
mod data;
mod editing;
mod editors;
mod generator;
mod glsl;
mod images;
mod jit;
mod lsp;
mod pictures;
mod pixels;
mod playing;
mod readers;
mod recipes;
mod remote;
mod rendering;
mod shaders;
#[path = "../support/mod.rs"]
#[clippy::msrv = "1.95"]
mod support;
mod terminal;
mod viewing;

use std::sync::LazyLock;

use support::{Sandbox, Session, in_parallel};

const SMALL: (u16, u16) = (80, 24);

/// Opens `script` as `a.rhai`, on the CPU engine.
fn live(script: impl AsRef<[u8]>) -> (Sandbox, Session) {
    let sandbox = Sandbox::with("a.rhai", script);
    let mut session = sandbox.open("fbmtui a.rhai --engine cpu", SMALL);
    session.shows("parameters");
    (sandbox, session)
}

/// Without an adapter, says so past the test harness's capture, or fails if one is required.
fn has_adapter() -> bool {
    static FOUND: LazyLock<bool> = LazyLock::new(|| {
        let line = "fbmtui render fbm -o a.png --size 1x1 --engine gpu";
        Sandbox::new().run(line).status.success()
    });
    if !*FOUND {
        assert!(
            std::env::var_os("FBMTUI_REQUIRE_GPU").is_none(),
            "there is no adapter"
        );
        std::io::Write::write_all(
            &mut std::io::stderr(),
            b"SKIPPED the wgpu part of a test: there is no adapter\n",
        )
        .unwrap();
    }
    *FOUND
}

/// How many generated cases to try. `FBMTUI_ROUNDS` overrides it.
fn rounds(default: u64) -> u64 {
    std::env::var("FBMTUI_ROUNDS").map_or(default, |rounds| rounds.parse().unwrap())
}

/// Returns the names of the bundled scenes.
fn bundled_scenes() -> Vec<String> {
    let listed = Sandbox::new().ok("fbmtui list | cut -d ' ' -f 1");
    assert!(listed.lines().count() > 20);
    listed.lines().map(String::from).collect()
}

/// Whether `fbmtui shader` has said that a scene is of a kind that it cannot print.
fn is_no_shader(said: &str) -> bool {
    let causes = ["only plots", "reads buffers", "reads an image"];
    causes.iter().any(|cause| said.contains(cause))
}
