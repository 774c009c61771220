//! Drawing on a device, with a pipeline kept for each recent shape.

use std::sync::Arc;

use super::Shader;
use super::device::Device;
use crate::engine::{DrawError, Job};
use crate::field::Program;
use crate::picture::{Grid, Planes};

/// Enough to go back and forth between shapes. On llvmpipe each holds several megabytes.
const MAX_PIPELINES: usize = 4;

pub struct Gpu {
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

    pub fn draw(&mut self, job: &Job, out: &mut Planes) -> Result<(), DrawError> {
        job.cancel.check()?;
        let shader = match &self.current {
            Some((program, shader)) if Arc::ptr_eq(program, &job.program) => shader.clone(),
            _ => Arc::new(Shader::new(&job.program)?),
        };
        self.current = Some((job.program.clone(), shader.clone()));
        let values = job.program.uniforms(&job.inputs);
        let uniforms: Vec<f32> = shader
            .uniforms
            .iter()
            .map(|id| values[id.index()] as f32)
            .collect();
        self.run(&shader, &uniforms, &job.grid, out)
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
