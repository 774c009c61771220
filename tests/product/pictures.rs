//! A guard for saved scenes: `tests/pinned/scenes` holds a small picture of each bundled scene.
//! If one changes while its script has not, so have the pictures of scenes that people saved.

use std::fs;
use std::path::Path;

use crate::*;

const FLAGS: &str = "--size 64x36 --time 2.5 --engine cpu";

#[test]
fn every_released_scene_draws_its_pinned_picture() {
    let (sandbox, pinned) = (
        Sandbox::new(),
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/pinned/scenes"),
    );
    for name in bundled_scenes() {
        let picture = pinned.join(format!("{name}.png"));
        assert!(
            picture.exists(),
            "pin it with: fbmtui render {name} {FLAGS} -o tests/pinned/scenes/{name}.png"
        );
        fs::copy(picture, sandbox.path("then.png")).unwrap();
        sandbox.ok(&format!("fbmtui render {name} {FLAGS} -o now.png"));
        let (then, now) = (sandbox.pixels("then.png"), sandbox.pixels("now.png"));
        let changed = then
            .iter()
            .zip(&now)
            .filter(|(then, now)| then.iter().zip(*now).any(|(a, b)| a.abs_diff(*b) > 2))
            .count();
        assert!(
            then.len() == now.len() && changed <= 2,
            "{name}: {changed} pixels changed"
        );
    }
}
