//! fbmtui beside four noise crates on the same work: 5-octave 2D fBM over 512×512 points on one
//! thread. Ours goes from a script through the whole CPU engine.

use std::hint::black_box;
use std::time::{Duration, Instant};

use fastnoise_lite::{FastNoiseLite, FractalType, NoiseType};
use fbmtui::Sampler;
use noise::{MultiFractal, NoiseFn};
use noiz::SampleableFor;
use noiz::prelude as nz;

const SIDE: usize = 512;
const OCTAVES: usize = 5;
/// Cells across the first octave.
const CELLS: f32 = 8.0;
const ROUNDS: usize = 25;

type Work = Box<dyn FnMut()>;

fn point_by_point(noise: impl Fn(f32, f32) -> f32 + 'static) -> Work {
    let mut values = vec![0.0; SIDE * SIDE];
    Box::new(move || {
        let place = |index: usize| (index as f32 + 0.5) * CELLS / SIDE as f32;
        for (row, values) in values.chunks_mut(SIDE).enumerate() {
            values
                .iter_mut()
                .enumerate()
                .for_each(|(column, value)| *value = noise(place(column), place(row)));
        }
        black_box(&values);
    })
}

fn fbmtui(basis: &str, instruction_set: &str) -> Option<Work> {
    let script = format!("fbm(pos * {CELLS}, #{{ octaves: {OCTAVES}, noise: \"{basis}\" }})");
    let mut sampler = Sampler::new(&script, Some(instruction_set)).ok()?;
    Some(Box::new(move || {
        _ = black_box(sampler.sample(SIDE, SIDE, 0.0))
    }))
}

fn fastnoise_lite(kind: NoiseType) -> Work {
    let mut noise = FastNoiseLite::new();
    noise.set_noise_type(Some(kind));
    noise.set_fractal_type(Some(FractalType::FBm));
    noise.set_fractal_octaves(Some(OCTAVES as i32));
    noise.set_frequency(Some(1.0));
    point_by_point(move |x, y| noise.get_noise_2d(x, y))
}

fn noise_rs<T: Default + noise::Seedable + NoiseFn<f64, 2> + 'static>() -> Work {
    let noise = noise::Fbm::<T>::new(0)
        .set_octaves(OCTAVES)
        .set_frequency(1.0)
        .set_lacunarity(2.0);
    point_by_point(move |x, y| noise.get([x.into(), y.into()]) as f32)
}

macro_rules! noiz {
    ($basis:ty) => {{
        let octaves = nz::FractalLayers {
            layer: nz::Octave::<$basis>::default(),
            lacunarity: 2.0,
            amount: OCTAVES as u32,
        };
        let noise = nz::Noise::from(nz::LayeredNoise::new(
            nz::Normed::<f32>::default(),
            nz::Persistence(0.5),
            octaves,
        ));
        point_by_point(move |x, y| noise.sample(bevy_math::Vec2::new(x, y)))
    }};
}

/// simdnoise has simplex alone, and its block includes finding the least and greatest value.
fn simdnoise() -> Work {
    Box::new(|| {
        let mut settings = simdnoise::NoiseBuilder::fbm_2d(SIDE, SIDE);
        black_box(
            settings
                .with_freq(CELLS / SIDE as f32)
                .with_octaves(OCTAVES as u8)
                .with_lacunarity(2.0)
                .with_gain(0.5)
                .generate(),
        );
    })
}

fn main() {
    let bases: [(&str, NoiseType, Work, Work); 3] = [
        (
            "value",
            NoiseType::Value,
            noise_rs::<noise::Value>(),
            noiz!(nz::common_noise::Value),
        ),
        (
            "perlin",
            NoiseType::Perlin,
            noise_rs::<noise::Perlin>(),
            noiz!(nz::common_noise::Perlin),
        ),
        (
            "simplex",
            NoiseType::OpenSimplex2,
            noise_rs::<noise::Simplex>(),
            noiz!(nz::common_noise::Simplex),
        ),
    ];
    for (basis, kind, noise_rs, noiz) in bases {
        let mut entrants = vec![
            ("fastnoise-lite".to_owned(), fastnoise_lite(kind)),
            ("noise".into(), noise_rs),
            ("noiz".into(), noiz),
        ];
        entrants.extend((basis == "simplex").then(|| ("simdnoise".into(), simdnoise())));
        for set in ["avx512", "avx2", "sse4.2", "sse2", "neon"] {
            entrants.extend(fbmtui(basis, set).map(|work| (format!("fbmtui {set}"), work)));
        }
        // Taking turns gives every entrant the same share of whatever else the machine is doing.
        let mut times: Vec<Vec<Duration>> = vec![Vec::new(); entrants.len()];
        for _ in 0..ROUNDS {
            for ((_, work), times) in entrants.iter_mut().zip(&mut times) {
                let started = Instant::now();
                work();
                times.push(started.elapsed());
            }
        }
        times.iter_mut().for_each(|times| times.sort());
        println!("{basis}");
        for ((name, _), own) in entrants.iter().zip(&times) {
            let (seconds, baseline) = (
                own[ROUNDS / 2].as_secs_f64(),
                times[0][ROUNDS / 2].as_secs_f64(),
            );
            println!(
                "  {name:<16}{:>8.1} Mpoint/s{:>7.1}×",
                (SIDE * SIDE) as f64 / seconds / 1e6,
                baseline / seconds
            );
        }
    }
}
