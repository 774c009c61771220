//! A scene as a self-contained fragment shader, for someone else's program.

use naga::back::glsl;
use naga::valid::{Capabilities, ValidationFlags, Validator};

use super::library::functions_used_by;
use super::writer::write_body;
use crate::engine::DrawError;
use crate::field::{Dependencies, Inputs, Program, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// For WebGPU and wgpu
    Wgsl,
    /// GLSL ES 3.00, for WebGL 2 and OpenGL
    Glsl,
    /// GLSL for Shadertoy's Image tab
    Shadertoy,
    /// GLSL for a `ShaderMaterial` of three.js
    Three,
}

pub fn export(program: &Program, language: Language) -> Result<String, DrawError> {
    let program = program.with_constant_table().simplified();
    let fixed = program.uniforms(&Inputs::at(0.0));
    let (mut body, outputs) = write_body(
        &program,
        |id| program.graph.dependencies(id) != Dependencies::default(),
        |id| match program.graph.type_of(id) {
            Type::Int => format!("{}u", fixed[id.index()]),
            Type::Float | Type::Bool => literal(fixed[id.index()] as f32),
        },
    );
    let outputs: Vec<String> = outputs.iter().map(|it| format!("drawable({it})")).collect();
    let color = match &outputs[..] {
        [red, green] => format!("vec3f({red}, {green}, 0.0)"),
        [red, green, blue, alpha, ..] => format!("vec3f({red}, {green}, {blue}) * {alpha}"),
        all => format!("vec3f({})", all.join(", ")),
    };
    body += &format!("    return {color};\n");
    let table = table_function(&program.table(&Inputs::default()));
    let with_entry = |entry: &str| {
        format!(
            "{}{table}{}\n{entry}",
            functions_used_by(&body),
            include_str!("wgsl/fragment.wgsl").replace("$BODY", &body)
        )
    };
    let glsl = || {
        to_glsl(&with_entry(include_str!("wgsl/entry_for_glsl.wgsl")))
            .map_err(|error| DrawError::Failed(error.to_string()))
    };
    Ok(match language {
        Language::Wgsl => with_entry(include_str!("wgsl/entry.wgsl")),
        Language::Glsl => glsl()?,
        Language::Shadertoy => functions_of(&glsl()?) + include_str!("glsl/shadertoy.glsl"),
        Language::Three => functions_of(&glsl()?) + include_str!("glsl/three.glsl"),
    })
}

/// Leaves out `main` and what a host declares for itself.
fn functions_of(glsl: &str) -> String {
    let is_kept = |part: &&str| {
        let declarations = ["#version", "uniform ", "layout(", "void main("];
        !part.is_empty() && !declarations.iter().any(|start| part.starts_with(start))
    };
    let parts = glsl.split("\n\n").filter(is_kept);
    parts.flat_map(|part| [part, "\n\n"]).collect()
}

/// A program that reads no table has a table of one entry.
fn table_function(entries: &[f32]) -> String {
    let (len, last) = (entries.len(), entries.len() - 1);
    if len == 1 {
        return String::new();
    }
    let entries: Vec<String> = entries.iter().copied().map(literal).collect();
    let lines: Vec<String> = entries.chunks(8).map(|line| line.join(", ")).collect();
    format!(
        "// Values of the loops that single precision cannot compute exactly.\n\
         var<private> table = array<f32, {len}>(\n    {}\n);\n\n\
         fn table_entry(index: f32) -> f32 {{\n    return table[u32(min(index, {last}.0))];\n}}\n\n",
        lines.join(",\n    ")
    )
}

fn literal(value: f32) -> String {
    if !value.is_finite() {
        format!("from_bits({:#x}u)", value.to_bits())
    } else if value.abs() == f32::MAX {
        // Its shortest digits round up past it, which browsers refuse.
        format!("({}3.4028234e38f)", if value < 0.0 { "-" } else { "" })
    } else if value.is_sign_negative() {
        format!("({value:?}f)")
    } else {
        format!("{value:?}f")
    }
}

fn to_glsl(wgsl: &str) -> Result<String, Box<dyn std::error::Error>> {
    let module = naga::front::wgsl::parse_str(wgsl)?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module)?;
    let options = glsl::Options {
        version: glsl::Version::new_gles(300),
        writer_flags: glsl::WriterFlags::empty(),
        ..Default::default()
    };
    let stage = glsl::PipelineOptions {
        shader_stage: naga::ShaderStage::Fragment,
        entry_point: "main".into(),
        multiview: None,
    };
    let mut source = String::new();
    glsl::Writer::new(
        &mut source,
        &module,
        &info,
        &options,
        &stage,
        Default::default(),
    )?
    .write()?;
    // naga would put real uniforms in a block with a generated name; people expect plain ones.
    Ok(source
        .replace(
            "vec2 u_resolution = vec2(0.0);",
            "uniform vec2 u_resolution;",
        )
        .replace("float u_time = 0.0;", "uniform float u_time;"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::bundled;
    use crate::engine::conformance::{lock_gpu, start_gpu};
    use crate::engine::gpu::device::keep_waiting;
    use crate::script::tests::{job, on_cpu, program};
    use wgpu::util::DeviceExt;

    /// A row of 64 pixels is the 256 bytes that a texture's readback is padded to.
    const SIZE: (u32, u32) = (64, 40);
    const VERTEX: &str =
        "@vertex fn corner(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
        return vec4f(f32(i & 1u) * 4.0 - 1.0, f32(i >> 1u) * 4.0 - 1.0, 0.0, 1.0); }";

    /// Draws an exported shader as someone else's program would.
    fn render(device: &wgpu::Device, queue: &wgpu::Queue, source: &str, time: f32) -> Vec<u8> {
        let format = wgpu::TextureFormat::Rgba8Unorm;
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(format!("{source}\n{VERTEX}").into()),
        });
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: None,
            vertex: wgpu::VertexState {
                module: &module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module: &module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(format.into())],
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        let buffer = |contents: &[u8], usage| {
            device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
                label: None,
                contents,
                usage,
            })
        };
        let uniforms = buffer(
            bytemuck::cast_slice(&[SIZE.0 as f32, SIZE.1 as f32, time, 0.0]),
            wgpu::BufferUsages::UNIFORM,
        );
        let readback = buffer(
            &vec![0; 256 * SIZE.1 as usize],
            wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
        );
        let entries = [wgpu::BindGroupEntry {
            binding: 0,
            resource: uniforms.as_entire_binding(),
        }];
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &entries,
        });
        let size = wgpu::Extent3d {
            width: SIZE.0,
            height: SIZE.1,
            depth_or_array_layers: 1,
        };
        let texture = device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size,
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
            view_formats: &[],
            texture_binding_view_dimension: None,
        });
        let view = texture.create_view(&Default::default());
        let mut encoder = device.create_command_encoder(&Default::default());
        let targets = [Some(wgpu::RenderPassColorAttachment {
            view: &view,
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        })];
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &targets,
            ..Default::default()
        });
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &group, &[]);
        pass.draw(0..3, 0..1);
        drop(pass);
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(256),
            ..Default::default()
        };
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo {
                buffer: &readback,
                layout,
            },
            size,
        );
        queue.submit([encoder.finish()]);
        readback.map_async(wgpu::MapMode::Read, .., drop);
        keep_waiting(|| device.poll(wgpu::PollType::wait_indefinitely())).unwrap();
        readback.get_mapped_range(..).unwrap().to_vec()
    }

    #[test]
    fn exported_wgsl_draws_what_render_draws() {
        let _lock = lock_gpu();
        let Some(gpu) = start_gpu() else { return };
        let (device, queue) = gpu.handles();
        let bundled = ["clouds", "ridge", "mountains", "planet"]
            .map(|name| bundled::find(name).unwrap().text);
        for script in bundled.into_iter().chain([
            "0.25",
            "let h = 1; for i in 0..30 { h = (h * 30011 + 7) % 65521; if i > 18 * x { break; } } h / 65521",
            "uv * distance(pos, mouse)",
            "select(x > 1, 0 / 0, -(-y)) + sin(time) / (1 / 0)",
        ]) {
            let program = program(script);
            let found = render(
                device,
                queue,
                &export(&program, Language::Wgsl).unwrap(),
                2.5,
            );
            let expected = on_cpu(&job(program, (SIZE.0 as usize, SIZE.1 as usize), 2.5)).to_rgb();
            let wrong = found.chunks(4).zip(&expected).filter(|(found, expected)| {
                found.iter().zip(*expected).any(|(a, b)| a.abs_diff(*b) > 2)
            });
            assert!(wrong.count() <= 2, "{script}");
        }
    }

    #[test]
    fn no_literal_lies_beyond_the_largest_float() {
        let source = export(
            &program("clamp(x, -3.4028235e38, 3.4028235e38) + random() + cellular()"),
            Language::Wgsl,
        )
        .unwrap();
        let words = source.split(|c: char| !c.is_alphanumeric() && c != '.');
        let largest = words
            .filter_map(|word| word.trim_end_matches('f').parse::<f64>().ok())
            .fold(0.0, f64::max);
        assert!(
            largest as f32 == f32::MAX && largest <= f64::from(f32::MAX),
            "{largest}"
        );
    }

    #[test]
    fn a_shader_holds_only_the_noise_it_uses_and_no_text_from_the_script() {
        let program = program("let secret = param(\"secret\", 3.5); perlin(pos * secret)");
        for language in [Language::Wgsl, Language::Glsl] {
            let source = export(&program, language).unwrap();
            assert!(source.contains("perlin2") && source.contains("3.5"));
            assert!(
                ["simplex", "cellular", "perlin3", "value2", "secret"]
                    .iter()
                    .all(|word| !source.contains(word))
            );
        }
        let glsl = export(&program, Language::Glsl).unwrap();
        assert!(
            glsl.contains("uniform float u_time;") && glsl.contains("uniform vec2 u_resolution;")
        );
    }
}
