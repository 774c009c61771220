//! A script's values, for other Rust programs and for the benchmarks.

use std::error::Error;
use std::sync::Arc;

use crate::document::{Origin, Source, with_plain_line_ends};
use crate::engine::{Cpu, InstructionSet, Still};
use crate::field::{Inputs, Program};
use crate::picture::{Planes, Size, View};
use crate::script::{self, Settings};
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
    cpu: Cpu,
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
            cpu,
            planes: Planes::default(),
        })
    }

    /// One plane of unclamped values for each channel, top row first.
    pub fn sample(&mut self, width: usize, height: usize, time: f64) -> &[Vec<f32>] {
        let size = Size { width, height };
        let inputs = Inputs::at(time, size.aspect(), None);
        let still = Still {
            program: self.program.clone(),
            inputs,
            size,
            view: View::default(),
            samples: 1,
            cancel: Cancel::default(),
        };
        // Nothing can cancel it.
        self.cpu.draw(&still.whole(), &mut self.planes).ok();
        &self.planes.planes
    }
}
