//! The compute shader for a program.

use std::fmt::Write;
use std::sync::Arc;

use super::library::functions_used_by;
use super::writer::write_body;
use crate::engine::DrawError;
use crate::field::{Inputs, NodeId, Program, Texture, Type};

/// Past this cost a software driver compiles for many seconds.
const MAX_COST: u32 = 12_000;
/// This many fit in the smallest uniform buffer that wgpu allows.
const MAX_UNIFORMS: usize = 4000;

/// A compute shader. Numbers reach it through a uniform buffer, so its text depends only on the
/// shape of the program's graph, and adjusting a parameter compiles nothing.
#[derive(Debug)]
pub struct Shader {
    pub source: String,
    /// The nodes whose values fill that buffer.
    pub uniforms: Vec<NodeId>,
    /// With loops there is one more than the program has: it marks where a pixel ran out of iterations,
    /// and is negative if the driver ended a loop early.
    pub channels: usize,
    pub has_loops: bool,
    /// The rough cost of one sample, in additions.
    pub cost: u32,
}

/// What the host computes for one frame of a shader.
pub struct Uniforms {
    pub values: Vec<u32>,
    pub table: Arc<[f32]>,
}

/// The shaders of one scene: the picture's, and then each buffer's.
pub type Shaders = Vec<Arc<Shader>>;

impl PartialEq for Shader {
    fn eq(&self, other: &Self) -> bool {
        self.source == other.source
    }
}

impl Shader {
    /// `program` must have the shape that the shader was written for.
    pub fn uniform_values(&self, program: &Program, inputs: &Inputs) -> Uniforms {
        let bits = program.to_bits(&program.uniforms(inputs));
        Uniforms {
            values: self.uniforms.iter().map(|id| bits[id.index()]).collect(),
            table: program.table(inputs),
        }
    }

    pub fn new(program: &Program) -> Result<Self, DrawError> {
        if program.size() > MAX_COST {
            return Err(DrawError::TooLarge);
        }
        let mut uniforms = Vec::new();
        let (mut body, mut outputs) = write_body(
            program,
            |id| program.graph.is_varying(id),
            |id| {
                let slot = uniforms.len();
                uniforms.push(id);
                let bits = format!("uniforms.values[{}][{}]", slot / 4, slot % 4);
                match program.graph.type_of(id) {
                    Type::Int => bits,
                    Type::Float | Type::Bool => format!("bitcast<f32>({bits})"),
                }
            },
        );
        if uniforms.len() > MAX_UNIFORMS {
            return Err(DrawError::TooLarge);
        }
        let has_loops = program.graph.has_loops();
        outputs.extend(has_loops.then(|| "select(-1.0, exhausted_loop, loops_still_run())".into()));
        for (channel, output) in outputs.iter().enumerate() {
            _ = writeln!(body, "    planes[index + {channel}u * area] = {output};");
        }
        let vectors = uniforms.len().div_ceil(4).max(1).to_string();
        let main = include_str!("wgsl/compute.wgsl")
            .replace("$VECTORS", &vectors)
            .replace("$BODY", &body);
        let reads = program.dependencies();
        let sampler = if reads.buffers || reads.images {
            include_str!("wgsl/texture.wgsl").replace("$SNAP", &format!("{:e}", Texture::SNAP))
        } else {
            String::new()
        };
        Ok(Self {
            source: functions_used_by(&(body + sampler.as_str()))
                + sampler.as_str()
                + main.as_str(),
            uniforms,
            channels: outputs.len(),
            has_loops,
            cost: program.cost(),
        })
    }
}
