//! Exported shaders, inside the text that their hosts put around them.

use crate::*;

/// What Shadertoy declares before the Image tab.
const SHADERTOY: &str = "#version 300 es
precision highp float; precision highp int;
#define HW_PERFORMANCE 1
uniform vec3 iResolution, iChannelResolution[4]; uniform vec4 iMouse, iDate; uniform int iFrame;
uniform float iTime, iTimeDelta, iFrameRate, iSampleRate, iChannelTime[4];
uniform sampler2D iChannel0, iChannel1, iChannel2, iChannel3;
void mainImage(out vec4, in vec2);
void st_assert(bool holds) {}
out vec4 shadertoy_out_color;
void main() { mainImage(shadertoy_out_color, gl_FragCoord.xy); }
";

/// What three.js declares before the fragment shader of a `ShaderMaterial` that draws to a canvas.
const THREE: &str = "#version 300 es
#define varying in
layout(location = 0) out highp vec4 pc_fragColor;
#define gl_FragColor pc_fragColor
precision highp float; precision highp int;
uniform mat4 viewMatrix; uniform vec3 cameraPosition; uniform bool isOrthographic;
#define saturate(value) clamp(value, 0.0, 1.0)
float luminance(vec3 color) { return color.g; }
vec4 linearToOutputTexel(vec4 color) {
    vec3 curve = 1.055 * pow(color.rgb, vec3(1.0 / 2.4)) - 0.055;
    return vec4(mix(12.92 * color.rgb, curve, step(0.0031308, color.rgb)), color.a);
}
";

/// Every kind of noise, a table, NaN and alpha.
const EVERYTHING: &str = "let p = vec4(pos * 3, time, 1); let h = 1;
    for i in 0..30 { h = (h * 30011 + 7) % 65521; if i > 18 * x + 0.01 { break; } }
    let n = simplex(p) + perlin(p) + noise(p) + cellular(p.xyz, #{ feature: \"edge\" }) + random(floor(p));
    vec4(0.2 * n, h / 65521, sqrt(x - 0.3) * log(1 + y) ** x, atan(y, x))";

#[test]
#[ignore = "needs glslangValidator"]
fn every_scene_without_textures_compiles_in_shadertoy_and_in_three_js() {
    let sandbox = Sandbox::with("all.rhai", EVERYTHING);
    let mut checked = 0;
    for name in bundled_scenes().into_iter().chain(["all.rhai".into()]) {
        for (language, prologue) in [("shadertoy", SHADERTOY), ("three", THREE)] {
            sandbox.write("a.frag", prologue);
            let output = sandbox.run(&format!("fbmtui shader {name} --lang {language} >> a.frag"));
            let said = String::from_utf8_lossy(&output.stderr);
            if !is_no_shader(&said) {
                // Of these scenes, only `dunes` follows a drag.
                let warning =
                    "fbmtui: warning: in the shader, the pointer's button is never pressed\n";
                assert_eq!(said, if name == "dunes" { warning } else { "" }, "{name}");
                sandbox.ok(&format!("glslangValidator -l a.frag >&2 # {name}"));
                checked += 1;
            }
        }
    }
    assert!(checked > 40);
}

#[test]
#[ignore = "needs Python and EGL"]
fn shadertoy_and_three_js_draw_what_plain_glsl_draws() {
    let sandbox = Sandbox::with("a.rhai", EVERYTHING);
    let export = |language: &str| sandbox.ok(&format!("fbmtui shader a.rhai --lang {language}"));
    let draw = |source: String| {
        sandbox.write("a.frag", source);
        sandbox.write("draw.py", include_str!("draw_glsl.py"));
        let line = "GALLIVM_PERF=nopt /usr/bin/python3 draw.py a.frag 64 32 2.5";
        sandbox.run(line).stdout
    };
    let expected = draw(export("glsl"));
    assert_eq!(expected.len(), 4 * 64 * 32);
    // The drawing program sets only `u_resolution` and `u_time`, and has no `uv`.
    let inputs = "uniform vec2 u_resolution; uniform float u_time;
        #define iResolution vec3(u_resolution, 1)
        #define iTime u_time\n";
    let on_a_mesh = export("three").replace(
        "varying vec2 vUv;",
        "#define vUv (gl_FragCoord.xy / u_resolution)",
    );
    for source in [
        [SHADERTOY, inputs, &export("shadertoy")].concat(),
        [THREE, &on_a_mesh].concat(),
    ] {
        let found = draw(source);
        let pairs = found.iter().zip(&expected);
        assert_eq!(
            pairs.filter(|(a, b)| a.abs_diff(**b) <= 1).count(),
            expected.len()
        );
    }
}

#[test]
fn a_shader_whose_table_ends_early_says_so() {
    let steps = "h = (h * 30011 + 7) % 65521;".repeat(30);
    let script =
        format!("let h = 1; for i in 0..200 {{ {steps} if i > 200 * x {{ break; }} }} h / 65521");
    let sandbox = Sandbox::with("a.rhai", script);
    assert_eq!(sandbox.ok("fbmtui check a.rhai 2>&1 > /dev/null"), "");
    let said = sandbox.ok("fbmtui shader a.rhai 2>&1 > /dev/null");
    assert!(said.contains("single precision"), "{said}");
}
