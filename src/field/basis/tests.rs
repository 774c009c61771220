use super::lanes::ScalarLanes;
use super::lattice::{Lattice, hash};
use super::*;

const SIDE: i32 = 400;

/// A lattice point's hash, from −0.5 to 0.5, as `shift` bits down.
fn hashed(seed: f32, x: i32, y: i32, shift: u32) -> f64 {
    let lattice = Lattice::new(seed, None);
    let lines = [x, y]
        .into_iter()
        .enumerate()
        .map(|(axis, index)| lattice.axis_key(ScalarLanes, axis, index as f32, 0));
    f64::from(hash(ScalarLanes, lines.fold(lattice.key, u32::wrapping_add)) << shift)
        / 2f64.powi(32)
        - 0.5
}

fn points() -> impl Iterator<Item = (i32, i32)> {
    (-SIDE / 2..SIDE / 2).flat_map(|x| (-SIDE / 2..SIDE / 2).map(move |y| (x, y)))
}

#[test]
fn the_hash_has_a_flat_histogram() {
    for shift in [0, 4, 8, 16] {
        let mut bins = [0.0; 64];
        points().for_each(|(x, y)| bins[((hashed(0.0, x, y, shift) + 0.5) * 64.0) as usize] += 1.0);
        let expected = f64::from(SIDE * SIDE) / 64.0;
        let chi_squared: f64 = bins
            .iter()
            .map(|count| (count - expected).powi(2) / expected)
            .sum();
        // Chance passes 115 once in ten thousand, with 63 degrees of freedom.
        assert!(chi_squared < 115.0, "{chi_squared} at shift {shift}");
    }
}

#[test]
fn the_hash_is_unrelated_to_neighbours_mirror_images_and_other_seeds() {
    let correlation = |other: &dyn Fn(i32, i32) -> f64| {
        12.0 * points()
            .map(|(x, y)| hashed(0.0, x, y, 0) * other(x, y))
            .sum::<f64>()
            / f64::from(SIDE * SIDE)
    };
    let mut found = vec![
        correlation(&|x, y| hashed(0.0, -x, -y, 0)),
        correlation(&|x, y| hashed(0.0, -x, y, 0)),
        correlation(&|x, y| hashed(0.0, y, x, 0)),
    ];
    found.extend(
        [(1, 0), (0, 1), (1, 1), (1, -1), (2, 0), (0, 2), (2, 1)]
            .map(|(dx, dy)| correlation(&|x, y| hashed(0.0, x + dx, y + dy, 0))),
    );
    found.extend([1.0, 2.0, 3.0].map(|seed| correlation(&|x, y| hashed(seed, x, y, 0))));
    assert!(
        found.iter().all(|correlation| correlation.abs() < 0.015),
        "{found:?}"
    );
}

#[test]
fn the_sixteen_directions_are_evenly_spaced_unit_vectors() {
    let mut degrees: Vec<f32> = (0..16)
        .map(|index| ScalarLanes.direction(index << 28))
        .inspect(|[x, y]| assert!((x.hypot(*y) - 1.0).abs() < 1e-6))
        .map(|[x, y]| y.atan2(x).to_degrees())
        .collect();
    degrees.sort_by(f32::total_cmp);
    assert!(
        degrees
            .windows(2)
            .all(|pair| (pair[1] - pair[0] - 22.5).abs() < 1e-3)
    );
}
