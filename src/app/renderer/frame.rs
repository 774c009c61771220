//! Draws one frame's picture at a given quality.

use std::sync::Arc;

use super::{Plot, Quality, RenderRequest, RenderedFrame, SimulationProgress};
use crate::engine::{Buffers, DrawError, Engine, EngineKind, Still};
use crate::export::content_of;
use crate::field::Program;
use crate::picture::{Image, Planes, downsample};
use crate::scene::DrawReport;
use crate::system::Cancel;

/// A frame that lacks only its picture, which may then be drawn more than once.
pub struct PreparedFrame {
    pub number: u64,
    /// Once the buffers are stepped, the request's time is the one that they have reached.
    pub request: RenderRequest,
    pub program: Arc<Program>,
    pub buffers: Buffers,
    pub engine: EngineKind,
    pub plot: Option<Plot>,
    pub simulation: Option<SimulationProgress>,
}

impl PreparedFrame {
    pub fn still(&self, quality: Quality, cancel: &Cancel) -> Still {
        Still {
            program: self.program.clone(),
            inputs: self.request.inputs,
            size: quality.size,
            view: self.request.view,
            samples: quality.samples,
            buffers: self.buffers.clone(),
            cancel: cancel.clone(),
        }
    }

    /// Draws in bands of about `band_samples` samples. `band` is reused memory.
    pub fn draw(
        &self,
        still: &Still,
        engine: &mut Engine,
        band_samples: usize,
        band: &mut Planes,
    ) -> Result<RenderedFrame, DrawError> {
        let (size, samples) = (still.size, still.samples);
        let (mut joined, mut report) = (Planes::default(), DrawReport::default());
        for rows in still.rows_by(band_samples) {
            report = report.or(engine.draw(self.engine, &still.job(rows.clone()), band)?);
            if rows.len() < size.height {
                joined.append(band);
            }
        }
        let is_one_band = joined.planes.is_empty();
        let values = if is_one_band { band } else { &mut joined };
        let mut frame = self.without_picture(engine, report);
        let selection = &self.request.selection;
        let content = content_of(&selection.scene, selection.field());
        // A variable can hold any values, so they are stretched to run from black to white.
        if let Some(variable) = selection.field() {
            let range = values.range_as(content);
            if variable.is_stretched() {
                values.stretch(range, content);
            }
            frame.range = Some(range);
        }
        let mut averaged = downsample(values, samples, content.into());
        averaged.fit_in_rgb(content);
        let pixels = averaged.to_rgb();
        frame.image = Arc::new(Image { size, pixels });
        Ok(frame)
    }

    pub fn without_picture(&self, engine: &Engine, report: DrawReport) -> RenderedFrame {
        let of_steps = self.simulation.as_ref().map(|it| it.snapshot.report);
        let report = report.or(of_steps.unwrap_or_default());
        RenderedFrame {
            plot: self.plot.clone(),
            pointer: self.request.inputs.pointer,
            engine: engine.describe(self.engine),
            warnings: self.request.selection.scene.warnings_about(report),
            simulation: self.simulation.clone(),
            ..RenderedFrame::default()
        }
    }
}
