//! The statistics and the motion of the bundled scenes.

use crate::document::bundled;
use crate::script::tests::*;

#[test]
fn the_chapters_pictures_have_the_books_figures() {
    let figures: [(&str, &[(f64, f64)]); 4] = [
        ("fbm", &[(0.490, 0.124)]),
        ("turbulence", &[(0.356, 0.137)]),
        ("ridge", &[(0.467, 0.266)]),
        ("clouds", &[(0.214, 0.101), (0.304, 0.138), (0.325, 0.145)]),
    ];
    for (name, channels) in figures {
        let mut job = job(program(bundled::find(name).unwrap().text), (590, 590), 0.0);
        job.grid
            .xs
            .iter_mut()
            .chain(&mut job.grid.ys)
            .for_each(|position| *position *= 59.0 / 3.0);
        let planes = on_cpu(&job).planes;
        assert_eq!(planes.len(), channels.len());
        for (plane, (mean, deviation)) in planes.iter().zip(channels) {
            let found = mean_and_deviation(
                &plane
                    .iter()
                    .map(|value| value.clamp(0.0, 1.0))
                    .collect::<Vec<f32>>(),
            );
            assert!(
                (found.0 - mean).abs() < 0.02 && (found.1 - deviation).abs() < 0.02,
                "{name}: {found:?}"
            );
        }
    }
}

/// After a day, each step of a thirtieth of a second must still be about half of two such steps.
/// A shader's time is single precision, so this is not asked of those.
#[test]
fn each_moving_script_still_moves_smoothly_after_a_day() {
    for bundled in bundled::ALL.iter().filter(|it| it.file.ends_with(".rhai")) {
        let scene = scene(bundled.text);
        let parts: Vec<_> = scene
            .picture_parts
            .iter()
            .copied()
            .chain(scene.curves().into_iter().map(|(_, node)| node))
            .collect();
        if !scene.graph.dependencies_of_all(&parts).time || !scene.buffers.is_empty() {
            continue;
        }
        let roughness = |start: f64| {
            let frames: Vec<Vec<f32>> = (0..8)
                .map(|frame| {
                    on_cpu(&job(
                        scene.program(&parts),
                        (64, 36),
                        start + f64::from(frame) / 30.0,
                    ))
                    .planes
                    .concat()
                })
                .collect();
            let total = |measure: &dyn Fn(f32, f32, f32) -> f32| -> f32 {
                frames
                    .windows(3)
                    .flat_map(|three| {
                        (0..three[0].len())
                            .map(|at| measure(three[0][at], three[1][at], three[2][at]).abs())
                    })
                    .sum()
            };
            (
                total(&|a, b, c| a - 2.0 * b + c) / total(&|a, _, c| c - a),
                total(&|a, b, _| b - a),
            )
        };
        let ((early, early_speed), (late, late_speed)) = (roughness(10.0), roughness(86_400.0));
        assert!(
            early_speed > 0.0 && late < early + 0.3 && late_speed > 0.1 * early_speed,
            "{}: roughness {early} at first, {late} after a day",
            bundled.name
        );
    }
}
