//! The variable at the cursor, in both languages. In each text, `§` marks the cursor.

use crate::document::{Origin, Source, bundled};
use crate::field::{Inputs, NodeId, Reference};
use crate::language::{Language, run};
use crate::scene::{Probe, Scene, Settings};
use crate::system::Cancel;

fn run_with_probe(origin: Origin, text: &str, probe: Option<Probe>) -> Scene {
    let mut settings = Settings::default();
    *settings.probe_mut() = probe;
    let source = Source {
        origin,
        text: text.into(),
    };
    let outcome = run(&source, &settings, &Cancel::default());
    outcome.scene.unwrap_or_else(|error| panic!("{error}"))
}

/// The values at x = 0.25 and y = 0.5.
fn values(scene: &Scene, nodes: &[NodeId]) -> Vec<f64> {
    let values = Reference::new(&scene.program(nodes), Inputs::at(0.0)).at([0.25, 0.5]);
    values.into_iter().map(f64::from).collect()
}

fn fingerprint(scene: &Scene) -> (Vec<u32>, usize) {
    let steps = scene.buffers.iter().map(|plan| &plan.step);
    let sizes = steps.chain(&scene.picture).map(|program| program.size());
    (sizes.collect(), scene.warnings.len())
}

#[track_caller]
fn assert_probed(file: &str, marked: &str, expected: &[f64]) {
    let (text, origin) = (marked.replace('§', ""), || Origin::File(file.into()));
    let scene = run_with_probe(origin(), &text, Probe::at(&text, marked.find('§').unwrap()));
    let probed = scene.probed.as_ref().map(|it| values(&scene, &it.parts));
    assert_eq!(probed.unwrap_or_default(), expected, "{marked}");
    let plain = run_with_probe(origin(), &text, None);
    assert_eq!(
        values(&scene, &scene.picture_parts),
        values(&plain, &plain.picture_parts),
        "{marked}"
    );
}

#[test]
fn a_script_gives_the_first_value_at_the_cursor() {
    for (marked, expected) in [
        ("let §a = x; a *= 2; a", &[0.25][..]),
        ("let a = x; a§ *= 2; a", &[0.5]),
        ("let a = x; let a = §a * 4; a", &[0.25]),
        (
            "let a = x; let §a = if a > 0 { a * 4 } else { 0 }; a",
            &[1.0],
        ),
        ("fn f(p) { let §q = p * 2; q + 1 } f(x) + f(y)", &[0.5]),
        ("fn g(p) { p } fn f(a, §p) { a } g(1) + f(x, y)", &[0.5]),
        ("let k = y; fn f() { §k } f()", &[0.5]),
        ("[x, y].map(|§v| v * 2)[1]", &[0.25]),
        ("let p = pos; p.§x", &[0.25, 0.5]),
        ("let p = pos; §p.x = 1; p.x", &[1.0, 0.5]),
        ("let §c = x < y; float(c)", &[1.0]),
        ("for §i in 3..9 { } x", &[3.0]),
        (
            "let t = x; for i in 0..900 { §t += 1; if t > 5 { break; } } t",
            &[1.25],
        ),
        ("let t = x; while t < 5 { t += 1; } §t", &[5.25]),
        ("let a\u{a0}=\u{a0}x; let §b = y; a", &[0.5]),
        ("fn twice() { this *= 2 } let a = x; §a.twice(); a", &[0.25]),
        ("let a = [x]; §a.push(y); a[1]", &[]),
        ("fn unused(§p) { p } x", &[]),
        ("§fbm()", &[]),
        ("let a = x; // §a\na", &[]),
    ] {
        assert_probed("a.rhai", marked, expected);
    }
}

#[test]
fn a_shader_gives_the_first_value_at_the_cursor() {
    for (functions, body, expected) in [
        ("", "float §a = x; a *= 2.;", &[0.25][..]),
        ("", "float a = x; §a *= 2.;", &[0.5]),
        (
            "float f(float p) { float §q = p * 2.; return q + 1.; }",
            "float a = f(x) + f(1.);",
            &[0.5],
        ),
        (
            "float f(float §p) { return p; }",
            "float a = f(x) + f(1.);",
            &[0.25],
        ),
        ("void f(out float §p) { p = 3.; }", "float a; f(a);", &[3.0]),
        (
            "void f(inout float p) { p += 3.; }",
            "float a = x; f(§a);",
            &[3.25],
        ),
        ("", "vec2 p = vec2(x, 1); float a = p.§y;", &[0.25, 1.0]),
        ("", "int §n = int(x * 8.); float a = float(n);", &[2.0]),
        ("", "float a = x; while (a < 5.) { §a += 1.; }", &[1.25]),
        ("const float K = 7.;", "float a = §K * x;", &[7.0]),
        ("const float §K = 7.;", "float a = K * x;", &[7.0]),
        (
            "uniform vec2 §k = vec2(2, 3);",
            "float a = k.x;",
            &[2.0, 3.0],
        ),
        ("uniform float §u_time;", "float a = u_time;", &[0.0]),
        ("", "mat2 §m = mat2(x); float a = m[0][0];", &[]),
    ] {
        let marked = format!(
            "{functions} void mainImage(out vec4 c, vec2 at) {{ float x = at.x / iResolution.y; {body} c = vec4(a); }}"
        );
        assert_probed("a.frag", &marked, expected);
    }
}

#[test]
fn looking_at_any_word_of_a_bundled_scene_leaves_its_picture_alone() {
    let mut found = 0;
    for name in ["by_hand", "raymarch", "smoke", "ink"] {
        let (origin, text) = (|| Origin::Bundled(name), bundled::find(name).unwrap().text);
        let (plain, code) = (
            run_with_probe(origin(), text, None),
            (Language::of(&origin()).code)(text),
        );
        for word in (0..code.len()).filter(|&it| code.is_word(it)).step_by(3) {
            let scene = run_with_probe(origin(), text, Probe::at(text, code.range(word).start));
            assert!(fingerprint(&scene) == fingerprint(&plain), "{name}: {word}");
            found += usize::from(scene.probed.is_some());
        }
    }
    assert!(found > 50, "{found}");
}
