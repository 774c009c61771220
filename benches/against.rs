//! Compares this build's CPU engine with another's, on one thread: the speed and the values of every
//! bundled scene, and of plain fBM. `FBMTUI_OTHER` is the path of the other program.

#[path = "../tests/support/mod.rs"]
#[clippy::msrv = "1.95"]
mod support;

use support::Sandbox;

const ROUNDS: usize = 5;

fn main() {
    let Ok(other) = std::env::var("FBMTUI_OTHER") else {
        return println!("Set FBMTUI_OTHER to the absolute path of the program to compare with.");
    };
    let sandbox = Sandbox::new();
    let mut rows = Vec::new();
    for line in sandbox.ok("fbmtui list").lines() {
        // Both programs get this build's text, in case a scene has been edited.
        let name = line.split(' ').next().unwrap();
        let succeeds = |line: String| sandbox.run(&line).status.success();
        let mut files = ["rhai", "frag"]
            .map(|ending| format!("{name}.{ending}"))
            .into_iter();
        let file = files
            .find(|file| succeeds(format!("fbmtui new {file} --from {name}")))
            .unwrap();
        if succeeds(format!("{other} check {file}")) {
            rows.push((file, "640x360"));
        } else {
            println!("{file:<28}is refused by the other program");
        }
    }
    for (name, position) in [
        ("2D", "pos * 8"),
        ("3D", "vec3(pos * 8, time)"),
        ("scattered", "100 * vec2(random(pos), random(pos + 1))"),
    ] {
        for basis in ["value", "perlin", "simplex"] {
            rows.push((format!("{name}-{basis}.rhai"), "512x512"));
            sandbox.write(
                &rows[rows.len() - 1].0,
                format!("fbm({position}, #{{ octaves: 5, noise: \"{basis}\" }})"),
            );
        }
    }
    for (scene, size) in rows {
        let bench = |program: &str| -> f64 {
            let output = sandbox.ok(&format!(
                "{program} bench {scene} --size {size} --engine cpu --threads 1"
            ));
            output.split(' ').nth(1).unwrap().parse().unwrap()
        };
        let mut ratios = [(); ROUNDS].map(|()| bench("fbmtui") / bench(&other));
        ratios.sort_by(f64::total_cmp);
        let values = |program: &str| {
            sandbox.ok(&format!(
                "{program} render {scene} --size {size} --time 1.37 --engine cpu -o a.npy"
            ));
            std::fs::read(sandbox.path("a.npy")).unwrap()
        };
        println!(
            "{scene:<28}{:.2} times as fast ({:.2} to {:.2}); the values {}",
            ratios[ROUNDS / 2],
            ratios[0],
            ratios[ROUNDS - 1],
            if values("fbmtui") == values(&other) {
                "are the same"
            } else {
                "DIFFER"
            }
        );
    }
}
