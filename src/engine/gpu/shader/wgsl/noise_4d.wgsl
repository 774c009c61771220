// The kernels in four dimensions, laid out as `library.wgsl` is. A sample's first column starts
// with its value, and the second holds its slopes.

fn sample4(value: f32, slope: vec4f) -> mat2x4f {
    return mat2x4f(vec4f(value, vec3f(0.0)), slope);
}

fn line_keys4(cell: vec4f, offset: vec4f, period: vec4f) -> vec4u {
    // The factor turns a multiple of x's stride into that of w's.
    let last = line_keys(vec3f(cell.w), vec3f(offset.w), vec3f(period.w)).x * 0x0e8b2f51u * 0x165667b1u;
    return vec4u(line_keys(cell.xyz, offset.xyz, period.xyz), last);
}

fn gradient4(bits: u32) -> vec4f {
    let share = 0.5 * signed_unit(bits << 8u);
    return vec4f(direction(bits) * sqrt(share + 0.5), direction(bits << 4u) * sqrt(0.5 - share));
}

fn corner4(bits: u32, offset: vec4f, has_ramp: bool) -> mat2x4f {
    if has_ramp {
        return sample4(dot(gradient4(bits), offset), gradient4(bits));
    }
    return sample4(0.5 + 0.5 * signed_unit(bits), vec4f(0.0));
}

fn blend4(near: mat2x4f, far: mat2x4f, share: vec2f, axis: vec4f) -> mat2x4f {
    return near + (far - near) * share.x + sample4(0.0, axis * ((far[0].x - near[0].x) * share.y));
}

// `side` is 0 or 1 for z and for w. `kind` holds whether corners have ramps, and whether the blend is quintic.
fn square4(p: vec4f, side: vec2f, seed: f32, period: vec4f, kind: vec2<bool>) -> mat2x4f {
    let near = line_keys4(floor(p), vec4f(0.0, 0.0, side), period);
    let bits = square_hashes(seed_key(seed) + near.z + near.w, near.xy, line_keys4(floor(p), vec4f(1.0), period).xy);
    let f = p - floor(p) - vec4f(0.0, 0.0, side);
    let x_axis = vec4f(1.0, 0.0, 0.0, 0.0);
    let below = blend4(corner4(bits.x, f, kind.x), corner4(bits.y, f - x_axis, kind.x), fade(f.x, kind.y), x_axis);
    let above = blend4(corner4(bits.z, f - x_axis.yxzw, kind.x), corner4(bits.w, f - x_axis.xxzw, kind.x), fade(f.x, kind.y), x_axis);
    return blend4(below, above, fade(f.y, kind.y), x_axis.yxzw);
}

fn cube4(p: vec4f, side: f32, seed: f32, period: vec4f, kind: vec2<bool>) -> mat2x4f {
    let share = fade(p.z - floor(p.z), kind.y);
    return blend4(square4(p, vec2f(0.0, side), seed, period, kind), square4(p, vec2f(1.0, side), seed, period, kind), share, vec4f(0.0, 0.0, 1.0, 0.0));
}

fn lattice4(p: vec4f, seed: f32, period: vec4f, kind: vec2<bool>) -> mat2x4f {
    return blend4(cube4(p, 0.0, seed, period, kind), cube4(p, 1.0, seed, period, kind), fade(p.w - floor(p.w), kind.y), vec4f(0.0, 0.0, 0.0, 1.0));
}

fn value4(p: vec4f, seed: f32, period: vec4f, quintic: bool) -> mat2x4f {
    return lattice4(p, seed, period, vec2(false, quintic));
}

fn perlin4(p: vec4f, seed: f32, period: vec4f) -> mat2x4f {
    return lattice4(p, seed, period, vec2(true, true));
}

fn simplex4_corner(cell: vec4f, f: vec4f, corner: vec4f, seed: f32) -> mat2x4f {
    let keys = line_keys4(cell + corner, vec4f(0.0), vec4f(0.0));
    let slope = gradient4(hash(seed_key(seed) + keys.x + keys.y + keys.z + keys.w));
    let offset = f - corner - dot(f - corner, vec4f(0.1381966));
    let reach = max(0.5 - dot(offset, offset), 0.0);
    let ramp = dot(slope, offset);
    return sample4(reach * ramp, reach * slope - 8.0 * ramp * offset) * (107.0 * reach * reach * reach);
}

fn simplex4(p: vec4f, seed: f32) -> mat2x4f {
    let skewed = p + (p.x + p.y + p.z + p.w) * 0.309017;
    let cell = floor(skewed);
    let f = skewed - cell;
    let over_x = select(vec3f(0.0), vec3f(1.0), f.xxx < f.yzw);
    let wins = select(vec3f(0.0), vec3f(1.0), f.yyz < f.zww);
    let rank = vec4f(3.0 - over_x.x - over_x.y - over_x.z, over_x + vec3f(2.0 - wins.x - wins.y, 1.0 + wins.x - wins.z, wins.y + wins.z));
    return simplex4_corner(cell, f, vec4f(0.0), seed) + simplex4_corner(cell, f, step(vec4f(2.5), rank), seed)
        + simplex4_corner(cell, f, step(vec4f(1.5), rank), seed) + simplex4_corner(cell, f, step(vec4f(0.5), rank), seed)
        + simplex4_corner(cell, f, vec4f(1.0), seed);
}

fn white_noise4(p: vec4f, seed: f32) -> mat2x4f {
    let key = mix_in(mix_in(mix_in(mix_in(seed_key(seed), p.x), p.y), p.z), p.w);
    return sample4(f32(hash(key) >> 8u) * 5.9604645e-8, vec4f(0.0));
}
