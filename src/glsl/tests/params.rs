//! The panel's rows, writing them back, and what the plot and `v` find.

use super::*;
use crate::glsl::write_params;
use crate::scene::plots::{self, PlotKind, PlotRequest};
use crate::scene::{ParamKind, ParamValue};

const FBM: &str = "#define PI 3.14159
#define NUM_OCTAVES 3
const float TWO_PI = 6.28, SHIFT = -.25, DERIVED = 2.0 * SHIFT;
float fbm(float x) {
    float sum = 0.0, a = 1.0;
    for (int i = 0; i < NUM_OCTAVES; i++) { sum += a * x; x *= 2.0; a *= .25; }
    return sum;
}
void main() {
    vec2 st = gl_FragCoord.xy;
    float unused = 1.0, first = fbm(st.x), second = fbm(st.y);
    int column = int(st.x);
    gl_FragColor = vec4(first, second, SHIFT, DERIVED);
}";

fn rows(scene: &Scene) -> String {
    let rows = scene
        .params
        .iter()
        .map(|param| format!("{}={}", param.name, param.value));
    rows.collect::<Vec<_>>().join(" ")
}

fn with_main(declarations: &str, color: &str) -> String {
    format!("{declarations}\nvoid main() {{ gl_FragColor = vec4({color}); }}")
}

#[test]
fn the_octaves_and_the_gain_of_an_unchanged_shader_can_be_set() {
    assert_eq!(rows(&scene(FBM)), "octaves=3 SHIFT=-0.25 gain=0.25");
    assert_eq!(color(&scene(FBM)), [4.375, 2.625, -0.25, -0.5]);
    for octaves in ["octaves", "NUM_OCTAVES"] {
        let scene = scene_with(FBM, &[(octaves, "2"), ("gain", "0.5"), ("SHIFT", "3")]);
        assert_eq!(color(&scene), [5.0, 3.0, 3.0, 6.0]);
    }
}

#[test]
fn a_role_goes_to_the_first_number_with_its_name_at_any_depth() {
    let local = "void f() { const int octaves = 4; float lacunarity = 2.0, persistence = 0.4, other = 1.0; }";
    for (declarations, expected) in [
        (local, "octaves=4 lacunarity=2 gain=0.4"),
        (
            "#define MAX_OCTAVES 8\nuniform int u_octaves = 2;",
            "MAX_OCTAVES=8 octaves=2",
        ),
        (
            "#define N 6\n#define FALL 0.3\nvoid f() { int numOctaves = N; float a; for (int i; i < numOctaves; i++) a *= FALL; }",
            "octaves=6 gain=0.3",
        ),
        (
            "const float K = 0.6; void f(int octaves) { float a; for (int octave = 1; octave < octaves; octave++, a *= K); }",
            "gain=0.6",
        ),
        (
            "#if 0\n#define OCTAVES 9\n#endif\nvoid f() {\n#define INNER 1\nfloat a; for (int i; i < 4; i++) a *= 0.5; }",
            "",
        ),
    ] {
        assert_eq!(rows(&scene(&with_main(declarations, "1"))), expected);
    }
}

#[test]
fn an_adjusted_number_reaches_conditions_and_sizes() {
    let text = with_main(
        "#define MODE 1\n#if MODE == 2\n#define N 2\n#else\n#define N (5)\n#endif\nfloat a[N];",
        "a.length()",
    );
    let scene = scene_with(&text, &[("MODE", "2"), ("N", "7")]);
    assert_eq!((rows(&scene), color(&scene)[0]), ("MODE=2 N=7".into(), 7.0));
}

#[test]
fn a_uniform_has_a_row_for_each_component() {
    let declarations =
        "uniform vec2 tint = vec2(0.1, -1); uniform bool on; uniform int count = 2 + 1;
        #iUniform float k = 1.0 in { 0.0, 5.0 } step 0.5";
    let scene = scene_with(
        &with_main(declarations, "tint, float(on) + k, count"),
        &[("tint.y", "4"), ("on", "true"), ("k", "9")],
    );
    assert_eq!(rows(&scene), "tint.x=0.1 tint.y=4 on=true count=3 k=5");
    assert_eq!(color(&scene), [0.1, 4.0, 6.0, 3.0]);
    assert!(matches!(scene.params[4].kind, ParamKind::Number(range) if range.step == 0.5));
}

#[test]
fn a_setting_that_cannot_take_effect_is_warned_of() {
    let warning = |text: &str, setting| scene_with(text, &[setting]).warnings[0].message.clone();
    assert!(warning(FBM, ("octaves", "2.5")).contains("2.5 counts as 2"));
    assert!(warning(&with_main("", "1"), ("gain", "0.1")).contains("changes nothing"));
}

#[test]
fn only_the_adjusted_literals_are_written_back() {
    let declarations = "#define OCTAVES 4.\n#define A-1\nconst uint B = 0x10u; // 0x10u\nconst float C = .5, D = 1;
        uniform vec2 v = vec2(1), w; uniform bool on; uniform float sum = 1. + 2.;";
    let expected = "#define OCTAVES 6.0\n#define A 2\nconst uint B = 3u; // 0x10u\nconst float C = -0.25, D = 1.5;
        uniform vec2 v = vec2(1.0, 2.0), w; uniform bool on = true; uniform float sum = 1. + 2.;";
    let settings = [
        ("octaves", "6"),
        ("A", "2"),
        ("B", "3"),
        ("C", "-0.25"),
        ("D", "1.5"),
        ("v.y", "2"),
        ("on", "on"),
        ("sum", "4"),
    ];
    let text = with_main(declarations, "1");
    let adjusted = scene_with(&text, &settings);
    let rewritten = write_params(&text, &text, &adjusted.params);
    assert_eq!(
        (&rewritten.text, rewritten.left_out),
        (&with_main(expected, "1"), vec!["sum".into()])
    );
    assert_eq!(
        rows(&scene_with(&rewritten.text, &settings[7..])),
        rows(&adjusted)
    );
}

#[test]
fn a_value_is_written_back_past_an_edit_but_never_into_one() {
    let params = scene_with(FBM, &[("octaves", "4"), ("gain", "0.5")]).params;
    let edited = FBM.replace("OCTAVES 3", "OCTAVES (é3");
    let rewritten = write_params(&edited, FBM, &params);
    assert_eq!(
        (rewritten.text, rewritten.left_out),
        (edited.replace("*= .25", "*= 0.5"), vec!["octaves".into()])
    );
}

#[test]
fn of_an_included_files_numbers_only_the_roles_are_rows() {
    let files = [
        (
            "main.frag",
            &*with_main("#include \"a.glsl\"", "FBM_OCTAVES"),
        ),
        ("a.glsl", "#define FBM_OCTAVES 4\n#define OTHER 2"),
    ];
    let scene = run_files(&files, |_| {
        [("octaves".into(), "6".into())].into_iter().collect()
    })
    .scene
    .unwrap();
    assert_eq!((rows(&scene), color(&scene)[0]), ("octaves=6".into(), 6.0));
    assert_eq!(
        write_params(files[0].1, files[0].1, &scene.params).left_out,
        ["octaves"]
    );
    assert_eq!(scene.params[0].start, ParamValue::Number(4.0));
}

#[test]
fn the_variables_of_main_can_be_shown() {
    let scene = scene(FBM);
    let shown = scene
        .variables
        .iter()
        .map(|it| format!("{} {:?}", it.name, pixel(&scene.program(&it.parts))));
    assert_eq!(
        Vec::from_iter(shown),
        [
            "st [2.5, 1.5]",
            "first [4.375]",
            "second [2.625]",
            "column [2.0]"
        ]
    );
}

#[test]
fn the_plot_takes_the_first_call_apart_into_octaves() {
    let plot = |text: &str, kind| {
        let (_, curves) = plots::choose(&scene(text), None, PlotRequest { kind, steps: 0 });
        (curves.names.join(" "), pixel(&curves.program))
    };
    assert_eq!(plot(FBM, PlotKind::Curves), ("first".into(), vec![4.375]));
    assert_eq!(
        plot(FBM, PlotKind::Octaves),
        ("sum 1 2 3".into(), vec![4.375, 2.5, 1.25, 0.625])
    );
    assert_eq!(
        plot(&FBM.replace("NUM_OCTAVES", "N"), PlotKind::Curves).0,
        "red green blue alpha"
    );
}
