//! `image` and its options.

use super::buffers::{EDGES, FILTERS};
use super::call::{Call, CallResult, Function, OptionKey, function, names_of, option, returns};
use crate::field::{Edge, Filter, Sampling, TextureId};
use crate::noise::image::{Fit, image};
use crate::script::diagnostics::Problem;
use crate::script::value::to_text;

const FITS: [(&str, Fit); 3] = [
    ("height", Fit::Height),
    ("cover", Fit::Cover),
    ("stretch", Fit::Stretch),
];

#[rustfmt::skip]
const OPTIONS: &[OptionKey] = &[
    option("filter", "What you read between pixels. The default blends them, and averages them where the image is drawn small.").with_choices(|| names_of(&FILTERS)),
    option("edge", "What you read beyond the image's edge: the nearest pixel, which is the default, the opposite side, or a reflection.").with_choices(|| names_of(&EDGES)),
    option("fit", "Where the image lies. By default it is 1 high, with its lower left corner at the origin. It can also cover the picture, or be stretched to it.").with_choices(|| names_of(&FITS)),
    option("width", "The width of a .r16 or .raw file, which has no header to give it."),
];

#[rustfmt::skip]
pub const FUNCTIONS: &[Function] = &[
    function("image", &["path", "path, #{ options }"], "An image file as a field: a number for grey, and otherwise a vector. The path is relative to the script.",
        r#"image("scenes/valley.png", #{ edge: "mirror" }).warp(fbm(pos * 4), 0.1)"#, read).with_options(&[OPTIONS]),
];

fn read(call: &Call) -> CallResult {
    let (options, args) = call.split_options()?;
    call.require(args.len() == 1)?;
    let name = call.arg(0, to_text)?;
    let filter = options.choice("filter", &FILTERS)?;
    let edge = options.choice("edge", &EDGES)?;
    let fit = options.choice("fit", &FITS)?.unwrap_or(Fit::Height);
    let width = options.number("width", "a whole number from 1 to 16,384", |width| {
        width.fract() == 0.0 && (1.0..=16_384.0).contains(&width)
    })?;

    let state = &mut *call.state.borrow_mut();
    let (cache, origin) = (
        state.params.settings().images(),
        &state.origins[call.span.file],
    );
    let bitmap = cache.named_by(origin, &name, width.map(|it| it as u64), &mut state.imports);
    let bitmap = bitmap.map_err(|cause| problem!("cannot read the image `{name}`: {cause}"))?;
    if let Some(caveat) = &bitmap.caveat {
        let problem = problem!("`{name}` {caveat}", "give its width with `#{{ width: … }}`");
        state.warnings.add(call.span, problem);
    }
    state.asks_to_clamp |= edge == Some(Edge::Clamp);
    let texture = TextureId::of_image(&bitmap.texels);
    let sampling = Sampling {
        texture: texture.map_err(|limit| Problem::new(limit.to_string()))?,
        filter: filter.unwrap_or(Filter::Linear),
        edge: edge.unwrap_or(Edge::Clamp),
    };
    let field = image(sampling, &bitmap.texels, fit);
    returns(bitmap.meaning.map_or(field, |it| field.with_meaning(it)))
}
