//! Control flow by pixel, and the words that go with it.

use super::language::assert_values;
use super::*;

#[test]
fn branches_merge_whatever_they_assign() {
    assert_values(&[
        ("if x < 0.5 { 1 } else if y < 0.5 { 2 } else { 3 }", &[1.0]),
        (
            "let c = 0; if y > 0.5 { c = vec3(1, 2, 3); } c",
            &[1.0, 2.0, 3.0],
        ),
        (
            "let v = vec2(1, 2); if x > 0.5 { v.x = 5; } else { v.y = 7; } v",
            &[1.0, 7.0],
        ),
        (
            "let a = [1, #{ k: 2 }]; if x < 0.5 { a[1].k = 9; } else { a[0] = 4; } a[0] + a[1].k",
            &[10.0],
        ),
        (
            "let n = 0; let bump = || { n += 1; true }; if x > 0.5 && bump.call() { n += 10; } if x < 0.5 && bump.call() { n += 100; } n",
            &[101.0],
        ),
        (
            "fn grow() { if x < 0.5 { this += 1; return; } this += 5; } let n = 1; n.grow(); n",
            &[2.0],
        ),
        (
            "let found = false; if x < 0.5 { found = true; } if found == true { 1 } else { 0 }",
            &[1.0],
        ),
        ("if x < 0.5 { return 4; } 5", &[4.0]),
        (
            "let n = 1; try { if x < 0.5 { n = 2; return n; } else { n = 3; throw 0; } } catch { n += 10; } n",
            &[11.0],
        ),
        ("switch x > 0.5 { true => 1, false => 2 }", &[2.0]),
        ("switch floor(time) { 2 => 0.5, _ => 0.9 }", &[0.5]),
        (
            "switch y * 10 { 1 | 2 => 1, 5..9 if x > 0.5 => 2, 5..9 => 3, _ => 4 }",
            &[3.0],
        ),
        (
            "vec3(float(floor(x) in [0, 2]), float(y !in 0.5..1.0), [5, 0, 0].index_of(floor(x)))",
            &[1.0, 0.0, 1.0],
        ),
    ]);
}

#[test]
fn loops_leave_by_pixel() {
    assert_values(&[
        ("let t = 0; while t < y { t += 0.25; } t", &[0.75]),
        ("let t = 0; do { t += 0.25; } until t > x; t", &[0.5]),
        (
            "let t = 1; loop { t *= 2; if t * x > 4 { break t; } }",
            &[16.0],
        ),
        (
            "let n = 0; for i in 0..x * 10 + 0.5 { if i == 1 { continue; } n += i; } n",
            &[5.0],
        ),
        (
            "fn first(v) { for i in 0..100 { for j in 0..i { if i * j > v { return vec2(i, j); } } } vec2(-1) } first(y * 10)",
            &[4.0, 2.0],
        ),
        (
            "let a = [0.1, 0.2, 0.4]; let s = 0; for i in 0..3 { if a[i] > x { break; } s += a[i]; } s",
            &[0.3],
        ),
        (
            "let d; for i in 0..50 { d = i * 0.1 - y; if d > 0.05 { break; } } d",
            &[0.1],
        ),
        (
            "let f = x; for i in 0..3 { f = f.scale(2); if y > 0.9 { break; } } f",
            &[2.4],
        ),
        (
            "let t = 0; while t < 1 { t += x; } t.gradient()",
            &[4.0, 0.0],
        ),
        ("let t = 0; while t < 1 { t += x; } t.scale(2)", &[1.2]),
        (
            "let n = 0; loop { n += 1; if x > 5 { break; } } n",
            &[16384.0],
        ),
    ]);
}

#[test]
fn a_loop_is_one_loop_of_the_graph_whatever_its_count() {
    let shape = |count: u32| {
        let program = program(&format!(
            "let t = 0; for i in 0..{count} {{ t += noise(pos + t); if t > 3 {{ break; }} }} t"
        ));
        program
            .graph
            .iter()
            .map(|(_, node)| node.clone())
            .collect::<Vec<_>>()
    };
    assert_eq!(shape(12), shape(4000));
}

#[test]
fn a_counted_loop_around_a_rolled_one_is_rolled_too() {
    let script = |count: u32| {
        format!(
            "let s = 0; for i in 0..{count} {{ let j = 0; while j < x * 5 {{ j += 1; s += i; }} }} s"
        )
    };
    assert_eq!(
        program(&script(4)).graph.len(),
        program(&script(60)).graph.len()
    );
    assert_eq!(value(&script(60)), [2.0 * 1770.0]);
}

#[test]
fn a_script_cannot_tell_that_a_loops_counter_is_not_a_constant() {
    for (body, expected) in [
        ("try { s += [1, 2, 3, 4][i]; } catch { s += 100; }", 6.0),
        (
            "if type_of(i) == \"i64\" && i.type_of() == \"i64\" { s += 1; }",
            3.0,
        ),
        ("s += [1, 2, 3].filter(|v| v <= i).len();", 3.0),
        ("let a = [1, i]; a.sort(|a, b| a - b); s += a[0];", 2.0),
        ("let a = [1, i]; a.sort(); s += a[0];", 2.0),
    ] {
        let script = format!("let s = 0; for i in 0..4 {{ if i > 3 * y {{ break; }} {body} }} s");
        assert_eq!(
            (value(&script), scene(&script).warnings.len()),
            (vec![expected], 0),
            "{body}"
        );
    }
}

#[test]
fn what_is_the_same_for_every_pixel_is_exact_in_a_rolled_loop() {
    for (script, expected) in [
        (
            "let h=1; let s=0; for i in 0..17 { h=(h*30011+7)%65521; if x>0 { s=h; } } s",
            16429.0,
        ),
        (
            "let t=0; let s=0; for i in 0..20 { t+=0.1; if x>0 { if t<=1 { s+=1; } } } s",
            10.0,
        ),
        (
            "let t = 1.0; let n = 0; while t > 0 && x > 0 { t -= 0.1; n += 1; } n",
            10.0,
        ),
    ] {
        assert!(program(script).graph.has_loops(), "{script}");
        assert_eq!(value(script), [expected], "{script}");
    }
}

/// A `for` over an array is always unrolled, so it shows what the same `for` over a range must give.
#[test]
fn rolling_a_loop_changes_no_result() {
    let list: Vec<String> = (0..30).map(|index| index.to_string()).collect();
    for (body, result) in [
        (
            "t += 0.1; if x > 0 { s += floor(t * 10) + sign(t - 1); }",
            "s",
        ),
        (
            "t += 0.1; if x > 0 && t in [0.3, 0.8, 2.0] { s += 1; }",
            "s",
        ),
        (
            "t += 0.1; if x > t { s += 1; }",
            "s + float(t * 10 - 30 > 0)",
        ),
        ("t += 2; if x > t { s += 1; }", "s + [5, 6, 7][t % 7 - 3]"),
        (
            "t += 0.5; if x > t { s += 1; }",
            "s + type_of(t).len() + `${t}`.len()",
        ),
        (
            "t = (t * 1103515245 + 12345) % 2147483648; if x > 0 { s = t % 100; }",
            "s",
        ),
        ("t += 0.1; if x > 0 { s = sin(time * 1e6 + t); }", "s"),
        ("t += 1e6 * time + 0.1; if x > t { s += 1; }", "s + sin(t)"),
        (
            "if i > 6 * time { break; } t = (t * 30011 + 7) % 65521;",
            "x + t * 30011 % 100",
        ),
        (
            "if i < 20 { t = (t * 30011 + 7) % 65521; } else { t += floor(x * 9); } if x > 0 { s = t; }",
            "s",
        ),
        (
            "for j in 0..20 { t += 0.01; if x > 0 && t <= 3 { s += 1; } }",
            "s",
        ),
        (
            "t += 0.1; if t > 10 * y { break; } s += noise(vec2(1e5 * t, 0.5)) + x;",
            "s",
        ),
        (
            "if x > 0 { t += 0.1; } else { t += 0.1; } if x > 0 && t <= 1 { s += 1; }",
            "s",
        ),
    ] {
        let script =
            |items: &str| format!("let t = 0; let s = 0; for i in {items} {{ {body} }} {result}");
        let (rolled, unrolled) = (script("0..30"), script(&format!("[{}]", list.join(", "))));
        assert_eq!(value(&rolled), value(&unrolled), "{rolled}");
        assert!(scene(&rolled).warnings.is_empty(), "{rolled}");
    }
}

#[test]
fn a_constant_that_a_loop_leaves_has_the_component_of_a_field() {
    let script = "let t = 0; let n = 0; for i in 0..20 { t += 0.5; n += 1; if x > 0 { y; } } vec4(t.xx, t[0], n.r)";
    assert_eq!(value(script), [10.0, 10.0, 10.0, 20.0]);
    let (start, _) = script.split_once("vec4").unwrap();
    for (end, expected) in [
        ("n.rrr", &[20.0; 3][..]),
        ("n.x = x; n", &[0.3]),
        ("n.r += 1; [5, 6][n % 2]", &[6.0]),
        ("t.x *= 2; t", &[20.0]),
        ("t[0] = y; t", &[0.7]),
    ] {
        assert_eq!(value(&format!("{start}{end}")), expected, "{end}");
    }
}

#[test]
fn an_index_picks_a_bit_of_a_counter_however_long_the_loop() {
    let script = "let odd = 0; for i in 0..100 { if x > 0 { odd += float(i[0]); } } odd";
    assert_eq!(value(script), [50.0]);
    let of_field = "let s = 0; while s < 9 * x { s += fbm()[0] + 0.1; } s";
    assert!(scene(of_field).warnings.is_empty());
}

#[test]
fn a_loop_that_cannot_be_exact_says_so() {
    let hash = "let h = 1; while h % 9 < 9 * x { h = (h * 1103515245 + 12345) % 2147483648; } h";
    let nest = "let s = 0; for i in 0..x { for j in 0..x { for k in 0..x { s += (i + j + k) * 0.1 % 1; } } } s";
    for (script, message) in [(hash, "2 ** 53"), (nest, "single precision")] {
        let warnings = scene(script).warnings;
        assert!(
            matches!(&warnings[..], [only] if only.message.contains(message)),
            "{warnings:#?}"
        );
    }
}

#[test]
fn a_missing_value_is_named_as_the_cause() {
    for script in [
        "\nif x > 2 { 1 }",
        "\nswitch floor(x) { 0 => 1, 1 => 2 }",
        "\nfn f(p) { if p > 2 { return 1; } }\nf(x)",
    ] {
        let error = error(script);
        assert!(
            error.message.contains("from line 2") && error.to_string().contains("add an `else`"),
            "{error}"
        );
    }
}

#[test]
fn what_cannot_be_merged_is_an_error_that_names_it() {
    for (script, message, column) in [
        (
            "let s = \"a\"; if x > 0.5 { s = \"b\"; } x",
            "`s` would differ",
            14,
        ),
        (
            "let v = vec2(0); if x > 0.5 { v = vec3(0); } v",
            "vec3 here, vec2 there",
            18,
        ),
        (
            "let s = if x > 0.5 { \"a\" } else { \"b\" }; x",
            "`s` would differ",
            9,
        ),
        (
            "let a = []; while a.len() < x { a.push(1); } x",
            "`a` would differ",
            13,
        ),
        ("if pos > 0.5 { 1 } else { 0 }", "compares vectors", 8),
        ("pos[floor(x)]", "constant whole number", 4),
        (
            "let a = [1, 2]; for i in 0..900 { if a[i] > x { break; } } x",
            "item 2 of 2",
            40,
        ),
        ("let a = [x, 2]; a.sort(); x", "needs constant numbers", 19),
        ("for i in 0.. { if i > x { break; } } x", "no end", 11),
        ("let p = pos; fn f() { p.x = 1; p } f()", "top-level", 25),
    ] {
        let error = error(script);
        assert!(
            error.message.contains(message) && error.start().unwrap().column == column,
            "{error}"
        );
    }
}

#[test]
fn what_was_silently_wrong_is_right() {
    assert_values(&[
        ("fn f(a) { a * 2 } fn f(a, b) { a * b } x.f(3)", &[0.9]),
        ("fn scale(s) { s * 2 } x.scale(3)", &[0.9]),
        ("fn noise(p) { 0.125 } pos.noise()", &[0.125]),
        (
            "fn sin(p) { help(p) } fn help(p) { p.sin() + 1 } sin(0 * x)",
            &[1.0],
        ),
        (
            "fn terrace(v, n) { if n == 0 { v } else { (v + 1).terrace(n - 1) } } terrace(x, 2)",
            &[2.3],
        ),
        ("let s = 0; for v in 0.5..3.0 { s += v; } s", &[4.5]),
        ("let n = 0; for v in -0.5..=0.5 { n += 1; } n", &[2.0]),
        (
            "let n = 0; for v in range(0.0, 1.0, 0.1) { n += 1; } n",
            &[10.0],
        ),
        (
            "let n = 0; for v in range(0, 1, 0.25) { n += v; } n + hypot(3, 4)",
            &[6.5],
        ),
        (
            "let a = [3, 1.5, 2]; a.sort(); vec3(a[0], a[1], a[2])",
            &[1.5, 2.0, 3.0],
        ),
        (
            "vec3(float(1e-20 > 0), float(1 / 0 > 1), float(0.1 * 3 <= 0.3))",
            &[1.0, 1.0, 1.0],
        ),
        ("let n = 0; for c in \"abc\" { n += 1; } n", &[3.0]),
        (
            "let a = [3.5, 1.5, 2.5]; a.sort(|a, b| a - b); vec2(a[0], a.order(|a, b| a > b)[0])",
            &[1.5, 3.5],
        ),
        (
            "fn map(p) { p - 1 } let k = 2; map([1, 2].map(|v| v * 2)[1]) + [1].map(|v| v * k)[0]",
            &[5.0],
        ),
    ]);
}

#[test]
fn counting_down_to_zero_in_decimals_forgives_rounding() {
    assert_values(&[
        (
            "let n = 0; let t = 1.0; while t > 0 { t -= 0.1; n += 1; } n",
            &[10.0],
        ),
        (
            "let n = 0; let t = 0.01; while t > 0 { t -= 0.001; n += 1; } n",
            &[10.0],
        ),
        (
            "let n = 0; let t = 0.3; while t >= 0.0 { t -= 0.1; n += 1; } n",
            &[4.0],
        ),
        ("float(1e-17 > 0)", &[1.0]),
    ]);
}

#[test]
fn what_is_doubtful_runs_with_a_warning_at_its_place() {
    for (script, message, column) in [
        ("for i in 0..2 { } -x ** 2", "two ways", 19),
        ("let a = 2; a ^= 3; a * x", "exclusive or", 14),
        ("x /* .scale(2) //*/ .palette(\"ember\")", "never closed", 3),
        ("fbm(4)", "flat", 1),
        (
            "x.palette(\"ember\").rotate(0.5) * 0.5",
            "red and green",
            20,
        ),
        (
            "fn turn(p) { p = rotate(p, 1); } let q = pos; turn(q); q",
            "copy",
            47,
        ),
        (
            "let time = time * 0.5; fn f() { time } f()",
            "the built-in",
            33,
        ),
        ("fn f(a) { a } x.f(3)", "dropped", 17),
        ("fn scale(a, b) { a } x.scale(1, 2) * x", "dropped", 16),
        (
            "try { if x > 0.5 { throw 1; } } catch { } x",
            "only some",
            1,
        ),
        ("let f = fbm(); f.scale(3); f", "thrown away", 16),
        ("let gain = 0.7; fbm()", "never read", 5),
        ("if 0 < 5 < 2 { x } else { y }", "always false", 10),
        ("[0.1, 0.9].filter(|v| v > x).len()", "one answer", 12),
        (
            "let a = [2, 1]; a.sort(|a, b| a.c); x",
            "order is not changed",
            19,
        ),
        (
            "do { for i in 0..2 { continue; } if x > 2 { continue; } } while false; x",
            "skips the test",
            45,
        ),
    ] {
        let warnings = scene(script).warnings;
        assert!(
            matches!(&warnings[..], [only] if only.message.contains(message) && only.start().unwrap().column == column),
            "{script}: {warnings:#?}"
        );
    }
}

#[test]
fn shader_words_mean_what_they_do_in_shaders() {
    assert_values(&[
        (
            "let k = 2; fn f(v) { k * v } let a = f(1); k = 5; vec2(a, 1.f())",
            &[2.0, 5.0],
        ),
        ("let pixel = 3; fn f() { pixel } f()", &[3.0]),
        ("let pressed = 3; fn f() { pressed } f()", &[3.0]),
        ("fn pressed(a) { a + 1 } [2].map(pressed)[0]", &[3.0]),
        ("vec3(.5, -.25, 2-.5e1)", &[0.5, -0.25, -3.0]),
        (
            "let v = vec4(1, 2, 3, 4); v.ba = v.yx; v.wzyx",
            &[1.0, 2.0, 2.0, 1.0],
        ),
        (
            "let m = mat3(2, 0, 1, 1, 3, 0, 0, 1, 4); inverse(m) * (m * vec3(1, 2, 3))",
            &[1.0, 2.0, 3.0],
        ),
        (
            "vec2(determinant(mat4(2)), transpose(mat2(1, 2, 3, 4))[0].y)",
            &[16.0, 3.0],
        ),
        (
            "vec4(int(-2.7), trunc(-9 * x), degrees(PI), inversesqrt(4))",
            &[-2.0, -2.0, 180.0, 0.5],
        ),
        (
            "vec4(reflect(vec2(1, -1), vec2(0, 1)), refract(vec2(0.6, -0.8), vec2(0, 1), 0.5))",
            &[1.0, 1.0, 0.3, -0.953_939_2],
        ),
        (
            "vec2(float(any(pos > 0.5)), float(all(pos > 0.5)))",
            &[1.0, 0.0],
        ),
        ("hsv(0.5, 0.5, 0.8)", &[0.4, 0.8, 0.8]),
        (
            "vec4(smin(1, 1, 0.4), smax(0, 1, 0.4), remap(x, 0, 1, 10, 20), terrace(x, 4))",
            &[0.9, 1.0, 13.0, 0.25],
        ),
        ("pos.pixelate(2)", &[0.25, 0.75]),
    ]);
    assert_same_picture("(fwidth(x * x) / pixel).scale(2)", "4 * x", 1e-4);
    assert_same_picture("pixel.scale(3) * x", "3 * x / 23", 1e-6);
    assert_same_picture(
        "fbm().kaleid(4)",
        "fbm().kaleid(4).at(vec2(x, 1 - y))",
        1e-4,
    );
}
