//! Images and Shadertoy's files, in each command and in the live view.

use std::fs;

use serde_json::json;

use crate::rendering::floats;
use crate::*;

fn grey(sandbox: &Sandbox, level: u8, file: &str) {
    sandbox.ok(&format!(
        "echo '{level} / 255' > grey.rhai && fbmtui render grey.rhai --size 9x7 --engine cpu -o {file} 2>&1"
    ));
}

#[test]
fn every_still_comes_back_bit_for_bit_on_the_cpu_and_on_wgpu() {
    let sandbox = Sandbox::new();
    let pixels = |file: &str| {
        let bytes = fs::read(sandbox.path(file)).unwrap();
        // Before its pixels, a PNG has the command that made it.
        let start = bytes.windows(4).position(|it| it == b"IDAT");
        bytes[start.unwrap_or(0)..].to_vec()
    };
    let engines = &["cpu", "gpu"][..1 + usize::from(has_adapter())];
    for (channels, formats) in [
        ("r", &["png", "png --depth 16", "exr", "npy", "r16"][..]),
        ("rg", &["npy"]),
        ("rgb", &["png", "exr"]),
        ("rgba", &["png", "png --depth 16", "exr", "npy"]),
    ] {
        let wild = "vec4(if x > 1 { 1e30 * y } else { -x }, random(pos * 99), sqrt(y - 0.2), uv.x)";
        let tame = "vec4(fbm(pos * 3), random(pos * 99), y, uv.x)";
        for format in formats {
            let (ending, flags) = (&format[..3], format!("{} --size 61x37", &format[3..]));
            let values = if matches!(ending, "exr" | "npy") {
                wild
            } else {
                tame
            };
            sandbox.write("a.rhai", format!("{values}.{channels}"));
            sandbox.write("b.rhai", format!("image(\"a.{ending}\")"));
            sandbox.ok(&format!(
                "fbmtui render a.rhai -o a.{ending} {flags} --engine cpu 2>&1"
            ));
            for engine in engines {
                sandbox.ok(&format!(
                    "fbmtui render b.rhai -o b.{ending} {flags} --engine {engine} 2>&1"
                ));
                let is_same = pixels(&format!("a.{ending}")) == pixels(&format!("b.{ending}"));
                assert!(is_same, "{channels} as {format} on {engine}");
            }
        }
    }
}

#[test]
fn an_image_is_watched_and_a_half_written_one_keeps_the_last_good_picture() {
    let sandbox = Sandbox::with("a.rhai", "image(\"a.png\")");
    let mut session = sandbox.open("fbmtui a.rhai --engine cpu", SMALL);
    session.shows("no such file");
    grey(&sandbox, 51, "a.png");
    session.shows_grey(51);
    grey(&sandbox, 102, "b.png");
    let whole = fs::read(sandbox.path("b.png")).unwrap();
    sandbox.write("a.png", &whole[..whole.len() - 30]);
    session.shows("the file ends too soon");
    session.shows_grey(51);
    sandbox.write("a.png", whole);
    session.shows_grey(102);
}

#[test]
fn images_follow_a_shaders_name_and_a_png_records_them() {
    let shader = "uniform sampler2D u_tex1, wood;
        void main() { gl_FragColor = vec4(texture2D(u_tex1, vec2(0)).r, texture2D(wood, vec2(0)).r, texture(iChannel0, vec2(0)).r, 1); }";
    let sandbox = Sandbox::with("a.frag", shader);
    for level in [10, 20, 30] {
        grey(&sandbox, level, &format!("{level}.png"));
    }
    let given = "a.frag 10.png 20.png --texture wood=30.png";
    assert_eq!(
        sandbox.ok(&format!("fbmtui check {given} 2>&1")),
        "a.frag: ok\n"
    );
    sandbox.ok(&format!(
        "fbmtui render {given} --size 1x1 --engine cpu -o a.png"
    ));
    let file = String::from_utf8_lossy(&fs::read(sandbox.path("a.png")).unwrap()).into_owned();
    let command = &file[file.find("fbmtui render").unwrap()..file.find("-o a.png").unwrap()];
    sandbox.ok(&format!("{command} -o b.png"));
    assert_eq!(
        [sandbox.pixels("a.png"), sandbox.pixels("b.png")],
        [[[20, 30, 10]]; 2]
    );

    for (line, code, expected) in [
        ("render a.frag ink -o c.png", 2, "only one scene"),
        (
            "render a.frag --texture wood -o c.png",
            2,
            "expected NAME=FILE",
        ),
        ("render a.frag 40.png -o c.png", 1, "`40.png`: no such file"),
        ("rendr a.frag -o c.png", 2, "did you mean `render`?"),
        ("shader valley", 1, "reads an image"),
        (
            "render fbm 10.png --size 1x1 -o c.png",
            0,
            "`10.png` is not used",
        ),
    ] {
        let output = sandbox.run(&format!("fbmtui {line}"));
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(code) && said.contains(expected),
            "{line}: {said}"
        );
    }
}

#[test]
fn a_copy_of_a_bundled_scene_gets_its_image_and_replaces_none() {
    let sandbox = Sandbox::new();
    sandbox.ok(
        "fbmtui new a.rhai --from valley && fbmtui new b.rhai --from valley && fbmtui check b.rhai",
    );
    sandbox.write("valley.png", "mine");
    let said = sandbox.ok("! fbmtui new c.rhai --from valley 2>&1");
    assert!(said.contains("another file has that name"), "{said}");
    assert_eq!(sandbox.list(""), ["a.rhai", "b.rhai", "valley.png"]);
    assert_eq!(sandbox.read("valley.png"), "mine");
}

/// B runs before A, which it reads. The picture reads both, some noise, and the file at `photo`.
fn shadertoy(photo: &str) -> String {
    let input = |channel: u8, kind: &str, id: &str, filter: &str, vflip: &str| {
        let sampler = json!({ "filter": filter, "wrap": "repeat", "vflip": vflip });
        json!({ "channel": channel, "type": kind, "id": id, "filepath": id, "sampler": sampler })
    };
    let code = |sum: &str| format!("void mainImage(out vec4 o, vec2 p) {{ o = {sum}; }}");
    let buffer = |id: &str, sum: &str, second| {
        let inputs = [input(0, "buffer", "4dXGR8", "linear", "true"), second];
        json!({ "type": "buffer", "name": "../b", "outputs": [{ "id": id }], "inputs": inputs, "code": code(sum) })
    };
    let passes = [
        json!({ "type": "image", "code": code("vec4(AT(iChannel0).x - AT(iChannel1).x, AT(iChannel2).x, AT(iChannel3).x, 1)"), "inputs": [
            input(0, "buffer", "4dXGR8", "nearest", "true"),
            input(1, "buffer", "XsXGR8", "mipmap", "true"),
            input(2, "texture", "/media/a/0a40562379b6.png", "nearest", "false"),
            input(3, "texture", photo, "mipmap", "true"),
        ] }),
        json!({ "type": "common", "code": "#define AT(it) texture(it, float(__LINE__) * 1.3 * p / iResolution.xy)" }),
        buffer(
            "XsXGR8",
            "AT(iChannel0) + texture(iChannel1, vec3(1))",
            input(1, "cubemap", "x", "linear", "true"),
        ),
        buffer(
            "4dXGR8",
            "0.9 * AT(iChannel0) + texture(iChannel1, p.xyx / 9.0)",
            input(1, "volume", "/27012b4eadd0.bin", "linear", "true"),
        ),
    ];
    json!({ "info": { "name": "Smoke\n#error \\", "username": "../x", "id": "abc" }, "renderpass": passes }).to_string()
}

fn draw(sandbox: &Sandbox, scene: &str) -> Vec<f32> {
    sandbox.ok(&format!(
        "fbmtui render {scene} --size 12x8 --time 0.1 --engine cpu -o a.npy 2>&1"
    ));
    floats(sandbox, "a.npy")
}

#[test]
fn unpacked_files_draw_the_same_and_replace_nothing() {
    let sandbox = Sandbox::with("a.json", shadertoy("/media/a/photo.png"));
    sandbox.ok("mkdir plain copied taken && fbmtui new plain/a.frag --from a.json");
    let with_stand_in = draw(&sandbox, "a.json");
    assert_eq!(draw(&sandbox, "plain/a.frag"), with_stand_in);
    assert_eq!(
        sandbox.list("plain"),
        [
            "a.frag",
            "a_buffer_a.frag",
            "a_buffer_b.frag",
            "a_common.glsl"
        ]
    );

    sandbox.ok("fbmtui render clouds --size 20x20 -o photo.png --engine cpu");
    sandbox.ok("fbmtui new 'copied/my a.frag' --from a.json && fbmtui new a.frag --from a.json");
    let with_photo = draw(&sandbox, "a.json");
    assert_ne!(with_photo, with_stand_in);
    for scene in [
        "'copied/my a.frag'",
        "a.frag",
        "plain/a.frag --texture phot=photo.png",
    ] {
        assert_eq!(draw(&sandbox, scene), with_photo, "{scene}");
    }

    sandbox.write("taken/a_buffer_b.frag", "mine");
    let said = sandbox.ok("! fbmtui new taken/a.frag --from a.json 2>&1");
    assert!(said.contains("a_buffer_b.frag already exists"), "{said}");
    assert_eq!(sandbox.list("taken"), ["a_buffer_b.frag"]);
    assert_eq!(
        sandbox.run("fbmtui new a.rhai --from a.json").status.code(),
        Some(2)
    );
}

#[test]
fn no_name_in_the_json_reaches_a_file_outside_its_folder() {
    let sandbox = Sandbox::with("plain.json", shadertoy("none.png"));
    let with_stand_in = draw(&sandbox, "plain.json");
    grey(&sandbox, 9, "secret.png");
    sandbox.ok("mkdir in && ln -s ../secret.png in/link.png");
    let absolute = sandbox.path("secret.png").display().to_string();
    for photo in [
        "../secret.png",
        "..\\secret.png",
        &absolute,
        "link.png",
        "..",
        "a\"\n#include \"x",
    ] {
        sandbox.write("in/a.json", shadertoy(photo));
        sandbox.ok("rm -rf out && mkdir out && fbmtui new out/a.frag --from in/a.json");
        assert_eq!(sandbox.list("out").len(), 4);
        for scene in ["in/a.json", "out/a.frag"] {
            assert_eq!(draw(&sandbox, scene), with_stand_in, "{photo} in {scene}");
        }
    }
}

#[test]
fn a_pass_keeps_its_values_through_edits_and_resizes_until_it_is_restarted() {
    let pass = |channel: &str, value: &str| {
        format!(
            "#iChannel0 \"{channel}\"\nvoid mainImage(out vec4 o, vec2 p) {{ o = texelFetch(iChannel0, ivec2(p), 0) {value}; }}"
        )
    };
    let sandbox = Sandbox::with("a.frag", pass("file://b.frag", "/ 255.0"));
    sandbox.write("b.frag", pass("self", "+ 1.0"));
    let mut session = sandbox.open("fbmtui a.frag --engine cpu --paused --time 1", SMALL);
    session.shows_grey(61);
    sandbox.write("b.frag", pass("self", "+ two"));
    session.shows("b.frag:2:");
    sandbox.write("b.frag", pass("self", "+ 2.0"));
    session.clears("unknown name");
    session.resize((100, 30));
    session.press(">");
    session.shows_grey(181);
    session.press("p");
    session.shows("Saved");
    assert!(
        sandbox
            .pixels("a.png")
            .iter()
            .all(|pixel| *pixel == [181; 3])
    );
    session.press("R");
    session.shows_grey(2);
}

#[test]
fn json_is_browsed_and_turned_but_never_rewritten() {
    let code =
        "#define octaves 5\nvoid mainImage(out vec4 o, vec2 p) { o = vec4(octaves) / 255.0; }";
    let text = json!({ "renderpass": [{ "type": "image", "code": code }] }).to_string();
    let sandbox = Sandbox::with("a.json", &text);
    sandbox.write("b.json", &text);
    sandbox.write("package.json", "{}");
    let mut session = sandbox.open("fbmtui a.json --engine cpu", SMALL);
    session.shows_grey(5);
    session.press("O");
    session.shows_grey(6);
    session.press("\x13");
    session.shows("cannot rewrite `octaves`");
    assert_eq!(sandbox.read("a.json"), text);
    session.press("b");
    session.shows("b.json");
    assert!(!session.words().contains("package"));
    session.press("\x1b");
    session.clears("Enter open");
    session.press("e");
    session.shows("unpack it");
}
