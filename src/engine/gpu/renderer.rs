//! Drawing a job on the device, with a cache of recent pipelines.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::device::{Adapter, Device, Dispatch, reshape_if_room};
use super::shader::{Shader, Shaders, Uniforms};
use crate::engine::buffer::{Pass, Step};
use crate::engine::{Buffers, DrawError, Job};
use crate::field::{LoopSite, Program};
use crate::picture::{Grid, Planes};
use crate::scene::DrawReport;

/// The cache keeps this many pipelines beyond the scene's own, so that undoing an edit compiles
/// nothing. On llvmpipe each holds several megabytes.
const EXTRA_PIPELINES: usize = 3;

/// A dispatch cannot be stopped, and a loop's cost is not known. So a picture with loops is drawn
/// in slices, which start at this many samples and are made to take about this long.
const FIRST_SLICE: usize = 64;
const SLICE_TIME: Duration = Duration::from_millis(25);

/// Long work calls its `on_progress` after each part, to show that the driver still answers.
pub struct Gpu {
    slice_samples: usize,
    device: Device,
    /// How many shaders the current scene has.
    shader_count: usize,
    /// The most recently used is last.
    pipelines: Vec<(Arc<Shader>, wgpu::ComputePipeline)>,
    /// The shaders of the programs last drawn.
    recent_shaders: Vec<(Arc<Program>, Arc<Shader>)>,
}

impl Gpu {
    pub fn start() -> Result<Self, DrawError> {
        Self::start_within(|_| {})
    }

    /// Tests use `lower` to make the adapter's limits small.
    pub fn start_within(lower: impl FnOnce(&mut wgpu::Limits)) -> Result<Self, DrawError> {
        Ok(Self {
            device: Device::open(lower)?,
            pipelines: Vec::new(),
            recent_shaders: Vec::new(),
            shader_count: 1,
            slice_samples: FIRST_SLICE,
        })
    }

    pub fn adapter(&self) -> &Adapter {
        &self.device.adapter
    }

    /// Returns the shaders that now have a pipeline. Some drivers compile only when they are first
    /// asked to draw, so this draws a point.
    pub fn compile(
        &mut self,
        shaders: &Shaders,
        on_progress: &dyn Fn(),
    ) -> Result<Shaders, DrawError> {
        let point = Grid {
            xs: vec![0.5],
            ys: vec![0.5],
        };
        self.shader_count = shaders.len();
        for shader in shaders {
            let uniforms = Uniforms {
                values: vec![1f32.to_bits(); shader.uniforms.len()],
                table: [0.0].into(),
            };
            self.run(shader, &uniforms, &point, &mut Planes::default())?;
            on_progress();
        }
        Ok(self
            .pipelines
            .iter()
            .map(|(shader, _)| shader.clone())
            .collect())
    }

    /// Returns the job's buffers after these steps. No buffer's program may have loops.
    pub fn step(
        &mut self,
        job: &Job,
        steps: &[Step],
        on_progress: &dyn Fn(),
    ) -> Result<Buffers, DrawError> {
        self.upload(job)?;
        let mut buffer_jobs: Vec<Job> = job.with_buffer_jobs().skip(1).collect();
        for step in steps {
            job.cancel.check()?;
            for &pass in &step.passes {
                match pass {
                    Pass::Draw(index) => {
                        buffer_jobs[index].inputs.time = step.time;
                        self.draw_to_texture(&buffer_jobs[index], index, on_progress)?;
                    }
                    Pass::Swap(index) => self.device.swap_texture(index),
                }
            }
        }
        let mut buffers = job.buffers.clone();
        for (index, buffer) in buffers.iter_mut().enumerate() {
            if steps
                .iter()
                .any(|step| step.passes.contains(&Pass::Swap(index)))
            {
                buffer.values = self.device.download(index, &buffer.values)?;
            }
        }
        Ok(buffers)
    }

    fn draw_to_texture(
        &mut self,
        job: &Job,
        index: usize,
        on_progress: &dyn Fn(),
    ) -> Result<(), DrawError> {
        let shader = self.shader(&job.program)?;
        let uniforms = shader.uniform_values(&job.program, &job.inputs);
        let dispatch = self.dispatch(&shader, &uniforms, &job.grid)?;
        for band in self.device.bands(&dispatch)? {
            // Queued work cannot be cancelled, so only small buffers are stepped without a wait.
            if band.samples.start > 0 {
                self.device.wait()?;
                on_progress();
                job.cancel.check()?;
            }
            self.device.draw_to_texture(&dispatch, band, index)?;
        }
        Ok(())
    }

    pub fn draw(
        &mut self,
        job: &Job,
        out: &mut Planes,
        on_progress: &dyn Fn(),
    ) -> Result<DrawReport, DrawError> {
        job.cancel.check()?;
        self.upload(job)?;
        let shader = self.shader(&job.program)?;
        let uniforms = shader.uniform_values(&job.program, &job.inputs);
        if !shader.has_loops {
            self.run(&shader, &uniforms, &job.grid, out)?;
            return Ok(DrawReport::default());
        }
        reshape_if_room(out, job.grid.size(), shader.channels)?;
        self.run_in_slices(&shader, &uniforms, job, out, on_progress)?;
        let marks = out.planes.pop().unwrap_or_default();
        if marks.iter().any(|&mark| mark < 0.0) {
            return Err(DrawError::LoopsExceedAdapter);
        }
        let marks = marks.into_iter().filter(|&mark| mark > 0.0);
        Ok(DrawReport {
            exhausted_loop: marks.map(|mark| LoopSite(mark as u32 - 1)).min(),
            ..DrawReport::default()
        })
    }

    fn run_in_slices(
        &mut self,
        shader: &Arc<Shader>,
        uniforms: &Uniforms,
        job: &Job,
        out: &mut Planes,
        on_progress: &dyn Fn(),
    ) -> Result<(), DrawError> {
        let Grid { xs, ys } = &job.grid;
        // Each slice's rows are spread over the picture, so that its time predicts the next one's.
        let mut order: Vec<usize> = (0..ys.len()).collect();
        order.sort_by_key(|row| row.reverse_bits());
        let (mut rest, mut column, mut part) = (&order[..], 0, Planes::default());
        while !rest.is_empty() && !xs.is_empty() {
            job.cancel.check()?;
            // A slice is some whole rows, or a part of one row.
            let whole_rows = if column == 0 {
                self.slice_samples / xs.len()
            } else {
                0
            };
            let rows = &rest[..whole_rows.clamp(1, rest.len())];
            let columns = column..(column + self.slice_samples).min(xs.len());
            let grid = Grid {
                xs: xs[columns.clone()].into(),
                ys: rows.iter().map(|&row| ys[row]).collect(),
            };
            let started = Instant::now();
            self.run(shader, uniforms, &grid, &mut part)?;
            let affordable =
                grid.size().area() as f64 * SLICE_TIME.div_duration_f64(started.elapsed());
            self.slice_samples =
                (affordable as usize).clamp(FIRST_SLICE, 4 * self.slice_samples.min(1 << 20));
            for (plane, values) in out.planes.iter_mut().zip(&part.planes) {
                for (row, values) in rows.iter().zip(values.chunks(columns.len())) {
                    plane[row * xs.len()..][columns.clone()].copy_from_slice(values);
                }
            }
            column = columns.end % xs.len();
            rest = &rest[if column == 0 { rows.len() } else { 0 }..];
            on_progress();
        }
        Ok(())
    }

    fn run(
        &mut self,
        shader: &Arc<Shader>,
        uniforms: &Uniforms,
        grid: &Grid,
        out: &mut Planes,
    ) -> Result<(), DrawError> {
        let dispatch = self.dispatch(shader, uniforms, grid)?;
        out.reshape(grid.size(), shader.channels);
        for band in self.device.bands(&dispatch)? {
            self.device.draw(&dispatch, band, out)?;
        }
        Ok(())
    }

    fn dispatch<'a>(
        &mut self,
        shader: &Arc<Shader>,
        uniforms: &'a Uniforms,
        grid: &'a Grid,
    ) -> Result<Dispatch<'a>, DrawError> {
        Ok(Dispatch {
            pipeline: self.pipeline(shader)?,
            uniforms,
            grid,
            channels: shader.channels,
            cost: shader.cost,
        })
    }

    fn upload(&mut self, job: &Job) -> Result<(), DrawError> {
        let windows = self.device.windows();
        self.device.upload(&job.textures())?;
        if self.device.windows() != windows {
            self.pipelines.clear();
        }
        Ok(())
    }

    fn shader(&mut self, program: &Arc<Program>) -> Result<Arc<Shader>, DrawError> {
        let mut recent = self.recent_shaders.iter();
        if let Some((_, shader)) = recent.find(|(known, _)| Arc::ptr_eq(known, program)) {
            return Ok(shader.clone());
        }
        let shader = Arc::new(Shader::new(program)?);
        self.slice_samples = FIRST_SLICE;
        self.recent_shaders
            .insert(0, (program.clone(), shader.clone()));
        self.recent_shaders.truncate(self.shader_count);
        Ok(shader)
    }

    fn pipeline(&mut self, shader: &Arc<Shader>) -> Result<wgpu::ComputePipeline, DrawError> {
        let pipeline = match self.pipelines.iter().position(|(known, _)| known == shader) {
            Some(index) => self.pipelines.remove(index).1,
            None => self.device.pipeline(&shader.source)?,
        };
        self.pipelines.push((shader.clone(), pipeline.clone()));
        let excess = self
            .pipelines
            .len()
            .saturating_sub(self.shader_count + EXTRA_PIPELINES);
        self.pipelines.drain(..excess);
        Ok(pipeline)
    }

    #[cfg(test)]
    pub fn handles(&self) -> (&wgpu::Device, &wgpu::Queue) {
        self.device.handles()
    }
}
