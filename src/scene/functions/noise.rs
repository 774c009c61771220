//! The bases and the fractals, and their options.

use rhai::{Dynamic, Map};

use super::{Function, function};
use crate::field::{Scalar, Vector};
use crate::noise::fractal::{self, Fractal};
use crate::noise::{Basis, Noise, NoiseError, Options};
use crate::scene::Value;
use crate::scene::call::{Call, Returned, returns};
use crate::scene::diagnostic::Fault;
use crate::scene::value::{kind_of, to_number, to_scalar, to_text, to_vector};

const BASIS: &[&str] = &["", "p", "p, #{ seed, period }"];
const FRACTAL: &[&str] = &["", "p", "p, octaves", "#{ options }", "p, #{ options }"];

#[rustfmt::skip]
pub const BASES: &[Function] = &[
    function("noise", BASIS, "Value noise, from 0 to 1: hashed values at whole positions, blended smoothly.", "noise(pos * 8)", |call| basis(call, Basis::Value)),
    function("perlin", BASIS, "Gradient noise, from −1 to 1.", "0.5 + 0.5 * perlin(pos * 8)", |call| basis(call, Basis::Perlin)),
    function("simplex", BASIS, "Gradient noise on triangles, from −1 to 1. It tiles only in 1D.", "0.5 + 0.5 * simplex(pos * 8)", |call| basis(call, Basis::Simplex)),
    function("snoise", BASIS, "Another name for `simplex`.", "abs(snoise(pos * 4))", |call| basis(call, Basis::Simplex)),
    function("cellular", BASIS, "The distance, from 0 to 1, to the nearest of one hashed point per cell.", "cellular(pos * 8)", |call| basis(call, Basis::Cellular)),
    function("random", &["", "p", "p, #{ seed }"], "White noise, from 0 to below 1: unrelated at every position.", "random(floor(pos * 8))", |call| basis(call, Basis::Random)),
    function("flow", &["p, angle", "p, angle, #{ seed, period }"], "2D gradient noise, from −1 to 1, whose gradients all turn by `angle`.", "0.5 + 0.5 * flow(pos * 8, time)", flow),
];

#[rustfmt::skip]
pub const FRACTALS: &[Function] = &[
    function("fbm", FRACTAL, "Fractal Brownian motion: octaves of value noise, each finer and weaker.", "fbm(pos * 3)", |call| sum(call, &fractal::FBM)),
    function("turbulence", FRACTAL, "Octaves of abs(simplex): billows with sharp creases.", "turbulence(pos * 3, 3)", |call| sum(call, &fractal::TURBULENCE)),
    function("ridge", FRACTAL, "Turbulence upside down and squared. Options: offset, feedback.", "ridge(pos * 3, #{ offset: 0.9, feedback: 1 })", |call| sum(call, &fractal::RIDGE)),
    function("multifractal", FRACTAL, "Octaves multiplied together: rough in some places, calm in others.", "0.4 * multifractal(pos * 3)", |call| sum(call, &fractal::MULTIFRACTAL)),
    function("hetero_terrain", FRACTAL, "Terrain that is rougher the higher it is. Option: offset.", "0.3 * hetero_terrain(pos * 3)", |call| sum(call, &fractal::HETERO_TERRAIN)),
    function("hybrid_multifractal", FRACTAL, "Smooth valleys under rough peaks. Options: offset, feedback.", "0.5 * hybrid_multifractal(pos * 3)", |call| sum(call, &fractal::HYBRID_MULTIFRACTAL)),
    function("ridged_multifractal", FRACTAL, "Sharp ridges that carry the detail. Options: offset, feedback.", "0.5 * ridged_multifractal(pos * 3)", |call| sum(call, &fractal::RIDGED_MULTIFRACTAL)),
    function("eroded", FRACTAL, "fBM that loses its detail on steep ground.", "eroded(pos * 3)", |call| sum(call, &fractal::ERODED)),
    function("flow_noise", FRACTAL, "Swirling octaves, each carried by the coarser ones. Options: angle, spin, advect.", "0.5 + flow_noise(pos * 3)", |call| sum(call, &fractal::FLOW_NOISE)),
];

/// The options of every fractal.
pub const OPTIONS: [&str; 10] =
    ["octaves", "lacunarity", "gain", "seed", "amplitude", "frequency", "rotate", "shift", "period", "noise"];

/// Finer octaves than this are lost in single precision.
const MAX_OCTAVES: f64 = 32.0;
/// A seed travels as a float, which holds whole numbers up to here.
const SEEDS: i64 = 1 << 24;

impl From<NoiseError> for Fault {
    fn from(error: NoiseError) -> Self {
        let fault = Self::new(error.to_string());
        match error {
            NoiseError::CannotTile(_) => fault
                .hint("value, perlin, cellular and flow noise tile: try `#{ noise: \"perlin\", rotate: 0 }`"),
            NoiseError::UnevenPeriod(_) => {
                fault.hint("period × frequency × lacunarity must be whole at every octave")
            }
            NoiseError::FieldIn3d => fault,
        }
    }
}

/// A call's options map.
struct Given<'a> {
    call: &'a Call<'a>,
    map: Map,
}

impl<'a> Given<'a> {
    /// Takes a last options map off the arguments, and returns it with the rest of them.
    fn split(call: &'a Call, known: &[&str]) -> Result<(Self, &'a [Dynamic]), Fault> {
        let (map, rest): (Map, _) = match call.args {
            [rest @ .., last] if last.is_map() => (last.clone().try_cast().unwrap_or_default(), rest),
            all => (Map::new(), all),
        };
        match map.keys().find(|name| !known.contains(&name.as_str())) {
            Some(name) => {
                Err(Fault::unknown(&format!("`{}` option", call.function.name), name, known.iter().copied()))
            }
            None => Ok((Self { call, map }, rest)),
        }
    }

    fn get<T>(
        &self,
        name: &str,
        expected: &str,
        convert: impl Fn(&Dynamic) -> Option<T>,
    ) -> Result<Option<T>, Fault> {
        let read = |value: &Dynamic| {
            let found = to_number(value).map_or(kind_of(value).into(), |number| number.to_string());
            convert(value).ok_or_else(|| Fault::new(format!("`{name}` must be {expected}, not: {found}")))
        };
        self.map.get(name).map(read).transpose()
    }

    fn scalar(&self, name: &str) -> Result<Option<Scalar>, Fault> {
        self.get(name, "a number or a scalar field", to_scalar)
    }

    /// Falls back on the scene's parameter of that name.
    fn or_scene(&mut self, name: &str) {
        if !self.map.contains_key(name)
            && let Some(Value::Number(number)) =
                self.call.state.borrow_mut().built_in(name).map(|param| &param.value)
        {
            self.map.insert(name.into(), (*number).into());
        }
    }

    fn noise(&mut self, basis: Basis) -> Result<Noise, Fault> {
        self.or_scene("seed");
        let seed =
            self.get("seed", "a whole number", |value| to_number(value).filter(|seed| seed.fract() == 0.0))?;
        let period = self.get("period", "a plain number or vector above 0", |value| {
            let sizes = to_vector(value)
                .filter(|sizes| sizes.iter().all(|size| size.as_plain().is_some_and(|size| size > 0.0)))?;
            Some([0, 1, 2].map(|axis| sizes.part(axis).as_plain().unwrap_or(0.0)))
        })?;
        Ok(Noise { period, ..Noise::new(basis, (seed.unwrap_or(0.0) as i64).rem_euclid(SEEDS) as i32) })
    }

    fn basis(&self, default: Basis) -> Result<Basis, Fault> {
        let Some(name) = self.map.get("noise").and_then(to_text) else {
            return Ok(self
                .get("noise", "a basis's name or a scalar field", to_scalar)?
                .map_or(default, Basis::Field));
        };
        match Basis::NAMED.iter().find(|(known, _)| *known == name) {
            Some((_, Basis::Value)) if default == Basis::SmoothValue => Ok(default),
            Some(&(_, basis)) => Ok(basis),
            None => Err(Fault::unknown("basis", &name, Basis::NAMED.iter().map(|(name, _)| *name))),
        }
    }
}

fn position(call: &Call, args: &[Dynamic]) -> Result<Vector, Fault> {
    match args {
        [] => Ok(Vector::pos()),
        [_] => call.read(0, to_vector),
        _ => Err(call.misfit()),
    }
}

fn basis(call: &Call, basis: Basis) -> Returned {
    let (mut given, args) = Given::split(call, &["seed", "period"])?;
    returns(given.noise(basis)?.at(position(call, args)?)?)
}

fn flow(call: &Call) -> Returned {
    let (mut given, args) = Given::split(call, &["seed", "period"])?;
    let (angle, args) = match args {
        [_, _] => (call.read(1, to_scalar)?, &args[..1]),
        _ => (Scalar::ZERO, args),
    };
    returns(Noise { angle, ..given.noise(Basis::Flow)? }.at(position(call, args)?)?)
}

fn sum(call: &Call, fractal: &Fractal) -> Returned {
    let (mut given, mut args) = Given::split(call, &[&OPTIONS[..], fractal.options].concat())?;
    if let [_, octaves] = args {
        if kind_of(octaves) == "field" {
            return Err(call
                .misfit()
                .hint("a position is one vector, as in `vec2(x, y)`; `octaves` must be a plain number"));
        }
        given.map.insert("octaves".into(), octaves.clone());
        args = &args[..1];
    }
    let p = position(call, args)?;
    ["octaves", "lacunarity", "gain"].into_iter().for_each(|name| given.or_scene(name));
    let in_range = |value: &Dynamic| to_number(value).filter(|count| (0.0..=MAX_OCTAVES).contains(count));
    let options = Options {
        noise: given.basis(fractal.basis).and_then(|basis| given.noise(basis))?,
        octaves: given.get("octaves", "a plain number from 0 to 32", in_range)?.unwrap_or_default(),
        lacunarity: given.scalar("lacunarity")?.unwrap_or(Scalar::ONE),
        gain: given.scalar("gain")?.unwrap_or(Scalar::ONE),
        amplitude: given.scalar("amplitude")?,
        frequency: given.scalar("frequency")?,
        rotate: given.scalar("rotate")?,
        shift: given.get("shift", "a number, a field or a vector", to_vector)?,
        offset: given.scalar("offset")?,
        feedback: given.scalar("feedback")?,
        angle: given.scalar("angle")?,
        spin: given.scalar("spin")?,
        advect: given.scalar("advect")?,
    };
    returns((fractal.build)(p, &options)?)
}
