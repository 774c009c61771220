//! The library: a script's values, for other Rust programs.
//!
//! Everything public here is promised to every later release. The rules for parameters and
//! regions come from the code behind `--set` and `--region`, so the two cannot drift apart.

mod error;

use std::error::Error;
use std::fmt::Display;
use std::path::{self, Path};
use std::sync::Arc;

pub use error::{Diagnostic, SamplerError};

use crate::document::{Document, Origin, Source, normalize_line_ends};
use crate::engine::{
    Cpu, DrawError, Engine, EngineChoice, EngineKind, InstructionSet, Simulation, Still,
};
use crate::export::region;
use crate::field::Program;
use crate::language;
use crate::picture::{MAX_COORDINATE, MAX_SIDE, Planes, Region, Size};
use crate::scene::{self, BUILT_IN_PARAMS, DrawReport, Scene, Settings, Severity};
use crate::system::{Cancel, can_allocate};

/// Samples a script's picture on the CPU engine, on the calling thread.
///
/// ```
/// let mut sampler = fbmtui::Sampler::from_script(r#"x * param("slope", 1.0) + time"#)?;
/// sampler.set("slope", 4)?;
/// assert_eq!(sampler.try_sample(2, 1, 10.0)?, [[12.0, 16.0]]);
/// # Ok::<(), fbmtui::SamplerError>(())
/// ```
pub struct Sampler {
    source: Source,
    /// The name and the value of each parameter that has been set.
    values: Vec<(String, String)>,
    /// These have no values, and keep the decoded images.
    settings: Settings,
    scene: Scene,
    picture: Arc<Program>,
    simulation: Simulation,
    engine: Engine,
    planes: Planes,
    /// What the last sampling found in the script's loops.
    drawn: DrawReport,
    /// A warning about the last sampling that has no position in the script.
    note: Option<String>,
}

impl Sampler {
    /// Runs `script`. `instruction_set` is a name such as `"avx2"`, or `None` for the widest.
    ///
    /// [`Self::from_script`] does the same with a typed error.
    ///
    /// ```
    /// let mut sampler = fbmtui::Sampler::new("x + time", None)?;
    /// assert_eq!(sampler.sample(2, 1, 10.0), [[10.5, 11.5]]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn new(script: &str, instruction_set: Option<&str>) -> Result<Self, Box<dyn Error>> {
        let set = instruction_set.map_or(Some(InstructionSet::chosen()), InstructionSet::named);
        let set = set.ok_or("this processor lacks that instruction set")?;
        Ok(Self::load(source_of(script), set)?)
    }

    /// Runs `script`. Its imports and images are relative to the working folder.
    pub fn from_script(script: &str) -> Result<Self, SamplerError> {
        Self::load(source_of(script), InstructionSet::chosen())
    }

    /// Reads and runs a script or a GLSL shader, in any encoding that the program reads. Its
    /// imports, includes and images are relative to the file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, SamplerError> {
        let path = path.as_ref();
        // `set` reads the imports again, and the working folder may have changed by then.
        let absolute = path::absolute(path).unwrap_or_else(|_| path.into());
        match Document::open(Origin::File(absolute)) {
            Ok(document) => Self::load(document.source(), InstructionSet::chosen()),
            Err(error) => Err(SamplerError::Read {
                path: path.into(),
                reason: error.cause.to_string(),
            }),
        }
    }

    fn load(source: Source, instruction_set: InstructionSet) -> Result<Self, SamplerError> {
        let settings = Settings::default();
        let (scene, picture) = run(&source, &settings)?;
        Ok(Self {
            source,
            values: Vec::new(),
            settings,
            scene,
            picture,
            simulation: Simulation::default(),
            engine: Engine::start(EngineChoice::Cpu, Cpu::new(instruction_set, false)),
            planes: Planes::default(),
            drawn: DrawReport::default(),
            note: None,
        })
    }

    /// Sets a parameter as `--set NAME=VALUE` does, and runs the script again. The value may be a
    /// number, a `bool` or a string. After an error, the sampler is as it was.
    ///
    /// Parameters that were set earlier keep their values, unless the script no longer declares
    /// them. Buffers start again from time 0.
    pub fn set(&mut self, name: &str, value: impl Display) -> Result<(), SamplerError> {
        let mut pairs = self.values.clone();
        pairs.retain(|(earlier, _)| earlier != name);
        pairs.push((name.into(), value.to_string()));
        let (scene, picture) = run(&self.source, &self.settings.with_values(&pairs))?;
        // One parameter can decide whether another is declared. If the other's old value were an
        // error, the first could never be set back.
        pairs.retain(|(other, _)| other == name || is_settable(&scene, other));
        let settings = self.settings.with_values(&pairs);
        settings.check(&scene.params).map_err(error::from_setting)?;
        (self.values, self.scene, self.picture) = (pairs, scene, picture);
        (self.drawn, self.note) = (DrawReport::default(), None);
        self.simulation = Simulation::default();
        Ok(())
    }

    /// Returns one plane of unclamped values for each channel, top row first.
    ///
    /// This never fails. Buffers that are over their memory limit at this size read as NaN, and
    /// [`Self::warnings`] then says so. [`Self::try_sample`] returns an error instead.
    pub fn sample(&mut self, width: usize, height: usize, time: f64) -> &[Vec<f32>] {
        let mut still = Still::new(self.picture.clone(), Size::new(width, height), time);
        let stepped = self.step_buffers(&mut still);
        let drawn = self.draw(&still, None);
        self.note = stepped.and(drawn).err().map(|error| error.to_string());
        &self.planes.planes
    }

    /// Like [`Self::sample`], but it fails where `fbmtui render` would. Each side must be from 1
    /// to 16,384.
    pub fn try_sample(
        &mut self,
        width: usize,
        height: usize,
        time: f64,
    ) -> Result<&[Vec<f32>], SamplerError> {
        self.sample_checked(None, Size::new(width, height), time)
    }

    /// Like [`Self::try_sample`], for the rectangle `[x0, y0, x1, y1]` of `pos`, as `--region` does.
    ///
    /// The first and last samples lie on its edges, so neighbouring regions agree along the edge
    /// that they share, and each side needs at least 2 samples.
    ///
    /// ```
    /// let mut sampler = fbmtui::Sampler::from_script("x + y")?;
    /// let planes = sampler.sample_region([0.0, 10.0, 2.0, 20.0], 3, 2, 0.0)?;
    /// assert_eq!(planes, [[20.0, 21.0, 22.0, 10.0, 11.0, 12.0]]);
    /// # Ok::<(), fbmtui::SamplerError>(())
    /// ```
    pub fn sample_region(
        &mut self,
        region: [f64; 4],
        width: usize,
        height: usize,
        time: f64,
    ) -> Result<&[Vec<f32>], SamplerError> {
        let Some(region) = Region::new(region) else {
            return Err(SamplerError::InvalidArgument(format!(
                "the region {region:?} must have x0 < x1 and y0 < y1, all within ±{MAX_COORDINATE:e}"
            )));
        };
        self.sample_checked(Some(region), Size::new(width, height), time)
    }

    /// The warnings about the script, followed by those about the last picture that was sampled,
    /// such as a loop that did not end or a buffer that holds NaN.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let drawn = self.drawn.or(self.simulation.snapshot().report);
        let mut warnings = self.scene.warnings.clone();
        warnings.extend(self.scene.warnings_about(drawn));
        warnings.extend(self.note.as_ref().map(|note| scene::Diagnostic {
            severity: Severity::Warning,
            ..scene::Diagnostic::about(&self.source.origin.name(), note)
        }));
        warnings.into_iter().map(Diagnostic::new).collect()
    }

    fn sample_checked(
        &mut self,
        region: Option<Region>,
        size: Size,
        time: f64,
    ) -> Result<&[Vec<f32>], SamplerError> {
        let min_side = if region.is_some() { 2 } else { 1 };
        if size.width.min(size.height) < min_side || size.width.max(size.height) > MAX_SIDE {
            let message = format!("the size {size} must have sides from {min_side} to {MAX_SIDE}");
            return Err(SamplerError::InvalidArgument(message));
        }
        if !(-MAX_COORDINATE..=MAX_COORDINATE).contains(&time) {
            let message = format!("the time {time} must be within ±{MAX_COORDINATE:e}");
            return Err(SamplerError::InvalidArgument(message));
        }
        let bytes = size.area() * self.picture.outputs.len() * size_of::<f32>();
        if size.area() > self.planes.size.area() && !can_allocate(bytes) {
            let message = format!("there is not enough memory for {size} samples");
            return Err(SamplerError::Draw(message));
        }
        let mut still = Still::new(self.picture.clone(), size, time);
        self.step_buffers(&mut still)
            .and_then(|()| self.draw(&still, region))
            .map_err(|error| SamplerError::Draw(error.to_string()))?;
        let region = region.filter(|_| self.picture.dependencies().buffers);
        self.note = region.and_then(|region| region::buffer_warning(region, size, &self.scene));
        Ok(&self.planes.planes)
    }

    /// Gives `still` the buffers of its time. As in `render`, they step only if the picture reads them.
    fn step_buffers(&mut self, still: &mut Still) -> Result<(), DrawError> {
        if still.size.area() == 0 || !self.picture.dependencies().buffers {
            return Ok(());
        }
        let engine = (&mut self.engine, EngineKind::Cpu);
        self.simulation
            .prepare_frame(still, &self.scene.buffers, engine)
    }

    fn draw(&mut self, still: &Still, region: Option<Region>) -> Result<(), DrawError> {
        let job = region::job(still, region, 0..still.size.height);
        self.drawn = self.engine.draw(EngineKind::Cpu, &job, &mut self.planes)?;
        Ok(())
    }
}

fn source_of(script: &str) -> Source {
    Source {
        origin: Origin::Bundled("script"),
        text: normalize_line_ends(script),
    }
}

fn run(source: &Source, settings: &Settings) -> Result<(Scene, Arc<Program>), SamplerError> {
    let scene = language::run(source, settings, &Cancel::default()).scene;
    let scene = scene.map_err(|error| SamplerError::Script(Diagnostic::new(error)))?;
    let picture = scene.picture.clone().ok_or(SamplerError::NoPicture)?;
    Ok((scene, picture))
}

fn is_settable(scene: &Scene, name: &str) -> bool {
    BUILT_IN_PARAMS.contains(&name)
        || scene
            .params
            .iter()
            .any(|param| param.names().any(|known| known == name))
}
