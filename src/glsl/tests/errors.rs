//! Mistakes, and what is said of them. In each text, `§` marks where the message must point.

use super::*;
use crate::text::position_of;

#[track_caller]
fn assert_errors(cases: &[(&str, &str)], wrap: fn(&str) -> String) {
    let mut wrong = Vec::new();
    for (marked, expected) in cases {
        let marked = wrap(marked);
        let (line, column) = position_of(&marked, marked.find('§').unwrap());
        let said = error(&marked.replace('§', "")).to_string();
        if !said.starts_with(&format!("test.frag:{}:{}: ", line + 1, column + 1))
            || !said.contains(expected)
        {
            wrong.push(format!("{marked}\n{said}\n"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

fn in_main(body: &str) -> String {
    format!("void main() {{\n  vec2 st = gl_FragCoord.xy;\n  {body}\n  gl_FragColor = vec4(1);\n}}")
}

#[test]
fn a_syntax_error_points_at_its_cause() {
    #[rustfmt::skip]
    assert_errors(&[
        ("float a = 1.0§", "expected `;` after `1.0`"),
        ("float a = sin(st.x§;", "expected `)` after `x`"),
        ("float a = sin(st.x)§);", "no `(` is open here"),
        ("float a = 2.0 * §;", "expected a value, and found `;`"),
        ("float a = max(1.0 §2.0);", "an operator or a `,`"),
        ("§flaot a = 1.0;", "did you mean `float`?"),
        ("§float3 a;", "in GLSL this is `vec3`"),
        ("§let a = 1.0;", "starts with its type"),
        ("for (§itn i = 0; i < 3; i++) {}", "did you mean `int`?"),
        ("float §in = 1.0;", "`in` is one of GLSL's own words"),
        ("float a = §1.0.0;", "`1.0.0` is not a number"),
        ("int a = §09;", "octal"),
        ("int a = §9999999999;", "does not fit in 32 bits"),
        ("float a = 1.0 §− 2.0;", "write `-`"),
        ("float a = st.x *§* 2.0;", "pow(x, y)"),
        ("if (st.x > 0.0) {}; §else {}", "no `;` after the `}`"),
        ("if (st.x > 0.0) §{\n    st.x = 1.0;", "this `{` is never closed"),
    ], in_main);
    #[rustfmt::skip]
    assert_errors(&[
        ("float f() §{\n  return 1.0;\n\nvoid main() {}", "this `{` is never closed"),
        ("void main() { }\n  §gl_FragColor = vec4(1);\n}", "is there a `}` too many"),
        ("uniform float u_time§\nvoid main() {}", "expected `;` after `u_time`"),
        ("struct A { float x; }§\nvoid main() {}", "expected `;` after `}`"),
        ("float f(§vce2 p) { return 1.0; }", "did you mean `vec2`?"),
        ("void main() { §/* gl_FragColor = vec4(1); }", "never closed"),
    ], str::to_owned);
}

#[test]
fn a_type_error_names_the_types_and_the_cure() {
    #[rustfmt::skip]
    assert_errors(&[
        ("float a = §st;", "`a` is a `float`, and this is a `vec2`"),
        ("vec3 a = §st;", "`vec3(v, 1.0)`"),
        ("int a = §1.5;", "write `int(…)`"),
        ("vec3 a = vec3(1) §+ st;", "`+` does not work on (vec3, vec2)"),
        ("float a = st.x §% 2.0;", "mod(x, y)"),
        ("bool a = st §< st;", "lessThan"),
        ("§st.x += st;", "would make it a `vec2`"),
        ("vec4 a = §vec4(st, 1.0);", "`vec4` needs 4 numbers, and (vec2, float) has 3"),
        ("float a = st.§z;", "a `vec2` has no component `z`"),
        ("§st.xx = st;", "names a component twice"),
        ("float a = st[§2];", "from 0 to 1"),
        ("float a = st[§st.x];", "an index must be an integer"),
        ("int n = 2; float a[§n];", "must be a constant"),
        ("if (§st.x = 1.0) {}", "write `==`"),
        ("§gl_FragCoord.x = 1.0;", "an input"),
        ("const float a = 1.0; §a++;", "a constant"),
        ("float §st;", "already declared, at test.frag:2"),
        ("{ float inner; } st.x = §inner;", "end of its block"),
        ("st.x = §u_time;", "`uniform float u_time;`"),
        ("st = §ts;", "did you mean `st`?"),
        ("st = §smothstep(0.0, 1.0, st);", "did you mean `smoothstep`?"),
        ("st = §lerp(st, st, 0.5);", "in GLSL this is `mix`"),
        ("st = §mix(st, st);", "`mix(vec2, vec2, float)`"),
        ("st = §2.0(st);", "a `*` missing"),
        ("§break;", "in no loop"),
        ("return §1.0;", "the function's result is a `void`"),
        ("switch (1) { case 1: §case 1: break; }", "twice"),
        ("§for (int i = 0; i < 5; ) st *= 2.0;", "this loop never ends"),
    ], in_main);
    #[rustfmt::skip]
    assert_errors(&[
        ("void main() { §f(); }\nvoid f() {}", "used before it is defined, at test.frag:2"),
        ("void f();\nvoid main() { §f(); gl_FragColor = vec4(1); }", "never defined"),
        ("void f() { §f(); }\nvoid main() { f(); gl_FragColor = vec4(1); }", "calls itself"),
        ("void f() {}\nvoid §f() {}", "already defined"),
        ("float §f(float x) { x * 2.0; }", "has no `return`"),
        ("void f(out float x) {}\nvoid main() { f(§1.0); }", "needs a variable"),
        ("struct A { float size; };\nA a; float b = a.§sise;", "did you mean `size`?"),
        ("void §main() { vec4 color = vec4(1); }", "never sets `gl_FragColor`"),
        ("void §mian() {}", "no `main` and no `mainImage`"),
        ("void §mainImage(vec4 c, vec2 p) {}", "out vec4 fragColor"),
        ("void main() { §gl_Position = vec4(1); }", "vertex shader"),
        ("§", "no `main`"),
    ], str::to_owned);
}

#[test]
fn an_error_from_a_macro_or_a_directive_is_in_the_users_own_text() {
    #[rustfmt::skip]
    assert_errors(&[
        ("#define HALF(x) (x * hlaf)\n\nfloat a = §HALF(1.0);", "unknown name `hlaf` (in the macro `HALF`, from test.frag:1)"),
        ("#define HALF(x) (x * 0.5)\n#line 90\nfloat a = HALF(\n§nope);", "unknown name `nope`"),
        ("#define SIZE 2.0;\nfloat a = sin(§SIZE);", "a `#define` needs no `;`"),
        ("#define SIZE 2.0\nfloat a = §SIEZ;", "did you mean `SIZE`?"),
        ("#define F(a, b) a\nfloat a = §F(1.0);", "takes 2 arguments, and is given 1"),
        ("#§defien A 1", "did you mean `define`?"),
        ("#§ifdef A\nvoid main() {}", "has no `#endif`"),
        ("#§endif", "has no `#if`"),
        ("#if §1.5 > 1\n#endif", "only integers"),
        ("#§error too old", "#error too old"),
        ("#include §\"nowhere.glsl\"", "no such file"),
        ("#iUniform float k = 1.0 §in { 5.0, 0.0 }", "a range that cannot be read"),
    ], str::to_owned);
}
