//! Flies over a 4096×4096 height map, beside `flyover`, which computes its ground.

#[path = "../tests/support/mod.rs"]
#[clippy::msrv = "1.95"]
mod support;

use std::time::Instant;

use support::Sandbox;

const ROUNDS: usize = 5;

fn main() {
    let sandbox = Sandbox::with("make.rhai", "eroded(pos * 6, #{ octaves: 10 })");
    sandbox.ok("fbmtui render make.rhai -o valley.png --size 4096x4096 --depth 16 --normalize");
    sandbox.write("map.rhai", "image(\"valley.png\").landscape()");
    let started = Instant::now();
    sandbox.ok("fbmtui check map.rhai");
    println!("The map opens in {} ms.", started.elapsed().as_millis());
    for size in ["200x100", "640x360", "1920x1080"] {
        let speed = |scene: &str| -> f64 {
            let line = format!("fbmtui bench {scene} --size {size} --engine cpu --threads 1");
            sandbox
                .ok(&line)
                .split(' ')
                .nth(1)
                .unwrap()
                .parse()
                .unwrap()
        };
        let mut ratios = [(); ROUNDS].map(|()| speed("map.rhai") / speed("flyover"));
        ratios.sort_by(f64::total_cmp);
        let (median, low, high) = (ratios[ROUNDS / 2], ratios[0], ratios[ROUNDS - 1]);
        println!("{size:<10} {median:.2} times flyover's frame rate ({low:.2} to {high:.2})");
    }
}
