//! Drawing on wgpu when it is ready, and falling back to the CPU engine until then or if it fails.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::buffer::Step;
use super::gpu::{GpuThread, Shader, Shaders};
use super::{Buffers, Cpu, DrawError, Job};
use crate::field::Program;
use crate::picture::Planes;
use crate::scene::DrawReport;
use crate::system::Cancel;

/// Shaders are compiled once they have been wanted for this long, so that a held key does not
/// compile every shader that it passes through.
const COMPILE_DELAY: Duration = Duration::from_millis(250);

/// A driver's compile time grows with the square of a shader's loops. This many take llvmpipe a
/// quarter of a minute, which is not worth waiting for where the CPU engine may draw.
const MAX_LOOPS: usize = 48;
/// This many take llvmpipe longer than wgpu is ever waited for.
const MAX_SOFTWARE_LOOPS: usize = 96;

/// Before wgpu takes over, both engines draw a probe of this many columns and rows.
const PROBE_SIZE: (usize, usize) = (24, 16);
/// A difference this large shows, in values up to 1.
const VISIBLE_DIFFERENCE: f32 = 6.0 / 255.0;
/// A last bit can tip a pixel over an edge, so this share of a probe may differ.
const MAY_DIFFER: f64 = 0.03;

/// The engines that the user allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EngineChoice {
    Auto,
    Gpu,
    Cpu,
}

/// The engine that draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EngineKind {
    Cpu,
    Gpu,
}

impl EngineKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Cpu => "cpu",
            Self::Gpu => "gpu",
        }
    }
}

/// The program last asked about, which wgpu may take over.
struct Candidate {
    program: Arc<Program>,
    /// Its shaders, or why it is too much for wgpu.
    shaders: Result<Shaders, DrawError>,
    /// When shaders with this text were first wanted.
    since: Instant,
    /// Whether wgpu draws this very program as the CPU engine does, once that has been tried.
    agrees: Option<bool>,
    /// Whether a disagreement has been reported for shaders with this text.
    has_reported: bool,
}

pub struct Engine {
    choice: EngineChoice,
    cpu: Cpu,
    /// Once wgpu has failed it is not asked again.
    gpu: Result<GpuThread, DrawError>,
    candidate: Option<Candidate>,
    fallback_reasons: Vec<DrawError>,
}

impl Engine {
    /// wgpu starts in the background.
    pub fn start(choice: EngineChoice, cpu: Cpu) -> Self {
        Self::start_after(Duration::ZERO, choice, cpu)
    }

    /// The CPU engine can draw at once, and wgpu starts after the delay.
    pub fn start_after(delay: Duration, choice: EngineChoice, cpu: Cpu) -> Self {
        let gpu = match choice {
            EngineChoice::Cpu => Err(DrawError::NoAdapter),
            EngineChoice::Auto | EngineChoice::Gpu => Ok(GpuThread::start_after(delay)),
        };
        Self {
            choice,
            cpu,
            gpu,
            candidate: None,
            fallback_reasons: Vec::new(),
        }
    }

    #[cfg(test)]
    pub(super) fn with_gpu(choice: EngineChoice, gpu: GpuThread) -> Self {
        Self {
            choice,
            gpu: Ok(gpu),
            ..Self::start(EngineChoice::Cpu, Cpu::default())
        }
    }

    /// Having no adapter is an error only if the CPU engine is not allowed.
    pub fn wait_for_adapter(&mut self) -> Result<(), DrawError> {
        self.on_gpu(|gpu| gpu.wait(&Cancel::default())).map(drop)
    }

    /// Returns the engine that can draw `job`, a whole picture, at once, and starts wgpu compiling
    /// it. This waits only if the CPU engine is not allowed.
    pub fn select_now(&mut self, job: &Job) -> Result<EngineKind, DrawError> {
        if self.choice == EngineChoice::Gpu {
            return self.select_when_ready(job);
        }
        let Some((shaders, since)) = self.shaders_for(job)? else {
            return Ok(EngineKind::Cpu);
        };
        let is_ready = self.on_gpu(|gpu| {
            if gpu.is_idle()? && !gpu.has_compiled(&shaders) && since.elapsed() >= COMPILE_DELAY {
                gpu.compile(shaders.clone());
            }
            Ok(gpu.is_idle()? && gpu.has_compiled(&shaders))
        })?;
        match is_ready {
            Some(true) => self.select_by_probe(job),
            _ => Ok(EngineKind::Cpu),
        }
    }

    /// Waits for wgpu to compile `job`, a whole picture, and returns the engine that is to draw it.
    pub fn select_when_ready(&mut self, job: &Job) -> Result<EngineKind, DrawError> {
        let Some((shaders, _)) = self.shaders_for(job)? else {
            return Ok(EngineKind::Cpu);
        };
        let compiled = self.on_gpu(|gpu| {
            gpu.wait(&job.cancel)?;
            if !gpu.has_compiled(&shaders) {
                gpu.compile(shaders);
            }
            gpu.wait(&job.cancel)
        })?;
        compiled.map_or(Ok(EngineKind::Cpu), |()| self.select_by_probe(job))
    }

    pub fn choice(&self) -> EngineChoice {
        self.choice
    }

    /// This is known once wgpu has started.
    pub fn gpu_is_software(&self) -> bool {
        self.gpu.as_ref().is_ok_and(|gpu| gpu.adapter().is_software)
    }

    /// Whether wgpu may yet take over the picture last asked about.
    pub fn gpu_is_pending(&self) -> bool {
        self.gpu.is_ok()
            && self.candidate.as_ref().is_some_and(|candidate| {
                candidate.shaders.is_ok() && candidate.agrees != Some(false)
            })
    }

    /// If wgpu fails, the CPU engine draws, if it is allowed.
    pub fn draw(
        &mut self,
        kind: EngineKind,
        job: &Job,
        out: &mut Planes,
    ) -> Result<DrawReport, DrawError> {
        let on_gpu = match kind {
            EngineKind::Gpu => self.on_gpu(|gpu| gpu.draw(job, out))?,
            EngineKind::Cpu => None,
        };
        Ok(DrawReport {
            exceeded_buffer: job.exceeded_buffer(),
            ..on_gpu.map_or_else(|| self.cpu.draw(job, out), Ok)?
        })
    }

    /// Returns the job's buffers after these steps, or `None` if the CPU engine has to take them.
    pub(super) fn step_on_gpu(
        &mut self,
        job: &Job,
        steps: &[Step],
    ) -> Result<Option<Buffers>, DrawError> {
        self.on_gpu(|gpu| gpu.step(job, steps))
    }

    pub(super) fn new_cpu(&self) -> Cpu {
        self.cpu.without_state()
    }

    /// Names an engine for the status line.
    pub fn describe(&self, kind: EngineKind) -> String {
        match (kind, &self.gpu) {
            (EngineKind::Gpu, Ok(gpu)) => format!("gpu {}", gpu.adapter().name),
            _ => format!("cpu {}", self.cpu.instruction_set().name()),
        }
    }

    /// Returns why it has fallen back to the CPU engine since this was last called.
    pub fn take_fallback_reasons(&mut self) -> Vec<DrawError> {
        std::mem::take(&mut self.fallback_reasons)
    }

    /// wgpu takes over only if the change cannot be seen, which also guards against a faulty driver.
    fn select_by_probe(&mut self, job: &Job) -> Result<EngineKind, DrawError> {
        let known = self
            .candidate
            .as_ref()
            .and_then(|candidate| candidate.agrees);
        let agrees = match known {
            _ if self.choice == EngineChoice::Gpu => true,
            Some(agrees) => agrees,
            None => self.probe(job)?,
        };
        if let Some(candidate) = &mut self.candidate {
            candidate.agrees = Some(agrees);
            if !agrees && !std::mem::replace(&mut candidate.has_reported, true) {
                self.fallback_reasons.push(DrawError::Differs);
            }
        }
        Ok(if self.gpu_is_pending() {
            EngineKind::Gpu
        } else {
            EngineKind::Cpu
        })
    }

    fn probe(&mut self, job: &Job) -> Result<bool, DrawError> {
        let (mut on_gpu, mut on_cpu) = (Planes::default(), Planes::default());
        for job in job
            .with_buffer_jobs()
            .map(|job| job.subsampled(PROBE_SIZE.0, PROBE_SIZE.1))
        {
            self.draw(EngineKind::Gpu, &job, &mut on_gpu)?;
            self.draw(EngineKind::Cpu, &job, &mut on_cpu)?;
            if !look_alike(&on_cpu, &on_gpu) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Returns `None` if the work falls back to the CPU engine.
    fn on_gpu<T>(
        &mut self,
        work: impl FnOnce(&mut GpuThread) -> Result<T, DrawError>,
    ) -> Result<Option<T>, DrawError> {
        if let Some(Err(refusal)) = self.candidate.as_ref().map(|it| &it.shaders) {
            return self.fall_back(refusal.clone());
        }
        let error = match self.gpu.as_mut().map(work) {
            Ok(Ok(done)) => return Ok(Some(done)),
            Ok(Err(cancelled @ DrawError::Cancelled(_))) => return Err(cancelled),
            Ok(Err(refusal)) if refusal.is_too_much_for_wgpu() => {
                // Without another engine, wgpu is asked again, as a smaller picture may fit.
                if let (Some(candidate), EngineChoice::Auto) = (&mut self.candidate, self.choice) {
                    candidate.shaders = Err(refusal.clone());
                    self.fallback_reasons.push(refusal.clone());
                }
                refusal
            }
            Ok(Err(error)) => {
                self.fallback_reasons.push(error.clone());
                self.gpu = Err(error.clone());
                error
            }
            Err(earlier) => earlier.clone(),
        };
        self.fall_back(error)
    }

    fn fall_back<T>(&self, error: DrawError) -> Result<Option<T>, DrawError> {
        match self.choice {
            EngineChoice::Gpu => Err(error),
            EngineChoice::Auto | EngineChoice::Cpu => Ok(None),
        }
    }

    pub(super) fn shader_of(&self, program: &Program) -> Result<Arc<Shader>, DrawError> {
        let max_loops = match self.choice {
            EngineChoice::Gpu if self.gpu_is_software() => MAX_SOFTWARE_LOOPS,
            EngineChoice::Gpu => usize::MAX,
            EngineChoice::Auto | EngineChoice::Cpu => MAX_LOOPS,
        };
        if program.graph.loop_count() > max_loops {
            return Err(DrawError::TooLarge);
        }
        Shader::new(program).map(Arc::new)
    }

    /// Returns the job's shaders, and since when they have been wanted.
    fn shaders_for(&mut self, job: &Job) -> Result<Option<(Shaders, Instant)>, DrawError> {
        let program = &job.program;
        if let Err(error) = &self.gpu {
            return self.fall_back(error.clone());
        }
        let candidate = match self.candidate.take() {
            Some(last) if Arc::ptr_eq(&last.program, program) => last,
            last => {
                let shaders: Result<Shaders, DrawError> = job
                    .with_buffer_jobs()
                    .map(|job| self.shader_of(&job.program))
                    .collect();
                let same_shape = last.filter(|last| last.shaders == shaders);
                if let (Err(error), None) = (&shaders, &same_shape) {
                    self.fallback_reasons.push(error.clone());
                }
                Candidate {
                    program: program.clone(),
                    shaders,
                    agrees: None,
                    has_reported: same_shape.as_ref().is_some_and(|last| last.has_reported),
                    since: same_shape.map_or_else(Instant::now, |last| last.since),
                }
            }
        };
        let (shaders, since) = (candidate.shaders.clone(), candidate.since);
        self.candidate = Some(candidate);
        match shaders {
            Ok(shaders) => Ok(Some((shaders, since))),
            Err(error) => self.fall_back(error),
        }
    }
}

fn look_alike(a: &Planes, b: &Planes) -> bool {
    let differ = |a: f32, b: f32| {
        a.is_nan() != b.is_nan() || (a - b).abs() > VISIBLE_DIFFERENCE * a.abs().max(1.0)
    };
    let pixel_differs = |&pixel: &usize| {
        std::iter::zip(&a.planes, &b.planes).any(|(a, b)| differ(a[pixel], b[pixel]))
    };
    (0..a.size.area()).filter(pixel_differs).count() as f64 <= MAY_DIFFER * a.size.area() as f64
}
