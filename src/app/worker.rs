//! A thread for slow work, so that it never holds up a key.

use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};
use std::time::Duration;

/// How a part's threads report back to it, by way of the event loop.
pub type Notify<T> = Arc<dyn Fn(T) + Send + Sync>;

/// Does its jobs one at a time, in order.
pub struct Worker<S = ()>(Sender<Job<S>>);

type Job<S> = Box<dyn FnOnce(&mut S) + Send>;

impl<S: Send + 'static> Worker<S> {
    /// Each job is lent `state`.
    pub fn start(mut state: S) -> Self {
        let (jobs, inbox) = channel::<Job<S>>();
        std::thread::spawn(move || inbox.into_iter().for_each(|job| job(&mut state)));
        Self(jobs)
    }

    pub fn add(&self, job: impl FnOnce(&mut S) + Send + 'static) {
        self.0.send(Box::new(job)).ok();
    }

    /// Waits for the jobs so far and then this one, but not for ever: a disk may never answer.
    pub fn finish<T: Send + 'static>(
        &self,
        patience: Duration,
        job: impl FnOnce(&mut S) -> T + Send + 'static,
    ) -> Option<T> {
        let (done, result) = channel();
        self.add(move |state| _ = done.send(job(state)));
        result.recv_timeout(patience).ok()
    }
}
