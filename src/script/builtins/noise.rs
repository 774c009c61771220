//! The bases and the fractals, and their options.

use rhai::Dynamic;

use super::call::{Call, CallResult, returns};
use super::call::{Function, OptionKey, OptionMap, function, option};
use crate::field::basis::{Feature, Metric};
use crate::field::{Input, Scalar, Vector};
use crate::noise::fractal::{self, Fractal};
use crate::noise::{Antialias, Basis, Noise, NoiseError, Options};
use crate::scene::{FractalCall, ParamValue};

use crate::script::diagnostics::Problem;
use crate::script::value::{kind_of, to_number, to_scalar, to_text, to_vector};

const BASIS: &[&str] = &["", "p", "p, #{ seed, period }"];
const FRACTAL: &[&str] = &["", "p", "p, octaves", "#{ options }", "p, #{ options }"];

const SEED: &[OptionKey] = &[option(
    "seed",
    "Picks another noise of the same kind. A plain whole number; the scene's by default.",
)];
const PERIOD: &[OptionKey] = &[option(
    "period",
    "The size of a tile, in whole cells. A plain number or vector; 0 on an axis that does not wrap.",
)];
const FEATURES: [(&str, Feature); 5] = [
    ("f1", Feature::Nearest),
    ("f2", Feature::Second),
    ("edge", Feature::Edge),
    ("id", Feature::Id),
    ("point", Feature::Point(0)),
];
const METRICS: [(&str, Metric); 3] = [
    ("euclidean", Metric::Euclidean),
    ("manhattan", Metric::Manhattan),
    ("chebyshev", Metric::Chebyshev),
];
#[rustfmt::skip]
const CELLS: &[OptionKey] = &[
    option("feature", "For cellular noise: the distance to the nearest point (f1), the second (f2) or the cell's edge; the cell's id, from 0 to 1; or its point.")
        .of(|| FEATURES.map(|(name, _)| name).into()),
    option("metric", "For cellular noise: how distance is measured.").of(|| METRICS.map(|(name, _)| name).into()),
    option("jitter", "For cellular noise: plain, from 0 (points at the cells' centres) to 1, the default."),
];
#[rustfmt::skip]
const OCTAVES: &[OptionKey] = &[
    option("octaves", "Plain, from 0 to 32; the scene's by default. A fraction adds that share of one more octave."),
    option("lacunarity", "How much finer each octave is; the scene's by default."),
    option("gain", "How much weaker each octave is; the scene's by default."),
    option("amplitude", "The first octave's height; 0.5."),
    option("frequency", "The first octave's fineness; 1."),
    option("rotate", "The angle by which each octave's x and y turn; 0."),
    option("shift", "A number or vector added to each octave's position; 0."),
    option("seed_step", "A plain whole number added to the seed at each octave; 0. With 1, octaves do not line up at the origin."),
    option("antialias", "`true` fades the octaves that are finer than a pixel. A number or field gives a pixel's width, in the position's units."),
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
    function("simplex", BASIS, "Gradient noise on triangles, from −1 to 1. In 4D it does not tile.", "0.5 + 0.5 * simplex(pos * 8)", |call| basis(call, Basis::Simplex))
        .with(&[SEED, PERIOD]),
    function("snoise", BASIS, "Another name for `simplex`.", "abs(snoise(pos * 4))", |call| basis(call, Basis::Simplex))
        .with(&[SEED, PERIOD]),
    function("cellular", &["", "p", "p, #{ feature, metric, jitter, seed, period }"], "The distance, from 0 to 1, to the nearest of one hashed point per cell; or another `feature`.",
        "cellular(pos * 8)", |call| basis(call, Basis::Cellular)).with(&[CELLS, SEED, PERIOD]),
    function("orbit", &["seconds", "seconds, radius"], "A vec2 that goes round a circle (of radius 1) in that time. As two more axes, it makes noise loop.", "fbm(vec4(pos * 3, orbit(4, 0.3)))", orbit),
    function("random", &["", "p", "p, #{ seed }"], "White noise, from 0 to below 1: unrelated at every position. It does not tile.", "random(floor(pos * 8))", |call| basis(call, Basis::Random))
        .with(&[SEED, PERIOD]),
    function("flow", &["p, angle", "p, angle, #{ seed, period }"], "2D gradient noise, from −1 to 1, whose gradients all turn by `angle`. Without that, the angle is a third coordinate of `p`, or 0.", "0.5 + 0.5 * flow(pos * 8, time)", flow)
        .with(&[SEED, PERIOD]),
];

#[rustfmt::skip]
pub const FRACTALS: &[Function] = &[
    function("fbm", FRACTAL, "Fractal Brownian motion: octaves of value noise, each finer and weaker.", "fbm(pos * 3)", |call| sum(call, &fractal::FBM))
        .with(&[OCTAVES, CELLS, SEED, PERIOD]),
    function("turbulence", FRACTAL, "Octaves of abs(simplex): billows with sharp creases.", "turbulence(pos * 3, 3)", |call| sum(call, &fractal::TURBULENCE))
        .with(&[OCTAVES, CELLS, SEED, PERIOD]),
    function("ridge", FRACTAL, "Turbulence upside down and squared. Options: offset, feedback.", "ridge(pos * 3, #{ offset: 0.9, feedback: 1 })", |call| sum(call, &fractal::RIDGE))
        .with(&[OCTAVES, CELLS, SEED, PERIOD, OFFSET, FEEDBACK]),
    function("multifractal", FRACTAL, "Octaves multiplied together: rough in some places, calm in others.", "0.4 * multifractal(pos * 3)", |call| sum(call, &fractal::MULTIFRACTAL))
        .with(&[OCTAVES, CELLS, SEED, PERIOD]),
    function("hetero_terrain", FRACTAL, "Terrain that is rougher the higher it is. Option: offset.", "0.3 * hetero_terrain(pos * 3)", |call| sum(call, &fractal::HETERO_TERRAIN))
        .with(&[OCTAVES, CELLS, SEED, PERIOD, OFFSET]),
    function("hybrid_multifractal", FRACTAL, "Smooth valleys under rough peaks. Options: offset, feedback.", "0.5 * hybrid_multifractal(pos * 3)", |call| sum(call, &fractal::HYBRID_MULTIFRACTAL))
        .with(&[OCTAVES, CELLS, SEED, PERIOD, OFFSET, FEEDBACK]),
    function("ridged_multifractal", FRACTAL, "Sharp ridges that carry the detail. Options: offset, feedback.", "0.5 * ridged_multifractal(pos * 3)", |call| sum(call, &fractal::RIDGED_MULTIFRACTAL))
        .with(&[OCTAVES, CELLS, SEED, PERIOD, OFFSET, FEEDBACK]),
    function("eroded", FRACTAL, "fBM that loses its detail on steep ground.", "eroded(pos * 3)", |call| sum(call, &fractal::ERODED))
        .with(&[OCTAVES, CELLS, SEED, PERIOD]),
    function("flow_noise", FRACTAL, "Swirling octaves, each carried by the coarser ones. Options: angle, spin, advect.", "0.5 + flow_noise(pos * 3)", |call| sum(call, &fractal::FLOW_NOISE))
        .with(&[OCTAVES, CELLS, SEED, PERIOD, FLOW]),
];

/// Finer octaves than this are lost in single precision.
const MAX_OCTAVES: f64 = 32.0;

impl From<NoiseError> for Problem {
    fn from(error: NoiseError) -> Self {
        let problem = Self::new(error.to_string());
        match error {
            NoiseError::CannotTile(_) => problem
                .hint("value, perlin, simplex, cellular and flow noise tile: try `#{ noise: \"perlin\", rotate: 0 }`"),
            NoiseError::UnevenPeriod(_) => {
                problem.hint("period × frequency × lacunarity must be whole at every octave")
            }
            NoiseError::FieldIn3d | NoiseError::NotIn4d(_) => problem,
        }
    }
}

/// Where an option is not given, it is the scene's parameter of that name.
fn default_to_scene(call: &Call, given: &mut OptionMap, name: &str) {
    if given.value(name).is_none()
        && let Some(ParamValue::Number(number)) = call
            .state
            .borrow_mut()
            .params
            .use_built_in(name)
            .map(|param| &param.value)
    {
        given.set(name, (*number).into());
    }
}

fn seed_option(given: &OptionMap, name: &str) -> Result<i32, Problem> {
    let seed = given.get(name, "a whole number", |value| {
        to_number(value).filter(|seed| seed.fract() == 0.0)
    })?;
    Ok((seed.unwrap_or(0.0) as i64).rem_euclid(Noise::SEEDS.into()) as i32)
}

fn seeded(call: &Call, given: &mut OptionMap, basis: Basis) -> Result<Noise, Problem> {
    default_to_scene(call, given, "seed");
    let period = given.get("period", "a plain number or vector, not below 0", |value| {
        let sizes = to_vector(value).filter(|sizes| {
            sizes
                .iter()
                .all(|size| size.as_constant().is_some_and(|size| size >= 0.0))
        })?;
        Some([0, 1, 2, 3].map(|axis| sizes.part(axis).as_constant().unwrap_or(0.0)))
    })?;
    Ok(Noise {
        period: period.filter(|sizes| *sizes != [0.0; 4]),
        ..Noise::new(with_cells(given, basis)?, seed_option(given, "seed")?)
    })
}

fn with_cells(given: &OptionMap, basis: Basis) -> Result<Basis, Problem> {
    let jitter = given.get("jitter", "a plain number from 0 to 1", |value| {
        to_number(value).filter(|jitter| (0.0..=1.0).contains(jitter))
    })?;
    match (
        given.choice("feature", &FEATURES)?,
        given.choice("metric", &METRICS)?,
        jitter,
    ) {
        (None, None, None) => Ok(basis),
        _ if basis != Basis::Cellular => Err(Problem::new(
            "`feature`, `metric` and `jitter` are for cellular noise",
        )
        .hint("add `noise: \"cellular\"`")),
        (None | Some(Feature::Nearest), None | Some(Metric::Euclidean), None) => Ok(basis),
        (feature, metric, jitter) => Ok(Basis::Cells(
            feature.unwrap_or(Feature::Nearest),
            metric.unwrap_or(Metric::Euclidean),
            jitter.unwrap_or(1.0),
        )),
    }
}

fn orbit(call: &Call) -> CallResult {
    let [seconds, radius] = call
        .all(to_scalar)
        .or_else(|_| call.all(to_scalar).map(|[seconds]| [seconds, Scalar::ONE]))?;
    if seconds == Scalar::ZERO {
        return Err(Problem::new("an orbit cannot take 0 seconds"));
    }
    let angle = Scalar::from(Input::Time) / seconds * std::f64::consts::TAU;
    returns(Vector::from([angle.cos(), angle.sin()]) * radius)
}

fn chosen_basis(given: &OptionMap, default: Basis) -> Result<Basis, Problem> {
    let Some(name) = given.value("noise").and_then(to_text) else {
        let field = given.get("noise", "a basis's name or a scalar field", to_scalar)?;
        return Ok(field.map_or(default, Basis::Field));
    };
    match Basis::NAMED.iter().find(|(known, _)| *known == name) {
        Some((_, Basis::Value)) if default == Basis::SmoothValue => Ok(default),
        Some(&(_, basis)) => Ok(basis),
        None => Err(Problem::unknown(
            "basis",
            &name,
            Basis::NAMED.iter().map(|(name, _)| *name),
        )),
    }
}

fn position(call: &Call, args: &[Dynamic]) -> Result<Vector, Problem> {
    match args {
        [] => Ok(Vector::pos()),
        [only] => {
            if let Some(number) = to_number(only) {
                call.state.borrow_mut().picture_lints.note_noise_at_point(
                    call.span,
                    call.function.name,
                    number,
                );
            }
            call.read(0, to_vector)
        }
        _ => Err(call.wrong_arguments()),
    }
}

fn basis(call: &Call, basis: Basis) -> CallResult {
    let (mut given, args) = call.split_options()?;
    let (noise, p) = (seeded(call, &mut given, basis)?, position(call, args)?);
    let Basis::Cells(Feature::Point(_), metric, jitter) = noise.basis else {
        return returns(noise.at(p)?);
    };
    let along = |axis: usize| {
        Noise {
            basis: Basis::Cells(Feature::Point(axis as u8), metric, jitter),
            ..noise
        }
        .at(p)
    };
    let point: Vec<Scalar> = (0..p.len()).map(along).collect::<Result<_, _>>()?;
    returns(Vector::from_fn(p.len(), |axis| point[axis]))
}

fn flow(call: &Call) -> CallResult {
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

fn to_antialias(value: &Dynamic) -> Option<Antialias> {
    value
        .as_bool()
        .ok()
        .map(|is_on| if is_on { Antialias::On } else { Antialias::Off })
        .or_else(|| to_scalar(value).map(Antialias::Footprint))
}

fn sum(call: &Call, fractal: &Fractal) -> CallResult {
    let (mut given, mut args) = call.split_options()?;
    if let [_, octaves] = args {
        if kind_of(octaves) == "field" {
            return Err(call.wrong_arguments().hint(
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
        seed_step: seed_option(&given, "seed_step")?,
        antialias: given
            .get("antialias", "true, false, or a pixel's width", to_antialias)?
            .unwrap_or(Antialias::Off),
    };
    if let Basis::Cells(Feature::Point(_), ..) = options.noise.basis {
        return Err(Problem::new(
            "a fractal adds up numbers, and the feature \"point\" is a position",
        ));
    }
    let total = (fractal.build)(p, &options)?;
    let mut state = call.state.borrow_mut();
    let follows_panel = state.params.has_value("octaves", options.octaves);
    state
        .fractals
        .extend(total.as_field().map(|sum| FractalCall {
            function: call.function.name,
            sum,
            follows_panel,
            gain: options.gain.as_constant(),
            lacunarity: options.lacunarity.as_constant(),
        }));
    returns(total)
}
