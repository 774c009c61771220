//! Drawing on a device, with a pipeline kept for each recent shape.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::adapter::Adapter;
use super::device::Device;
use super::{Shader, Shaders};
use crate::engine::job::Moment;
use crate::engine::{Buffers, DrawError, Job};
use crate::field::{LoopSite, Program};
use crate::picture::{Grid, Planes};
use crate::scene::DrawReport;

/// Enough to go back and forth between shapes. On llvmpipe each holds several megabytes.
const EARLIER_PIPELINES: usize = 3;

/// A dispatch cannot be stopped, and a loop's cost is not known. So a picture with loops is drawn
/// in slices, which start at this many samples and are made to take about this long.
const FIRST_SLICE: usize = 64;
const SLICE_TIME: Duration = Duration::from_millis(25);

pub struct Gpu {
    slice: usize,
    device: Device,
    /// The pipelines to keep: those of one scene, and a few more.
    room: usize,
    /// The most recently used is last.
    pipelines: Vec<(Arc<Shader>, wgpu::ComputePipeline)>,
    /// The shaders of the programs last drawn.
    current: Vec<(Arc<Program>, Arc<Shader>)>,
}

impl Gpu {
    pub fn start() -> Result<Self, DrawError> {
        Ok(Self {
            device: Device::open()?,
            pipelines: Vec::new(),
            current: Vec::new(),
            room: 1 + EARLIER_PIPELINES,
            slice: FIRST_SLICE,
        })
    }

    pub fn adapter(&self) -> &Adapter {
        &self.device.adapter
    }

    pub fn shapes(&self) -> Shaders {
        self.pipelines
            .iter()
            .map(|(shader, _)| shader.clone())
            .collect()
    }

    /// Makes a scene's shapes ready. Some drivers compile only when first asked to draw, so this draws.
    pub fn compile(&mut self, shaders: &Shaders) -> Result<(), DrawError> {
        let point = Grid {
            xs: vec![0.5],
            ys: vec![0.5],
        };
        self.room = shaders.len() + EARLIER_PIPELINES;
        shaders.iter().try_for_each(|shader| {
            self.run(
                shader,
                &vec![1.0; shader.uniforms.len()],
                &point,
                &mut Planes::default(),
            )
        })
    }

    /// The job's buffers after these moments. No step may have loops.
    pub fn step(&mut self, job: &Job, moments: &[Moment]) -> Result<Buffers, DrawError> {
        self.device.hold(&job.buffers)?;
        let mut steps: Vec<Job> = job.with_steps().skip(1).collect();
        for moment in moments {
            job.cancel.check()?;
            for &buffer in &moment.due {
                let step = &mut steps[buffer];
                step.inputs.time = moment.time;
                let shader = self.shader(&step.program)?;
                let pipeline = self.pipeline(&shader)?;
                self.device.step(
                    &pipeline,
                    &shader.numbers(&step.program, &step.inputs),
                    &step.grid,
                    buffer,
                )?;
            }
            self.device.end_moment(&moment.due);
        }
        self.device.held(job.buffers.clone(), |buffer| {
            moments.iter().any(|moment| moment.due.contains(&buffer))
        })
    }

    /// Calls `on_slice` after each slice.
    pub fn draw(
        &mut self,
        job: &Job,
        out: &mut Planes,
        on_slice: &dyn Fn(),
    ) -> Result<DrawReport, DrawError> {
        job.cancel.check()?;
        self.device.hold(&job.buffers)?;
        let shader = self.shader(&job.program)?;
        let uniforms = shader.numbers(&job.program, &job.inputs);
        if !shader.has_loops {
            return self
                .run(&shader, &uniforms, &job.grid, out)
                .map(|()| DrawReport::default());
        }
        out.reshape(job.grid.size(), shader.channels);
        self.run_in_slices(&shader, &uniforms, job, out, on_slice)?;
        let marks = out.planes.pop().unwrap_or_default();
        let sites = marks
            .into_iter()
            .filter(|&mark| mark > 0.0)
            .map(|mark| LoopSite(mark as u32 - 1));
        Ok(DrawReport {
            exhausted_loop: sites.min(),
            ..DrawReport::default()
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
        let pipeline = self.pipeline(shader)?;
        out.reshape(grid.size(), shader.channels);
        if grid.size().area() == 0 {
            return Ok(());
        }
        self.device.draw(&pipeline, uniforms, grid, out)
    }

    fn shader(&mut self, program: &Arc<Program>) -> Result<Arc<Shader>, DrawError> {
        if let Some((_, shader)) = self
            .current
            .iter()
            .find(|(known, _)| Arc::ptr_eq(known, program))
        {
            return Ok(shader.clone());
        }
        let shader = Arc::new(Shader::new(program)?);
        self.slice = FIRST_SLICE;
        self.current.insert(0, (program.clone(), shader.clone()));
        self.current.truncate(self.room - EARLIER_PIPELINES);
        Ok(shader)
    }

    fn pipeline(&mut self, shader: &Arc<Shader>) -> Result<wgpu::ComputePipeline, DrawError> {
        let pipeline = match self.pipelines.iter().position(|(known, _)| known == shader) {
            Some(index) => self.pipelines.remove(index).1,
            None => self.device.pipeline(&shader.source)?,
        };
        self.pipelines.push((shader.clone(), pipeline.clone()));
        self.pipelines
            .drain(..self.pipelines.len().saturating_sub(self.room));
        Ok(pipeline)
    }

    #[cfg(test)]
    pub fn handles(&self) -> (&wgpu::Device, &wgpu::Queue) {
        self.device.handles()
    }
}
