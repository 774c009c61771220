//! The engines' ways of saving work, none of which may show.

use crate::engine::gpu::Shader;
use crate::engine::{Cpu, InstructionSet, Job};
use crate::picture::{Grid, Planes};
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

/// A few pixels of a row take none of the short cuts that a block running down the picture does.
#[test]
fn how_a_picture_is_cut_up_changes_no_bit() {
    let places = [
        "pos * 2",
        "vec3(pos * 3 - 1, time)",
        "rotate(pos, 1) + noise(pos)",
        "vec3(pos.yx, x)",
        "vec3(pos * 300, time)",
        "vec4(pos, time, 1)",
    ];
    let mut scripts = Vec::new();
    for place in places {
        scripts.extend(["value", "perlin", "simplex"].map(|basis| format!(
            "let f = fbm({place}, #{{ noise: \"{basis}\", octaves: 7 }}); vec3(f + eroded(pos), if f > 0.3 {{ fbm(pos) }} else {{ 0 }}, perlin({place}).gradient().x)"
        )));
        scripts.push(format!(
            "vec3(flow(pos * 2, time), noise({place}, #{{ period: 3 }}), eroded(pos * 8))"
        ));
    }
    for script in scripts {
        let whole = job(program(&script), (141, 203), 1.5);
        for set in InstructionSet::available() {
            let (mut cpu, mut at_once, mut by_rows, mut row) = (
                Cpu::new(set, true),
                Planes::default(),
                Planes::default(),
                Planes::default(),
            );
            cpu.draw(&whole, &mut at_once).unwrap();
            for &y in &whole.grid.ys {
                let grid = Grid {
                    xs: whole.grid.xs[..12].into(),
                    ys: vec![y],
                };
                cpu.draw(
                    &Job {
                        grid,
                        ..whole.clone()
                    },
                    &mut row,
                )
                .unwrap();
                by_rows.append(&row);
            }
            let left_edge = |plane: &Vec<f32>| {
                plane
                    .chunks(141)
                    .flat_map(|row| &row[..12])
                    .copied()
                    .collect::<Vec<f32>>()
            };
            assert!(
                at_once.planes.iter().map(left_edge).eq(by_rows.planes),
                "{script} on {}",
                set.name()
            );
        }
    }
}
