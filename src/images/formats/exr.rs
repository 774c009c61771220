//! OpenEXR. The values are taken as they are stored: linear, and multiplied by any alpha.

use exr::meta::MetaData;
use exr::prelude::{AnyChannel, Error, FlatSamples, ReadChannels, ReadLayers, read};

use super::input::Input;
use crate::field::Meaning;
use crate::images::bitmap::{Bitmap, checked_size, expand_grey_with_alpha};
use crate::images::error::ImageError;
use crate::picture::{Planes, Size};

pub fn decode(input: &mut dyn Input) -> Result<Bitmap, ImageError> {
    for header in MetaData::read_from_buffered(&mut *input, false)?.headers {
        let (size, channels) = (header.layer_size, header.channels.list.len());
        checked_size(size.width() as u64, size.height() as u64, channels)?;
    }
    input.rewind()?;
    let reader = read().no_deep_data().largest_resolution_level();
    let reader = reader.all_channels().first_valid_layer().all_attributes();
    let layer = reader.non_parallel().from_buffered(input)?.layer_data;
    let size = Size::new(layer.size.width(), layer.size.height());

    let all = &layer.channel_data.list[..];
    // A renderer may put a layer's name first, as in `Combined.R`.
    let named = |wanted: &str| {
        let is_in_layer =
            |it: &&AnyChannel<_>| it.name.to_string().ends_with(&format!(".{wanted}"));
        let plain = all.iter().find(|channel| channel.name == *wanted);
        plain.or_else(|| all.iter().find(is_in_layer))
    };
    let chosen: Vec<&AnyChannel<FlatSamples>> = match (["R", "G", "B", "Y", "A"].map(named), all) {
        (_, [only]) => vec![only],
        ([Some(r), Some(g), Some(b), _, alpha], _) => [r, g, b].into_iter().chain(alpha).collect(),
        ([.., Some(grey), alpha], _) => [grey].into_iter().chain(alpha).collect(),
        _ => {
            let kind = "an EXR with several channels, but neither Y nor R, G and B";
            return Err(ImageError::Unsupported(kind.into()));
        }
    };
    let values = |channel: &&AnyChannel<FlatSamples>| channel.sample_data.values_as_f32().collect();
    let planes = chosen.iter().map(values).collect();
    let mut planes = Planes { size, planes };
    drop(layer);
    expand_grey_with_alpha(&mut planes);
    let meaning = (planes.planes.len() == 4).then_some(Meaning::Premultiplied);
    Ok(Bitmap::new(planes, meaning))
}

impl From<Error> for ImageError {
    fn from(error: Error) -> Self {
        match error {
            Error::Io(error) => error.into(),
            Error::NotSupported(what) => Self::Unsupported(format!("a rare form of EXR ({what})")),
            other => Self::damaged(other),
        }
    }
}
