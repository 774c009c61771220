//! Everything that can wake the live view.

use super::output::exporter::ExportNews;
use super::renderer::RenderNews;
use super::state::browser::BrowserNews;
use super::state::file::DiskNews;
use super::state::runner::RunNews;
use crate::term;

pub enum Event {
    Terminal(term::Event),
    Disk(DiskNews),
    Run(RunNews),
    Browser(BrowserNews),
    Render(RenderNews),
    Export(ExportNews),
}
