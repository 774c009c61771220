//! A picture for a file, and the command that makes it again.

use std::io;
use std::path::Path;
use std::sync::Arc;

use super::curves::Curves;
use crate::document::Origin;
use crate::engine::still::Still;
use crate::engine::{Cpu, Engine};
use crate::field::Inputs;
use crate::picture::chart::Chart;
use crate::picture::file::{Bands, Depth};
use crate::picture::{Clamp, Range, Size, View};
use crate::script::Scene;
use crate::system::shell::{as_argument, shell_word};

/// Hears how many rows are about to be drawn, and can stop the work by failing.
pub type Progress<'a> = &'a dyn Fn(usize) -> io::Result<()>;

#[derive(Clone, Debug)]
pub struct Shot {
    pub origin: Origin,
    pub scene: Arc<Scene>,
    /// A variable to draw in the picture's place.
    pub show: Option<String>,
    pub size: Size,
    pub time: f64,
    pub view: View,
    pub mouse: Option<[f64; 2]>,
    pub samples: usize,
    pub depth: Depth,
    pub normalize: bool,
}

impl Shot {
    fn inputs(&self) -> Inputs {
        Inputs::at(self.time, self.size.aspect(), self.mouse)
    }

    /// `None` for a scene of plots alone.
    fn still(&self, stretch: Option<Range>) -> Option<Still> {
        let variable = self.show.as_ref().and_then(|name| self.scene.variable(name));
        let program = self.scene.shown(variable)?;
        Some(Still {
            program,
            inputs: self.inputs(),
            size: self.size,
            view: self.view,
            samples: self.samples,
            stretch,
        })
    }

    fn chart(&self) -> Chart {
        Curves::new(&self.scene, None, false).sample(
            &mut Cpu::default(),
            self.inputs(),
            &self.view,
            0.5,
            self.size.width,
            Range::EMPTY,
        )
    }

    pub fn is_plot(&self) -> bool {
        self.scene.picture.is_none() && self.show.is_none()
    }

    /// Whether drawing depends on the range of the values.
    pub fn needs_range(&self) -> bool {
        self.normalize || self.is_plot()
    }

    pub fn range(&self, engine: &mut Engine, progress: Progress) -> io::Result<Range> {
        match self.still(None) {
            Some(still) => still.range(engine, progress),
            None => progress(self.size.height).map(|()| self.chart().y),
        }
    }

    /// `range` is what to stretch to, or a plot's y axis.
    pub fn bands<'a>(
        &self,
        engine: &'a mut Engine,
        range: Option<Range>,
        clamp: Clamp,
        progress: Progress<'a>,
    ) -> Bands<'a> {
        if let Some(still) = self.still(range) {
            return still.bands(engine, clamp, progress);
        }
        const ROWS: usize = 32;
        let (mut chart, size) = (self.chart(), self.size);
        chart.y = range.unwrap_or(chart.y);
        let bands = (0..size.height).step_by(ROWS).map(move |top| {
            let rows = top..(top + ROWS).min(size.height);
            progress(rows.len()).map(|()| chart.draw(size, rows))
        });
        Bands { size, channels: 3, bands: Box::new(bands) }
    }

    /// The command line, less what is at its default. `more` goes before the output's name.
    pub fn command(&self, more: &[String], output: &Path) -> String {
        let mut words = vec![
            "fbmtui".into(),
            "render".into(),
            as_argument(Path::new(&self.origin.name())).display().to_string(),
        ];
        let mut flag = |wanted: bool, name: &str, value: String| {
            words.extend(wanted.then(|| [name.into(), value]).into_iter().flatten())
        };
        let pair = |[x, y]: [f64; 2]| format!("{x},{y}");
        flag(true, "--size", self.size.to_string());
        flag(self.time != 0.0, "--time", self.time.to_string());
        flag(self.view.zoom != 1.0, "--zoom", self.view.zoom.to_string());
        flag(self.view.pan != [0.0; 2], "--pan", pair(self.view.pan));
        flag(self.mouse.is_some(), "--mouse", pair(self.inputs().mouse));
        flag(self.samples != 1, "--samples", self.samples.to_string());
        flag(self.depth == Depth::Sixteen, "--depth", "16".into());
        flag(self.show.is_some(), "--show", self.show.clone().unwrap_or_default());
        for param in &self.scene.params {
            flag(param.value != param.start, "--set", format!("{}={}", param.name, param.value));
        }
        words.extend(self.normalize.then(|| "--normalize".into()));
        words.extend_from_slice(more);
        words.extend(["-o".into(), output.file_name().unwrap_or_default().display().to_string()]);
        words.iter().map(|word| shell_word(word)).collect::<Vec<String>>().join(" ")
    }
}
