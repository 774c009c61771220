// The kernel of `field/basis/voronoi.rs`, laid out as `library.wgsl` is. `options` holds the seed, the
// jitter, 1 for three axes or 0 for two, and the metric's number.

// Where a cell's point lies inside it, and then the cell's id.
fn cells_point(p: vec3f, neighbour: vec3f, period: vec3f, options: vec4f) -> vec4f {
    let bits = point_hash(floor(p), neighbour, options.x, period);
    let inside = 0.5 + 0.5 * options.y * vec3f(signed_unit(bits), signed_unit(bits << 8u), signed_unit(bits << 16u));
    return vec4f(inside, f32(hash(bits + 0x165667b1u) >> 8u) * 5.9604645e-8);
}

fn cells_size(away: vec3f, metric: f32) -> vec4f {
    let sides = abs(away);
    let signs = select(vec3f(1.0), vec3f(-1.0), away < vec3f(0.0));
    var longest = vec4f(sides.x, signs.x, 0.0, 0.0);
    longest = select(longest, vec4f(sides.y, 0.0, signs.y, 0.0), longest.x < sides.y);
    longest = select(longest, vec4f(sides.z, 0.0, 0.0, signs.z), longest.x < sides.z);
    let straight = vec4f(length(away), away / max(length(away), 1e-20));
    return select(select(straight, vec4f(sides.x + sides.y + sides.z, signs), metric == 1.0), longest, metric == 2.0);
}

// The y and z of one row of neighbours. Loops run over rows, as a driver allows only so many iterations.
fn cells_row(row: i32, options: vec4f) -> vec2f {
    return vec2f(f32(row % 5 - 2), f32(row / 5 - 2) * options.z);
}

// The columns are the nearest distance, the second, the offset from the nearest point, and that point with its id.
fn cells_visit(found: mat4x4f, p: vec3f, neighbour: vec3f, period: vec3f, options: vec4f) -> mat4x4f {
    let spot = cells_point(p, neighbour, period, options);
    let away = (p - floor(p) - neighbour - spot.xyz) * vec3f(1.0, 1.0, options.z);
    let size = cells_size(away, options.w);
    if size.x < found[0].x {
        return mat4x4f(size, found[0], vec4f(away, 0.0), vec4f(floor(p) + neighbour + spot.xyz, spot.w));
    }
    return mat4x4f(found[0], select(found[1], size, size.x < found[1].x), found[2], found[3]);
}

fn cells_search(p: vec3f, period: vec3f, options: vec4f) -> mat4x4f {
    var found = mat4x4f(vec4f(9.0), vec4f(9.0), vec4f(0.0), vec4f(0.0));
    for (var row = 0; row < 5 + 20 * i32(options.z); row++) {
        let rest = cells_row(row, options);
        found = cells_visit(cells_visit(found, p, vec3f(-2.0, rest), period, options), p, vec3f(-1.0, rest), period, options);
        found = cells_visit(cells_visit(found, p, vec3f(0.0, rest), period, options), p, vec3f(1.0, rest), period, options);
        found = cells_visit(found, p, vec3f(2.0, rest), period, options);
    }
    return found;
}

fn cells_nearest(p: vec3f, period: vec3f, options: vec4f) -> vec4f {
    let first = cells_search(p, period, options)[0];
    return select(vec4f(1.0, vec3f(0.0)), first, first.x < 1.0);
}

fn cells_second(p: vec3f, period: vec3f, options: vec4f) -> vec4f {
    let second = cells_search(p, period, options)[1];
    return select(vec4f(2.0, vec3f(0.0)), second, second.x < 2.0);
}

fn cells_id(p: vec3f, period: vec3f, options: vec4f) -> vec4f {
    return vec4f(cells_search(p, period, options)[3].w, vec3f(0.0));
}

fn cells_border(least: vec4f, nearest: vec3f, p: vec3f, neighbour: vec3f, period: vec3f, options: vec4f) -> vec4f {
    let other = (p - floor(p) - neighbour - cells_point(p, neighbour, period, options).xyz) * vec3f(1.0, 1.0, options.z);
    let apart = cells_size(other - nearest, 0.0);
    let gap = dot(0.5 * (other + nearest), apart.yzw);
    return select(least, vec4f(gap, apart.yzw), apart.x > 1e-5 && gap < least.x);
}

fn cells_edge(p: vec3f, period: vec3f, options: vec4f) -> vec4f {
    let found = cells_search(p, period, options);
    if options.w != 0.0 {
        return 0.5 * (found[1] - found[0]);
    }
    let nearest = found[2].xyz;
    var least = vec4f(2.0, vec3f(0.0));
    for (var row = 0; row < 5 + 20 * i32(options.z); row++) {
        let rest = cells_row(row, options);
        least = cells_border(cells_border(least, nearest, p, vec3f(-2.0, rest), period, options), nearest, p, vec3f(-1.0, rest), period, options);
        least = cells_border(cells_border(least, nearest, p, vec3f(0.0, rest), period, options), nearest, p, vec3f(1.0, rest), period, options);
        least = cells_border(least, nearest, p, vec3f(2.0, rest), period, options);
    }
    return vec4f(max(least.x, 0.0), least.yzw);
}
