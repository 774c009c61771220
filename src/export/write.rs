//! Writing a film's frames to their files.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::formats::gif::GifWriter;
use super::formats::{exr, npy, png, raw, y4m};
use super::frames::{Film, Report};
use super::output::{Format, StillFormat};
use super::{Output, Recipe};
use crate::engine::{DrawError, Engine};
use crate::system::{AtomicFile, Cancel};

#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    #[error(transparent)]
    Draw(DrawError),
    #[error(transparent)]
    Write(io::Error),
}

/// `on_progress` hears the share that is done. Cancelled or failed, it leaves no unfinished file.
pub fn export(
    recipe: &Recipe,
    output: &Output,
    engine: &mut Engine,
    cancel: &Cancel,
    on_progress: &dyn Fn(f64),
) -> Result<Report, ExportError> {
    let film =
        Film::prepare(recipe, output, engine, cancel, on_progress).map_err(ExportError::Draw)?;
    let mut writer = Writer {
        recipe,
        output,
        film,
    };
    match writer.write() {
        Ok(()) => Ok(writer.film.report()),
        Err(error) => Err(writer
            .film
            .into_error()
            .map_or(ExportError::Write(error), ExportError::Draw)),
    }
}

struct Writer<'a> {
    recipe: &'a Recipe,
    output: &'a Output,
    film: Film<'a>,
}

impl Writer<'_> {
    fn write(&mut self) -> io::Result<()> {
        let output = self.output;
        match output.format {
            Format::Stills(format) => {
                for frame in output.timing.part.clone() {
                    let path = output.path_of(frame);
                    self.write_whole(&path, |writer, out| {
                        writer.write_still(format, frame, &path, out)
                    })?;
                }
                Ok(())
            }
            Format::Gif => self.write_whole(&output.path, |writer, out| writer.write_gif(out)),
            Format::Y4m => self.write_whole(&output.path, |writer, out| writer.write_y4m(out)),
            Format::Pipe => self.write_y4m(&mut io::stdout().lock()),
        }
    }

    fn write_whole(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut Self, &mut BufWriter<&File>) -> io::Result<()>,
    ) -> io::Result<()> {
        let file = AtomicFile::create(path)?;
        let mut out = BufWriter::new(file.file());
        file.while_syncing(|| write(self, &mut out))?;
        out.flush()?;
        drop(out);
        if self.output.may_replace {
            file.replace()
        } else {
            file.keep_new()
        }
    }

    fn write_still(
        &mut self,
        format: StillFormat,
        frame: u64,
        path: &Path,
        out: &mut BufWriter<&File>,
    ) -> io::Result<()> {
        let mut notes = vec![("Comment", self.film.command(frame, path))];
        notes.extend(
            self.recipe
                .unsaved_source
                .clone()
                .map(|text| ("Source", text)),
        );
        let depth = self.output.depth;
        self.film
            .bands(frame)?
            .write_meanwhile(|bands| match format {
                StillFormat::Exr => exr::write_exr(out, bands),
                StillFormat::Npy => npy::write_npy(out, bands),
                StillFormat::Raw => raw::write_raw(out, bands),
                StillFormat::Png => png::write_png(out, bands, depth, &notes),
            })
    }

    fn write_gif(&mut self, out: impl Write) -> io::Result<()> {
        let mut gif = GifWriter::new(out, self.recipe.size, self.output.timing.fps)?;
        for frame in self.output.timing.part.clone() {
            gif.write_frame(frame, self.film.bands(frame)?)?;
        }
        gif.finish()
    }

    fn write_y4m(&mut self, out: &mut impl Write) -> io::Result<()> {
        y4m::write_y4m_header(&mut *out, self.recipe.size, self.output.timing.fps)?;
        for frame in self.output.timing.part.clone() {
            y4m::write_y4m_frame(&mut *out, self.film.bands(frame)?)?;
        }
        out.flush()
    }
}
