//! The plot's chart for a request, and what is kept from one to the next.

use super::{Focus, Plot, Request};
use crate::engine::{Buffers, Cpu, Curves, ScanLine};
use crate::field::Inputs;
use crate::picture::chart::Chart;
use crate::picture::{Range, View};
use crate::script::plots::{self, Kind, Subject};
use crate::system::{Cancel, Cancelled};

pub struct Plotter {
    subject: Subject,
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
        let chart = if self.subject.kind == Kind::Spectrum {
            self.spectrum(cpu, request, buffers, cancel)?
        } else {
            self.section(cpu, request, buffers, cancel)?
        };
        Ok(Plot {
            subject: self.subject.clone(),
            chart,
        })
    }

    fn section(
        &mut self,
        cpu: &mut Cpu,
        request: &Request,
        buffers: &Buffers,
        cancel: &Cancel,
    ) -> Result<Chart, Cancelled> {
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
        let chart = self
            .curves
            .sample(cpu, (request.inputs, buffers), line, so_far, cancel)?;
        self.plotted = (request.view, chart.y);
        Ok(chart)
    }

    fn spectrum(
        &mut self,
        cpu: &mut Cpu,
        request: &Request,
        buffers: &Buffers,
        cancel: &Cancel,
    ) -> Result<Chart, Cancelled> {
        let (inputs, points) = (
            Inputs {
                time: request.inputs.time.floor(),
                ..request.inputs
            },
            request.plot_samples,
        );
        let chart = match self.spectrum.take() {
            Some((at, count, chart)) if (at, count) == (inputs, points) => chart,
            _ => self.curves.spectrum(
                cpu,
                (inputs, buffers),
                self.subject.octaves,
                points,
                cancel,
            )?,
        };
        self.spectrum = Some((inputs, points, chart.clone()));
        Ok(chart)
    }
}
