// One invocation for each sample. `positions` holds the columns' x, then the rows' y.

struct Uniforms {
    size: vec4u,
    values: array<vec4f, $VECTORS>,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
@group(0) @binding(1) var<storage, read> positions: array<f32>;
@group(0) @binding(2) var<storage, read_write> planes: array<f32>;

@compute @workgroup_size(16, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let size = uniforms.size.xy;
    if id.x >= size.x || id.y >= size.y {
        return;
    }
    let x = positions[id.x];
    let y = positions[size.x + id.y];
    let index = id.y * size.x + id.x;
    let area = size.x * size.y;
$BODY}
