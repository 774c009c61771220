//! Drawing on a device, with a pipeline kept for each recent shape.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Shader;
use super::device::Device;
use crate::engine::{DrawError, Drawn, Job};
use crate::field::{Program, Site};
use crate::picture::{Grid, Planes};

/// Enough to go back and forth between shapes. On llvmpipe each holds several megabytes.
const MAX_PIPELINES: usize = 4;

/// A dispatch cannot be stopped, and a loop's cost is not known. So a picture with loops is drawn
/// in slices, which start at this many samples and are made to take about this long.
const FIRST_SLICE: usize = 64;
const SLICE_TIME: Duration = Duration::from_millis(25);

pub struct Gpu {
    slice: usize,
    device: Device,
    /// The most recently used is last.
    pipelines: Vec<(Arc<Shader>, wgpu::ComputePipeline)>,
    current: Option<(Arc<Program>, Arc<Shader>)>,
}

impl Gpu {
    pub fn start() -> Result<Self, DrawError> {
        Ok(Self {
            device: Device::open()?,
            pipelines: Vec::new(),
            current: None,
            slice: FIRST_SLICE,
        })
    }

    /// The adapter's short name and its back end.
    pub fn adapter(&self) -> &str {
        &self.device.name
    }

    pub fn shapes(&self) -> Vec<Arc<Shader>> {
        self.pipelines
            .iter()
            .map(|(shader, _)| shader.clone())
            .collect()
    }

    /// Makes a shape ready. Some drivers compile only when first asked to draw, so this draws.
    pub fn compile(&mut self, shader: &Arc<Shader>) -> Result<(), DrawError> {
        let point = Grid {
            xs: vec![0.5],
            ys: vec![0.5],
        };
        self.run(
            shader,
            &vec![1.0; shader.uniforms.len()],
            &point,
            &mut Planes::default(),
        )
    }

    /// Calls `on_slice` after each slice.
    pub fn draw(
        &mut self,
        job: &Job,
        out: &mut Planes,
        on_slice: &dyn Fn(),
    ) -> Result<Drawn, DrawError> {
        job.cancel.check()?;
        let shader = match &self.current {
            Some((program, shader)) if Arc::ptr_eq(program, &job.program) => shader.clone(),
            _ => {
                self.slice = FIRST_SLICE;
                Arc::new(Shader::new(&job.program)?)
            }
        };
        self.current = Some((job.program.clone(), shader.clone()));
        let values = job.program.uniforms(&job.inputs);
        let uniforms: Vec<f32> = shader
            .uniforms
            .iter()
            .map(|id| values[id.index()] as f32)
            .collect();
        if !shader.has_loops {
            return self
                .run(&shader, &uniforms, &job.grid, out)
                .map(|()| Drawn::default());
        }
        out.reshape(job.grid.size(), shader.channels);
        self.run_in_slices(&shader, &uniforms, job, out, on_slice)?;
        let marks = out.planes.pop().unwrap_or_default();
        let sites = marks
            .into_iter()
            .filter(|&mark| mark > 0.0)
            .map(|mark| Site(mark as u32 - 1));
        Ok(Drawn {
            ran_out: sites.min(),
        })
    }

    fn run_in_slices(
        &mut self,
        shader: &Arc<Shader>,
        uniforms: &[f32],
        job: &Job,
        out: &mut Planes,
        on_slice: &dyn Fn(),
    ) -> Result<(), DrawError> {
        let Grid { xs, ys } = &job.grid;
        // Each slice's rows are spread over the picture, so that its time tells of the next one's.
        let mut order: Vec<usize> = (0..ys.len()).collect();
        order.sort_by_key(|row| row.reverse_bits());
        let (mut rest, mut column, mut part) = (&order[..], 0, Planes::default());
        while !rest.is_empty() && !xs.is_empty() {
            job.cancel.check()?;
            let rows = &rest[..if column == 0 {
                (self.slice / xs.len()).clamp(1, rest.len())
            } else {
                1
            }];
            let columns = column..(column + self.slice).min(xs.len());
            let grid = Grid {
                xs: xs[columns.clone()].into(),
                ys: rows.iter().map(|&row| ys[row]).collect(),
            };
            let started = Instant::now();
            self.run(shader, uniforms, &grid, &mut part)?;
            let affordable =
                grid.size().area() as f64 * SLICE_TIME.div_duration_f64(started.elapsed());
            self.slice = (affordable as usize).clamp(FIRST_SLICE, 4 * self.slice.min(1 << 20));
            for (plane, values) in out.planes.iter_mut().zip(&part.planes) {
                for (row, values) in rows.iter().zip(values.chunks(columns.len())) {
                    plane[row * xs.len()..][columns.clone()].copy_from_slice(values);
                }
            }
            column = columns.end % xs.len();
            rest = &rest[if column == 0 { rows.len() } else { 0 }..];
            on_slice();
        }
        Ok(())
    }

    fn run(
        &mut self,
        shader: &Arc<Shader>,
        uniforms: &[f32],
        grid: &Grid,
        out: &mut Planes,
    ) -> Result<(), DrawError> {
        let entry = match self.pipelines.iter().position(|(known, _)| known == shader) {
            Some(index) => self.pipelines.remove(index),
            None => (shader.clone(), self.device.pipeline(&shader.source)?),
        };
        out.reshape(grid.size(), shader.channels);
        let drawn = if grid.size().area() == 0 {
            Ok(())
        } else {
            self.device.dispatch(&entry.1, uniforms, grid, out)
        };
        self.pipelines.push(entry);
        if self.pipelines.len() > MAX_PIPELINES {
            self.pipelines.remove(0);
        }
        drawn
    }

    #[cfg(test)]
    pub fn handles(&self) -> (&wgpu::Device, &wgpu::Queue) {
        self.device.handles()
    }
}
