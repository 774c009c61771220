//! Our files, read back by other programs.

use crate::*;

/// Red across, green up, and blue rising with time.
const RAMPS: &str = "vec3(uv, time / 4)";

#[test]
#[ignore = "needs ImageMagick"]
fn imagemagick_reads_the_pngs_and_the_gif() {
    let sandbox = Sandbox::with("a.rhai", RAMPS);
    sandbox.ok("fbmtui render a.rhai --size 8x4 --time 1 --engine cpu -o 8.png; fbmtui render a.rhai --size 8x4 --time 1 --depth 16 -o 16.png");
    assert_eq!(
        sandbox.ok("identify -format '%w %h %z, ' 8.png 16.png"),
        "8 4 8, 8 4 16, "
    );
    assert!(
        sandbox
            .ok("convert 16.png -crop 1x1+0+0 txt:")
            .contains("(4096,57343,16384)")
    );
    assert_eq!(
        sandbox.ok("identify -format %c 8.png"),
        "fbmtui render a.rhai --size 8x4 --time 1 --engine cpu -o 8.png"
    );
    sandbox.ok("fbmtui render a.rhai --size 8x4 --duration 0.1 -o a.gif");
    assert_eq!(
        sandbox.ok("identify -format '%w %h %T, ' a.gif"),
        "8 4 3, 8 4 4, 8 4 3, "
    );
}

#[test]
#[ignore = "needs ffmpeg"]
fn ffmpeg_reads_the_y4m_and_the_exr() {
    let sandbox = Sandbox::with("a.rhai", RAMPS);
    let film = "fbmtui render a.rhai --size 8x4 --duration 2 --fps 2.5 -o -";
    let probe = "ffprobe -v error -count_frames -show_entries stream=width,height,r_frame_rate,nb_read_frames -of csv=p=0 -";
    assert_eq!(sandbox.ok(&format!("{film} | {probe}")), "8,4,5/2,5\n");
    let frames = sandbox
        .run(&format!(
            "{film} | ffmpeg -v error -i - -f rawvideo -pix_fmt rgb24 -"
        ))
        .stdout;
    assert!(
        frames[4 * 96..][..3]
            .iter()
            .zip([16, 223, 102])
            .all(|(found, expected)| found.abs_diff(expected) <= 2)
    );

    sandbox.ok("fbmtui render a.rhai --size 8x4 --time 10 -o a.exr");
    let planes = sandbox
        .run("ffmpeg -v error -i a.exr -f rawvideo -pix_fmt gbrpf32le -")
        .stdout;
    let first_of =
        |plane: usize| f32::from_le_bytes(planes[plane * 128..][..4].try_into().unwrap());
    assert_eq!([2, 0, 1].map(first_of), [0.0625, 0.875, 2.5]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn an_exr_premultiplies_a_picture_and_leaves_data_alone() {
    let sandbox = Sandbox::with(
        "a.rhai",
        "let v = if x < 0.5 { vec4(3, 0, 0, 0.5) } else { vec4(0, 1, 0, 0) }; v",
    );
    for (flags, expected) in [
        ("--pan -1,0", [1.5, 0.0, 0.0, 0.5]),
        ("--samples 2", [0.75, 0.0, 0.0, 0.25]),
        ("--pan 1,0 --show v", [0.0, 1.0, 0.0, 0.0]),
        ("--samples 2 --show v", [1.5, 0.5, 0.0, 0.25]),
    ] {
        sandbox.ok(&format!("fbmtui render a.rhai --size 1x1 -o a.exr {flags}"));
        let read = sandbox.run("ffmpeg -v error -i a.exr -f rawvideo -pix_fmt gbrapf32le -");
        let plane = |index: usize| f32::from_le_bytes(read.stdout.as_chunks().0[index]);
        assert_eq!([2, 0, 1, 3].map(plane), expected, "{flags}");
    }
}

#[test]
#[ignore = "needs ImageMagick"]
fn a_gif_of_data_keeps_every_level_in_every_frame() {
    let sandbox = Sandbox::with("a.rhai", "let h = random(vec3(pos * 99, time * 9)); h");
    let render = "fbmtui render a.rhai --show h --size 64x64 --duration 1 --fps 2 --engine cpu";
    sandbox.ok(&format!("{render} -o a.gif && {render} -o %d.png"));
    let levels = |files: &str| {
        let line = format!("convert {files} -coalesce -depth 8 rgb:-");
        sandbox.run(&line).stdout
    };
    assert_eq!(levels("a.gif").len(), 2 * 64 * 64 * 3);
    assert!(levels("a.gif") == levels("0.png 1.png"));
}

#[test]
#[ignore = "needs ffmpeg"]
fn the_manuals_ffmpeg_line_gives_a_tagged_film_of_the_right_colours_at_an_odd_size_too() {
    let sandbox = Sandbox::with("a.rhai", "vec3(0, 0.8, 0.2)");
    let manual = include_str!("../../docs/command-line.md");
    let (_, rest) = manual.split_once("| ffmpeg").unwrap();
    let (encode, _) = rest.split_once("```").unwrap();
    let help = sandbox.ok("fbmtui render --help");
    assert!(encode.split_whitespace().all(|word| help.contains(word)));
    for size in ["1280x720", "321x181"] {
        sandbox.ok(&format!("rm -f clouds.mp4; fbmtui render a.rhai --size {size} --duration 0.1 --engine cpu -o - | ffmpeg{encode}"));
        let tags = sandbox.ok("ffprobe -v error -show_entries stream=pix_fmt,color_space,color_transfer,color_primaries -of csv=p=0 clouds.mp4");
        assert_eq!(tags, "yuv420p,bt709,iec61966-2-1,bt709\n");
        let pixels = sandbox
            .run("ffmpeg -v error -i clouds.mp4 -f rawvideo -pix_fmt rgb24 -")
            .stdout;
        assert!(
            !pixels.is_empty()
                && pixels
                    .iter()
                    .zip([0, 204, 51].iter().cycle())
                    .all(|(a, b)| a.abs_diff(*b) <= 4)
        );
    }
}

#[test]
#[ignore = "needs ImageMagick"]
fn the_still_part_of_a_gif_stays_still() {
    let sandbox = Sandbox::with(
        "a.rhai",
        "select(uv.x < 0.5, fbm(pos * 4).palette(\"terrain\"), fbm(pos * 4 + time).palette(\"ember\"))",
    );
    sandbox.ok("fbmtui render a.rhai --size 64x32 --duration 1 --fps 5 -o a.gif");
    let frames = |half: &str| {
        sandbox
            .run(&format!(
                "convert a.gif -coalesce -crop 32x32{half} -depth 8 rgb:-"
            ))
            .stdout
    };
    let distinct = |bytes: Vec<u8>| {
        bytes
            .chunks(32 * 32 * 3)
            .collect::<std::collections::BTreeSet<_>>()
            .len()
    };
    assert_eq!(
        [distinct(frames("+0+0")), distinct(frames("+32+0"))],
        [1, 5]
    );
}

#[test]
#[ignore = "needs setfacl and setfattr"]
fn saving_keeps_a_files_access_list_and_attributes() {
    let (sandbox, mut session) = live("gain");
    sandbox.ok("setfacl -m u:daemon:rw a.rhai && setfattr -n user.note -v mine a.rhai");
    let describe = || sandbox.ok("getfacl a.rhai; getfattr -d a.rhai");
    let before = describe();
    session.press("G\x13");
    session.shows("Saved a.rhai");
    assert_eq!(describe(), before);
}

#[test]
#[ignore = "needs numpy"]
fn numpy_reads_the_npy() {
    let sandbox = Sandbox::with("a.rhai", format!("let h = -3 * y; {RAMPS}"));
    sandbox.ok("fbmtui render a.rhai --size 8x4 --time 10 -o a.npy; fbmtui render a.rhai --size 8x4 --show h -o h.npy");
    let script = "import numpy; a, h = numpy.load('a.npy'), numpy.load('h.npy'); print(a.shape, a.dtype, a[0, 0].tolist(), h.shape, h[3, 7])";
    assert_eq!(
        sandbox.ok(&format!("/usr/bin/python3 -c \"{script}\"")),
        "(4, 8, 3) float32 [0.0625, 0.875, 2.5] (4, 8) -0.375\n"
    );
}

#[test]
#[ignore = "needs glslangValidator, Python and EGL"]
fn every_scenes_glsl_is_valid_and_draws_what_render_draws() {
    let sandbox = Sandbox::with(
        "all.rhai",
        "let p = vec3(pos, time); let n = cellular(p) + simplex(p) + perlin(p) + noise(p) + random(floor(9 * p));
         select(x > 1.5, 0 / 0, 0.2 * (n + atan(y, x) ** x + log(x)))",
    );
    sandbox.write("draw.py", include_str!("draw_glsl.py"));
    let mut checked = 0;
    for name in bundled_scenes().into_iter().chain(["all.rhai".into()]) {
        let output = sandbox.run(&format!("fbmtui shader {name} --lang glsl > a.frag"));
        let refusal = String::from_utf8_lossy(&output.stderr);
        if !is_no_shader(&refusal) {
            sandbox.ok("grep -q 'void main' a.frag && glslangValidator a.frag >&2");
            // llvmpipe would spend longer on optimising the shader than on drawing so few pixels.
            let drawn = sandbox.run("GALLIVM_PERF=nopt /usr/bin/python3 draw.py a.frag 64 36 2.5");
            assert!(
                drawn.status.success(),
                "{name}: {}",
                String::from_utf8_lossy(&drawn.stderr)
            );
            sandbox.ok(&format!(
                "fbmtui render {name} --size 64x36 --time 2.5 --engine cpu -o a.png"
            ));
            let found = drawn
                .stdout
                .chunks(4 * 64)
                .rev()
                .flat_map(|row| row.chunks(4));
            let is_right = |(found, expected): &(&[u8], support::Rgb)| {
                (0..3).all(|at| found[at].abs_diff(expected[at]) <= 2)
            };
            let right = found.zip(sandbox.pixels("a.png")).filter(is_right).count();
            assert!(
                right >= 64 * 36 * 99 / 100,
                "{name}: {right} pixels are right"
            );
            checked += 1;
        }
    }
    assert!(checked > 20);
}
