//! Making one pixel of several samples.

use std::convert::identity;
use std::sync::LazyLock;

use super::planes::{ALPHA, unit};
use super::{Planes, Size};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Averaging {
    /// For colours: clamped as a screen shows them, and in linear light, so that fine detail keeps
    /// its brightness.
    Light,
    /// For data.
    Plain,
}

const STEPS: usize = 2048;

/// Interpolating in this table is good to 16 bits, and several times quicker than a power.
static LINEAR: LazyLock<Vec<f32>> = LazyLock::new(|| {
    (0..=STEPS + 1)
        .map(|step| decode(step as f32 / STEPS as f32))
        .collect()
});

fn decode(level: f32) -> f32 {
    if level <= 0.04045 {
        level / 12.92
    } else {
        ((level + 0.055) / 1.055).powf(2.4)
    }
}

fn encode(light: f32) -> f32 {
    if light <= 0.003_130_8 {
        light * 12.92
    } else {
        1.055 * light.powf(1.0 / 2.4) - 0.055
    }
}

/// Makes one pixel of each `samples` × `samples` square.
pub fn downsample(fine: &Planes, samples: usize, averaging: Averaging) -> Planes {
    if samples == 1 || fine.size.area() == 0 {
        return fine.clone();
    }
    let table = &LINEAR[..STEPS + 2];
    let decode_shown = |level: f32| {
        let place = unit(level) * STEPS as f32;
        let step = (place as u32 as usize).min(STEPS);
        table[step] + (table[step + 1] - table[step]) * (place - step as u32 as f32)
    };
    let average = |plane: &Vec<f32>| match averaging {
        Averaging::Light => average(plane, fine.size.width, samples, decode_shown, encode),
        Averaging::Plain => average(plane, fine.size.width, samples, identity, identity),
    };
    let size = Size {
        width: fine.size.width / samples,
        height: fine.size.height / samples,
    };
    let planes = match (fine.planes.get(ALPHA), averaging) {
        (Some(alpha), Averaging::Light) => average_by_coverage(fine, alpha, samples),
        _ => fine.planes.iter().map(average).collect(),
    };
    Planes { size, planes }
}

/// The colour of a clear sample must not tint its neighbours.
fn average_by_coverage(fine: &Planes, alpha: &[f32], samples: usize) -> Vec<Vec<f32>> {
    let coverage = average(alpha, fine.size.width, samples, unit, identity);
    let color = |plane: &Vec<f32>| {
        let lit: Vec<f32> = plane
            .iter()
            .zip(alpha)
            .map(|(&level, &alpha)| decode(unit(level)) * unit(alpha))
            .collect();
        let light = average(&lit, fine.size.width, samples, identity, identity);
        light
            .iter()
            .zip(&coverage)
            .map(|(light, coverage)| encode(unit(light / coverage)))
            .collect()
    };
    let colors: Vec<Vec<f32>> = fine.planes[..ALPHA].iter().map(color).collect();
    [colors, vec![coverage]].concat()
}

fn average(
    plane: &[f32],
    width: usize,
    samples: usize,
    decode: impl Fn(f32) -> f32,
    encode: impl Fn(f32) -> f32,
) -> Vec<f32> {
    let share = 1.0 / (samples * samples) as f32;
    let mut pixels = Vec::with_capacity(plane.len() / (samples * samples));
    let mut columns = vec![0.0; width];
    for rows in plane.chunks_exact(width * samples) {
        columns.fill(0.0);
        for row in rows.chunks_exact(width) {
            columns
                .iter_mut()
                .zip(row)
                .for_each(|(sum, &level)| *sum += decode(level));
        }
        pixels.extend(
            columns
                .chunks_exact(samples)
                .map(|light| encode(light.iter().sum::<f32>() * share)),
        );
    }
    pixels
}

#[cfg(test)]
mod tests {
    use super::*;

    fn averaged(samples: [f32; 4], averaging: Averaging) -> f32 {
        let fine = Planes {
            size: Size {
                width: 2,
                height: 2,
            },
            planes: vec![samples.to_vec()],
        };
        downsample(&fine, 2, averaging).planes[0][0]
    }

    #[test]
    fn black_and_white_average_to_half_the_light() {
        assert!((averaged([0.0, 1.0, 1.0, 0.0], Averaging::Light) - 0.735_357).abs() < 1e-5);
        assert!((averaged([f32::NAN, 7.0, 1.0, -3.0], Averaging::Light) - 0.735_357).abs() < 1e-5);
    }

    #[test]
    fn a_clear_sample_lends_no_colour() {
        let planes = [[1.0, 0.0], [0.0, 1.0], [0.0, 0.0], [1.0, 0.0]]
            .map(|row| row.repeat(2))
            .to_vec();
        let pixel = downsample(
            &Planes {
                size: Size {
                    width: 2,
                    height: 2,
                },
                planes,
            },
            2,
            Averaging::Light,
        );
        assert_eq!(
            pixel.rgba(0).map(|level| (level * 100.0).round()),
            [100.0, 0.0, 0.0, 50.0]
        );
    }

    #[test]
    fn an_even_patch_keeps_its_value() {
        for level in (0..=1000).map(|step| step as f32 / 1000.0) {
            assert!(
                (averaged([level; 4], Averaging::Light) - level).abs() < 0.5 / 65535.0,
                "{level}"
            );
        }
        assert_eq!(averaged([-4.0, 30.0, 1.0, -1.0], Averaging::Plain), 6.5);
    }
}
