//! Threads for slow work, so that it never holds up a key.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Sender, channel};
use std::time::Duration;

use crate::system::Cancel;

/// A callback with which a background thread sends one kind of event to the event loop.
pub type Notify<T> = Arc<dyn Fn(T) + Send + Sync>;

pub fn notifier<T: 'static, E: Send + 'static>(events: &Sender<E>, wrap: fn(T) -> E) -> Notify<T> {
    let events = events.clone();
    Arc::new(move |event| _ = events.send(wrap(event)))
}

/// A thread that runs its jobs one at a time, in order, and lends each of them an `S`.
pub struct Worker<S = ()> {
    jobs: Sender<Job<S>>,
    /// The number of calls to `add_latest` so far.
    latest: Arc<AtomicU64>,
}

type Job<S> = Box<dyn FnOnce(&mut S) + Send>;

impl<S: Send + 'static> Worker<S> {
    pub fn start(mut state: S) -> Self {
        let (jobs, inbox) = channel::<Job<S>>();
        std::thread::spawn(move || inbox.into_iter().for_each(|job| job(&mut state)));
        let latest = Arc::default();
        Self { jobs, latest }
    }

    pub fn add(&self, job: impl FnOnce(&mut S) + Send + 'static) {
        self.jobs.send(Box::new(job)).ok();
    }

    /// Adds a job that is skipped if this method is called again before the job starts.
    pub fn add_latest(&self, job: impl FnOnce(&mut S) + Send + 'static) {
        let latest = self.latest.clone();
        let number = latest.fetch_add(1, Ordering::Relaxed) + 1;
        self.add(move |state| {
            if latest.load(Ordering::Relaxed) == number {
                job(state);
            }
        });
    }

    /// Adds a job and waits for its result. The wait is limited because a disk may never answer.
    pub fn finish<T: Send + 'static>(
        &self,
        timeout: Duration,
        job: impl FnOnce(&mut S) -> T + Send + 'static,
    ) -> Option<T> {
        let (done, result) = channel();
        self.add(move |state| _ = done.send(job(state)));
        result.recv_timeout(timeout).ok()
    }
}

/// Cancels the work that holds its token when it is dropped or replaced.
#[derive(Default)]
pub struct CancelGuard(Cancel);

impl CancelGuard {
    pub fn token(&self) -> Cancel {
        self.0.clone()
    }
}

impl Drop for CancelGuard {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_the_waiting_latest_jobs_only_the_last_runs() {
        let worker = Worker::start(Vec::new());
        let (release, gate) = channel::<()>();
        worker.add(move |_| _ = gate.recv());
        worker.add_latest(|done| done.push("outdated"));
        worker.add(|done| done.push("ordinary"));
        worker.add_latest(|done| done.push("latest"));
        drop(release);
        let done = worker.finish(Duration::from_secs(60), |done| done.clone());
        assert_eq!(done.unwrap(), ["ordinary", "latest"]);
    }
}
