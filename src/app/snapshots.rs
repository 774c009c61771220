//! `p`: saving the view as a large PNG, in the background.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::thread::{self, JoinHandle};

use super::{Event, Shot};
use crate::engine::{Cpu, Engine, InstructionSet};
use crate::picture::file::write_png;
use crate::picture::{Clamp, Size};
use crate::system::{AtomicFile, fresh_name};

/// The longer side reaches at least this.
const LONG_SIDE: usize = 3840;

#[derive(Default)]
pub struct Snapshots {
    worker: Option<JoinHandle<()>>,
    cancel: Arc<AtomicBool>,
}

/// A whole multiple of the screen's pixels, so that the aspect is exactly the view's.
pub fn enlarged(size: Size) -> Size {
    let factor = LONG_SIDE.div_ceil(size.width.max(size.height).max(1));
    Size { width: size.width * factor, height: size.height * factor }
}

impl Snapshots {
    /// `unsaved` is script text that no file holds, to go in the picture beside the command.
    pub fn take(&mut self, shot: Shot, unsaved: Option<String>, events: Sender<Event>) {
        let (earlier, cancel) = (self.worker.take(), self.cancel.clone());
        self.worker = Some(thread::spawn(move || {
            // One at a time: each then finds its own fresh name, and the picture keeps a core.
            earlier.map(JoinHandle::join);
            let saved = save(&shot, unsaved, &cancel);
            let notice = saved.map(|path| format!("Saved {} ({})", path.display(), shot.size));
            events
                .send(Event::Notice(notice.map_err(|error| format!("Cannot save the picture: {error}"))))
                .ok();
        }));
    }

    pub fn finish(&mut self, abandon: bool) {
        self.cancel.store(abandon, Ordering::Relaxed);
        self.worker.take().map(JoinHandle::join);
    }
}

fn save(shot: &Shot, unsaved: Option<String>, cancel: &AtomicBool) -> io::Result<PathBuf> {
    let path = fresh_name(&shot.origin.stem(), "png");
    let mut engine = Engine::Cpu(Cpu::new(InstructionSet::chosen(), false));
    let progress =
        |_: usize| if cancel.load(Ordering::Relaxed) { Err(io::Error::other("stopped")) } else { Ok(()) };
    let range = shot.needs_range().then(|| shot.range(&mut engine, &progress)).transpose()?;
    let notes: Vec<(&str, String)> = [("Comment", shot.command(&[], &path))]
        .into_iter()
        .chain(unsaved.map(|text| ("Source", text)))
        .collect();
    let file = AtomicFile::create(&path)?;
    let mut out = BufWriter::new(file.file());
    write_png(&mut out, shot.bands(&mut engine, range, Clamp::ToScreen, &progress), shot.depth, &notes)?;
    out.flush()?;
    drop(out);
    file.keep_new().map(|()| path)
}
