//! What the formats are given to write.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::sync_channel;
use std::thread;

use crate::picture::{Planes, Size};

/// A picture that arrives in bands of whole rows, from the top.
pub struct Bands<'a> {
    pub size: Size,
    pub channels: usize,
    pub bands: Box<dyn Iterator<Item = io::Result<Arc<Planes>>> + 'a>,
}

/// The bands that have been handed out. Fresh memory for each would cost a third as much as drawing it.
#[derive(Default)]
pub struct Pool(Vec<Arc<Planes>>);

impl Pool {
    /// Takes `band`, and leaves in its place one that has been written.
    pub fn exchange(&mut self, band: &mut Planes) -> Arc<Planes> {
        let written = self.0.iter().position(|band| Arc::strong_count(band) == 1);
        let spare = written.and_then(|index| Arc::into_inner(self.0.swap_remove(index)));
        let band = Arc::new(std::mem::replace(band, spare.unwrap_or_default()));
        self.0.push(band.clone());
        band
    }
}

impl Bands<'_> {
    /// Runs `write` on a thread of its own, while the next band is drawn on this one.
    pub fn write_meanwhile(
        self,
        write: impl FnOnce(Bands) -> io::Result<()> + Send,
    ) -> io::Result<()> {
        let (
            Self {
                size,
                channels,
                bands,
            },
            (drawn, to_write),
        ) = (self, sync_channel(1));
        thread::scope(|scope| {
            let writer = thread::Builder::new().spawn_scoped(scope, move || {
                write(Bands {
                    size,
                    channels,
                    bands: Box::new(to_write.into_iter()),
                })
            })?;
            for band in bands {
                let has_failed = band.is_err();
                if drawn.send(band).is_err() || has_failed {
                    break;
                }
            }
            drop(drawn);
            writer
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }
}
