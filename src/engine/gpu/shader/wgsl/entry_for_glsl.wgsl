// These become uniforms once translated. OpenGL already counts rows from the bottom.
var<private> u_resolution: vec2f;
var<private> u_time: f32;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    return vec4f(scene(position.xy, u_resolution, u_time), 1.0);
}
