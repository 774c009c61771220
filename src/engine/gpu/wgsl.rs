//! The compute shader for a program.

use std::fmt::Write;
use std::sync::Arc;

use super::library::library_for;
use super::statements::statements;
use crate::engine::DrawError;
use crate::field::{BufferId, Inputs, NodeId, Program};

/// Past this cost a software driver compiles for many seconds.
const MAX_COST: u32 = 12_000;
/// What fits in the smallest uniform buffer that wgpu allows.
const MAX_UNIFORMS: usize = 4000;

/// A compute shader. Numbers reach it through a buffer, so its text is the program's shape.
#[derive(Debug)]
pub struct Shader {
    pub source: String,
    /// The nodes whose values fill that buffer.
    pub uniforms: Vec<NodeId>,
    /// With loops there is one more than the program has: where a pixel ran out of turns.
    pub channels: usize,
    pub has_loops: bool,
}

/// All that one scene needs.
pub type Shaders = Vec<Arc<Shader>>;

impl PartialEq for Shader {
    fn eq(&self, other: &Self) -> bool {
        self.source == other.source
    }
}

impl Shader {
    /// The numbers that it needs to draw `program`, which must be of its shape.
    pub fn numbers(&self, program: &Program, inputs: &Inputs) -> Vec<f32> {
        let values = program.uniforms(inputs);
        self.uniforms
            .iter()
            .map(|id| values[id.index()] as f32)
            .collect()
    }
    pub fn new(program: &Program) -> Result<Self, DrawError> {
        if program.size() > MAX_COST {
            return Err(DrawError::TooLarge);
        }
        let mut uniforms = Vec::new();
        let (mut body, mut outputs) = statements(
            program,
            |id| program.graph.is_varying(id),
            |id| {
                let slot = uniforms.len();
                uniforms.push(id);
                format!("uniforms.values[{}][{}]", slot / 4, slot % 4)
            },
        );
        if uniforms.len() > MAX_UNIFORMS {
            return Err(DrawError::TooLarge);
        }
        let has_loops = program.graph.has_loops();
        outputs.extend(has_loops.then(|| "ran_out".into()));
        for (channel, output) in outputs.iter().enumerate() {
            _ = writeln!(body, "    planes[index + {channel}u * area] = {output};");
        }
        let vectors = uniforms.len().div_ceil(4).max(1).to_string();
        let main = include_str!("compute.wgsl")
            .replace("$VECTORS", &vectors)
            .replace("$BODY", &body);
        let reading = if program.dependencies().buffers {
            include_str!("buffers.wgsl").replace("$SNAP", &format!("{:e}", BufferId::SNAP))
        } else {
            String::new()
        };
        Ok(Self {
            source: library_for(&(body + reading.as_str())) + reading.as_str() + main.as_str(),
            uniforms,
            channels: outputs.len(),
            has_loops,
        })
    }
}
