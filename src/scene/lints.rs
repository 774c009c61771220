//! The warnings that mean the same in every language.

use crate::field::{self, Precision, Vector, bounds_of};

/// Why a picture can show nothing, wherever and whenever it is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blank {
    NotANumber,
    Transparent,
    Black,
    White,
}

impl Blank {
    /// The picture must still be being recorded.
    pub fn of(picture: Vector) -> Option<Self> {
        let bounds = bounds_of(picture);
        let (color, alpha) = bounds.split_at(bounds.len().min(3));
        // A flat colour is plainly meant, unless it was calculated for each pixel.
        let mut nodes = picture.iter().take(3).filter_map(|part| part.as_field());
        let varies = nodes.any(|id| field::dependencies(id).varying);
        let is_opaque_color =
            bounds.len() == 3 || alpha.iter().any(|it| it.is_always_at_least(1.0));
        let is_black = color.iter().all(|part| part.is_never_above(0.0));
        let is_white = color.iter().all(|part| part.is_always_at_least(1.0));
        if color.iter().all(|part| part.is_always_nan()) {
            Some(Self::NotANumber)
        } else if alpha.iter().any(|alpha| alpha.is_never_above(0.0)) {
            Some(Self::Transparent)
        } else if varies && is_black && (alpha.is_empty() || is_opaque_color) {
            Some(Self::Black)
        } else {
            // A single number above 1 may be a height.
            (varies && is_white && is_opaque_color).then_some(Self::White)
        }
    }

    pub fn message(self) -> &'static str {
        match self {
            Self::NotANumber => "the picture is NaN everywhere, which is drawn as black",
            Self::Transparent => "the picture's alpha is 0 everywhere, so it is blank",
            Self::Black => "the picture is black everywhere, as it is never above 0",
            Self::White => "the picture is white everywhere, as it is never below 1",
        }
    }

    pub fn hint(self) -> &'static str {
        match self {
            Self::NotANumber => {
                "look for 0 / 0, the root or logarithm of a negative number, or `normalize` of zero"
            }
            Self::Transparent => {
                "a `vec4`'s fourth component is its opacity: set `.a` to 1, or end with `.rgb`"
            }
            Self::Black => {
                "a picture runs from 0 to 1: look for a wrong sign, or a product with a variable that is still 0"
            }
            Self::White => "a colour's components run from 0 to 1",
        }
    }
}

/// The message and the hint for a loop in which a pixel has run out of iterations.
pub fn exhausted_loop(precision: Precision) -> (String, &'static str) {
    let limit = precision.max_iterations();
    (
        format!(
            "some pixels were still in this loop after {limit} iterations, and were made to leave it"
        ),
        "a pixel has that many iterations for all its loops: does this one ever end?",
    )
}
