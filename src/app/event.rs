//! Everything that can wake the event loop.

use std::sync::Arc;
use std::sync::mpsc::Sender;

use super::output::exporter::ExportEvent;
use super::renderer::RenderEvent;
use super::state::{BrowserEvent, DiskEvent, RunEvent};
use crate::term;

pub enum Event {
    Terminal(term::Event),
    Disk(DiskEvent),
    Runner(RunEvent),
    Browser(BrowserEvent),
    Render(RenderEvent),
    Export(ExportEvent),
}

/// A callback with which a background thread sends one kind of event to the event loop.
pub type Notify<T> = Arc<dyn Fn(T) + Send + Sync>;

pub fn notifier<T: 'static, E: Send + 'static>(events: &Sender<E>, wrap: fn(T) -> E) -> Notify<T> {
    let events = events.clone();
    Arc::new(move |event| _ = events.send(wrap(event)))
}
