//! Fields sampled along one line, for a plot.

use std::sync::Arc;

use super::{Cpu, Job};
use crate::field::{Inputs, Program};
use crate::picture::chart::{Chart, round_out};
use crate::picture::{Grid, Planes, Range, View};
use crate::system::{Cancel, Cancelled};

pub struct Curves {
    /// One for each output of the program.
    pub names: Vec<String>,
    pub program: Arc<Program>,
    pub fixed_x: Option<Range>,
    pub fixed_y: Option<Range>,
}

/// The line through a view that curves are taken along.
#[derive(Clone, Copy, Debug)]
pub struct ScanLine {
    pub view: View,
    /// Up the picture, from 0 to 1.
    pub height: f64,
    pub samples: usize,
}

impl Curves {
    /// The chart's y axis covers `at_least`.
    pub fn sample(
        &self,
        cpu: &mut Cpu,
        inputs: Inputs,
        line: ScanLine,
        at_least: Range,
        cancel: &Cancel,
    ) -> Result<Chart, Cancelled> {
        let Range { low, high } = self.fixed_x.unwrap_or(Range {
            low: 0.0,
            high: inputs.aspect,
        });
        let ends = [0.0, 1.0]
            .map(|share| low + (high - low) * line.view.x(inputs.aspect, share) / inputs.aspect);
        let grid = Grid::line(ends, line.samples, line.view.y(line.height));
        let mut values = Planes::default();
        cpu.draw(
            &Job {
                program: self.program.clone(),
                inputs,
                grid,
                cancel: cancel.clone(),
            },
            &mut values,
        )?;
        let needed = values.range();
        let y = match self.fixed_y {
            Some(fixed) => fixed,
            None if at_least.low < at_least.high && needed.join(at_least) == at_least => at_least,
            None => round_out(needed.join(at_least)),
        };
        Ok(Chart {
            x: Range {
                low: ends[0],
                high: ends[1],
            },
            y,
            names: self.names.clone(),
            curves: values.planes,
        })
    }
}
