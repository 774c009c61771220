//! A picture of any size, cut into jobs of a few rows.

use std::ops::Range as Rows;
use std::sync::Arc;

use super::{Buffers, Job};
use crate::field::{Inputs, Pointer, Program};
use crate::picture::{Grid, Size, View};
use crate::system::Cancel;

/// A band of rows has at most this many samples, which is a few megabytes.
const BAND_SAMPLES: usize = 1 << 18;
/// A band costs at most this many additions, so it is soon over even in a heavy scene.
const BAND_COST: usize = 1 << 30;

/// One frame of a scene.
#[derive(Clone, Debug)]
pub struct Still {
    pub program: Arc<Program>,
    pub inputs: Inputs,
    pub size: Size,
    pub view: View,
    pub samples: usize,
    pub buffers: Buffers,
    pub cancel: Cancel,
}

impl Still {
    /// The whole of an unzoomed picture, with one sample a pixel and no buffers.
    pub fn new(program: Arc<Program>, size: Size, time: f64) -> Self {
        Self {
            program,
            inputs: Inputs::new(time, size.aspect(), size.height, Pointer::default()),
            size,
            view: View::default(),
            samples: 1,
            buffers: Buffers::new(),
            cancel: Cancel::default(),
        }
    }

    pub fn rows_in_bands(&self) -> impl Iterator<Item = Rows<usize>> + use<> {
        self.rows_by(BAND_SAMPLES.min(BAND_COST / self.program.cost().max(1) as usize))
    }

    /// Returns bands of rows with about `samples` samples in each.
    pub fn rows_by(&self, samples: usize) -> impl Iterator<Item = Rows<usize>> + use<> {
        let height = self.size.height;
        let step = (samples / (self.size.width * self.samples.pow(2)).max(1)).max(1);
        (0..height)
            .step_by(step)
            .map(move |top| top..(top + step).min(height))
    }

    pub fn whole(&self) -> Job {
        self.job(0..self.size.height)
    }

    pub fn job(&self, rows: Rows<usize>) -> Job {
        let sides = [
            self.inputs.aspect / self.size.width as f64,
            1.0 / self.size.height as f64,
        ];
        let pixel = sides.map(|side| side / self.view.zoom);
        let aspect = self.inputs.aspect;
        let grid = Grid::new(self.size, aspect, &self.view, self.samples, rows);
        Job {
            program: self.program.clone(),
            inputs: Inputs {
                pixel,
                samples: self.samples as f64,
                ..self.inputs
            },
            grid,
            buffers: self.buffers.clone(),
            cancel: self.cancel.clone(),
        }
    }
}
