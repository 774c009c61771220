//! The bases and the fractals, and their options.

use rhai::Dynamic;

use crate::field::{Scalar, Vector};
use crate::noise::fractal::{self, Fractal};
use crate::noise::{Basis, Noise, NoiseError, Options};
use crate::script::Value;
use crate::script::call::{Call, Returned, returns};
use crate::script::call::{Function, Given, OptionKey, function, option};
use crate::script::declarations::Suspect;
use crate::script::fault::Fault;
use crate::script::value::{kind_of, to_number, to_scalar, to_text, to_vector};

const BASIS: &[&str] = &["", "p", "p, #{ seed, period }"];
const FRACTAL: &[&str] = &["", "p", "p, octaves", "#{ options }", "p, #{ options }"];

const SEED: &[OptionKey] = &[option(
    "seed",
    "Picks another noise of the same kind. A plain whole number; the scene's by default.",
)];
const PERIOD: &[OptionKey] = &[option(
    "period",
    "The size of a tile, in whole cells. A plain number or vector.",
)];
#[rustfmt::skip]
const OCTAVES: &[OptionKey] = &[
    option("octaves", "Plain, from 0 to 32; the scene's by default. A fraction adds that share of one more octave."),
    option("lacunarity", "How much finer each octave is; the scene's by default."),
    option("gain", "How much weaker each octave is; the scene's by default."),
    option("amplitude", "The first octave's height; 0.5."),
    option("frequency", "The first octave's fineness; 1."),
    option("rotate", "The angle by which each octave's x and y turn; 0."),
    option("shift", "A number or vector added to each octave's position; 0."),
    option("noise", "A basis's name, or any scalar field. Over `\"flow\"`, a third coordinate is the angle.")
        .of(|| Basis::NAMED.iter().map(|(name, _)| *name).collect()),
];
const OFFSET: &[OptionKey] = &[option(
    "offset",
    "The level that each octave is measured from.",
)];
const FEEDBACK: &[OptionKey] = &[option(
    "feedback",
    "How strongly an octave's height weighs the next.",
)];
const FLOW: &[OptionKey] = &[
    option(
        "angle",
        "How far the first octave's gradients have turned; `time`.",
    ),
    option("spin", "How much faster each octave turns; 2."),
    option(
        "advect",
        "How far the coarser octaves carry each one; 0.13.",
    ),
];

#[rustfmt::skip]
pub const BASES: &[Function] = &[
    function("noise", BASIS, "Value noise, from 0 to 1: hashed values at whole positions, blended smoothly.", "noise(pos * 8)", |call| basis(call, Basis::Value))
        .with(&[SEED, PERIOD]),
    function("perlin", BASIS, "Gradient noise, from −1 to 1.", "0.5 + 0.5 * perlin(pos * 8)", |call| basis(call, Basis::Perlin))
        .with(&[SEED, PERIOD]),
    function("simplex", BASIS, "Gradient noise on triangles, from −1 to 1. It tiles only in 1D.", "0.5 + 0.5 * simplex(pos * 8)", |call| basis(call, Basis::Simplex))
        .with(&[SEED, PERIOD]),
    function("snoise", BASIS, "Another name for `simplex`.", "abs(snoise(pos * 4))", |call| basis(call, Basis::Simplex))
        .with(&[SEED, PERIOD]),
    function("cellular", BASIS, "The distance, from 0 to 1, to the nearest of one hashed point per cell.", "cellular(pos * 8)", |call| basis(call, Basis::Cellular))
        .with(&[SEED, PERIOD]),
    function("random", &["", "p", "p, #{ seed }"], "White noise, from 0 to below 1: unrelated at every position.", "random(floor(pos * 8))", |call| basis(call, Basis::Random))
        .with(&[SEED, PERIOD]),
    function("flow", &["p, angle", "p, angle, #{ seed, period }"], "2D gradient noise, from −1 to 1, whose gradients all turn by `angle`.", "0.5 + 0.5 * flow(pos * 8, time)", flow)
        .with(&[SEED, PERIOD]),
];

#[rustfmt::skip]
pub const FRACTALS: &[Function] = &[
    function("fbm", FRACTAL, "Fractal Brownian motion: octaves of value noise, each finer and weaker.", "fbm(pos * 3)", |call| sum(call, &fractal::FBM))
        .with(&[OCTAVES, SEED, PERIOD]),
    function("turbulence", FRACTAL, "Octaves of abs(simplex): billows with sharp creases.", "turbulence(pos * 3, 3)", |call| sum(call, &fractal::TURBULENCE))
        .with(&[OCTAVES, SEED, PERIOD]),
    function("ridge", FRACTAL, "Turbulence upside down and squared. Options: offset, feedback.", "ridge(pos * 3, #{ offset: 0.9, feedback: 1 })", |call| sum(call, &fractal::RIDGE))
        .with(&[OCTAVES, SEED, PERIOD, OFFSET, FEEDBACK]),
    function("multifractal", FRACTAL, "Octaves multiplied together: rough in some places, calm in others.", "0.4 * multifractal(pos * 3)", |call| sum(call, &fractal::MULTIFRACTAL))
        .with(&[OCTAVES, SEED, PERIOD]),
    function("hetero_terrain", FRACTAL, "Terrain that is rougher the higher it is. Option: offset.", "0.3 * hetero_terrain(pos * 3)", |call| sum(call, &fractal::HETERO_TERRAIN))
        .with(&[OCTAVES, SEED, PERIOD, OFFSET]),
    function("hybrid_multifractal", FRACTAL, "Smooth valleys under rough peaks. Options: offset, feedback.", "0.5 * hybrid_multifractal(pos * 3)", |call| sum(call, &fractal::HYBRID_MULTIFRACTAL))
        .with(&[OCTAVES, SEED, PERIOD, OFFSET, FEEDBACK]),
    function("ridged_multifractal", FRACTAL, "Sharp ridges that carry the detail. Options: offset, feedback.", "0.5 * ridged_multifractal(pos * 3)", |call| sum(call, &fractal::RIDGED_MULTIFRACTAL))
        .with(&[OCTAVES, SEED, PERIOD, OFFSET, FEEDBACK]),
    function("eroded", FRACTAL, "fBM that loses its detail on steep ground.", "eroded(pos * 3)", |call| sum(call, &fractal::ERODED))
        .with(&[OCTAVES, SEED, PERIOD]),
    function("flow_noise", FRACTAL, "Swirling octaves, each carried by the coarser ones. Options: angle, spin, advect.", "0.5 + flow_noise(pos * 3)", |call| sum(call, &fractal::FLOW_NOISE))
        .with(&[OCTAVES, SEED, PERIOD, FLOW]),
];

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

/// Where an option is not given, it is the scene's parameter of that name.
fn default_to_scene(call: &Call, given: &mut Given, name: &str) {
    if given.value(name).is_none()
        && let Some(Value::Number(number)) = call
            .state
            .borrow_mut()
            .built_in(name)
            .map(|param| &param.value)
    {
        given.set(name, (*number).into());
    }
}

fn seeded(call: &Call, given: &mut Given, basis: Basis) -> Result<Noise, Fault> {
    default_to_scene(call, given, "seed");
    let seed = given.get("seed", "a whole number", |value| {
        to_number(value).filter(|seed| seed.fract() == 0.0)
    })?;
    let period = given.get("period", "a plain number or vector above 0", |value| {
        let sizes = to_vector(value).filter(|sizes| {
            sizes
                .iter()
                .all(|size| size.as_plain().is_some_and(|size| size > 0.0))
        })?;
        Some([0, 1, 2].map(|axis| sizes.part(axis).as_plain().unwrap_or(0.0)))
    })?;
    Ok(Noise {
        period,
        ..Noise::new(basis, (seed.unwrap_or(0.0) as i64).rem_euclid(SEEDS) as i32)
    })
}

fn chosen_basis(given: &Given, default: Basis) -> Result<Basis, Fault> {
    let Some(name) = given.value("noise").and_then(to_text) else {
        let field = given.get("noise", "a basis's name or a scalar field", to_scalar)?;
        return Ok(field.map_or(default, Basis::Field));
    };
    match Basis::NAMED.iter().find(|(known, _)| *known == name) {
        Some((_, Basis::Value)) if default == Basis::SmoothValue => Ok(default),
        Some(&(_, basis)) => Ok(basis),
        None => Err(Fault::unknown(
            "basis",
            &name,
            Basis::NAMED.iter().map(|(name, _)| *name),
        )),
    }
}

fn position(call: &Call, args: &[Dynamic]) -> Result<Vector, Fault> {
    match args {
        [] => Ok(Vector::pos()),
        [only] => {
            if let Some(number) = to_number(only) {
                call.state
                    .borrow_mut()
                    .suspect(call.spot, Suspect::NoiseAtPoint(call.function.name, number));
            }
            call.sized(call.read(0, to_vector)?, &[1, 2, 3])
        }
        _ => Err(call.misfit()),
    }
}

fn basis(call: &Call, basis: Basis) -> Returned {
    let (mut given, args) = call.split_options()?;
    returns(seeded(call, &mut given, basis)?.at(position(call, args)?)?)
}

fn flow(call: &Call) -> Returned {
    let (mut given, args) = call.split_options()?;
    let (angle, args) = match args {
        [_, _] => (call.read(1, to_scalar)?, &args[..1]),
        _ => (Scalar::ZERO, args),
    };
    returns(
        Noise {
            angle,
            ..seeded(call, &mut given, Basis::Flow)?
        }
        .at(position(call, args)?)?,
    )
}

fn sum(call: &Call, fractal: &Fractal) -> Returned {
    let (mut given, mut args) = call.split_options()?;
    if let [_, octaves] = args {
        if kind_of(octaves) == "field" {
            return Err(call.misfit().hint(
                "a position is one vector, as in `vec2(x, y)`; `octaves` must be a plain number",
            ));
        }
        given.set("octaves", octaves.clone());
        args = &args[..1];
    }
    let p = position(call, args)?;
    for name in ["octaves", "lacunarity", "gain"] {
        default_to_scene(call, &mut given, name);
    }
    let basis = chosen_basis(&given, fractal.basis)?;
    let in_range =
        |value: &Dynamic| to_number(value).filter(|count| (0.0..=MAX_OCTAVES).contains(count));
    let options = Options {
        noise: seeded(call, &mut given, basis)?,
        octaves: given
            .get("octaves", "a plain number from 0 to 32", in_range)?
            .unwrap_or_default(),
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
