// The twin of `cpu/read.rs`. `cells.rs` gives the layout.
@group(0) @binding(3) var<storage, read> cells: array<u32>;

fn cell_size(buffer: u32) -> f32 {
    return 1.0 / f32(cells[4u * buffer + 2u]);
}

// The cells before and after a position, and how far it lies between them.
fn between_cells(position: f32, rows: f32, count: f32, wraps: bool) -> vec3f {
    let exact = position * rows - 0.5;
    let nearest = floor(exact + 0.5);
    let place = select(exact, nearest, abs(exact - nearest) <= (abs(exact) + rows) * $SNAP);
    var pair = floor(place) + vec2f(0.0, 1.0);
    if wraps {
        pair -= floor((pair + 0.5) / count) * count;
    }
    let share = select(from_bits(0x7fc00000u), place - floor(place), is_finite(exact));
    return vec3f(select(vec2f(0.0), clamp(pair, vec2f(0.0), vec2f(count - 1.0)), is_finite(exact)), share);
}

fn blend_cells(a: f32, b: f32, share: f32) -> f32 {
    return select(a + (b - a) * share, a, share == 0.0 && !is_nan(share));
}

fn read_buffer(buffer: u32, channel: u32, x: f32, y: f32) -> f32 {
    let columns = cells[4u * buffer + 1u];
    let rows = cells[4u * buffer + 2u];
    let wraps = cells[4u * buffer + 3u] != 0u;
    let across = between_cells(x, f32(rows), f32(columns), wraps);
    let up = between_cells(y, f32(rows), f32(rows), wraps);
    let lines = cells[4u * buffer] + (channel * rows + rows - 1u - vec2u(up.xy)) * columns;
    let at = lines.xxyy + vec2u(across.xy).xyxy;
    let corners = bitcast<vec4f>(vec4u(cells[at.x], cells[at.y], cells[at.z], cells[at.w]));
    return blend_cells(blend_cells(corners.x, corners.y, across.z), blend_cells(corners.z, corners.w, across.z), up.z);
}

