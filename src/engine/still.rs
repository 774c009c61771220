//! A picture of any size, drawn band by band.

use std::io;
use std::ops::Range as Rows;
use std::sync::Arc;

use super::{Engine, Job};
use crate::field::{Inputs, Program};
use crate::picture::file::Bands;
use crate::picture::{Clamp, Grid, Planes, Range, Size, View, downsample};

/// Samples in a band: a few megabytes, and soon over even in a heavy scene.
const BAND_SAMPLES: usize = 1 << 18;

#[derive(Clone, Debug)]
pub struct Still {
    pub program: Arc<Program>,
    pub inputs: Inputs,
    pub size: Size,
    pub view: View,
    pub samples: usize,
    /// Values to map onto 0 to 1.
    pub stretch: Option<Range>,
}

impl Still {
    pub fn rows_in_bands(&self) -> impl Iterator<Item = Rows<usize>> + use<> {
        let budget = BAND_SAMPLES.min((1 << 30) / self.program.cost().max(1) as usize);
        self.rows_by(budget)
    }

    /// Runs of rows with about `samples` samples in each.
    pub fn rows_by(&self, samples: usize) -> impl Iterator<Item = Rows<usize>> + use<> {
        let height = self.size.height;
        let step = (samples / (self.size.width * self.samples.pow(2)).max(1)).max(1);
        (0..height).step_by(step).map(move |top| top..(top + step).min(height))
    }

    pub fn job(&self, rows: Rows<usize>) -> Job {
        let grid = Grid::new(self.size, self.inputs.aspect, &self.view, self.samples, rows);
        Job { program: self.program.clone(), inputs: self.inputs, grid }
    }

    /// `progress` hears how many rows are about to be drawn, and can stop the work by failing.
    pub fn bands<'a>(
        self,
        engine: &'a mut Engine,
        clamp: Clamp,
        progress: &'a dyn Fn(usize) -> io::Result<()>,
    ) -> Bands<'a> {
        let (size, channels) = (self.size, self.program.outputs.len());
        let mut fine = Planes::default();
        let bands = self.rows_in_bands().map(move |rows| {
            progress(rows.len())?;
            engine.draw(&self.job(rows), &mut fine).map_err(io::Error::other)?;
            if let Some(range) = self.stretch {
                fine.stretch(range);
            }
            Ok(downsample(&fine, self.samples, clamp))
        });
        Bands { size, channels, bands: Box::new(bands) }
    }

    /// The range of all the picture's samples.
    pub fn range(
        &self,
        engine: &mut Engine,
        progress: &dyn Fn(usize) -> io::Result<()>,
    ) -> io::Result<Range> {
        let mut fine = Planes::default();
        self.rows_in_bands().try_fold(Range::EMPTY, |range, rows| {
            progress(rows.len())?;
            engine.draw(&self.job(rows), &mut fine).map_err(io::Error::other)?;
            Ok(range.join(fine.range()))
        })
    }
}
