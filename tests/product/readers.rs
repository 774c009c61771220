//! Our files, read back by other programs.

use crate::*;

/// Red across, green up, and blue rising with time.
const RAMPS: &str = "vec3(uv, time / 4)";

#[test]
#[ignore = "needs ImageMagick"]
fn imagemagick_reads_the_pngs_and_the_gif() {
    let desk = Desk::with("a.rhai", RAMPS);
    desk.ok("fbmtui render a.rhai --size 8x4 --time 1 --engine cpu -o 8.png; fbmtui render a.rhai --size 8x4 --time 1 --depth 16 -o 16.png");
    assert_eq!(
        desk.ok("identify -format '%w %h %z, ' 8.png 16.png"),
        "8 4 8, 8 4 16, "
    );
    assert!(
        desk.ok("convert 16.png -crop 1x1+0+0 txt:")
            .contains("(4096,57343,16384)")
    );
    assert_eq!(
        desk.ok("identify -format %c 8.png"),
        "fbmtui render a.rhai --size 8x4 --time 1 --engine cpu -o 8.png"
    );
    desk.ok("fbmtui render a.rhai --size 8x4 --duration 0.1 -o a.gif");
    assert_eq!(
        desk.ok("identify -format '%w %h %T, ' a.gif"),
        "8 4 3, 8 4 4, 8 4 3, "
    );
}

#[test]
#[ignore = "needs ffmpeg"]
fn ffmpeg_reads_the_y4m_and_the_exr() {
    let desk = Desk::with("a.rhai", RAMPS);
    let film = "fbmtui render a.rhai --size 8x4 --duration 2 --fps 2.5 -o -";
    let probe = "ffprobe -v error -count_frames -show_entries stream=width,height,r_frame_rate,nb_read_frames -of csv=p=0 -";
    assert_eq!(desk.ok(&format!("{film} | {probe}")), "8,4,5/2,5\n");
    let frames = desk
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

    desk.ok("fbmtui render a.rhai --size 8x4 --time 10 -o a.exr");
    let planes = desk
        .run("ffmpeg -v error -i a.exr -f rawvideo -pix_fmt gbrpf32le -")
        .stdout;
    let first_of =
        |plane: usize| f32::from_le_bytes(planes[plane * 128..][..4].try_into().unwrap());
    assert_eq!([2, 0, 1].map(first_of), [0.0625, 0.875, 2.5]);
}

#[test]
#[ignore = "needs numpy"]
fn numpy_reads_the_npy() {
    let desk = Desk::with("a.rhai", format!("let h = -3 * y; {RAMPS}"));
    desk.ok("fbmtui render a.rhai --size 8x4 --time 10 -o a.npy; fbmtui render a.rhai --size 8x4 --show h -o h.npy");
    let script = "import numpy; a, h = numpy.load('a.npy'), numpy.load('h.npy'); print(a.shape, a.dtype, a[0, 0].tolist(), h.shape, h[3, 7])";
    assert_eq!(
        desk.ok(&format!("/usr/bin/python3 -c \"{script}\"")),
        "(4, 8, 3) float32 [0.0625, 0.875, 2.5] (4, 8) -0.375\n"
    );
}

#[test]
#[ignore = "needs glslangValidator"]
fn glslang_accepts_every_scenes_glsl() {
    let desk = Desk::with(
        "all.rhai",
        "let p = vec3(pos, time); random(p) + cellular(p) + simplex(p) + perlin(p) + noise(p) + atan(y, x) ** x + log(x) + 0 / 0",
    );
    let listed = desk.ok("fbmtui list");
    let mut checked = 0;
    for name in listed
        .lines()
        .map(|line| line.split(' ').next().unwrap())
        .chain(["all.rhai"])
    {
        let output = desk.run(&format!("fbmtui shader {name} --lang glsl > a.frag"));
        if !String::from_utf8_lossy(&output.stderr).contains("only plots") {
            desk.ok("grep -q 'void main' a.frag && glslangValidator a.frag >&2");
            checked += 1;
        }
    }
    assert!(checked > 20);
}
