//! The live view's engine: wgpu when it is ready, the CPU engine meanwhile.
//!
//! One thread does all of wgpu's work, one request at a time. While it starts or compiles it is
//! simply not asked, so nothing queues behind it.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

use super::gpu::{Shader, Shapes};
use super::{Choice, Cpu, Gpu, GpuError, Job};
use crate::field::Program;
use crate::picture::Planes;

/// A shape must last this long to be worth compiling; those that a held key passes do not.
const SETTLE: Duration = Duration::from_millis(250);

enum Request {
    Compile(Arc<Shader>),
    Draw(Job, Planes),
}

enum Reply {
    Started(String),
    Compiled(Shapes),
    Drawn(Planes),
}

struct Worker {
    requests: Sender<Request>,
    replies: Receiver<Result<Reply, GpuError>>,
    busy: bool,
}

/// The shape on show, and when it first was.
struct Wanted {
    program: Arc<Program>,
    shader: Result<Arc<Shader>, GpuError>,
    since: Instant,
}

pub struct Handover {
    choice: Choice,
    cpu: Cpu,
    worker: Result<Worker, GpuError>,
    adapter: String,
    compiled: Shapes,
    wanted: Option<Wanted>,
    log: Box<dyn Fn(String) + Send>,
}

impl Handover {
    /// `started` is an adapter that the caller has already opened.
    pub fn new(choice: Choice, started: Option<Gpu>, log: impl Fn(String) + Send + 'static) -> Self {
        let worker =
            if choice == Choice::Cpu { Err(GpuError::NoAdapter) } else { Ok(Worker::spawn(started)) };
        let (adapter, compiled) = Default::default();
        Self {
            choice,
            cpu: Cpu::default().with_memory(),
            worker,
            adapter,
            compiled,
            wanted: None,
            log: Box::new(log),
        }
    }

    /// Whether wgpu would draw `program` now. Asking moves it towards being able to.
    pub fn gpu_is_ready(&mut self, program: &Arc<Program>) -> bool {
        if self.worker.is_err() {
            return false;
        }
        self.want(program);
        if let Some(reply) = self.worker.as_ref().ok().and_then(|worker| worker.replies.try_recv().ok()) {
            self.take(reply);
        }
        let (Ok(worker), Some(Wanted { shader: Ok(shader), since, .. })) = (&mut self.worker, &self.wanted)
        else {
            return false;
        };
        if worker.busy {
            return false;
        }
        if self.compiled.contains(shader) {
            return true;
        }
        if self.choice == Choice::Gpu || since.elapsed() >= SETTLE {
            worker.ask(Request::Compile(shader.clone()));
        }
        false
    }

    /// Whether wgpu may yet take over the picture last asked about.
    pub fn gpu_is_coming(&self) -> bool {
        self.worker.is_ok() && self.wanted.as_ref().is_some_and(|wanted| wanted.shader.is_ok())
    }

    /// Settles which engine draws `program` next: true for wgpu. With `--engine gpu` this waits.
    pub fn choose(&mut self, program: &Arc<Program>) -> Result<bool, GpuError> {
        while !self.gpu_is_ready(program) {
            if self.choice != Choice::Gpu {
                return Ok(false);
            }
            if let Some(Wanted { shader: Err(error), .. }) = &self.wanted {
                return Err(error.clone());
            }
            self.wait()?;
        }
        Ok(true)
    }

    pub fn draw(&mut self, on_gpu: bool, job: &Job, out: &mut Planes) -> Result<(), GpuError> {
        if on_gpu && let Ok(worker) = &mut self.worker {
            worker.ask(Request::Draw(job.clone(), std::mem::take(out)));
            match self.wait() {
                Ok(Some(planes)) => {
                    *out = planes;
                    return Ok(());
                }
                Err(error) if self.choice == Choice::Gpu => return Err(error),
                _ => {}
            }
        }
        self.cpu.draw(job, out);
        Ok(())
    }

    pub fn name(&self, on_gpu: bool) -> String {
        if on_gpu && self.worker.is_ok() {
            format!("gpu {}", self.adapter)
        } else {
            format!("cpu {}", self.cpu.instruction_set().name())
        }
    }

    fn want(&mut self, program: &Arc<Program>) {
        if self.wanted.as_ref().is_some_and(|wanted| Arc::ptr_eq(&wanted.program, program)) {
            return;
        }
        let shader = Shader::new(program).map(Arc::new);
        let same_shape = self.wanted.take().filter(|last| last.shader == shader);
        if let (Err(error), None) = (&shader, &same_shape) {
            (self.log)(error.to_string());
        }
        let since = same_shape.map_or_else(Instant::now, |last| last.since);
        self.wanted = Some(Wanted { program: program.clone(), shader, since });
    }

    fn wait(&mut self) -> Result<Option<Planes>, GpuError> {
        let worker = self.worker.as_ref().map_err(Clone::clone)?;
        let reply =
            worker.replies.recv().unwrap_or_else(|_| Err(GpuError::Failed("its thread stopped".into())));
        let planes = self.take(reply);
        self.worker.as_ref().map(|_| planes).map_err(Clone::clone)
    }

    fn take(&mut self, reply: Result<Reply, GpuError>) -> Option<Planes> {
        if let Ok(worker) = &mut self.worker {
            worker.busy = false;
        }
        match reply {
            Ok(Reply::Started(adapter)) => self.adapter = adapter,
            Ok(Reply::Compiled(shapes)) => self.compiled = shapes,
            Ok(Reply::Drawn(planes)) => return Some(planes),
            Err(error) => {
                (self.log)(error.to_string());
                self.worker = Err(error);
            }
        }
        None
    }
}

impl Worker {
    fn spawn(started: Option<Gpu>) -> Self {
        let (requests, inbox) = channel();
        let (outbox, replies) = channel();
        thread::spawn(move || {
            let serve = std::panic::AssertUnwindSafe(|| serve(started, &inbox, &outbox));
            let ended = std::panic::catch_unwind(serve)
                .unwrap_or_else(|_| Err(GpuError::Failed("the driver broke down".into())));
            if let Err(error) = ended {
                outbox.send(Err(error)).ok();
            }
        });
        Self { requests, replies, busy: true }
    }

    fn ask(&mut self, request: Request) {
        self.busy = true;
        // A thread that has gone shows up as a missing reply.
        self.requests.send(request).ok();
    }
}

fn serve(
    started: Option<Gpu>,
    inbox: &Receiver<Request>,
    outbox: &Sender<Result<Reply, GpuError>>,
) -> Result<(), GpuError> {
    let mut gpu = started.map_or_else(Gpu::start, Ok)?;
    outbox.send(Ok(Reply::Started(gpu.adapter().to_owned()))).ok();
    for request in inbox {
        let reply = match request {
            Request::Compile(shader) => gpu.compile(&shader).map(|()| Reply::Compiled(gpu.shapes()))?,
            Request::Draw(job, mut planes) => gpu.draw(&job, &mut planes).map(|()| Reply::Drawn(planes))?,
        };
        outbox.send(Ok(reply)).ok();
    }
    Ok(())
}
