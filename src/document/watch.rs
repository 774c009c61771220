//! Noticing that a file's content has changed, however it was saved.
//!
//! Folders are watched, not files, because many editors save by renaming. Events only prompt a
//! look: content decides. Network file systems send no events, so it also looks on a timer.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

use notify::{RecommendedWatcher, RecursiveMode, Watcher as _};

use super::{Contents, read};

const POLL: Duration = Duration::from_millis(250);
/// New content counts once it has been the same for this long.
const STEADY: Duration = Duration::from_millis(12);
/// A file that is empty or missing is probably in the middle of a save.
const MID_SAVE: Duration = Duration::from_millis(400);

enum Message {
    Watch(Vec<(PathBuf, Contents)>),
    Touched(Vec<PathBuf>),
    Stop,
}

pub struct Watcher(Sender<Message>);

impl Watcher {
    pub fn new(on_change: impl Fn(PathBuf) + Send + 'static) -> Self {
        Self::start(true, on_change)
    }

    pub(super) fn start(with_events: bool, on_change: impl Fn(PathBuf) + Send + 'static) -> Self {
        let (sender, inbox) = channel();
        let touched = sender.clone();
        let on_event = move |event: notify::Result<notify::Event>| {
            // Reading a file is an event too, and would have us read it again for ever.
            if let Some(event) = event.ok().filter(|event| !event.kind.is_access()) {
                touched.send(Message::Touched(event.paths)).ok();
            }
        };
        thread::spawn(move || {
            let events = with_events
                .then(|| notify::recommended_watcher(on_event).ok())
                .flatten();
            Watch {
                events,
                folders: HashSet::new(),
                files: HashMap::new(),
            }
            .serve(&inbox, on_change);
        });
        Self(sender)
    }

    /// Replaces the watched files. Each comes with the content that the caller last saw.
    pub fn watch(&self, files: Vec<(PathBuf, Contents)>) {
        self.0.send(Message::Watch(files)).ok();
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.0.send(Message::Stop).ok();
    }
}

struct File {
    given: Contents,
    known: Contents,
    /// Where a symbolic link leads.
    target: PathBuf,
    /// Different content, and when it will count.
    pending: Option<(Contents, Instant)>,
}

struct Watch {
    events: Option<RecommendedWatcher>,
    folders: HashSet<PathBuf>,
    files: HashMap<PathBuf, File>,
}

impl Watch {
    fn serve(mut self, inbox: &Receiver<Message>, on_change: impl Fn(PathBuf)) {
        let mut next_look = Instant::now() + POLL;
        loop {
            match inbox.recv_timeout(next_look.saturating_duration_since(Instant::now())) {
                Ok(Message::Watch(files)) => self.replace(files),
                Ok(Message::Touched(paths))
                    if !self.concerns(&paths) && Instant::now() < next_look =>
                {
                    continue;
                }
                Ok(Message::Touched(_)) | Err(RecvTimeoutError::Timeout) => {}
                Ok(Message::Stop) | Err(RecvTimeoutError::Disconnected) => return,
            }
            next_look = Instant::now() + POLL;
            for (path, file) in &mut self.files {
                if file.look(path) {
                    on_change(path.clone());
                }
                next_look = file
                    .pending
                    .as_ref()
                    .map_or(next_look, |(_, due)| next_look.min(*due));
            }
        }
    }

    fn concerns(&self, touched: &[PathBuf]) -> bool {
        let names = self
            .files
            .iter()
            .flat_map(|(path, file)| [path.file_name(), file.target.file_name()]);
        names
            .into_iter()
            .any(|name| touched.iter().any(|path| path.file_name() == name))
    }

    fn replace(&mut self, files: Vec<(PathBuf, Contents)>) {
        let mut before = std::mem::take(&mut self.files);
        for (path, given) in files {
            // A change that was reported and left alone is not reported again.
            let file = before
                .remove(&path)
                .filter(|file| file.given == given)
                .unwrap_or_else(|| {
                    let target = path.canonicalize().unwrap_or_else(|_| path.clone());
                    File {
                        known: given.clone(),
                        given,
                        target,
                        pending: None,
                    }
                });
            self.files.insert(path, file);
        }
        let folder_of = |path: &PathBuf| {
            std::path::absolute(path)
                .ok()?
                .parent()?
                .canonicalize()
                .ok()
        };
        let folders: HashSet<PathBuf> = self
            .files
            .iter()
            .flat_map(|(path, file)| [path, &file.target])
            .filter_map(folder_of)
            .collect();
        if let Some(events) = &mut self.events {
            // Where a watch cannot be set, the timer still finds the change.
            self.folders
                .difference(&folders)
                .for_each(|folder| _ = events.unwatch(folder));
            folders
                .difference(&self.folders)
                .for_each(|folder| _ = events.watch(folder, RecursiveMode::NonRecursive));
        }
        self.folders = folders;
    }
}

impl File {
    /// Whether the file has settled on new content.
    fn look(&mut self, path: &Path) -> bool {
        let now = read(path);
        match self.pending.take() {
            _ if now == self.known => {}
            Some((seen, due)) if seen == now && Instant::now() >= due => {
                self.known = now;
                return true;
            }
            Some((seen, due)) if seen == now => self.pending = Some((seen, due)),
            _ => {
                let wait = if now.as_ref().is_ok_and(|bytes| !bytes.is_empty()) {
                    STEADY
                } else {
                    MID_SAVE
                };
                self.pending = Some((now, Instant::now() + wait));
            }
        }
        false
    }
}
