// 16 bytes: width and height in pixels, seconds, and 4 bytes of padding.
struct Uniforms {
    resolution: vec2f,
    time: f32,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;

// The colour is already sRGB: draw to a target that does not convert it.
@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = vec2f(position.x, uniforms.resolution.y - position.y);
    return vec4f(scene(pixel, uniforms.resolution, uniforms.time), 1.0);
}
