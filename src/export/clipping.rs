//! The values that a format of 0 to 1 cannot hold.

use crate::engine::on_wide_vectors;
use crate::picture::Planes;

/// A value this near the range clips unseen.
const MARGIN: f32 = 0.5 / 255.0;
/// The share of values that may clip without a word. Highlights in a picture are usually meant,
/// and more so in colour; a height map's are not.
const DATA_MAY_CLIP: f64 = 0.001;
const GREY_MAY_CLIP: f64 = 0.1;
const COLOR_MAY_CLIP: f64 = 0.5;
const MAY_BE_NAN: f64 = 0.001;

#[derive(Default)]
pub struct Losses {
    values: usize,
    clipped: usize,
    not_numbers: usize,
}

impl Losses {
    pub fn count(&mut self, band: &Planes) {
        for plane in &band.planes {
            self.values += plane.len();
            let (clipped, not_numbers) = on_wide_vectors(
                #[inline(always)]
                || lost_in(plane),
            );
            self.clipped += clipped as usize;
            self.not_numbers += not_numbers as usize;
        }
    }

    pub fn warnings(&self, channels: usize, is_data: bool) -> Vec<String> {
        let [clipped, not_numbers] =
            [self.clipped, self.not_numbers].map(|count| count as f64 / self.values.max(1) as f64);
        let allowed = match channels {
            _ if is_data => DATA_MAY_CLIP,
            1 => GREY_MAY_CLIP,
            _ => COLOR_MAY_CLIP,
        };
        let mut warnings = Vec::new();
        if clipped > allowed {
            warnings.push(format!(
                "{:.1}% of the values lie outside 0 to 1 and were clipped; --normalize or a wider --range stretches them to fit, and .exr keeps them",
                100.0 * clipped
            ));
        }
        if not_numbers > MAY_BE_NAN {
            warnings.push(format!(
                "{:.1}% of the values are not numbers, and were written as black",
                100.0 * not_numbers
            ));
        }
        warnings
    }
}

/// The clipped values, and those that are not numbers. Counters as narrow as the values let this run on vectors.
#[inline(always)]
fn lost_in(plane: &[f32]) -> (u32, u32) {
    let (mut clipped, mut not_numbers) = (0, 0);
    for value in plane {
        clipped += u32::from((value - 0.5).abs() > 0.5 + MARGIN);
        not_numbers += u32::from(value.is_nan());
    }
    (clipped, not_numbers)
}
