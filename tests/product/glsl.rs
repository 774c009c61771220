//! GLSL shaders as scenes: in each command, in the live view, and beside Mesa.

use crate::support::Rgb;
use crate::*;

/// Its grey is 10 levels for each octave, and 100 for each unit of the gain.
const OCTAVES: &str = "#define NUM_OCTAVES 5\r
void main() {\r
    float sum, a = 1.0, gain_seen;\r
    for (int i = 0; i < NUM_OCTAVES; i++) { sum += 10.0; a *= .5; if (i == 0) gain_seen = a; }\r
    gl_FragColor = vec4(vec3(sum + 100.0 * gain_seen) / 255.0, 1.0);\r
}";

fn open(shader: &str, flags: &str) -> (Sandbox, Session) {
    let sandbox = Sandbox::with("a.frag", shader);
    let session = sandbox.open(&format!("fbmtui a.frag --engine cpu {flags}"), SMALL);
    (sandbox, session)
}

fn count_unlike(a: &[Rgb], b: &[Rgb], tolerance: [u8; 3]) -> usize {
    assert_eq!(a.len(), b.len());
    let differs = |(a, b): &(&Rgb, &Rgb)| (0..3).any(|at| a[at].abs_diff(b[at]) > tolerance[at]);
    a.iter().zip(b).filter(differs).count()
}

#[test]
fn keys_turn_an_unchanged_shader_and_ctrl_s_writes_only_its_numbers() {
    let (sandbox, mut session) = open(OCTAVES, "");
    session.shows_grey(100);
    session.press("OOg");
    session.shows_grey(115);
    session.press("\x13");
    session.shows("Saved a.frag");
    assert_eq!(
        sandbox.read("a.frag"),
        OCTAVES
            .replace("OCTAVES 5", "OCTAVES 7")
            .replace("*= .5", "*= 0.45")
    );
}

#[test]
fn a_typo_in_a_watched_include_keeps_the_last_good_picture() {
    let (sandbox, mut session) = open(
        "#include \"grey.glsl\"\nvoid main() { gl_FragColor = vec4(vec3(GREY), 1); }",
        "",
    );
    session.shows("a.frag:1:10: cannot include `grey.glsl`");
    sandbox.write("grey.glsl", "const float GREY = 0.2;");
    session.shows_grey(51);
    sandbox.write("grey.glsl", "\nconst float GREY = 0.4");
    session.shows("grey.glsl:2:23:");
    session.shows_grey(51);
    sandbox.write("grey.glsl", "const float GREY = 0.4;");
    session.shows_grey(102);
}

#[test]
fn the_editor_completes_glsl_and_the_browser_lists_it() {
    let (sandbox, mut session) = open(
        "void main() { gl_FragColor = vec4(0.2, 0.2, 0.2, 1)\n; }",
        "",
    );
    session.shows_grey(51);
    session.press("e\x1b[F + smoo\t(");
    session.shows("smoothstep(from, to, x) Eases");
    session.press("0.0, 1.0, 2.0) / 5.0");
    session.shows_grey(102);
    sandbox.write("b.FSH", "");
    session.press("\x1b");
    session.shows("parameters");
    session.press("b");
    session.shows("b.FSH");
}

#[test]
fn imouse_follows_a_drag_and_keeps_its_place_once_the_button_is_up() {
    let grey = "iMouse.x == 0.0 ? 10 : 20 + 20 * int(iMouse.z > 0.0) + 40 * int(iMouse.x > abs(iMouse.z)) + 80 * int(iMouse.w > 0.0)";
    let (_sandbox, mut session) = open(
        &format!("void mainImage(out vec4 c, vec2 p) {{ c = vec4({grey}) / 255.0; }}"),
        "",
    );
    session.shows_grey(10);
    for (report, grey) in [
        ("0;9;5M", 40),
        ("32;19;5M", 80),
        ("0;19;5m", 60),
        ("35;2;5M\x1b[<0;30;5M\x1b[<0;30;5m", 20),
    ] {
        session.press(&format!("\x1b[<{report}"));
        session.shows_grey(grey);
    }
    assert!(!session.words().contains("pan"));
}

#[test]
fn a_png_records_the_options_that_draw_it_again() {
    let shader = "#include \"k.glsl\"\nvoid mainImage(out vec4 c, vec2 p) { c = vec4(K * LEVEL, iMouse.xz / 5.0, 1); }";
    let sandbox = Sandbox::with("a.fs", shader);
    sandbox.ok("mkdir lib && echo '#define K 0.1' > lib/k.glsl");
    sandbox.ok("fbmtui render a.fs -I lib -D LEVEL=2 --drag 1,1,0.5,-0.5 --size 2x2 -o a.png");
    assert_eq!(sandbox.pixels("a.png")[0], [51, 102, 51]);
    assert!(
        sandbox
            .read("a.png")
            .contains("--drag 1,1,0.5,-0.5 -I lib -D LEVEL=2")
    );
    for flag in ["-I nowhere", "-D 1=2", "--set OTHER=1"] {
        assert_eq!(
            sandbox
                .run(&format!("fbmtui check a.fs -I lib -D LEVEL {flag}"))
                .status
                .code(),
            Some(2),
            "{flag}"
        );
    }
}

#[test]
fn new_starts_a_shader_and_a_shader_in_a_scripts_file_is_recognised() {
    let sandbox = Sandbox::new();
    let said = sandbox
        .ok("fbmtui new a.frag && fbmtui new b.glsl --from ink && fbmtui check a.frag b.glsl 2>&1");
    assert!(said.ends_with("a.frag: ok\nb.glsl: ok\n"), "{said}");
    assert_eq!(
        sandbox.run("fbmtui new c.rhai --from ink").status.code(),
        Some(2)
    );
    let said = sandbox.ok("cp a.frag c.rhai; ! fbmtui check c.rhai 2>&1");
    assert!(said.contains("opens as it is from a .frag file"), "{said}");
}

#[test]
fn every_exported_shader_opens_again_and_draws_the_same() {
    let (sandbox, mut checked) = (Sandbox::new(), 0);
    for name in bundled_scenes() {
        for language in ["glsl", "shadertoy"]
            .into_iter()
            .take(1 + usize::from(name == "marble"))
        {
            if sandbox
                .run(&format!("fbmtui shader {name} --lang {language} > a.frag"))
                .status
                .success()
            {
                let flags = "--size 64x36 --time 2.5 --engine cpu";
                sandbox.ok(&format!(
                    "fbmtui render {name} {flags} -o a.png && fbmtui render a.frag {flags} -o b.png"
                ));
                let unlike =
                    count_unlike(&sandbox.pixels("a.png"), &sandbox.pixels("b.png"), [2; 3]);
                assert!(unlike <= 64 * 36 / 100, "{name}: {unlike} pixels differ");
                checked += 1;
            }
        }
    }
    assert!(checked > 20);
}

/// `FBMTUI_ROUNDS` makes it try more of them.
#[test]
#[ignore = "needs Python and EGL"]
fn generated_shaders_draw_what_mesa_draws() {
    let rounds = rounds(60);
    in_parallel(0..2, |first| {
        let sandbox = Sandbox::with("draw.py", include_str!("draw_glsl.py"));
        for seed in (first..rounds).step_by(2) {
            let shader = generator::shader(seed);
            sandbox.write("a.frag", &shader);
            let drawn = sandbox.run("GALLIVM_PERF=nopt /usr/bin/python3 draw.py a.frag 16 8 2.5");
            assert!(
                drawn.status.success(),
                "Mesa refuses seed {seed}:\n{shader}"
            );
            let rows = drawn.stdout.chunks(4 * 16).rev();
            let expected: Vec<Rgb> = rows
                .flat_map(|row| row.chunks(4).map(|it| [it[0], it[1], it[2]]))
                .collect();
            // A driver takes long to compile these, so wgpu gets only the shorter ones.
            for engine in ["cpu", "gpu"]
                .into_iter()
                .take(1 + usize::from(shader.len() < 18_000 && has_adapter()))
            {
                sandbox.ok(&format!("GALLIVM_PERF=nopt fbmtui render a.frag --size 16x8 --time 2.5 --engine {engine} -o a.png # seed {seed}"));
                let unlike = count_unlike(&sandbox.pixels("a.png"), &expected, [0, 0, 1]);
                assert_eq!(unlike, 0, "seed {seed} on {engine}:\n{shader}");
            }
        }
    });
}
