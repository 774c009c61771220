//! The one thread that does all of wgpu's work, a request at a time.
//!
//! A driver can panic, or never return. Here that costs a thread, and whoever waits for it can
//! give up.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::Duration;

use super::device::Adapter;
use super::renderer::Gpu;
use super::shader::Shaders;
use crate::engine::buffer::Step;
use crate::engine::{Buffers, DrawError, Job};
use crate::picture::Planes;
use crate::scene::DrawReport;
use crate::system::{Cancel, Cancelled, reporting_panics};

/// A software driver can take a third of this to compile a large shader.
const TIME_LIMIT: Duration = Duration::from_secs(60);
/// How often a wait checks whether it has been cancelled.
const POLL_INTERVAL: Duration = Duration::from_millis(5);

enum Request {
    Compile(Shaders),
    Draw(Job, Planes),
    Step(Job, Vec<Step>),
}

enum Reply {
    Started(Adapter),
    /// The shaders that have a pipeline now.
    Compiled(Shaders),
    Stepped(Buffers),
    Drawn(Planes, DrawReport),
    Cancelled,
    /// The request was too much for the adapter, which can still take others.
    Refused(DrawError),
    /// A part of a long request is done, which restarts the time limit.
    Progress,
}

pub struct GpuThread {
    #[cfg_attr(not(test), expect(dead_code, reason = "only tests wait for its end"))]
    thread: Option<JoinHandle<()>>,
    requests: Sender<Request>,
    replies: Receiver<Result<Reply, DrawError>>,
    /// While it is busy: how long it has been waited for. Time spent suspended does not count.
    waited: Option<Duration>,
    time_limit: Duration,
    adapter: Adapter,
    compiled: Shaders,
    /// Why the last request was refused.
    refusal: Option<DrawError>,
    stepped: Option<Buffers>,
    drawn: (Planes, DrawReport),
}

impl GpuThread {
    pub fn start_after(delay: Duration) -> Self {
        let open = move || {
            std::thread::sleep(delay);
            Gpu::start()
        };
        Self::spawn(open, TIME_LIMIT)
    }

    pub fn spawn(
        open: impl FnOnce() -> Result<Gpu, DrawError> + Send + 'static,
        time_limit: Duration,
    ) -> Self {
        let (requests, inbox) = channel();
        let (outbox, replies) = channel();
        let thread = std::thread::spawn(move || {
            let ended = reporting_panics(|| serve(open()?, &inbox, &outbox));
            if let Err(error) = ended.unwrap_or_else(|cause| Err(DrawError::Failed(cause))) {
                outbox.send(Err(error)).ok();
            }
        });
        Self {
            thread: Some(thread),
            requests,
            replies,
            waited: Some(Duration::ZERO),
            time_limit,
            adapter: Adapter::default(),
            compiled: Vec::new(),
            refusal: None,
            stepped: None,
            drawn: Default::default(),
        }
    }

    pub fn adapter(&self) -> &Adapter {
        &self.adapter
    }

    pub fn has_compiled(&self, shaders: &Shaders) -> bool {
        shaders.iter().all(|shader| self.compiled.contains(shader))
    }

    pub fn is_idle(&mut self) -> Result<bool, DrawError> {
        self.poll(Duration::ZERO)
    }

    /// Waits until it is idle.
    pub fn wait(&mut self, cancel: &Cancel) -> Result<(), DrawError> {
        while !self.poll(POLL_INTERVAL)? {
            cancel.check()?;
        }
        Ok(())
    }

    /// Starts to compile a scene's shaders. The thread must be idle.
    pub fn compile(&mut self, shaders: Shaders) {
        self.send(Request::Compile(shaders));
    }

    pub fn step(&mut self, job: &Job, steps: &[Step]) -> Result<Buffers, DrawError> {
        self.wait(&job.cancel)?;
        self.stepped = None;
        self.ask(Request::Step(job.clone(), steps.into()), &job.cancel)?;
        Ok(self.stepped.take().ok_or(Cancelled)?)
    }

    pub fn draw(&mut self, job: &Job, out: &mut Planes) -> Result<DrawReport, DrawError> {
        self.wait(&job.cancel)?;
        self.ask(Request::Draw(job.clone(), std::mem::take(out)), &job.cancel)?;
        job.cancel.check()?;
        *out = std::mem::take(&mut self.drawn.0);
        Ok(self.drawn.1)
    }

    fn ask(&mut self, request: Request, cancel: &Cancel) -> Result<(), DrawError> {
        self.refusal = None;
        self.send(request);
        self.wait(cancel)?;
        self.refusal.take().map_or(Ok(()), Err)
    }

    fn send(&mut self, request: Request) {
        self.waited = Some(Duration::ZERO);
        // A thread that has gone shows up as a missing reply.
        self.requests.send(request).ok();
    }

    /// Returns whether it is idle.
    fn poll(&mut self, timeout: Duration) -> Result<bool, DrawError> {
        let Some(waited) = self.waited else {
            return Ok(true);
        };
        match self.replies.recv_timeout(timeout) {
            Ok(reply) => match reply? {
                Reply::Started(adapter) => self.adapter = adapter,
                Reply::Compiled(shaders) => self.compiled = shaders,
                Reply::Stepped(buffers) => self.stepped = Some(buffers),
                Reply::Drawn(planes, report) => self.drawn = (planes, report),
                Reply::Progress => {
                    self.waited = Some(Duration::ZERO);
                    return Ok(false);
                }
                Reply::Cancelled => {}
                Reply::Refused(error) => self.refusal = Some(error),
            },
            Err(RecvTimeoutError::Disconnected) => {
                return Err(DrawError::Failed("its thread stopped".into()));
            }
            Err(RecvTimeoutError::Timeout) if waited > self.time_limit => {
                return Err(DrawError::TimedOut);
            }
            Err(RecvTimeoutError::Timeout) => {
                self.waited = Some(waited + timeout);
                return Ok(false);
            }
        }
        self.waited = None;
        Ok(true)
    }
}

/// A driver corrupts the heap if it is closing a device while its exit handlers run, or while it opens another. The
/// program opens one device, and leaves without running those handlers. The tests do neither.
#[cfg(test)]
impl Drop for GpuThread {
    fn drop(&mut self) {
        self.requests = channel().0;
        loop {
            match self.replies.recv_timeout(self.time_limit) {
                Ok(_) => {}
                Err(RecvTimeoutError::Timeout) => return,
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}

fn serve(
    mut gpu: Gpu,
    inbox: &Receiver<Request>,
    outbox: &Sender<Result<Reply, DrawError>>,
) -> Result<(), DrawError> {
    let send = |reply| _ = outbox.send(Ok(reply));
    let on_progress = &|| send(Reply::Progress);
    send(Reply::Started(gpu.adapter().clone()));
    for request in inbox {
        let reply = match request {
            Request::Compile(shaders) => gpu.compile(&shaders, on_progress).map(Reply::Compiled),
            Request::Step(job, steps) => gpu.step(&job, &steps, on_progress).map(Reply::Stepped),
            Request::Draw(job, mut planes) => gpu
                .draw(&job, &mut planes, on_progress)
                .map(|report| Reply::Drawn(planes, report)),
        };
        send(match reply {
            Err(DrawError::Cancelled(_)) => Reply::Cancelled,
            Err(error) if error.is_too_much_for_wgpu() => Reply::Refused(error),
            other => other?,
        });
    }
    Ok(())
}
