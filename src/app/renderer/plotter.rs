//! The plot's chart for a request, and what is kept from one to the next.

use super::{Focus, Plot, Request};
use crate::engine::{Buffers, Cpu, PlotSampler, ScanLine};
use crate::field::Inputs;
use crate::picture::chart::Chart;
use crate::picture::{Range, View};
use crate::scene::plots::{self, Curves, PlotKind, PlotSubject};
use crate::system::{Cancel, Cancelled};

pub struct Plotter {
    subject: PlotSubject,
    curves: Curves,
    /// The y axis only grows while one view lasts, so that it holds still.
    plotted: (View, Range),
    /// A spectrum takes longer than a picture, so it is measured once a second.
    spectrum: Option<(Inputs, usize, Chart)>,
}

impl Plotter {
    pub fn new(focus: &Focus) -> Self {
        let (subject, curves) = plots::choose(&focus.scene, focus.named(), focus.plot);
        Self {
            subject,
            curves,
            plotted: (View::default(), Range::EMPTY),
            spectrum: None,
        }
    }

    pub fn plot(
        &mut self,
        cpu: &mut Cpu,
        request: &Request,
        buffers: &Buffers,
        cancel: &Cancel,
    ) -> Result<Plot, Cancelled> {
        let sampling = PlotSampler {
            cpu,
            inputs: request.inputs,
            buffers,
            cancel,
        };
        let chart = if self.subject.kind == PlotKind::Spectrum {
            self.spectrum(sampling, request.plot_samples)?
        } else {
            self.section(sampling, request)?
        };
        Ok(Plot {
            subject: self.subject.clone(),
            chart,
        })
    }

    fn section(&mut self, sampling: PlotSampler, request: &Request) -> Result<Chart, Cancelled> {
        let so_far = if self.plotted.0 == request.view {
            self.plotted.1
        } else {
            Range::EMPTY
        };
        let line = ScanLine {
            view: request.view,
            height: request.scan,
            samples: request.plot_samples,
        };
        let chart = sampling.section(&self.curves, line, so_far)?;
        self.plotted = (request.view, chart.y);
        Ok(chart)
    }

    fn spectrum(&mut self, mut sampling: PlotSampler, points: usize) -> Result<Chart, Cancelled> {
        sampling.inputs.time = sampling.inputs.time.floor();
        let inputs = sampling.inputs;
        let chart = match self.spectrum.take() {
            Some((at, count, chart)) if (at, count) == (inputs, points) => chart,
            _ => sampling.spectrum(&self.curves, self.subject.octaves, points)?,
        };
        self.spectrum = Some((inputs, points, chart.clone()));
        Ok(chart)
    }
}
