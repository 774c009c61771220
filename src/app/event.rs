//! Everything that can wake the live view.

use super::browser::BrowserNews;
use super::exporter::ExportNews;
use super::renderer::RenderNews;
use super::run::RunNews;
use super::text::DiskNews;
use crate::term;

pub enum Event {
    Terminal(term::Event),
    Disk(DiskNews),
    Run(RunNews),
    Browser(BrowserNews),
    Render(RenderNews),
    Export(ExportNews),
}
