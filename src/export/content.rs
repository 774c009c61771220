//! Decides whether values are a picture or data, for files and for the live view alike.

use super::output::{Format, StillFormat};
use super::{Depth, ExportRequest, Output};
use crate::field::Meaning;
use crate::picture::Content;
use crate::scene::{NamedField, Scene};

/// What `variable` holds, or else the script's last value.
pub fn content_of(scene: &Scene, variable: Option<&NamedField>) -> Content {
    let is_picture = match variable {
        // A colour with a fourth part may as well be a colour packed with a height.
        Some(variable) => variable.meaning == Some(Meaning::Color) && variable.parts.len() == 3,
        None => matches!(scene.picture_meaning, None | Some(Meaning::Color)),
    };
    if is_picture {
        Content::Picture
    } else {
        Content::Data
    }
}

/// What an export's files hold. The format and the flags can make data of a picture.
pub(super) fn exported_content(request: &ExportRequest, output: &Output) -> Content {
    let is_array = matches!(
        output.format,
        Format::Stills(StillFormat::Npy | StillFormat::Raw)
    );
    let is_grey = request.program().is_some_and(|it| it.outputs.len() == 1);
    if is_array || is_grey && (output.depth == Depth::Sixteen || request.remaps_values()) {
        return Content::Data;
    }
    content_of(&request.scene, request.variable())
}
