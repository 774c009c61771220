//! What the hosts give a shader.

use super::*;
use crate::engine::Still;
use crate::field::Pointer;
use crate::glsl::inputs;
use crate::picture::Size;

#[test]
fn each_host_has_its_names() {
    #[rustfmt::skip]
    let cases: [(&str, &str, [f32; 4]); 7] = [
        ("uniform vec2 u_resolution, u_mouse;", "u_resolution, u_mouse", [8.0, 4.0, 4.0, 2.0]),
        ("uniform float u_time, u_delta; uniform int u_frame;", "u_time, 60.0 * u_delta, u_frame, 1", [2.0, 1.0, 120.0, 1.0]),
        ("uniform vec2 resolution, mouse; uniform float time;", "resolution.x, mouse, time", [8.0, 0.5, 0.5, 2.0]),
        ("varying vec2 v_texcoord;", "v_texcoord, gl_FragCoord.xy", [2.5 / 8.0, 1.5 / 4.0, 2.5, 1.5]),
        ("", "iResolution, iGlobalTime + iTime", [8.0, 4.0, 1.0, 4.0]),
        ("", "iMouse.xw, iFrame, iFrameRate", [0.0, 0.0, 120.0, 60.0]),
        ("uniform float iFrame; uniform ivec2 iResolution; float iTime = 7.0;", "iFrame, iResolution / 3, iTime", [120.0, 2.0, 1.0, 7.0]),
    ];
    for (declarations, values, expected) in cases {
        let scene = scene(&format!(
            "{declarations} void main() {{ gl_FragColor = vec4({values}); }}"
        ));
        assert_eq!(
            (color(&scene), scene.params.len()),
            (expected.into(), 0),
            "{values}"
        );
    }
}

#[test]
fn every_input_can_be_declared_as_its_hint_says() {
    for input in inputs::ALL
        .iter()
        .filter(|input| !input.name.starts_with("gl_"))
    {
        let main = format!(
            "void main() {{ gl_FragColor = vec4(float({})); }}",
            input.name
        );
        assert!(color(&scene(&(input.declaration() + main.as_str())))[0].is_finite());
    }
    let date = color(&scene("void main() { gl_FragColor = iDate; }"));
    assert!(
        date[0] > 2000.0 && date[1] < 12.0 && date[2] >= 1.0 && date[3] < 86_400.0,
        "{date:?}"
    );
}

#[test]
fn a_pixels_centre_is_exact_at_any_size() {
    let picture = scene("void main() { gl_FragColor = vec4(gl_FragCoord.xy, iResolution.xy); }")
        .picture
        .unwrap();
    for (width, height) in [(1921, 7), (3, 1087), (777, 333)] {
        let planes = on_cpu(&job(picture.clone(), (width, height), 0.0)).planes;
        for at in 0..width * height {
            let expected = [
                (at % width) as f32 + 0.5,
                (height - at / width) as f32 - 0.5,
                width as f32,
                height as f32,
            ];
            assert!(planes.iter().map(|plane| plane[at]).eq(expected), "{at}");
        }
    }
}

#[test]
fn pixels_keep_their_size_under_samples_and_move_under_zoom() {
    let picture =
        scene("void main() { gl_FragColor = vec4(gl_FragCoord.x, iResolution.x, iMouse.xz); }")
            .picture
            .unwrap();
    let mut still = Still::new(picture, Size::new(2, 2), 0.0);
    (still.samples, still.inputs.pointer) = (2, Pointer::held_at(Some([0.25, 0.5])));
    let first_row =
        |still: &Still, channel: usize| on_cpu(&still.whole()).planes[channel][..4].to_vec();
    assert_eq!(
        [0, 1, 2].map(|channel| first_row(&still, channel)),
        [[0.25, 0.75, 1.25, 1.75], [2.0; 4], [0.5; 4]]
    );
    still.view.zoom = 2.0;
    assert_eq!(
        [0, 1].map(|channel| first_row(&still, channel)),
        [[0.625, 0.875, 1.125, 1.375], [2.0; 4]]
    );
}

#[test]
fn what_no_host_gives_is_warned_of_once_it_is_used() {
    for (declaration, value, warning) in [
        (
            "",
            "texture(iChannel1, vec2(0))",
            "1:31: warning: `iChannel1` has no image",
        ),
        (
            "uniform sampler2D wood;",
            "texture2D(wood, vec2(0))",
            "`wood` has no image",
        ),
        (
            "uniform mat4 view;",
            "view[0]",
            "nothing gives `view` a value",
        ),
        (
            "varying vec2 vUv;",
            "vUv.xyxy",
            "no vertex shader to set `vUv`, so it is the position",
        ),
        (
            "uniform float uTime;",
            "vec4(uTime)",
            "did you mean `u_time`?",
        ),
        (
            "uniform vec2 u_resoluton;",
            "u_resoluton.xyxy",
            "did you mean `u_resolution`?",
        ),
        ("", "vec4(gl_FragCoord.xyz, 0)", "alpha is 0 everywhere"),
    ] {
        let warnings = |value: &str| {
            scene(&format!(
                "{declaration} void main() {{ gl_FragColor = {value}; }}"
            ))
            .warnings
        };
        assert_eq!(warnings("vec4(1)"), []);
        assert!(
            matches!(&warnings(value)[..], [only] if only.to_string().contains(warning)),
            "{:?}",
            warnings(value)
        );
    }
}
