// One invocation for each sample. `positions` holds the columns' x, the rows' y, and then the table.

struct Uniforms {
    size: vec2u,
    table_len: u32,
    // The compiler must not know this, or it would remove the loop in `loops_still_run`.
    four: u32,
    // These are bits, as a float might not keep those of an integer.
    values: array<vec4u, $VECTORS>,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
@group(0) @binding(1) var<storage, read> positions: array<f32>;
@group(0) @binding(2) var<storage, read_write> planes: array<f32>;

fn table_entry(index: f32) -> f32 {
    let start = uniforms.size.x + uniforms.size.y;
    return positions[start + u32(min(index, f32(uniforms.table_len - 1u)))];
}

// Once llvmpipe has made 65,535 iterations for a group of samples, it ends every loop after one.
fn loops_still_run() -> bool {
    var digits = 0u;
    for (var turn = 0u; turn < uniforms.four; turn++) {
        digits = 10u * digits + turn;
    }
    return digits == 123u;
}

@compute @workgroup_size(16, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let size = uniforms.size;
    if id.x >= size.x || id.y >= size.y {
        return;
    }
    let x = positions[id.x];
    let y = positions[size.x + id.y];
    let index = id.y * size.x + id.x;
    let area = size.x * size.y;
$BODY}
