//! A script's values, for other Rust programs and for the benchmarks.

use std::error::Error;
use std::sync::Arc;

use crate::document::{Origin, Source, with_plain_line_ends};
use crate::engine::{Cpu, Engine, EngineChoice, EngineKind, InstructionSet, Simulation, Still};
use crate::field::Program;
use crate::picture::{Planes, Size};
use crate::scene::{BufferPlan, Settings};
use crate::script;
use crate::system::Cancel;

/// Samples a script's picture on the CPU engine, on the calling thread.
///
/// ```
/// let mut sampler = fbmtui::Sampler::new("x + time", None)?;
/// assert_eq!(sampler.sample(2, 1, 10.0), [[10.5, 11.5]]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Sampler {
    program: Arc<Program>,
    buffers: Vec<Arc<BufferPlan>>,
    simulation: Simulation,
    engine: Engine,
    planes: Planes,
}

impl Sampler {
    /// Runs `script`. `instruction_set` is a name such as `"avx2"`, or `None` for the widest.
    pub fn new(script: &str, instruction_set: Option<&str>) -> Result<Self, Box<dyn Error>> {
        let set =
            instruction_set.map_or_else(|| Some(InstructionSet::chosen()), InstructionSet::named);
        let cpu = Cpu::new(
            set.ok_or("this processor lacks that instruction set")?,
            false,
        );
        let script = Source {
            origin: Origin::Bundled("script"),
            text: with_plain_line_ends(script),
        };
        let scene = script::run(&script, &Settings::default(), &Cancel::default()).scene?;
        Ok(Self {
            program: scene.picture.ok_or("the script has only plots")?,
            buffers: scene.buffers,
            simulation: Simulation::default(),
            engine: Engine::start(EngineChoice::Cpu, cpu),
            planes: Planes::default(),
        })
    }

    /// One plane of unclamped values for each channel, top row first. Buffers that are over their limit at this size read as NaN.
    pub fn sample(&mut self, width: usize, height: usize, time: f64) -> &[Vec<f32>] {
        let mut still = Still::new(self.program.clone(), Size { width, height }, time);
        if still.size.area() > 0 {
            self.simulation
                .bring(
                    &mut still,
                    &self.buffers,
                    (&mut self.engine, EngineKind::Cpu),
                )
                .ok();
        }
        // Nothing can cancel it.
        self.engine
            .draw(EngineKind::Cpu, &still.whole(), &mut self.planes)
            .ok();
        &self.planes.planes
    }
}
