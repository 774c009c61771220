//! A scene as a self-contained fragment shader, for someone else's program.

use naga::back::glsl;
use naga::valid::{Capabilities, ValidationFlags, Validator};

use super::GpuError;
use super::wgsl::{library_for, statements};
use crate::field::{Inputs, Program, Varies};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Language {
    /// For WebGPU and wgpu
    Wgsl,
    /// GLSL ES 3.00, for WebGL 2 and OpenGL
    Glsl,
}

pub fn export(program: &Program, language: Language) -> Result<String, GpuError> {
    let program = program.simplified();
    let fixed = program.uniforms(&Inputs::default());
    let (mut body, outputs) = statements(&program, |id| program.graph.varies(id) != Varies::default(), |id| literal(fixed[id.index()] as f32));
    let color = if outputs.len() == 2 { format!("{}, 0.0", outputs.join(", ")) } else { outputs.join(", ") };
    body += &format!("    return min(max(vec3f({color}), vec3f(0.0)), vec3f(1.0));\n");
    let with_entry = |entry: &str| format!("{}{}\n{entry}", library_for(&body), include_str!("fragment.wgsl").replace("$BODY", &body));
    match language {
        Language::Wgsl => Ok(with_entry(include_str!("entry.wgsl"))),
        Language::Glsl => to_glsl(&with_entry(include_str!("entry_for_glsl.wgsl"))).map_err(|error| GpuError::Failed(error.to_string())),
    }
}

fn literal(value: f32) -> String {
    if !value.is_finite() {
        format!("from_bits({:#x}u)", value.to_bits())
    } else if value.is_sign_negative() {
        format!("({value:?}f)")
    } else {
        format!("{value:?}f")
    }
}

fn to_glsl(wgsl: &str) -> Result<String, Box<dyn std::error::Error>> {
    let module = naga::front::wgsl::parse_str(wgsl)?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module)?;
    let options = glsl::Options { version: glsl::Version::new_gles(300), writer_flags: glsl::WriterFlags::empty(), ..Default::default() };
    let stage = glsl::PipelineOptions { shader_stage: naga::ShaderStage::Fragment, entry_point: "main".into(), multiview: None };
    let mut source = String::new();
    glsl::Writer::new(&mut source, &module, &info, &options, &stage, Default::default())?.write()?;
    // naga would put real uniforms in a block with a generated name; people expect plain ones.
    Ok(source
        .replace("vec2 u_resolution = vec2(0.0);", "uniform vec2 u_resolution;")
        .replace("float u_time = 0.0;", "uniform float u_time;"))
}
