//! Counts the values that a format limited to 0 to 1 cannot hold, and warns of them.

use crate::picture::Planes;

/// Clipping by no more than this cannot be seen.
const MARGIN: f32 = 0.5 / 255.0;
/// These fractions of the values may clip without a warning. Clipped highlights in a picture are
/// usually intended, especially in colour, but clipped data is not.
const STRICT_MAY_CLIP: f64 = 0.001;
const GREY_MAY_CLIP: f64 = 0.1;
const COLOR_MAY_CLIP: f64 = 0.5;
const MAY_BE_NAN: f64 = 0.001;

#[derive(Default)]
pub struct ClipCounter {
    values: usize,
    clipped: usize,
    nans: usize,
}

impl ClipCounter {
    pub fn count(&mut self, band: &Planes) {
        for plane in &band.planes {
            // These counters are as narrow as the values, so that the loop vectorises.
            let (mut clipped, mut nans) = (0u32, 0u32);
            for value in plane {
                clipped += u32::from((value - 0.5).abs() > 0.5 + MARGIN);
                nans += u32::from(value.is_nan());
            }
            self.values += plane.len();
            self.clipped += clipped as usize;
            self.nans += nans as usize;
        }
    }

    pub fn warnings(&self, channels: usize, is_strict: bool) -> Vec<String> {
        let [clipped, nans] =
            [self.clipped, self.nans].map(|count| count as f64 / self.values.max(1) as f64);
        let allowed = match channels {
            _ if is_strict => STRICT_MAY_CLIP,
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
        if nans > MAY_BE_NAN {
            warnings.push(format!(
                "{:.1}% of the values are not numbers, and were written as black",
                100.0 * nans
            ));
        }
        warnings
    }
}
