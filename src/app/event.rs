//! Everything that can wake the event loop.

use super::output::exporter::ExportEvent;
use super::renderer::RenderEvent;
use super::state::{BrowserEvent, DiskEvent, Run, RunEvent};
use crate::control::ControlEvent;
use crate::term;

pub enum Event {
    Terminal(term::Event),
    Disk(DiskEvent),
    Runner(RunEvent),
    /// Edits that are held back have been checked.
    Checked(Box<Run>),
    Control(ControlEvent),
    Browser(BrowserEvent),
    Render(RenderEvent),
    Export(ExportEvent),
}
