//! Noticing that a file's content has changed, however it was saved.
//!
//! Folders are watched, not files, because many editors save by renaming. An event only prompts
//! a read, and its [`Version`] decides whether the file changed. Network file systems send no events,
//! so the files are also polled.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf, absolute};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

use notify::{RecommendedWatcher, RecursiveMode, Watcher as _};

use super::{Version, identity};

const POLL_INTERVAL: Duration = Duration::from_millis(250);
/// New content counts once it has been the same for this long.
const DEBOUNCE: Duration = Duration::from_millis(12);
/// A file that is empty or missing is probably in the middle of a save, so it gets longer.
const MID_SAVE_DEBOUNCE: Duration = Duration::from_millis(400);

enum Message {
    Watch(Vec<(PathBuf, Version)>),
    Event(Vec<PathBuf>),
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
                touched.send(Message::Event(event.paths)).ok();
            }
        };
        thread::spawn(move || {
            let events = with_events.then(|| notify::recommended_watcher(on_event));
            let thread = WatchThread {
                events: events.and_then(Result::ok),
                folders: HashSet::new(),
                files: HashMap::new(),
            };
            thread.run(&inbox, on_change);
        });
        Self(sender)
    }

    /// Replaces the watched files. Each comes with the content that the caller last saw.
    pub fn watch(&self, files: Vec<(PathBuf, Version)>) {
        self.0.send(Message::Watch(files)).ok();
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.0.send(Message::Stop).ok();
    }
}

struct WatchedFile {
    /// The content that the caller last saw.
    baseline: Version,
    /// The content that was last reported.
    known: Version,
    /// Where a symbolic link leads.
    target: PathBuf,
    /// New content, and when it will be reported if it stays the same.
    pending: Option<(Version, Instant)>,
}

struct WatchThread {
    events: Option<RecommendedWatcher>,
    folders: HashSet<PathBuf>,
    files: HashMap<PathBuf, WatchedFile>,
}

impl WatchThread {
    fn run(mut self, inbox: &Receiver<Message>, on_change: impl Fn(PathBuf)) {
        let mut next_poll = Instant::now() + POLL_INTERVAL;
        loop {
            match inbox.recv_timeout(next_poll.saturating_duration_since(Instant::now())) {
                Ok(Message::Watch(files)) => self.replace(files),
                Ok(Message::Event(paths))
                    if !self.concerns(&paths) && Instant::now() < next_poll =>
                {
                    continue;
                }
                Ok(Message::Event(_)) | Err(RecvTimeoutError::Timeout) => {}
                Ok(Message::Stop) | Err(RecvTimeoutError::Disconnected) => return,
            }
            next_poll = Instant::now() + POLL_INTERVAL;
            for (path, file) in &mut self.files {
                if file.poll(path) {
                    on_change(path.clone());
                }
                if let Some((_, due)) = file.pending {
                    next_poll = next_poll.min(due);
                }
            }
        }
    }

    /// Each watched path, and where it leads if it is a link.
    fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        let files = self.files.iter();
        files.flat_map(|(path, file)| [path, &file.target])
    }

    fn concerns(&self, touched: &[PathBuf]) -> bool {
        let mut names = self.paths().map(|path| path.file_name());
        names.any(|name| touched.iter().any(|path| path.file_name() == name))
    }

    fn replace(&mut self, files: Vec<(PathBuf, Version)>) {
        let mut before = std::mem::take(&mut self.files);
        for (path, baseline) in files {
            // A change that was reported and left alone is not reported again.
            let file = match before.remove(&path) {
                Some(file) if file.baseline == baseline => file,
                _ => WatchedFile {
                    known: baseline.clone(),
                    baseline,
                    target: identity(&path),
                    pending: None,
                },
            };
            self.files.insert(path, file);
        }
        let folder_of = |path: &PathBuf| absolute(path).ok()?.parent()?.canonicalize().ok();
        let folders: HashSet<PathBuf> = self.paths().filter_map(folder_of).collect();
        if let Some(events) = &mut self.events {
            // If a folder cannot be watched, polling still finds the change.
            for folder in self.folders.difference(&folders) {
                events.unwatch(folder).ok();
            }
            for folder in folders.difference(&self.folders) {
                events.watch(folder, RecursiveMode::NonRecursive).ok();
            }
        }
        self.folders = folders;
    }
}

impl WatchedFile {
    /// Reads the file, and returns whether it has settled on new content.
    fn poll(&mut self, path: &Path) -> bool {
        let now = self.known.again(path);
        match self.pending.take() {
            _ if now == self.known => {}
            Some((seen, due)) if seen == now && Instant::now() >= due => {
                self.known = now;
                return true;
            }
            Some((seen, due)) if seen == now => self.pending = Some((seen, due)),
            _ => {
                let wait = if now.is_empty_or_missing() {
                    MID_SAVE_DEBOUNCE
                } else {
                    DEBOUNCE
                };
                self.pending = Some((now, Instant::now() + wait));
            }
        }
        false
    }
}
