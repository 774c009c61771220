//! fbmtui beside four noise crates on the same work: 5-octave fBM over 512×512 points on one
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
/// The third and fourth coordinates.
const TIME: f32 = 1.37;
const ROUNDS: usize = 15;

type Work = Box<dyn FnMut()>;
type Contender = (String, Work);

fn point_by_point(name: &str, noise: impl Fn(f32, f32) -> f32 + 'static) -> Contender {
    let mut values = vec![0.0; SIDE * SIDE];
    let work = move || {
        let position = |index: usize| (index as f32 + 0.5) * CELLS / SIDE as f32;
        for (row, values) in values.chunks_mut(SIDE).enumerate() {
            values
                .iter_mut()
                .enumerate()
                .for_each(|(column, value)| *value = noise(position(column), position(row)));
        }
        black_box(&values);
    };
    (name.into(), Box::new(work))
}

fn fbmtui(basis: &str, axes: usize, instruction_set: &str) -> Option<Contender> {
    let position = ["p", "vec3(p, time)", "vec4(p, time, time)"][axes - 2];
    let script = format!(
        "let p = pos * {CELLS}; fbm({position}, #{{ octaves: {OCTAVES}, noise: \"{basis}\" }})"
    );
    let mut sampler = Sampler::new(&script, Some(instruction_set)).ok()?;
    Some((
        format!("fbmtui {instruction_set}"),
        Box::new(move || _ = black_box(sampler.sample(SIDE, SIDE, TIME.into()))),
    ))
}

fn fastnoise_lite(kind: NoiseType, axes: usize) -> Contender {
    let mut noise = FastNoiseLite::new();
    noise.set_noise_type(Some(kind));
    noise.set_fractal_type(Some(FractalType::FBm));
    noise.set_fractal_octaves(Some(OCTAVES as i32));
    noise.set_frequency(Some(1.0));
    if axes == 2 {
        point_by_point("fastnoise-lite", move |x, y| noise.get_noise_2d(x, y))
    } else {
        point_by_point("fastnoise-lite", move |x, y| noise.get_noise_3d(x, y, TIME))
    }
}

macro_rules! noise_rs {
    ($basis:ident, $axes:literal) => {{
        let noise = noise::Fbm::<noise::$basis>::new(0)
            .set_octaves(OCTAVES)
            .set_frequency(1.0)
            .set_lacunarity(2.0);
        let position = |x: f32, y: f32| -> [f64; $axes] {
            std::array::from_fn(|axis| [x, y, TIME, TIME][axis].into())
        };
        point_by_point("noise", move |x, y| noise.get(position(x, y)) as f32)
    }};
}

macro_rules! noiz {
    ($basis:ident, $vector:ident) => {{
        let octaves = nz::FractalLayers {
            layer: nz::Octave::<nz::common_noise::$basis>::default(),
            lacunarity: 2.0,
            amount: OCTAVES as u32,
        };
        let noise = nz::Noise::from(nz::LayeredNoise::new(
            nz::Normed::<f32>::default(),
            nz::Persistence(0.5),
            octaves,
        ));
        point_by_point("noiz", move |x, y| {
            noise.sample(bevy_math::$vector::from_slice(&[x, y, TIME, TIME]))
        })
    }};
}

/// simdnoise has fBM of simplex alone, and its block includes finding the least and greatest value.
macro_rules! simdnoise {
    ($builder:ident $(, $depth:literal)*) => {{
        let work = || {
            let mut settings = simdnoise::NoiseBuilder::$builder(SIDE, SIDE $(, $depth)*);
            black_box(settings.with_freq(CELLS / SIDE as f32).with_octaves(OCTAVES as u8).with_lacunarity(2.0).with_gain(0.5).generate());
        };
        ("simdnoise".to_owned(), Box::new(work) as Work)
    }};
}

fn main() {
    use NoiseType::{Cellular, OpenSimplex2, Perlin, Value};
    // The first peer of each row is the one that the others are compared with.
    #[rustfmt::skip]
    let rows = [
        ("value", 2, vec![fastnoise_lite(Value, 2), noise_rs!(Value, 2), noiz!(Value, Vec2)]),
        ("perlin", 2, vec![fastnoise_lite(Perlin, 2), noise_rs!(Perlin, 2), noiz!(Perlin, Vec2)]),
        ("simplex", 2, vec![fastnoise_lite(OpenSimplex2, 2), noise_rs!(Simplex, 2), noiz!(Simplex, Vec2), simdnoise!(fbm_2d)]),
        ("cellular", 2, vec![fastnoise_lite(Cellular, 2)]),
        ("value", 3, vec![fastnoise_lite(Value, 3), noise_rs!(Value, 3), noiz!(Value, Vec3A)]),
        ("perlin", 3, vec![fastnoise_lite(Perlin, 3), noise_rs!(Perlin, 3), noiz!(Perlin, Vec3A)]),
        ("simplex", 3, vec![fastnoise_lite(OpenSimplex2, 3), noise_rs!(Simplex, 3), noiz!(Simplex, Vec3A), simdnoise!(fbm_3d, 1)]),
        ("cellular", 3, vec![fastnoise_lite(Cellular, 3)]),
        ("value", 4, vec![noise_rs!(Value, 4), noiz!(Value, Vec4)]),
        ("perlin", 4, vec![noise_rs!(Perlin, 4), noiz!(Perlin, Vec4)]),
        ("simplex", 4, vec![noise_rs!(Simplex, 4), noiz!(Simplex, Vec4), simdnoise!(fbm_4d, 1, 1)]),
    ];
    for (basis, axes, mut contenders) in rows {
        contenders.extend(
            ["avx512", "avx512f", "avx2", "sse4.2", "sse2", "neon"]
                .iter()
                .filter_map(|set| fbmtui(basis, axes, set)),
        );
        // Alternating gives every contender the same share of whatever else the machine is doing.
        let mut times: Vec<Vec<Duration>> = vec![Vec::new(); contenders.len()];
        for _ in 0..ROUNDS {
            for ((_, work), times) in contenders.iter_mut().zip(&mut times) {
                let started = Instant::now();
                work();
                times.push(started.elapsed());
            }
        }
        times.iter_mut().for_each(|times| times.sort());
        println!("{axes}D {basis}");
        for ((name, _), own) in contenders.iter().zip(&times) {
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
