//! The controller's end of the render thread.

use std::sync::mpsc::{Sender, channel};
use std::time::Duration;

use super::request::RenderTask;
use super::thread;
use super::{RenderEvent, RenderRequest, Timeline};
use crate::app::worker::{CancelGuard, Notify};
use crate::engine::Engine;

pub struct Renderer {
    tasks: Sender<RenderTask>,
    last_request: Option<RenderRequest>,
    cancel: CancelGuard,
    /// Requests are numbered. These are the latest to be sent and the latest to be answered.
    requested: u64,
    answered: u64,
}

impl Renderer {
    pub fn start(engine: Engine, notify: Notify<RenderEvent>) -> Self {
        let (tasks, inbox) = channel();
        std::thread::spawn(move || thread::run(engine, inbox, notify));
        Self {
            tasks,
            last_request: None,
            cancel: CancelGuard::default(),
            requested: 0,
            answered: 0,
        }
    }

    /// Asks for a frame, unless the request is the same as the last one.
    pub fn request(&mut self, request: RenderRequest, frame_period: Duration) {
        if self.last_request.as_ref() != Some(&request) {
            self.last_request = Some(request.clone());
            self.requested += 1;
            let cancel = CancelGuard::default();
            let task = RenderTask {
                request,
                number: self.requested,
                frame_period,
                cancel: cancel.token(),
            };
            self.tasks.send(task).ok();
            // The old task is cancelled last, so that the thread finds the new one waiting.
            self.cancel = cancel;
        }
    }

    pub fn mark_answered(&mut self, number: u64) {
        self.answered = number;
    }

    pub fn is_drawing(&self) -> bool {
        self.answered < self.requested
    }

    /// Tells whether the last request is answered, and the user has not changed the time since.
    pub fn has_answered(&self, timeline: Timeline) -> bool {
        !self.is_drawing() && self.last_request.as_ref().map(|it| it.timeline) == Some(timeline)
    }
}
