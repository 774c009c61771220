//! The bases and the fractals, and their options.

use rhai::Dynamic;

use super::call::{
    Call, CallResult, Function, OptionKey, OptionMap, function, look_up, names_of, option, returns,
};
use crate::field::basis::{Feature, Metric};
use crate::field::{Input, Scalar, Vector};
use crate::noise::fractal::{self, Fractal};
use crate::noise::{Antialias, Basis, Noise, NoiseError, Options};
use crate::scene::{FractalCall, ParamValue};

use crate::script::diagnostics::Problem;
use crate::script::value::{kind_of, to_number, to_scalar, to_text, to_vector};

const BASIS_FORMS: &[&str] = &["", "p", "p, #{ seed, period }"];
const FRACTAL_FORMS: &[&str] = &["", "p", "p, octaves", "#{ options }", "p, #{ options }"];

#[rustfmt::skip]
const NOISE: &[OptionKey] = &[
    option("seed", "Picks another pattern of the same kind. It must be a constant whole number, and is the scene's `seed` by default."),
    option("period", "Makes the noise tile, repeating after this many whole cells. Give a constant number, or a vector with 0 for an axis that should not repeat."),
];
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
    option("feature", "What cellular noise gives: the distance to the nearest point (f1, the default), to the second nearest (f2) or to the cell's edge; one value from 0 to 1 for each cell (id); or the nearest point itself.")
        .with_choices(|| names_of(&FEATURES)),
    option("metric", "How cellular noise measures distance. The default is a straight line.").with_choices(|| names_of(&METRICS)),
    option("jitter", "How far cellular noise scatters its points. It must be a constant from 0, for a regular grid, to 1, which is the default."),
];
#[rustfmt::skip]
const OCTAVES: &[OptionKey] = &[
    option("octaves", "The number of octaves: a constant from 0 to 32, and the scene's `octaves` by default. A fraction adds that share of one more octave."),
    option("lacunarity", "Each octave's frequency, as a multiple of the last one's. It is the scene's `lacunarity` by default."),
    option("gain", "Each octave's amplitude, as a multiple of the last one's. It is the scene's `gain` by default."),
    option("amplitude", "The amplitude of the first octave. The default is 0.5."),
    option("frequency", "The frequency of the first octave. The default is 1."),
    option("rotate", "The angle by which the position rotates from each octave to the next. The default is 0, except in `eroded`."),
    option("shift", "A number or vector that is added to the position from each octave to the next. The default is 0."),
    option("seed_step", "A constant whole number that is added to the seed at each octave. With the default of 0 the octaves line up at the origin, and 1 cures that."),
    option("antialias", "With `true`, octaves that are finer than a pixel fade out. You can instead give a pixel's width yourself, in the units of the position."),
    option("noise", "The noise that each octave is made of: one of these names, or any field of single numbers. With `\"flow\"`, a third coordinate is the angle.")
        .with_choices(|| names_of(&Basis::NAMED)),
];
const OFFSET: &[OptionKey] = &[option(
    "offset",
    "A level that is added to each octave, or that ridges hang down from. The default is 1 for ridges and 0.7 for the others.",
)];
const FEEDBACK: &[OptionKey] = &[option(
    "feedback",
    "How strongly a high value in one octave strengthens the next. The default is 0 in `ridge`, 1 in `hybrid_multifractal` and 2 in `ridged_multifractal`.",
)];
#[rustfmt::skip]
const FLOW: &[OptionKey] = &[
    option("angle", "The angle by which the first octave has swirled. The default is `time`."),
    option("spin", "How many times faster each octave swirls than the last. The default is 2."),
    option("advect", "How far the coarser octaves carry each finer one. The default is 0.13."),
];

#[rustfmt::skip]
pub const BASES: &[Function] = &[
    function("noise", BASIS_FORMS, "Value noise, from 0 to 1: random heights at whole positions, joined smoothly. This is the `noise` of The Book of Shaders.", "noise(pos * 8)", |call| basis(call, Basis::Value))
        .with_options(&[NOISE]),
    function("perlin", BASIS_FORMS, "Perlin's gradient noise, from −1 to 1. It is less blocky than value noise, and is 0 at every whole position.", "0.5 + 0.5 * perlin(pos * 8)", |call| basis(call, Basis::Perlin))
        .with_options(&[NOISE]),
    function("simplex", BASIS_FORMS, "Gradient noise on a grid of triangles, from −1 to 1. With four coordinates it cannot tile.", "0.5 + 0.5 * simplex(pos * 8)", |call| basis(call, Basis::Simplex))
        .with_options(&[NOISE]),
    function("snoise", BASIS_FORMS, "Another name for `simplex`, as shaders often call it.", "abs(snoise(pos * 4))", |call| basis(call, Basis::Simplex))
        .with_options(&[NOISE]),
    function("cellular", &["", "p", "p, #{ feature, metric, jitter, seed, period }"], "Cellular (Worley) noise: the distance, from 0 to 1, to the nearest of some scattered points. The `feature` option asks for something else.",
        "cellular(pos * 8)", |call| basis(call, Basis::Cellular)).with_options(&[CELLS, NOISE]),
    function("orbit", &["seconds", "seconds, radius"], "A vec2 that goes once round a circle every `seconds`. Use it as two more coordinates of a noise, and the animation loops. The radius is 1 by default.", "fbm(vec4(pos * 3, orbit(4, 0.3)))", orbit),
    function("random", &["", "p", "p, #{ seed }"], "White noise, from 0 to just below 1. Its values at any two positions are unrelated, and it cannot tile.", "random(floor(pos * 8))", |call| basis(call, Basis::Random))
        .with_options(&[NOISE]),
    function("flow", &["p, angle", "p, angle, #{ seed, period }"], "2D gradient noise, from −1 to 1, that swirls in place as `angle` grows. If you leave `angle` out, it is the third coordinate of `p`, or else 0.", "0.5 + 0.5 * flow(pos * 8, time)", flow)
        .with_options(&[NOISE]),
];

#[rustfmt::skip]
pub const FRACTALS: &[Function] = &[
    function("fbm", FRACTAL_FORMS, "Fractal Brownian motion: a sum of octaves of value noise, each finer and weaker than the last.", "fbm(pos * 3)", |call| fractal(call, &fractal::FBM))
        .with_options(&[OCTAVES, CELLS, NOISE]),
    function("turbulence", FRACTAL_FORMS, "A sum of octaves of `abs(simplex(p))`, which makes billows with sharp creases between them.", "turbulence(pos * 3, 3)", |call| fractal(call, &fractal::TURBULENCE))
        .with_options(&[OCTAVES, CELLS, NOISE]),
    function("ridge", FRACTAL_FORMS, "Turbulence with each octave flipped and squared, so that its creases become sharp ridges. It also takes `offset` and `feedback`.", "ridge(pos * 3, #{ offset: 0.9, feedback: 1 })", |call| fractal(call, &fractal::RIDGE))
        .with_options(&[OCTAVES, CELLS, NOISE, OFFSET, FEEDBACK]),
    function("multifractal", FRACTAL_FORMS, "Multiplies its octaves instead of adding them, so that some regions are rough and others calm.", "0.4 * multifractal(pos * 3)", |call| fractal(call, &fractal::MULTIFRACTAL))
        .with_options(&[OCTAVES, CELLS, NOISE]),
    function("hetero_terrain", FRACTAL_FORMS, "Terrain that is smooth where it is low and rough where it is high. It also takes `offset`.", "0.3 * hetero_terrain(pos * 3)", |call| fractal(call, &fractal::HETERO_TERRAIN))
        .with_options(&[OCTAVES, CELLS, NOISE, OFFSET]),
    function("hybrid_multifractal", FRACTAL_FORMS, "Terrain with smooth valleys between rough peaks. It also takes `offset` and `feedback`.", "0.5 * hybrid_multifractal(pos * 3)", |call| fractal(call, &fractal::HYBRID_MULTIFRACTAL))
        .with_options(&[OCTAVES, CELLS, NOISE, OFFSET, FEEDBACK]),
    function("ridged_multifractal", FRACTAL_FORMS, "Sharp ridges, with most of the fine detail along their crests. It also takes `offset` and `feedback`.", "0.5 * ridged_multifractal(pos * 3)", |call| fractal(call, &fractal::RIDGED_MULTIFRACTAL))
        .with_options(&[OCTAVES, CELLS, NOISE, OFFSET, FEEDBACK]),
    function("eroded", FRACTAL_FORMS, "fBM that loses its fine detail on steep slopes, as eroded mountains do.", "eroded(pos * 3)", |call| fractal(call, &fractal::ERODED))
        .with_options(&[OCTAVES, CELLS, NOISE]),
    function("flow_noise", FRACTAL_FORMS, "Octaves of `flow` noise that swirl with time, each carried along by the coarser ones. It also takes `angle`, `spin` and `advect`.", "0.5 + flow_noise(pos * 3)", |call| fractal(call, &fractal::FLOW_NOISE))
        .with_options(&[OCTAVES, CELLS, NOISE, FLOW]),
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

fn basis(call: &Call, basis: Basis) -> CallResult {
    let (mut options, args) = call.split_options()?;
    let (mut noise, p) = (
        read_noise(call, &mut options, basis)?,
        position(call, args)?,
    );
    let Basis::Cells(Feature::Point(_), metric, jitter) = noise.basis else {
        return returns(noise.at(p)?);
    };
    // A lookup gives one number, so the nearest point takes a lookup for each axis.
    let mut point = p;
    for axis in 0..p.len() {
        noise.basis = Basis::Cells(Feature::Point(axis as u8), metric, jitter);
        point[axis] = noise.at(p)?;
    }
    returns(point)
}

fn flow(call: &Call) -> CallResult {
    let (mut options, args) = call.split_options()?;
    let (angle, args) = match args {
        [_, _] => (call.arg(1, to_scalar)?, &args[..1]),
        _ => (Scalar::ZERO, args),
    };
    let noise = read_noise(call, &mut options, Basis::Flow)?;
    returns(Noise { angle, ..noise }.at(position(call, args)?)?)
}

fn orbit(call: &Call) -> CallResult {
    let [seconds, radius] = call.args_or(to_scalar, &[1.0])?;
    if seconds == Scalar::ZERO {
        bail!("an orbit cannot take 0 seconds");
    }
    let angle = Scalar::from(Input::Time) / seconds * std::f64::consts::TAU;
    returns(Vector::from([angle.cos(), angle.sin()]) * radius)
}

fn fractal(call: &Call, fractal: &Fractal) -> CallResult {
    let (mut options, mut args) = call.split_options()?;
    if let [_, octaves] = args {
        if kind_of(octaves) == "field" {
            let hint = "a position is one vector, as in `vec2(x, y)`; `octaves` must be a constant";
            return Err(call.wrong_arguments().hint(hint));
        }
        options.set("octaves", octaves.clone());
        args = &args[..1];
    }
    let p = position(call, args)?;
    let options = read_fractal_options(call, options, fractal.basis)?;
    if let Basis::Cells(Feature::Point(_), ..) = options.noise.basis {
        bail!("a fractal adds up numbers, and the feature \"point\" is a position");
    }
    let total = (fractal.build)(p, &options)?;
    if let Some(sum) = total.as_field() {
        let mut state = call.state.borrow_mut();
        let follows_panel = state.params.has_value("octaves", options.octaves);
        state.fractals.push(FractalCall {
            function: call.function.name.into(),
            sum,
            follows_panel,
            gain: options.gain.as_constant(),
            lacunarity: options.lacunarity.as_constant(),
        });
    }
    returns(total)
}

fn position(call: &Call, args: &[Dynamic]) -> Result<Vector, Problem> {
    call.require(args.len() <= 1)?;
    let Some(position) = args.first() else {
        return Ok(Vector::pos());
    };
    if let Some(number) = to_number(position) {
        let lints = &mut call.state.borrow_mut().picture_lints;
        lints.note_noise_at_point(call.span, call.function.name, number);
    }
    call.arg(0, to_vector)
}

/// An option that is left out takes the value of the built-in parameter of that name.
fn default_to_param(call: &Call, options: &mut OptionMap, name: &str) {
    if options.value(name).is_none()
        && let Some(param) = call.state.borrow_mut().params.use_built_in(name)
        && let ParamValue::Number(number) = param.value
    {
        options.set(name, number.into());
    }
}

fn read_fractal_options(
    call: &Call,
    mut options: OptionMap,
    default: Basis,
) -> Result<Options, Problem> {
    for name in ["octaves", "lacunarity", "gain"] {
        default_to_param(call, &mut options, name);
    }
    let basis = read_basis(&options, default)?;
    let noise = read_noise(call, &mut options, basis)?;
    let in_range = |count| (0.0..=MAX_OCTAVES).contains(&count);
    let octaves = options.number("octaves", "a constant from 0 to 32", in_range)?;
    let to_antialias = |value: &Dynamic| match value.as_bool() {
        Ok(true) => Some(Antialias::On),
        Ok(false) => Some(Antialias::Off),
        Err(_) => to_scalar(value).map(Antialias::Footprint),
    };
    Ok(Options {
        noise,
        octaves: octaves.unwrap_or_default(),
        lacunarity: options.scalar("lacunarity")?.unwrap_or(Scalar::ONE),
        gain: options.scalar("gain")?.unwrap_or(Scalar::ONE),
        amplitude: options.scalar("amplitude")?,
        frequency: options.scalar("frequency")?,
        rotate: options.scalar("rotate")?,
        shift: options.get("shift", "a number, a field or a vector", to_vector)?,
        offset: options.scalar("offset")?,
        feedback: options.scalar("feedback")?,
        angle: options.scalar("angle")?,
        spin: options.scalar("spin")?,
        advect: options.scalar("advect")?,
        seed_step: read_seed(&options, "seed_step")?,
        antialias: options
            .get("antialias", "true, false, or a pixel's width", to_antialias)?
            .unwrap_or(Antialias::Off),
    })
}

fn read_basis(options: &OptionMap, default: Basis) -> Result<Basis, Problem> {
    let Some(name) = options.value("noise").and_then(to_text) else {
        let field = options.get("noise", "a basis's name or a scalar field", to_scalar)?;
        return Ok(field.map_or(default, Basis::Field));
    };
    match look_up("basis", &name, &Basis::NAMED)? {
        // Naming a fractal's own kind of noise must not change its picture.
        Basis::Value if default == Basis::SmoothValue => Ok(default),
        basis => Ok(basis),
    }
}

fn read_noise(call: &Call, options: &mut OptionMap, basis: Basis) -> Result<Noise, Problem> {
    default_to_param(call, options, "seed");
    let period = options.get(
        "period",
        "a constant number or vector, not below 0",
        to_period,
    )?;
    let basis = read_cell_options(options, basis)?;
    Ok(Noise {
        period: period.filter(|sizes| *sizes != [0.0; 4]),
        ..Noise::new(basis, read_seed(options, "seed")?)
    })
}

fn to_period(value: &Dynamic) -> Option<[f64; 4]> {
    let sizes = to_vector(value)?;
    let is_valid = |size: &Scalar| size.as_constant().is_some_and(|size| size >= 0.0);
    let on_axis = |axis| sizes.part(axis).as_constant().unwrap_or(0.0);
    sizes
        .iter()
        .all(is_valid)
        .then(|| [0, 1, 2, 3].map(on_axis))
}

fn read_seed(options: &OptionMap, name: &str) -> Result<i32, Problem> {
    let seed = options.number(name, "a whole number", |seed| seed.fract() == 0.0)?;
    Ok((seed.unwrap_or(0.0) as i64).rem_euclid(Noise::SEEDS.into()) as i32)
}

fn read_cell_options(options: &OptionMap, basis: Basis) -> Result<Basis, Problem> {
    let in_range = |jitter| (0.0..=1.0).contains(&jitter);
    let jitter = options.number("jitter", "a constant from 0 to 1", in_range)?;
    let feature = options.choice("feature", &FEATURES)?;
    match (feature, options.choice("metric", &METRICS)?, jitter) {
        (None, None, None) => Ok(basis),
        _ if basis != Basis::Cellular => bail!(
            "`feature`, `metric` and `jitter` are for cellular noise",
            "add `noise: \"cellular\"`"
        ),
        // The defaults have a kernel of their own.
        (None | Some(Feature::Nearest), None | Some(Metric::Euclidean), None) => Ok(basis),
        (feature, metric, jitter) => Ok(Basis::Cells(
            feature.unwrap_or(Feature::Nearest),
            metric.unwrap_or(Metric::Euclidean),
            jitter.unwrap_or(1.0),
        )),
    }
}
