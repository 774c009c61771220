//! `uint`s, and indices that vary by pixel.

use super::*;

fn pcg(input: u32) -> u32 {
    let state = input.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
    let word = ((state >> ((state >> 28) + 4)) ^ state).wrapping_mul(277_803_737);
    (word >> 22) ^ word
}

const PCG: &str = "fn pcg(input) {
    let state = input * 747796405 + 2891336453;
    let word = ((state >> ((state >> 28) + 4)) ^ state) * 277803737;
    (word >> 22) ^ word
}
fn halves(u) { vec2(u >> 16, u & 0xffff) }";

fn halves(word: u32) -> [f32; 2] {
    [(word >> 16) as f32, (word & 0xffff) as f32]
}

#[test]
fn a_hash_keeps_every_bit_whether_it_is_constant_uniform_or_varying() {
    for two in ["2", "2.9", "time", "x * 9"] {
        assert_eq!(
            value(&format!("{PCG} halves(pcg(uint({two})))")),
            halves(pcg(2)),
            "{two}"
        );
    }
}

#[test]
fn a_uint_goes_through_branches_and_rolled_loops() {
    let script = "let h = uint(1); for i in 0..500 { h = pcg(h + uint(i * 747796405)); if i > 100 * x - 0.5 { break; } }
        if y > 0.5 { h ^= 7; } else { h = 0; } halves(h)";
    let step = |h: u32, i: u32| pcg(h.wrapping_add(i.wrapping_mul(747_796_405)));
    assert!(program(&format!("{PCG} {script}")).graph.has_loops());
    assert_eq!(
        value(&format!("{PCG} {script}")),
        halves((0..=30).fold(1, step) ^ 7)
    );
    let constant = "let h = uint(1); let v = x; for i in 0..3000 { h = pcg(h); v = sin(v); } vec3(halves(h), v)";
    assert_eq!(
        value(&format!("{PCG} {constant}"))[..2],
        halves((0..3000).fold(1, |h, _| pcg(h)))
    );
}

#[test]
fn uints_wrap_compare_and_make_vectors() {
    for (script, expected) in [
        (
            "vec4(uint(-x * 10) >> 28, (uint(y) - 1) % 10, uint(2 ** 32 + 5), -uint(1) / 0x10000000)",
            [15.0, 5.0, 5.0, 15.0],
        ),
        (
            "let v = uvec3(pos * 10, 5); v.zx = v.xy; v[1] <<= 1; vec4(v, v[2] | 8)",
            [7.0, 14.0, 3.0, 11.0],
        ),
        (
            "let u = uint(x * 10); vec4(u == 3, u > uint(-1), 4 >= u, switch u { 3 => 9, _ => 0 })",
            [1.0, 0.0, 1.0, 9.0],
        ),
        (
            "vec4(floatBitsToUint(time) >> 23, uintBitsToFloat(0x40400000), select(x > 1, uint(1), 2), int(-2.5))",
            [128.0, 3.0, 2.0, -2.0],
        ),
    ] {
        assert_eq!(value(script), expected, "{script}");
    }
    assert_eq!(
        outcome(
            "print(uvec2(-1, x)); print(\"u\" + uint(3)); 0",
            &Settings::default()
        )
        .log,
        ["uvec2(4294967295, field)", "u3"]
    );
}

#[test]
fn a_uint_is_never_mixed_with_a_float_in_silence() {
    for script in [
        "uint(x) * 0.5",
        "x + uint(1)",
        "uint(x) < y",
        "sin(uint(x))",
        "uint(x)",
    ] {
        assert!(
            error(script).to_string().contains("float(u)"),
            "{}",
            error(script)
        );
    }
}

#[test]
fn an_index_may_vary_and_is_then_clamped() {
    for (script, expected) in [
        (
            "let a = [1, 2, 3, 4, 5]; vec4(a[x * 10], a[x * 99], a[-x], a[-x * 99])",
            [4.0, 5.0, 5.0, 1.0],
        ),
        (
            "let a = [[1, 2], [3, 4]]; let b = [1, 0]; vec4(a[time][x], a[b[x]][1], a[uint(1)][0], [pos][x].y * 10)",
            [3.0, 4.0, 3.0, 7.0],
        ),
        (
            "let a = [0, 0, 0, 0]; a[x * 10] = 5; a[y * 2] += time; vec4(a[0], a[1], a[2], a[3])",
            [0.0, 2.0, 0.0, 5.0],
        ),
        (
            "let m = #{ a: [#{ v: pos }, #{ v: vec2(0) }] }; m.a[y * 2].v.x = 8; vec4(m.a[1].v, m.a[x * 4].v)",
            [8.0, 0.0, 8.0, 0.0],
        ),
    ] {
        assert_eq!(value(script), expected, "{script}");
    }
    let walk = "let next = [2, 3, 1, 0]; let at = int(x * 4); let n = 0; while at != 2 { at = next[at]; n += 1; } n";
    assert_eq!(value(walk), [3.0]);
    let counted = "let a = [1, 2]; let i = 0; let s = 0; while s < x * 20 { s += a[i]; i += 1; } s";
    assert_eq!(value(counted), [7.0]);
    assert!(scene(counted).warnings.is_empty());
}

#[test]
fn an_index_that_would_repeat_a_side_effect_is_refused() {
    let error = error("let n = 0; let a = [1, 2]; a[{ n += 1; x }] + n");
    assert!(
        error.to_string().contains("changes no other variable"),
        "{error}"
    );
}
