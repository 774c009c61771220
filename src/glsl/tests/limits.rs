//! Shaders that are far too large, or are mangled.

use super::*;
use crate::document::bundled;
use crate::glsl::assist;
use crate::glsl::syntax::scanner::scan;

#[test]
fn whatever_explodes_is_refused_with_its_limit() {
    let chain =
        |count: usize, link: &dyn Fn(usize) -> String| (1..=count).map(link).collect::<String>();
    let in_main = |value: &str| {
        format!("\nvoid main() {{ float x = gl_FragCoord.x; gl_FragColor = vec4({value}); }}")
    };
    let calls = |first: &str| {
        let rest = chain(40, &|n| {
            format!("float f{n}(float x) {{ return f{0}(f{0}(x)); }}\n", n - 1)
        });
        format!(
            "float f0(float x) {{ return {first}; }}{rest}{}",
            in_main("f40(x)")
        )
    };
    for (text, limit) in [
        (
            chain(40, &|n| format!("#define A{n} A{0} A{0}\n", n - 1)) + "A40",
            "1.5 million tokens",
        ),
        (
            format!("#define D(x) x x\n{}1{}", "D(".repeat(60), ")".repeat(60)),
            "1.5 million tokens",
        ),
        (
            format!("#define I(x) x\n{}1{}", "I(".repeat(300), ")".repeat(300)),
            "256 levels",
        ),
        (
            format!(
                "#define P(x) x##x\n#define Q(x) P(x)\n{}a{}",
                "Q(".repeat(40),
                ")".repeat(40)
            ),
            "cannot make one token",
        ),
        (format!("#if {}1\n#endif", "(".repeat(9000)), "256 levels"),
        (";".repeat(300_000), "250,000 tokens"),
        (in_main(&"(".repeat(9000)), "256 levels"),
        (in_main(&("- ".repeat(200_000) + "x")), "4000 levels"),
        (in_main(&("x + ".repeat(100_000) + "x")), "4000 levels"),
        (
            format!("void main() {{ {}; }}", "if (true) ".repeat(50_000)),
            "4000 levels",
        ),
        ("float a[60000][60000];".into(), "65536 numbers"),
        (
            chain(200, &|n| format!("float a{n}[65536];")) + in_main("1").as_str(),
            "8 million steps",
        ),
        (
            "void main() { float a[9000]; a[int(gl_FragCoord.x)]++; gl_FragColor.a++; }".into(),
            "4096 numbers",
        ),
        (calls("x"), "8 million steps"),
        (calls("sin(x)"), "400,000 graph nodes"),
    ] {
        let error = error(&text);
        assert!(error.message.contains(limit), "{error}");
    }
}

#[test]
fn includes_without_end_are_refused() {
    let texts: Vec<[String; 2]> = (0..99)
        .map(|n| [format!("{n}.glsl"), format!("#include \"{}.glsl\"", n + 1)])
        .collect();
    let files: Vec<(&str, &str)> = texts
        .iter()
        .map(|[name, text]| (&name[..], &text[..]))
        .collect();
    let error = run_files(&files, |_| Settings::default())
        .scene
        .unwrap_err();
    assert!(error.message.contains("64 nested includes"), "{error}");
}

#[test]
fn a_loop_that_does_not_end_for_some_pixels_is_left_and_reported() {
    let scene = scene(
        "void main() {\n float x = gl_FragCoord.x;\n while (x > 1.0) x += 1.0;\n gl_FragColor = vec4(x); }",
    );
    let mut planes = Default::default();
    let report = crate::engine::Cpu::default().draw(
        &job(scene.picture.clone().unwrap(), (2, 1), 0.0),
        &mut planes,
    );
    let warning = scene.warnings_about(report.unwrap())[0].headline();
    assert!(
        warning.starts_with(
            "test.frag:3:2: warning: some pixels were still in this loop after 131072"
        ),
        "{warning}"
    );
    assert_eq!(planes.planes[0], [0.5, 131_073.5]);
}

/// This has the parts of the language that the bundled shaders lack.
const RARER_PARTS: &str = "#version 300 es
#define PICK(a, b) (a > b ? a : b)
#if defined(GL_ES) && __VERSION__ > 100
#iUniform vec2 k = vec2(1, 2) in { 0, 5 }
#endif
uniform Block { bool on; mat2 m; }; uniform sampler2D wood; in vec2 uv; out vec4 o;
struct S { int n[2]; mat2x3 m; } all[3]; const ivec2 T[] = ivec2[](ivec2(1), ivec2(2, 3));
uint f(inout S s, out float w, const in int i);
uint f(inout S s, out float w, const in int i) { s.m[i].zy += modf(uv, s.m[0].xy); if (i > 1) discard; return ~uint(i) << 2; }
void main() {
    int i = int(uv.x * 3.); float w;
    do { switch (i) { case 0: continue; case T[1].x: w = dFdx(uv.y); default: o.r++; break; } } while (++i < all.length());
    o += vec4(f(all[i], w, PICK(i, 1)) % 3u, (i, k), all[0] == all[i] || on) + texture(wood, m * uv);
}";

/// `FBMTUI_ROUNDS` makes it run for longer, and `FBMTUI_SHADERS` names a folder of more shaders.
#[test]
fn no_mangled_shader_panics_or_hangs() {
    let shaders = bundled::ALL
        .iter()
        .filter(|it| Origin::Bundled(it.name).is_shader());
    let mut texts: Vec<String> = shaders
        .map(|it| it.text)
        .chain([RARER_PARTS; 3])
        .map(String::from)
        .collect();
    let more = std::env::var_os("FBMTUI_SHADERS")
        .into_iter()
        .flat_map(|folder| fs::read_dir(folder).unwrap());
    texts.extend(more.filter_map(|entry| fs::read_to_string(entry.unwrap().path()).ok()));
    assert_eq!(color(&scene(RARER_PARTS)).len(), 4);
    let rounds = std::env::var("FBMTUI_ROUNDS").map_or(1500, |rounds| rounds.parse().unwrap());
    let (mut random, mut drawn) = (fastrand::Rng::with_seed(rounds), 0);
    for _ in 0..rounds {
        let mut text = random.choice(&texts).unwrap().clone();
        for _ in 0..random.usize(1..3) {
            text = mangled(&text, &mut random);
        }
        let cursor = text.floor_char_boundary(random.usize(..=text.len()));
        assert!(assist::highlight(&text).all(|(range, _)| text.get(range).is_some()));
        _ = (
            assist::completions(&text, cursor),
            crate::language::GLSL.help_at(&text, cursor),
            assist::adjust_number(&text, cursor, -7),
        );
        match outcome(&text, &Settings::default()).scene {
            Ok(scene) => {
                drawn += on_cpu(&job(scene.picture.unwrap(), (1, 1), 1.0))
                    .size
                    .area()
            }
            // A panic would be an error with no position.
            Err(error) => assert!(error.start().is_some(), "{text}\n{error}"),
        }
    }
    assert!(
        drawn as u64 > rounds / 20,
        "only {drawn} got as far as a picture"
    );
}

/// Most changes put another of the text's lexemes of the same kind in a lexeme's place, so that
/// many get past the parser.
fn mangled(text: &str, random: &mut fastrand::Rng) -> String {
    let all: Vec<_> = scan(text).collect();
    let Some(victim) = random.choice(&all) else {
        return String::new();
    };
    let alike: Vec<_> = all.iter().filter(|it| it.kind == victim.kind).collect();
    let odd = [
        "0",
        "-1",
        "1e39",
        "4294967295u",
        "65536",
        "void",
        "[]",
        "é",
        "\\",
        "#",
        "/*",
        "\"",
        "{",
        ")",
        "()",
        "##",
    ];
    let new = match random.usize(..10) {
        0 => "",
        1 => random.choice(odd).unwrap(),
        2 => random.choice(&all).unwrap().text,
        3 => return text[..text.floor_char_boundary(random.usize(..=text.len()))].into(),
        _ => random.choice(alike).unwrap().text,
    };
    [&text[..victim.start], new, &text[victim.end()..]].concat()
}
