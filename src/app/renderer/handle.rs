//! The event loop's end of the render thread.

use std::sync::mpsc::{Sender, channel};
use std::time::Duration;

use super::thread::{Task, serve};
use super::{RenderNews, Rendered, Request, Stepped, Timeline};
use crate::app::worker::Notify;
use crate::engine::Engine;
use crate::system::Cancel;

pub struct Renderer {
    tasks: Sender<Task>,
    last_request: Option<Request>,
    cancel: Cancel,
    requested: u64,
    answered: u64,
    latest: Option<Box<Rendered>>,
}

impl Renderer {
    pub fn start(engine: Engine, notify: Notify<RenderNews>) -> Self {
        let (tasks, inbox) = channel();
        std::thread::spawn(move || serve(engine, &inbox, &notify));
        Self {
            tasks,
            last_request: None,
            cancel: Cancel::default(),
            requested: 0,
            answered: 0,
            latest: None,
        }
    }

    /// Asks for a frame, if anything that decides it has changed. `period` is the time between frames.
    pub fn request(&mut self, request: Request, period: Duration) {
        if self.last_request.as_ref() != Some(&request) {
            self.last_request = Some(request.clone());
            self.requested += 1;
            let outdated = std::mem::take(&mut self.cancel);
            self.tasks
                .send(Task {
                    request,
                    number: self.requested,
                    period,
                    cancel: self.cancel.clone(),
                })
                .ok();
            outdated.cancel();
        }
    }

    pub fn receive(&mut self, number: u64, rendered: Box<Rendered>) {
        (self.answered, self.latest) = (number, Some(rendered));
    }

    /// Whether a frame is still owed.
    pub fn is_drawing(&self) -> bool {
        self.answered < self.requested
    }

    /// How far the buffers have come, unless the user has changed the time since that was asked.
    pub fn stepped(&self, timeline: Timeline) -> Option<&Stepped> {
        let is_current = !self.is_drawing() && self.last_request.as_ref()?.timeline == timeline;
        self.latest()?.stepped.as_ref().filter(|_| is_current)
    }

    pub fn latest(&self) -> Option<&Rendered> {
        self.latest.as_deref()
    }
}

impl Drop for Renderer {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}
