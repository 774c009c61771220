//! Handing work to wgpu when it is ready, and to the CPU engine meanwhile or instead.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::gpu::{GpuThread, Shader, Shaders};
use super::job::Moment;
use super::{Buffers, Cpu, DrawError, Job, probe};
use crate::field::Program;
use crate::picture::Planes;
use crate::scene::DrawReport;
use crate::system::Cancel;

/// A shape must last this long to be worth compiling; those that a held key passes do not.
const SETTLE: Duration = Duration::from_millis(250);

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

/// The shape on show, and when it first was.
struct Wanted {
    program: Arc<Program>,
    /// The picture's, and each buffer's step's.
    shaders: Result<Shaders, DrawError>,
    since: Instant,
    /// Whether wgpu draws this very program as the CPU engine does, once that has been tried.
    agrees: Option<bool>,
    /// Whether it has been said of this shape that it does not.
    has_said: bool,
}

pub struct Engine {
    choice: EngineChoice,
    cpu: Cpu,
    /// Once wgpu has failed it is not asked again.
    gpu: Result<GpuThread, DrawError>,
    wanted: Option<Wanted>,
    setbacks: Vec<DrawError>,
}

impl Engine {
    /// wgpu starts in the background.
    pub fn start(choice: EngineChoice, cpu: Cpu) -> Self {
        let gpu = if choice == EngineChoice::Cpu {
            Err(DrawError::NoAdapter)
        } else {
            Ok(GpuThread::start())
        };
        Self {
            choice,
            cpu,
            gpu,
            wanted: None,
            setbacks: Vec::new(),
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

    /// Having no adapter is an error only where nothing else may draw.
    pub fn wait_for_adapter(&mut self) -> Result<(), DrawError> {
        self.on_gpu(|gpu| gpu.wait(&Cancel::default())).map(drop)
    }

    /// Which engine can draw a whole picture, `job`, at once. Asking moves wgpu towards being able to. It waits
    /// only where nothing else may draw.
    pub fn select_now(&mut self, job: &Job) -> Result<EngineKind, DrawError> {
        if self.choice == EngineChoice::Gpu {
            return self.select_when_ready(job);
        }
        let Some((shaders, since)) = self.shaders_for(job)? else {
            return Ok(EngineKind::Cpu);
        };
        let is_ready = self.on_gpu(|gpu| {
            if gpu.is_idle()? && !gpu.has_compiled(&shaders) && since.elapsed() >= SETTLE {
                gpu.compile(shaders.clone());
            }
            Ok(gpu.is_idle()? && gpu.has_compiled(&shaders))
        })?;
        if is_ready == Some(true) {
            self.side_after_probe(job)
        } else {
            Ok(EngineKind::Cpu)
        }
    }

    /// Which engine draws a whole picture, `job`, once wgpu has had its chance to compile it.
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
        if compiled.is_some() {
            self.side_after_probe(job)
        } else {
            Ok(EngineKind::Cpu)
        }
    }

    pub fn choice(&self) -> EngineChoice {
        self.choice
    }

    /// Known once wgpu has started.
    pub fn gpu_is_software(&self) -> bool {
        self.gpu.as_ref().is_ok_and(|gpu| gpu.adapter().is_software)
    }

    /// Whether wgpu may yet take over the picture last asked about.
    pub fn gpu_is_coming(&self) -> bool {
        self.gpu.is_ok()
            && self
                .wanted
                .as_ref()
                .is_some_and(|wanted| wanted.shaders.is_ok() && wanted.agrees != Some(false))
    }

    /// If wgpu fails, the CPU engine steps in where it may.
    pub fn draw(
        &mut self,
        side: EngineKind,
        job: &Job,
        out: &mut Planes,
    ) -> Result<DrawReport, DrawError> {
        if side == EngineKind::Gpu
            && let Some(drawn) = self.on_gpu(|gpu| gpu.draw(job, out))?
        {
            return Ok(drawn);
        }
        Ok(self.cpu.draw(job, out)?)
    }

    /// The job's buffers after these moments; `None` if the CPU engine has to step in.
    pub(super) fn step_on_device(
        &mut self,
        job: &Job,
        moments: &[Moment],
    ) -> Result<Option<Buffers>, DrawError> {
        self.on_gpu(|gpu| gpu.step(job, moments))
    }

    /// One like its own, for another program.
    pub(super) fn another_cpu(&self) -> Cpu {
        self.cpu.another()
    }

    /// For the status line.
    pub fn describe(&self, side: EngineKind) -> String {
        match (side, &self.gpu) {
            (EngineKind::Gpu, Ok(gpu)) => format!("gpu {}", gpu.adapter().name),
            _ => format!("cpu {}", self.cpu.instruction_set().name()),
        }
    }

    /// Why the CPU engine has had to step in, since this was last asked.
    pub fn take_setbacks(&mut self) -> Vec<DrawError> {
        std::mem::take(&mut self.setbacks)
    }

    /// wgpu takes over only where that cannot be seen, which also guards against a faulty driver.
    fn side_after_probe(&mut self, job: &Job) -> Result<EngineKind, DrawError> {
        let known = self.wanted.as_ref().and_then(|wanted| wanted.agrees);
        let agrees = match known {
            _ if self.choice == EngineChoice::Gpu => true,
            Some(agrees) => agrees,
            None => self.probe(job)?,
        };
        if let Some(wanted) = &mut self.wanted {
            wanted.agrees = Some(agrees);
            if !agrees && !std::mem::replace(&mut wanted.has_said, true) {
                self.setbacks.push(DrawError::Differs);
            }
        }
        Ok(if agrees && self.gpu.is_ok() {
            EngineKind::Gpu
        } else {
            EngineKind::Cpu
        })
    }

    fn probe(&mut self, job: &Job) -> Result<bool, DrawError> {
        let (mut on_gpu, mut on_cpu) = (Planes::default(), Planes::default());
        for job in job
            .with_steps()
            .map(|job| job.thinned(probe::COLUMNS, probe::ROWS))
        {
            self.draw(EngineKind::Gpu, &job, &mut on_gpu)?;
            self.draw(EngineKind::Cpu, &job, &mut on_cpu)?;
            if !probe::look_alike(&on_cpu, &on_gpu) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Gives `None` where the CPU engine has to step in.
    fn on_gpu<T>(
        &mut self,
        work: impl FnOnce(&mut GpuThread) -> Result<T, DrawError>,
    ) -> Result<Option<T>, DrawError> {
        let error = match self.gpu.as_mut().map(work) {
            Ok(Ok(done)) => return Ok(Some(done)),
            Ok(Err(cancelled @ DrawError::Cancelled(_))) => return Err(cancelled),
            Ok(Err(error)) => {
                self.setbacks.push(error.clone());
                self.gpu = Err(error.clone());
                error
            }
            Err(earlier) => earlier.clone(),
        };
        self.step_in(error)
    }

    fn step_in<T>(&self, error: DrawError) -> Result<Option<T>, DrawError> {
        if self.choice == EngineChoice::Gpu {
            Err(error)
        } else {
            Ok(None)
        }
    }

    /// The job's shaders, and since when those shapes have been wanted.
    fn shaders_for(&mut self, job: &Job) -> Result<Option<(Shaders, Instant)>, DrawError> {
        let program = &job.program;
        if let Err(error) = &self.gpu {
            return self.step_in(error.clone());
        }
        let wanted = match self.wanted.take() {
            Some(last) if Arc::ptr_eq(&last.program, program) => last,
            last => {
                let shaders: Result<Shaders, DrawError> = job
                    .with_steps()
                    .map(|job| Shader::new(&job.program).map(Arc::new))
                    .collect();
                let same_shape = last.filter(|last| last.shaders == shaders);
                if let (Err(error), None) = (&shaders, &same_shape) {
                    self.setbacks.push(error.clone());
                }
                Wanted {
                    program: program.clone(),
                    shaders,
                    agrees: None,
                    has_said: same_shape.as_ref().is_some_and(|last| last.has_said),
                    since: same_shape.map_or_else(Instant::now, |last| last.since),
                }
            }
        };
        let (shaders, since) = (wanted.shaders.clone(), wanted.since);
        self.wanted = Some(wanted);
        match shaders {
            Ok(shaders) => Ok(Some((shaders, since))),
            Err(error) => self.step_in(error),
        }
    }
}
