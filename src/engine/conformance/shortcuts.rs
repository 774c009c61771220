//! The engines' ways of saving work, none of which may change a result.

use super::bits;
use crate::engine::gpu::Shader;
use crate::engine::{Cpu, InstructionSet, Job};
use crate::picture::Planes;
use crate::script::tests::{job, program};

#[test]
fn numbers_are_no_part_of_a_shaders_text() {
    let source = |gain: f64, a: f64, b: f64| {
        let script = format!(
            "param(\"gain\", {gain}); select(gain > 0.4, fbm(pos * {a} + {b}) ** {a}, x * {b}) * {b}"
        );
        Shader::new(&program(&script)).unwrap().source
    };
    for (gain, a, b) in [(0.0, 1.0, 0.0), (1.0, 2.0, 2.0), (0.5, 0.5, 1.0)] {
        assert_eq!(source(gain, a, b), source(0.37, 3.3, 4.4));
    }
}

/// One short row takes none of the short cuts that a block running down the picture does.
fn assert_rows_give_the_same_bits(script: &str, whole: &Job) {
    for set in InstructionSet::available() {
        let mut cpu = Cpu::new(set, true);
        let [mut at_once, mut by_rows, mut row] = std::array::from_fn(|_| Planes::default());
        cpu.draw(whole, &mut at_once).unwrap();
        let has_nan = at_once.planes.iter().flatten().any(|value| value.is_nan());
        assert!(!has_nan, "{script} on {}", set.name());
        let mut one_row = whole.clone();
        for &y in &whole.grid.ys {
            one_row.grid.ys = vec![y];
            cpu.draw(&one_row, &mut row).unwrap();
            by_rows.append(&row);
        }
        assert!(
            bits(&at_once) == bits(&by_rows),
            "{script} on {}",
            set.name()
        );
    }
}

#[test]
fn how_a_picture_is_cut_up_changes_no_bit() {
    let positions = [
        "pos * 2",
        "vec3(pos * 3 - 1, time)",
        "rotate(pos, 1) + noise(pos)",
        "vec3(pos.yx, x)",
        "vec3(pos * 300, time)",
        "vec4(pos, time, 1)",
    ];
    let mut scripts = Vec::new();
    for position in positions {
        scripts.extend(["value", "perlin", "simplex"].map(|basis| format!(
            "let f = fbm({position}, #{{ noise: \"{basis}\", octaves: 7 }}); vec3(f + eroded(pos), if f > 0.3 {{ fbm(pos) }} else {{ 0 }}, perlin({position}).gradient().x)"
        )));
        scripts.push(format!(
            "vec3(flow(pos * 2, time), noise({position}, #{{ period: 3 }}), eroded(pos * 8))"
        ));
    }
    for script in scripts {
        let whole = job(program(&script), (141, 203), 1.5);
        assert_rows_give_the_same_bits(&script, &whole);
    }
}
