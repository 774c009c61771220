//! What a shader means. The expected values are worked out from the specification.

use super::*;
use crate::glsl::formulas::builtins;

#[test]
fn integers_wrap_divide_towards_zero_and_have_bits() {
    assert_gives(
        "",
        "return vec4(-7 / (2 * one), 7 % (4 * one), 2147483647 + one, -8 >> one);",
        &[-3.0, 3.0, -2_147_483_648.0, -4.0],
    );
    let bits =
        "uint u = uint(-one); return vec4(u >> 28, u * u, ~u | 6u ^ 3u & u, u / 0x10000000u);";
    assert_gives("", bits, &[15.0, 1.0, 5.0, 15.0]);
    assert_gives(
        "",
        "return vec4(uint(-one) > 1u, -one > 1, 010 * one, 0XfFu % 10u);",
        &[1.0, 0.0, 8.0, 5.0],
    );
    assert_gives(
        "",
        "return vec3(int(-2.9 * float(one)), uint(3e9 * float(one)) >> 30, uint(-2.0 * float(one)) & 7u);",
        &[-2.0, 2.0, 6.0],
    );
}

#[test]
fn every_float_is_single_precision_even_a_constant_or_the_time() {
    let body = "float big = 16777216.0; return vec3(big + 1.0 - big, big + iTime / 4.0 - big, (0.1 + 0.2 == 0.3) && one > 0);";
    assert_gives("", body, &[0.0, 0.0, 1.0]);
    // Twelve twelfths fall short of 1, so there is a thirteenth iteration.
    assert_gives(
        "",
        "int n; for (float t = 0.; t < float(one); t += 1. / 12.) n++; return float(n);",
        &[13.0],
    );
}

#[test]
fn desktop_glsl_converts_integers_and_takes_braces() {
    let globals = "float half_of(float x) { return x / 2; } struct P { float a; vec2 b; };";
    let body = "float x = one; float all[] = { 1, 2.5f, 4E-2 }; P p = { 1, { 2, 3 } };
        return vec4(half_of(one), x / 4 + one / 4, all[2], p.b.y + pow(2, one));";
    assert_gives(globals, body, &[0.5, 0.25, 0.04, 5.0]);
}

#[test]
fn a_variable_starts_at_zero_each_time_that_it_is_declared() {
    let globals = "float total; void set(out float x) { x += 1.0; } float add() { float t; t += 2.0; return t; }";
    let body = "float y = 5.0; for (int i; i < 3 * one; i++) { float t; t += 1.0; total += t + add(); } set(y); return vec2(total, y);";
    assert_gives(globals, body, &[9.0, 1.0]);
}

#[test]
fn operands_run_left_to_right_and_logic_skips_side_effects() {
    let pair = "int pair(int a, int b) { return 10 * a + b; }";
    assert_gives(
        pair,
        "int i = one; int p = pair(i++, i++); return vec3(p, i + (i = 9), (i++, i--, --i));",
        &[12.0, 12.0, 8.0],
    );
    let skips = "int n; bool b = one > 1 && ++n > 0; b = one > 0 || ++n > 0; int c = one > 0 ? n += 10 : n += 100;
        return vec3(n, c, b ^^ one > 0);";
    assert_gives("", skips, &[10.0, 10.0, 0.0]);
}

#[test]
fn arguments_are_copied_in_and_out_and_globals_are_shared() {
    let globals = "float g = 1.0; int calls; float later(float x);
        void swap(inout float a, inout float b) { float t = a; a = b; b = t; if (a > 0.0) return; b = 99.0; }
        float first(float x) { x += later(x); return x; }
        float later(float x) { if (x > 0.0) { calls++; g *= 2.0; } return g; }";
    let body = "vec3 v = vec3(one, 2, 3); swap(v.x, v[2 * one]); float x = v.z; float y = first(x); return vec4(v.x, x + y, g, calls);";
    assert_gives(globals, body, &[3.0, 4.0, 2.0, 1.0]);
}

#[test]
fn an_overload_is_chosen_by_type_and_may_replace_a_built_in() {
    let globals =
        "int f(int x) { return 1; } int f(float x) { return 2; } int f(vec2 x) { return 3; }
        float round(float x) { return 7.0; }";
    assert_gives(
        globals,
        "return vec4(f(one), f(1.0), f(ivec2(one)), round(0.2) + round(vec2(2.5)).x);",
        &[1.0, 2.0, 3.0, 9.0],
    );
}

#[test]
fn structs_and_arrays_nest_compare_and_take_a_varying_index() {
    let globals = "struct Light { vec3 color; int ids[2]; }; const int N = 1 + 2;
        int[2] both(int x) { return int[](x, 2 * x); }";
    let body = "Light lights[N]; lights[one].color.zy = vec2(5, 6); lights[one + 1].ids = both(4); lights[2].ids[one]++;
        Light Light = lights[1];
        return vec4(Light.color.zyx[one], lights[2 * one].ids[one], lights.length(), Light == lights[one] && Light != lights[0]);";
    assert_gives(globals, body, &[6.0, 9.0, 3.0, 1.0]);
}

#[test]
fn an_index_is_clamped() {
    let body = "float a[5] = float[](1., 2., 3., 4., 5.); a[9 * one] += 10.; a[-one] = 7.;
        return vec4(a[4], a[0], a[uint(-one)], vec3(1, 2, 3)[one - 5]);";
    assert_gives("", body, &[15.0, 7.0, 15.0, 1.0]);
}

#[test]
fn a_switch_falls_through_breaks_and_passes_continue_on() {
    let body = "int sum;
        for (int i = 0; i < 6 * one; i++) {
            switch (i * one) {
                case 0: sum += 1;
                case 1: int kept = 10; sum += kept; break;
                default: sum += 100;
                case 3: if (i == 3) break; sum += 1000 + kept; continue;
                case 5: return vec2(sum, i);
            }
            sum += 10000;
        }
        return vec2(0);";
    assert_gives("", body, &[32_221.0, 5.0]);
}

#[test]
fn loops_take_their_step_after_continue_and_may_return() {
    let body = "int a, b, c, i = 0;
        for (; i < 400 * one; i++) { if (i % 3 != 0) continue; a += i; }
        do { if (++b < 3) continue; } while (b < 5 * one);
        while (bool more = c < one) c += 4;
        for (int j = 0; ; j++) for (int k = 0; k < j; k++) if (j * k == 12 * one) return vec4(a, b, c, 10 * j + k);";
    assert_gives("", body, &[26_733.0, 5.0, 4.0, 43.0]);
    assert_gives(
        "",
        "float s; for (int i = 0; i < 100000; i++) s += float(one); return s;",
        &[100_000.0],
    );
}

#[test]
fn a_pixel_does_not_stay_in_a_loop_that_it_never_came_to() {
    let endless_if_reached = "float step = float(one - 1), a, b; if (step > 0.0) { while (a < 5.0) a += step; b = 2.0 * a; }";
    let later = "float n; while (n < float(3 * one)) n++; return vec3(one < 2 ? a : 9.0, one < 3 ? b : 9.0, n);";
    assert_gives(
        "",
        &format!("{endless_if_reached} {later}"),
        &[0.0, 0.0, 3.0],
    );
}

#[test]
fn matrices_of_any_shape_multiply_by_columns() {
    let m = "mat3x2 m = mat3x2(one, 2, 3, 4, 5, 6);";
    assert_gives(
        "",
        &format!("{m} return vec4(m * vec3(1, 10, 100), (vec2(1, 10) * m).xz);"),
        &[531.0, 642.0, 21.0, 65.0],
    );
    assert_gives(
        "",
        &format!("{m} return vec4(m * transpose(m));"),
        &[35.0, 44.0, 44.0, 56.0],
    );
    assert_gives(
        "",
        &format!("{m} return vec4(mat3(m)[2], outerProduct(vec2(1, 2), vec3(3, 4, 5))[2][one]);"),
        &[5.0, 6.0, 1.0, 10.0],
    );
    let square = "mat2 m = mat2(one, 2, 3, 4); vec2 v = vec2(1, 0); v *= m; m++; return vec4(v, inverse(m - 1.0)[1].x, determinant(mat4(2 * one)));";
    assert_gives("", square, &[1.0, 3.0, 1.5, 16.0]);
}

#[test]
fn built_ins_give_the_values_that_define_them() {
    #[rustfmt::skip]
    let cases: [(&str, [f32; 4]); 11] = [
        ("round(2.5 * x), roundEven(-3.5 * x), trunc(-2.7 * x), mod(-0.5 * x, 2.0)", [2.0, -4.0, -2.0, 1.5]),
        ("exp2(3.0 * x), log2(1024.0 * x), inversesqrt(4.0 * x), pow(-2.0 * x, 3.0)", [8.0, 10.0, 0.5, -8.0]),
        ("tanh(99.0 * x), asinh(sinh(x)), acosh(cosh(x)), atanh(tanh(0.5 * x))", [1.0, 1.0, 1.0, 0.5]),
        ("degrees(atan(x)), degrees(atan(x, -x)), degrees(acos(0.5 * x)), tan(radians(45.0 * x))", [45.0, 135.0, 60.0, 1.0]),
        ("abs(-3 * one), sign(-3 * one), clamp(9 * one, 0, 4), min(uint(-one), 2u)", [3.0, -1.0, 4.0, 2.0]),
        ("mix(vec2(1), vec2(2), bvec2(x, 0)), step(x, x), smoothstep(0.0, 4.0, x)", [2.0, 1.0, 1.0, 0.15625]),
        ("isnan(sqrt(-x)), isinf(x / 0.0), any(lessThan(ivec2(one), ivec2(1, 2))), all(not(equal(vec2(x), vec2(1, 2))))", [1.0, 1.0, 1.0, 0.0]),
        ("reflect(vec2(x, -1), vec2(0, 1)), faceforward(x, 1.0, 1.0), refract(vec2(0.8 * x, -0.6), vec2(0, 1), 0.75).x", [1.0, 1.0, -1.0, 0.6]),
        ("floatBitsToUint(x) >> 23, intBitsToFloat(0x40400000 * one), unpackSnorm2x16(packSnorm2x16(vec2(-x, 0)))", [127.0, 3.0, -1.0, 0.0]),
        ("packHalf2x16(vec2(-2.0 * x, 0)), packHalf2x16(vec2(0, 1e9 * x)) >> 16, packHalf2x16(vec2(1.2e-7 * x, 0)), packUnorm2x16(vec2(x, 0))", [49_152.0, 31_744.0, 2.0, 65_535.0]),
        ("unpackHalf2x16(uint(one) * 0xc5003555u), 16777216.0 * unpackHalf2x16(uint(one)).x, unpackUnorm2x16(uint(-one)).y", [0.333_251_95, -5.0, 1.0, 1.0]),
    ];
    for (values, expected) in cases {
        assert_gives(
            "",
            &format!("float x = float(one); return vec4({values});"),
            &expected,
        );
    }
    assert_gives(
        "",
        "float x = -2.25 * float(one); float part = modf(x, x); return vec2(part, x);",
        &[-0.25, -2.0],
    );
}

#[test]
fn every_overload_of_every_built_in_gives_a_value_of_its_type() {
    for builtin in builtins::ALL {
        let mut lines = String::new();
        for signature in builtin.signatures() {
            let declarations = (0..)
                .zip(signature.types())
                .map(|(index, ty)| match ty.basic() {
                    Some(_) => format!("{ty} a{index} = {ty}(gl_FragCoord.x);"),
                    None => format!("{ty} a{index};"),
                });
            let names: Vec<String> = (0..signature.parameters.len())
                .map(|index| format!("a{index}"))
                .collect();
            let (ty, call) = (
                &signature.result,
                format!("{}({})", builtin.name(), names.join(", ")),
            );
            let copy = format!(
                "{ty} copy[1]; copy[0] = {call}; gl_FragColor.r += float(copy[0] == {call});"
            );
            lines += &format!("{{ {} {copy} }}\n", declarations.collect::<String>());
        }
        let count = color(&scene(&format!("void main() {{ {lines} }}")))[0];
        // A NaN does not equal itself, and these are NaN for such arguments.
        let is_nan = ["asin", "acos", "atanh", "smoothstep"].contains(&builtin.name());
        assert!(
            is_nan || count as usize == builtin.signatures().len(),
            "{}: {count}",
            builtin.name()
        );
    }
}

#[test]
fn names_of_later_versions_are_free() {
    assert_gives(
        "",
        "float buffer = 1., smooth = 2., sample = 3., flat = 4., layout = 5.; return buffer + smooth + sample + flat + layout;",
        &[15.0],
    );
}

#[test]
fn discard_leaves_a_pixel_transparent_even_from_inside_a_function() {
    let shader = |limit: &str| {
        let cut = format!(
            "float cut(float x) {{ for (int i = 0; i < 9; i++) if (x + float(i) == {limit}) discard; return x; }}"
        );
        color(&scene(&format!(
            "{cut} void mainImage(out vec4 c, vec2 p) {{ c = vec4(cut(p.x)); }}"
        )))
    };
    assert_eq!(
        [shader("4.5"), shader("4.0")],
        [[0.0; 4], [2.5, 2.5, 2.5, 1.0]]
    );
}

#[test]
fn the_colour_is_whichever_output_the_shader_sets() {
    for (shader, expected) in [
        (
            "void main() { gl_FragData[0] = vec4(1, 2, 3, 0.5); }",
            &[1.0, 2.0, 3.0, 0.5][..],
        ),
        (
            "#version 300 es\nlayout(location = 0) out highp vec4 o; invariant o; void main(void) { o.gb = vec2(2); o.a++; }",
            &[0.0, 2.0, 2.0, 1.0],
        ),
        (
            "void mainImage(out vec4 c, in vec2 p) { c = vec4(p, 3, 0); p *= 2.; }",
            &[2.5, 1.5, 3.0],
        ),
        (
            "void mainImage(out vec4 c, vec2 p) { c = vec4(p.y); } void main() { mainImage(gl_FragColor, vec2(4)); }",
            &[4.0; 4],
        ),
    ] {
        assert_eq!(color(&scene(shader)), expected, "{shader}");
    }
}

#[test]
fn a_derivative_is_the_difference_across_a_quad_so_it_finds_steps() {
    let row = |body: &str| {
        let scene = scene(&format!(
            "void main() {{ vec2 p = gl_FragCoord.xy; float v; {body} gl_FragColor = vec4(v); }}"
        ));
        on_cpu(&job(scene.picture.unwrap(), (6, 2), 0.0)).planes[0][..6].to_vec()
    };
    assert_eq!(
        row("v = dFdx(p.x * p.x);"),
        [2.0, 2.0, 6.0, 6.0, 10.0, 10.0]
    );
    assert_eq!(
        row("v = fwidth(step(3.0, p.x));"),
        [0.0, 0.0, 1.0, 1.0, 0.0, 0.0]
    );
    assert_eq!(row("v = dFdy(p.x * p.y);"), [0.5, 1.5, 2.5, 3.5, 4.5, 5.5]);
    assert_eq!(
        row("for (float i = 0.; i < p.x; i++) v++; v = dFdx(v * v);"),
        [3.0, 3.0, 7.0, 7.0, 11.0, 11.0]
    );
    assert_eq!(
        row("for (int i = min(iFrame, 0); i < 3; i++) v += dFdx(p.x * float(i));"),
        [3.0; 6]
    );
    assert_eq!(
        row("v = p.x; for (int i = 0; i < 40; i++) v = p.x * dFdx(v);"),
        [0.5, 1.5, 2.5, 3.5, 4.5, 5.5]
    );
}

#[test]
fn a_loop_that_pixels_leave_at_different_times_is_recorded_once() {
    let size = |steps: u32| {
        let body = format!(
            "float t; for (int i = 0; i < {steps}; i++) {{ t += sin(t + gl_FragCoord.x); if (t > 3.0) break; }}"
        );
        scene(&format!("void main() {{ {body} gl_FragColor = vec4(t); }}"))
            .picture
            .unwrap()
            .graph
            .len()
    };
    assert_eq!(size(50), size(5000));
}
