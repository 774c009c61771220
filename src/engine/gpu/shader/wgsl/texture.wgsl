// This must sample as `field/texture.rs` defines it. `gpu/device/textures.rs` gives the layout, and
// writes `stored_word`. The header lies in the first window, and `header` is a texture's part of it.
// The filters and the edges are numbered in the order of their Rust variants.

fn header_pair(header: u32, pair: u32) -> vec2u {
    return vec2u(window0[header + 2u * pair], window0[header + 2u * pair + 1u]);
}

fn texel_size(header: u32, axis: u32) -> f32 {
    return 1.0 / f32(header_pair(header, 1u)[axis]);
}

// Brings a column and a row into a level of this size.
fn apply_edge(texel: vec2f, size: vec2f, edge: u32) -> vec2u {
    var inside = texel;
    if edge != 0u {
        let period = f32(edge) * size;
        inside -= floor((inside + 0.5) / period) * period;
    }
    if edge == 2u {
        inside = (size - 0.5) - abs(inside + (0.5 - size));
    }
    let is_number = !vec2(is_nan(inside.x), is_nan(inside.y));
    return vec2u(select(vec2f(0.0), clamp(inside, vec2f(0.0), size - 1.0), is_number));
}

fn read_texel(plane: u32, size: vec2u, column: u32, row: u32) -> f32 {
    return bitcast<f32>(stored_word(plane + (size.y - 1u - row) * size.x + column));
}

fn lerp_texels(a: f32, b: f32, weight: f32) -> f32 {
    return select(a + (b - a) * weight, a, !is_true(weight));
}

fn sample_level(header: u32, blending: u32, edge: u32, channel: u32, at: vec2f, level: u32) -> f32 {
    let size = max(header_pair(header, 0u) >> vec2u(level), vec2u(1u));
    let scale = vec2f(max(header_pair(header, 1u) >> vec2u(level), vec2u(1u)));
    let origin = vec2f(header_pair(header, 2u));
    let plane = window0[header + 7u + level] + channel * size.x * size.y;
    if blending == 2u {
        let texel = apply_edge(floor(at), vec2f(size), 0u);
        return select(0.0, read_texel(plane, size, texel.x, texel.y), all(vec2f(texel) == floor(at)));
    }
    if blending == 1u {
        let texel = apply_edge(floor(at * scale + origin), vec2f(size), edge);
        return read_texel(plane, size, texel.x, texel.y);
    }
    let exact = at * scale + (origin - 0.5);
    let nearest = floor(exact + 0.5);
    let snapped = select(exact, nearest, abs(exact - nearest) <= (abs(exact) + (scale + origin)) * $SNAP);
    let low = apply_edge(floor(snapped), vec2f(size), edge);
    let high = apply_edge(floor(snapped) + 1.0, vec2f(size), edge);
    let weight = snapped - floor(snapped);
    let lower = lerp_texels(read_texel(plane, size, low.x, low.y), read_texel(plane, size, high.x, low.y), weight.x);
    let upper = lerp_texels(read_texel(plane, size, low.x, high.y), read_texel(plane, size, high.x, high.y), weight.x);
    return replace_if(lerp_texels(lower, upper, weight.y), 0x7fc00000u, !is_finite(exact.x) || !is_finite(exact.y));
}

fn sample_levels(header: u32, blending: u32, edge: u32, channel: u32, at: vec2f, wanted: f32) -> f32 {
    let level = select(clamp(wanted, 0.0, f32(window0[header + 6u])), 0.0, is_nan(wanted));
    let finer = sample_level(header, blending, edge, channel, at, u32(floor(level)));
    let coarser = sample_level(header, blending, edge, channel, at, u32(ceil(level)));
    return lerp_texels(finer, coarser, level - floor(level));
}
