// `pixel` counts from the bottom left.
fn scene(pixel: vec2f, resolution: vec2f, time: f32) -> vec3f {
    let aspect = resolution.x / resolution.y;
    let x = pixel.x / resolution.y;
    let y = pixel.y / resolution.y;
    let mouse = vec2f(0.5 * aspect, 0.5);
$BODY}
