//! Where a sampler's image comes from, and the functions that read it.

use tempfile::TempDir;

use super::color;
use crate::document::{Origin, Source};
use crate::images::tests::write_png;
use crate::scene::{Diagnostic, Scene, Settings, ShaderOptions};
use crate::system::Cancel;

/// In fifteenths, `a.png` has 1, 2, 3 and 4 above 5, 6, 7 and 8. `b.png` is one pixel of colour.
fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let values: Vec<f32> = (1..=8).map(|it| it as f32 / 15.0).collect();
    write_png(folder.path().join("a.png"), 4, 1, &values);
    write_png(folder.path().join("b.png"), 1, 4, &[0.2, 0.4, 0.6, 0.8]);
    folder
}

fn run(header: &str, value: &str, textures: &[(&str, &str)]) -> Result<Scene, Diagnostic> {
    let folder = folder();
    let text = format!("{header}\nvoid main() {{ gl_FragColor = vec4({value}); }}");
    let origin = Origin::File(folder.path().join("a.frag"));
    let given = |&(name, file): &(&str, &str)| (name.into(), folder.path().join(file));
    let settings = Settings::default().with_shader_options(ShaderOptions {
        textures: textures.iter().map(given).collect(),
        ..ShaderOptions::default()
    });
    crate::glsl::run(&Source { origin, text }, &settings, &Cancel::default()).scene
}

#[track_caller]
fn assert_reads(header: &str, value: &str, textures: &[(&str, &str)], expected: [f32; 4]) {
    let scene = run(header, value, textures).unwrap_or_else(|error| panic!("{error}"));
    let (found, is_near) = (color(&scene), |(a, b): (&f32, f32)| (a - b).abs() < 1e-4);
    assert!(
        found.iter().zip(expected).all(is_near),
        "{header} {value}: {found:?}"
    );
    assert!(
        scene.warnings.iter().all(|it| it.is_about_colors),
        "{:?}",
        scene.warnings
    );
}

#[test]
fn an_image_comes_from_a_flag_a_number_a_comment_or_a_directive() {
    let none = &[][..];
    for (header, name, textures) in [
        ("uniform sampler2D wood;", "wood", &[("wood", "b.png")][..]),
        (
            "uniform highp sampler2D u_tex0, u_tex1;",
            "u_tex1",
            &[("0", "a.png"), ("1", "b.png")],
        ),
        ("", "iChannel1", &[("1", "b.png")]),
        ("uniform sampler2D wood; // b.png", "wood", none),
        ("uniform sampler2D wood; /* \"./b.png\" */", "wood", none),
        (
            "uniform sampler2D wood; // a.png",
            "wood",
            &[("wood", "b.png")],
        ),
        ("#iChannel7 \"file://b.png\"", "iChannel7", none),
        (
            "#iChannel0 \"b.png\"\nuniform sampler2D iChannel0;",
            "iChannel0",
            none,
        ),
        (
            "#iChannel0 \"https://example.com/x/b.png?size=2\"",
            "iChannel0",
            none,
        ),
    ] {
        assert_reads(
            header,
            &format!("texture2D({name}, vec2(0.3))"),
            textures,
            [0.2, 0.4, 0.6, 0.8],
        );
    }
}

#[test]
fn each_function_reads_from_the_lower_left_and_repeats() {
    // The pixel is (2, 1) of 8×4.
    for (settings, value, expected) in [
        ("", "texture(iChannel0, vec2(0.125, 0.25))", 5.0),
        ("", "texture(iChannel0, vec2(1.25, -0.25))", 1.5),
        ("", "texture(iChannel0, vec2(0, 0.25))", 6.5),
        (
            "WrapMode \"Clamp\"",
            "texture(iChannel0, vec2(1.25, -0.25))",
            8.0,
        ),
        (
            "WrapMode \"Mirror\"",
            "texture(iChannel0, vec2(1.375, -0.25))",
            7.0,
        ),
        (
            "MagFilter \"Nearest\"",
            "texture(iChannel0, vec2(0.26, 0.49))",
            6.0,
        ),
        (
            "VFlip \"false\"",
            "texture(iChannel0, vec2(0.125, 0.25))",
            1.0,
        ),
        (
            "VFlip \"false\"",
            "texelFetch(iChannel0, ivec2(1, 0), 0)",
            2.0,
        ),
        ("", "texelFetch(iChannel0, ivec2(gl_FragCoord.xy), 0)", 3.0),
        ("", "texelFetch(iChannel0, ivec2(1, 0), 1)", 5.5),
        ("", "texelFetch(iChannel0, ivec2(4, 0), 0)", 0.0),
        (
            "",
            "texelFetchOffset(iChannel0, ivec2(4, 0), 0, ivec2(-1, 1))",
            4.0,
        ),
        (
            "",
            "textureOffset(iChannel0, vec2(0.125, 0.25), ivec2(2, 1))",
            3.0,
        ),
        ("", "textureProj(iChannel0, vec4(0.75, 1.5, 9, 2))", 2.0),
        ("", "textureLod(iChannel0, vec2(0.25), 1.0)", 3.5),
        ("", "textureLod(iChannel0, vec2(0.25), 0.25)", 5.0),
        ("", "textureLod(iChannel0, vec2(0.25), 99.0)", 4.5),
        (
            "MinFilter \"Linear\"",
            "textureLod(iChannel0, vec2(0.25), 1.0)",
            5.5,
        ),
        (
            "",
            "textureGrad(iChannel0, vec2(0.25), vec2(0), vec2(0, 1))",
            3.5,
        ),
        // A small jitter is no reason to blur, however steep its hash is.
        (
            "",
            "texture(iChannel0, vec2(0.125, 0.25) + 1e-4 * fract(sin(gl_FragCoord.x) * 43758.5))",
            5.0,
        ),
        // A pixel covers two texels each way, which is level 1.
        (
            "",
            "texture(iChannel0, gl_FragCoord.xy / vec2(2, 1) - 0.5)",
            5.5,
        ),
        (
            "",
            "texture(iChannel0, gl_FragCoord.xy / vec2(2, 1) - 0.5, 1.0)",
            4.5,
        ),
        (
            "",
            "texture(iChannel0, gl_FragCoord.xy / vec2(2, 1) - 0.25, -100.0)",
            6.5,
        ),
    ] {
        let mut header = String::from("#iChannel0 \"file://a.png\"");
        if !settings.is_empty() {
            header += &format!("\n#iChannel0::{settings}");
        }
        let grey = expected / 15.0;
        assert_reads(&header, value, &[], [grey, grey, grey, 1.0]);
    }
}

#[test]
fn a_samplers_size_has_three_names() {
    let header =
        "#iChannel1 \"a.png\"\nuniform sampler2D wood; // a.png\nuniform vec2 woodResolution;";
    assert_reads(
        header,
        "woodResolution, textureSize(wood, 1)",
        &[],
        [4.0, 2.0, 2.0, 1.0],
    );
    assert_reads(
        header,
        "iChannelResolution[1], textureSize(iChannel1, 0).x",
        &[],
        [4.0, 2.0, 1.0, 4.0],
    );
    assert_reads(
        header,
        "iChannelResolution[0], 1",
        &[],
        [0.0, 0.0, 0.0, 1.0],
    );
    assert!(
        run(header, "woodResolution, 0, 1", &[])
            .unwrap()
            .params
            .is_empty()
    );
}

#[test]
fn a_loop_with_no_constant_end_may_read_an_image_at_what_it_has_worked_out() {
    let header = "#iChannel0 \"a.png\"\nfloat march() { float t = 0.125; \
        while (texture(iChannel0, vec2(t, 0.25)).x < 0.45 && t < gl_FragCoord.x) t += 0.25; return t; }";
    assert_reads(
        header,
        "march(), texture(iChannel0, vec2(march(), 0.75)).xy * 15.0, 1",
        &[],
        [0.625, 3.0, 3.0, 1.0],
    );
}

#[test]
fn a_volume_is_blended_between_its_texels_and_repeats_on_every_axis() {
    let header = "#iChannel0 \"https://www.shadertoy.com/media/a/aea6b99da1d53.bin\"
        vec4 at(int x, int y, int z) { return texelFetch(iChannel0, ivec3(x, y, z), 0); }";
    let corners = "at(0, 0, 0) + at(31, 0, 0) + at(0, 31, 0) + at(31, 31, 0) \
        + at(0, 0, 31) + at(31, 0, 31) + at(0, 31, 31) + at(31, 31, 31)";
    assert_reads(
        header,
        &format!("8.0 * texture(iChannel0, vec3(-1, 0, 3)) - ({corners})"),
        &[],
        [0.0; 4],
    );
    assert_reads(
        header,
        "texture(iChannel0, vec3(3.5, 4.5, 37.5) / 32.0) - at(3, 4, 5)",
        &[],
        [0.0; 4],
    );
    assert_reads(
        header,
        "textureSize(iChannel0, 0), at(3, 4, 5) != at(3, 4, 6)",
        &[],
        [32.0, 32.0, 32.0, 1.0],
    );
}

#[test]
fn what_is_black_or_stands_in_is_warned_of_once() {
    let read = "texture(iChannel0, vec2(0.1)) + texture(iChannel0, vec2(0.2))";
    for (header, textures, expected) in [
        (
            "uniform sampler2D iChannel0; // as in b.png",
            &[][..],
            "`iChannel0` has no image",
        ),
        (
            "uniform sampler2D u_buffer0; // 64x64\n#define iChannel0 u_buffer0\n#ifdef BUFFER_0\n#endif",
            &[],
            "and not 64x64",
        ),
        (
            "#iChannel0 \"file://song.mp3\"",
            &[],
            "there is no sound here",
        ),
        (
            "#iChannel0 \"https://example.com/c.jpg\"",
            &[],
            "a fractal stands in for the missing picture `c.jpg`",
        ),
        (
            "#iChannel0 \"a.png\"",
            &[("wod", "b.png")],
            "has a sampler `wod`",
        ),
    ] {
        let warnings = run(header, read, textures).unwrap().warnings;
        assert!(
            matches!(&warnings[..], [only] if only.message.contains(expected)),
            "{warnings:?}"
        );
    }
}

#[test]
fn a_channel_that_cannot_be_read_is_an_error_at_its_line() {
    for (header, expected) in [
        (
            "\n#iChannel0 \"file://c.png\"",
            "2:12: cannot read the image `c.png`: no such file",
        ),
        (
            "uniform sampler2D wood; // c.png",
            "1:19: cannot read the image `c.png`",
        ),
        (
            "#iChannel0 \"file://c.frag\"",
            "cannot read the pass `c.frag`: no such file",
        ),
        ("#iChannel0 \"/etc/passwd\"", "this is not a PNG"),
        ("#iChannel0 wood.png", "this channel cannot be read"),
        ("#iChannel10 \"a.png\"", "with a number from 0 to 9"),
        ("#iChannel0::WrapMod \"Clamp\"", "did you mean `WrapMode`?"),
        (
            "#iChannel0::WrapMode \"Edge\"",
            "it can be Repeat, Clamp, Mirror",
        ),
    ] {
        let message = run(header, "1", &[]).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
