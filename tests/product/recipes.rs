//! The jobs in `docs/recipes.md`, run as they are written there, and the flags that they rest on.

use std::fs;

use crate::*;

fn follow(number: usize) -> Sandbox {
    let recipe = include_str!("../../docs/recipes.md")
        .split("```sh\n")
        .nth(number)
        .unwrap();
    let sandbox = Sandbox::with("recipe.sh", recipe.split("```").next().unwrap());
    sandbox.ok("sh -e recipe.sh 2> /dev/null");
    sandbox
}

fn gap(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f32>() / a.len() as f32
}

/// The largest step between frames, the wrap included, over the median step.
fn unevenness(frames: &[Vec<f32>]) -> f32 {
    let mut steps: Vec<f32> = frames
        .iter()
        .zip(frames.iter().cycle().skip(1))
        .map(|(a, b)| gap(a, b))
        .collect();
    steps.sort_by(f32::total_cmp);
    steps[steps.len() - 1] / steps[steps.len() / 2]
}

#[test]
#[ignore = "needs ffmpeg"]
fn the_looping_gif_has_no_jump() {
    let pixels = follow(1).run("ffmpeg -v error -i clouds.gif -fps_mode passthrough -vf scale=40:22:flags=area -f rawvideo -pix_fmt rgb48le -").stdout;
    let frames: Vec<Vec<f32>> = pixels
        .chunks(40 * 22 * 6)
        .map(|frame| {
            frame
                .chunks(2)
                .map(|level| u16::from_le_bytes([level[0], level[1]]).into())
                .collect()
        })
        .collect();
    assert_eq!(frames.len(), 90);
    assert!(unevenness(&frames) < 2.5, "{}", unevenness(&frames));
}

#[test]
fn a_large_loop_in_the_script_is_made_seamless_as_if_it_were_written_out() {
    let list: Vec<String> = (1..=60).map(|i| i.to_string()).collect();
    let [counted, listed] = ["1..=60".into(), format!("[{}]", list.join(", "))].map(|items| {
        let script = format!("let s = 0; for i in {items} {{ s += fbm(pos * i + time) / 60; }} s");
        let sandbox = Sandbox::with("a.rhai", script);
        sandbox.ok("fbmtui render a.rhai -o %d.png --size 8x8 --duration 1 --fps 3 --frames 1..2 --loop --engine cpu");
        sandbox.pixels("1.png")
    });
    assert_eq!(counted, listed);
}

#[test]
fn a_loop_leaves_still_pixels_still() {
    let sandbox = Sandbox::with(
        "a.rhai",
        "if fract(x * 4) < 0.5 { x } else { sin(9 * y + 0.7 * time) * time }",
    );
    sandbox.ok("fbmtui render a.rhai -o %d.npy --size 8x8 --samples 2 --duration 2 --fps 3 --loop --engine cpu");
    let frames = [0, 2, 4].map(|frame| crate::rendering::floats(&sandbox, &format!("{frame}.npy")));
    let is_still = |pixel: usize| frames.iter().all(|frame| frame[pixel] == frames[0][pixel]);
    assert!((0..64).all(|pixel| is_still(pixel) == (pixel % 2 == 0)));
}

#[test]
fn any_scene_loops_at_an_even_pace_and_keeps_its_contrast() {
    let sandbox = Sandbox::with("wave.rhai", "0.5 + 0.4 * sin(9 * x + 1.3 * time)");
    for scene in ["clouds", "fire", "wave.rhai", "zoom", "raymarch"] {
        let render = |flags: &str| {
            sandbox.ok(&format!("fbmtui render {scene} -o %d.npy --size 48x27 --duration 2 --fps 12 --engine cpu {flags}"));
            (0..24)
                .map(|frame| crate::rendering::floats(&sandbox, &format!("{frame}.npy")))
                .collect::<Vec<_>>()
        };
        let contrast = |frame: &Vec<f32>| {
            let channels = frame.len() / (48 * 27);
            let mean = |channel: usize| {
                frame.iter().skip(channel).step_by(channels).sum::<f32>() / (48.0 * 27.0)
            };
            let means: Vec<f32> = (0..channels).map(mean).collect();
            frame
                .iter()
                .zip(means.iter().cycle())
                .map(|(value, mean)| (value - mean).powi(2))
                .sum::<f32>()
                .sqrt()
        };
        let (own, frames) = (
            render("").iter().map(contrast).sum::<f32>() / 24.0,
            render("--loop"),
        );
        assert!(
            unevenness(&frames) < 1.5,
            "{scene}: {}",
            unevenness(&frames)
        );
        assert!(
            frames
                .iter()
                .all(|frame| (contrast(frame) / own - 1.0).abs() < 0.1),
            "{scene}"
        );
        fs::remove_file(sandbox.path("7.npy")).unwrap();
        assert!(render("--loop --frames 7..8") == frames);
    }
}

#[test]
fn the_texture_and_its_normal_map_tile() {
    let sandbox = follow(2);
    for (name, flags) in [
        ("stone", "--samples 2"),
        ("stone-normals", "--samples 2 --show normals"),
    ] {
        sandbox.ok(&format!(
            "fbmtui render stone.rhai -o next.png --size 256x256 --pan 1,-1 {flags}"
        ));
        let [tile, next] = [name, "next"].map(|name| {
            sandbox
                .pixels(&format!("{name}.png"))
                .concat()
                .into_iter()
                .map(f32::from)
                .collect::<Vec<_>>()
        });
        assert!(
            gap(&tile, &next) < 0.1 && gap(&tile, &next[30..]) > 3.0,
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs GNU parallel"]
fn neighbouring_chunks_share_their_edges_exactly() {
    let sandbox = follow(3);
    let rows = |name: &str| -> Vec<Vec<u8>> {
        fs::read(sandbox.path(&format!("chunk_{name}.r16")))
            .unwrap()
            .chunks(514)
            .map(Vec::from)
            .collect()
    };
    let (home, east, north) = (rows("0_0"), rows("1_0"), rows("0_1"));
    assert!(home.len() == 257 && home[0] == north[256] && home[0] != home[256]);
    assert!(
        home.iter()
            .zip(&east)
            .all(|(home, east)| home[512..] == east[..2])
    );
}

#[test]
fn a_height_map_holds_its_range_in_16_bits_top_row_first() {
    let sandbox = Sandbox::with("a.rhai", "x + y");
    sandbox.ok("fbmtui render a.rhai -o a.raw --size 2x2 --region -1,0,0,3 --range -1,3");
    assert_eq!(
        fs::read(sandbox.path("a.raw")).unwrap(),
        [49151u16, 65535, 0, 16384].map(u16::to_le_bytes).concat()
    );
}

#[test]
fn flags_that_contradict_each_other_touch_no_file() {
    let sandbox = Sandbox::with("a.r16", "old");
    for (flags, words) in [
        ("fbm --range 0,1 --normalize", "--normalize"),
        ("fbm --range 1,1", "LOW below HIGH"),
        ("fbm --region 0,0,1,1 --zoom 2", "--zoom"),
        ("fbm --region 0,0,1,1 --size 1x9", "2x2"),
        ("fbm --loop", "--duration"),
        ("clouds", "--show"),
    ] {
        let output = sandbox.run(&format!("fbmtui render -o a.r16 {flags}"));
        assert!(
            output.status.code() == Some(2)
                && String::from_utf8_lossy(&output.stderr).contains(words),
            "{flags}: {output:?}"
        );
        assert_eq!(
            (sandbox.read("a.r16"), sandbox.list(".").len()),
            ("old".into(), 1)
        );
    }
}

#[test]
fn the_flight_over_a_height_map_shows_sky_above_ground() {
    let pixels = follow(4).pixels("view.png");
    let rows = pixels.as_chunks::<640>().0;
    let blue = |row: usize| rows[row].iter().map(|it| usize::from(it[2])).sum::<usize>() / 640;
    assert!(blue(0) > 180 && blue(359) < blue(0) - 30, "{}", blue(359));
}
