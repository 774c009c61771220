//! The CPU engine beside llvmpipe, each on one thread: how fast it draws a shader, and how soon.
//!
//! It takes the shaders in `benches/shaders/`, or in the folder that `FBMTUI_SHADERS` names. They must
//! be in Shadertoy's form. A script with the same name is measured too. This needs Mesa and Python.

#[path = "../tests/support/mod.rs"]
#[clippy::msrv = "1.95"]
mod support;

use std::path::{Path, PathBuf};
use std::time::Instant;

use support::Sandbox;

/// The runs are shared among the scenes, each of which gets at least one.
const RUNS: usize = 40;

/// What Shadertoy puts around a shader, in terms of the two uniforms that the host sets.
const PRELUDE: &str = "#version 300 es
precision highp float;
precision highp int;
#define HW_PERFORMANCE 0
uniform float iTimeDelta, iFrameRate, iSampleRate, iChannelTime[4];
uniform vec3 iChannelResolution[4];
uniform vec4 iMouse, iDate;
uniform int iFrame;
uniform vec2 u_resolution;
uniform float u_time;
vec3 iResolution;
float iTime;
out vec4 host_color;
void mainImage(out vec4 color, in vec2 pixel);
void main() {
    iResolution = vec3(u_resolution, 1.0);
    iTime = u_time;
    mainImage(host_color, gl_FragCoord.xy);
}
";

#[derive(Clone, Copy)]
struct Figures {
    /// These two are ratios to llvmpipe's speed.
    compiled: f64,
    interpreted: f64,
    first_picture_ms: f64,
    peer_first_picture_ms: f64,
}

/// Returns `None` if either program refuses the scene.
fn measure(sandbox: &Sandbox, scene: &Path) -> Option<Figures> {
    let numbers = |line: &str| -> Vec<f64> {
        let output = String::from_utf8_lossy(&sandbox.run(line).stdout).into_owned();
        output.split_whitespace().flat_map(str::parse).collect()
    };
    let scene = format!("'{}' --engine cpu", scene.display());
    let bench = format!("fbmtui bench {scene} --size 320x180 --threads 1");
    let settings = "LP_NUM_THREADS=1 MESA_SHADER_CACHE_DISABLE=true glsl_zero_init=true";
    let peer = numbers(&format!(
        "{settings} python3 draw.py peer.frag 320 180 --bench"
    ));
    let compiled = numbers(&bench).first()? / peer.first()?;
    let interpreted = numbers(&format!("FBMTUI_JIT=off {bench}")).first()? / peer[0];
    let started = Instant::now();
    sandbox.ok(&format!(
        "exec fbmtui render {scene} --size 320x180 -o a.npy"
    ));
    Some(Figures {
        compiled,
        interpreted,
        first_picture_ms: 1e3 * started.elapsed().as_secs_f64(),
        peer_first_picture_ms: peer[1],
    })
}

/// Each figure at this fraction of the way from its worst to its best.
fn quantile(all: &[Figures], fraction: f64) -> Figures {
    let of = |figure: fn(&Figures) -> f64, fraction: f64| {
        let mut values: Vec<f64> = all.iter().map(figure).collect();
        values.sort_by(f64::total_cmp);
        values[(fraction * (values.len() - 1) as f64).round() as usize]
    };
    Figures {
        compiled: of(|it| it.compiled, fraction),
        interpreted: of(|it| it.interpreted, fraction),
        first_picture_ms: of(|it| it.first_picture_ms, 1.0 - fraction),
        peer_first_picture_ms: of(|it| it.peer_first_picture_ms, 1.0 - fraction),
    }
}

fn report(name: &str, it: Figures) {
    println!(
        "{name:<24}{:.2} times llvmpipe's speed, {:.2} interpreted; first picture in {:.0} ms, llvmpipe's in {:.0} ms",
        it.compiled, it.interpreted, it.first_picture_ms, it.peer_first_picture_ms
    );
}

fn main() {
    let folder = std::env::var("FBMTUI_SHADERS").unwrap_or("benches/shaders".into());
    let entries = std::fs::read_dir(std::fs::canonicalize(folder).unwrap()).unwrap();
    let mut scenes: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    scenes.retain(|path| {
        path.extension()
            .is_some_and(|it| it == "frag" || it == "rhai")
    });
    scenes.sort();
    let sandbox = Sandbox::with("draw.py", include_str!("../tests/product/draw_glsl.py"));
    let (mut all, rounds) = (Vec::new(), (RUNS / scenes.len()).max(1));
    for scene in scenes {
        let shader = std::fs::read_to_string(scene.with_extension("frag")).unwrap();
        sandbox.write("peer.frag", format!("{PRELUDE}{shader}"));
        let name = scene.file_name().unwrap().to_string_lossy();
        let rounds = (0..rounds).map(|_| measure(&sandbox, &scene));
        match rounds.collect::<Option<Vec<Figures>>>() {
            Some(rounds) => {
                all.push(quantile(&rounds, 0.5));
                report(&name, all[all.len() - 1]);
            }
            None => println!("{name:<24}was refused"),
        }
    }
    for (name, fraction) in [("median", 0.5), ("nine in ten", 0.1), ("worst", 0.0)] {
        report(name, quantile(&all, fraction));
    }
}
