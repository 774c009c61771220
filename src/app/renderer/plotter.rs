//! Samples the plot for each frame.

use super::frame::PreparedFrame;
use super::{Plot, SceneSelection};
use crate::engine::{Cpu, PlotSampler, ScanLine};
use crate::field::Inputs;
use crate::picture::chart::Chart;
use crate::picture::{Range, View};
use crate::scene::plots::{self, Curves, PlotKind, PlotSubject};
use crate::system::{Cancel, Cancelled};

pub struct Plotter {
    subject: PlotSubject,
    curves: Curves,
    /// While the view stays the same, the y axis only grows, so that it does not jitter.
    y_axis: Option<(View, Range)>,
    /// A spectrum takes longer than a picture, so it is measured once for each second of the scene.
    spectrum: Option<(Inputs, usize, Chart)>,
}

impl Plotter {
    pub fn new(selection: &SceneSelection) -> Self {
        let (subject, curves) = plots::choose(&selection.scene, selection.field(), selection.plot);
        Self {
            subject,
            curves,
            y_axis: None,
            spectrum: None,
        }
    }

    pub fn plot(
        &mut self,
        cpu: &mut Cpu,
        frame: &PreparedFrame,
        cancel: &Cancel,
    ) -> Result<Plot, Cancelled> {
        let request = &frame.request;
        let sampler = PlotSampler {
            cpu,
            inputs: request.inputs,
            buffers: &frame.buffers,
            cancel,
        };
        let line = ScanLine {
            view: request.view,
            height: request.scan_line,
            samples: request.plot_samples,
        };
        let chart = match self.subject.kind {
            PlotKind::Spectrum => self.spectrum(sampler, line.samples)?,
            _ => self.section(sampler, line)?,
        };
        let subject = self.subject.clone();
        Ok(Plot { subject, chart })
    }

    fn section(&mut self, sampler: PlotSampler, line: ScanLine) -> Result<Chart, Cancelled> {
        let view = line.view;
        let so_far = match self.y_axis {
            Some((known, range)) if known == view => range,
            _ => Range::EMPTY,
        };
        let chart = sampler.section(&self.curves, line, so_far)?;
        self.y_axis = Some((view, chart.y));
        Ok(chart)
    }

    fn spectrum(&mut self, mut sampler: PlotSampler, points: usize) -> Result<Chart, Cancelled> {
        sampler.inputs.time = sampler.inputs.time.floor();
        let inputs = sampler.inputs;
        let chart = match self.spectrum.take() {
            Some((at, count, chart)) if (at, count) == (inputs, points) => chart,
            _ => sampler.spectrum(&self.curves, self.subject.octaves, points)?,
        };
        self.spectrum = Some((inputs, points, chart.clone()));
        Ok(chart)
    }
}
