//! Everything that can wake the event loop.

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
