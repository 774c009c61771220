// The graph's operations and the kernels of `field/basis/`. A shader gets only those that it uses.
// Blank lines separate functions, so a function holds none. Noise returns its value, then its
// slope along each axis; a period of zero does not wrap.

// WGSL has no literal for NaN (0x7fc00000) or infinity (0x7f800000, or 0xff800000 if negative).
// The copy keeps the compiler from evaluating the cast, and refusing its result.
fn from_bits(pattern: u32) -> f32 {
    var bits = pattern;
    return bitcast<f32>(bits);
}

// Metal's compiler assumes that no float is NaN or infinite, so those are chosen and tested as bits.
fn replace_if(value: f32, pattern: u32, condition: bool) -> f32 {
    return bitcast<f32>(select(bitcast<u32>(value), pattern, condition));
}

fn is_nan(a: f32) -> bool {
    return (bitcast<u32>(a) & 0x7fffffffu) > 0x7f800000u;
}

fn is_finite(a: f32) -> bool {
    return (bitcast<u32>(a) & 0x7fffffffu) < 0x7f800000u;
}

// NaN counts as true.
fn is_true(a: f32) -> bool {
    return (bitcast<u32>(a) & 0x7fffffffu) != 0u;
}

// From 0 to 1, and 0 for NaN.
fn drawable(a: f32) -> f32 {
    return clamp(replace_if(a, 0u, is_nan(a)), 0.0, 1.0);
}

// GPUs promise sines only near zero.
fn reduce_angle(a: f32) -> f32 {
    let turns = round(a * 0.15915494);
    return a - turns * 6.28125 - turns * 0.0019353072;
}

fn sine(a: f32) -> f32 {
    return replace_if(sin(reduce_angle(a)), 0x7fc00000u, !is_finite(a));
}

fn cosine(a: f32) -> f32 {
    return replace_if(cos(reduce_angle(a)), 0x7fc00000u, !is_finite(a));
}

fn square_root(a: f32) -> f32 {
    return replace_if(sqrt(a), 0x7fc00000u, a < 0.0);
}

fn exponential(a: f32) -> f32 {
    return replace_if(exp(a), 0x7fc00000u, is_nan(a));
}

fn exponential2(a: f32) -> f32 {
    return replace_if(exp2(a), 0x7fc00000u, is_nan(a));
}

// Corrects a logarithm where `a` is infinite, zero or negative.
fn with_limits_of_log(a: f32, ordinary: f32) -> f32 {
    let positive = replace_if(ordinary, bitcast<u32>(a), !is_finite(a));
    return replace_if(replace_if(positive, 0xff800000u, !is_true(a)), 0x7fc00000u, a < 0.0);
}

fn logarithm(a: f32) -> f32 {
    return with_limits_of_log(a, log(a));
}

fn logarithm2(a: f32) -> f32 {
    return with_limits_of_log(a, log2(a));
}

fn to_signed(a: f32) -> u32 {
    return select(0x80000000u, bitcast<u32>(i32(a)), is_finite(a) && abs(a) < 2147483648.0);
}

// GLSL leaves a division by zero undefined, so none is made.
fn unsigned_quotient(a: u32, b: u32) -> u32 {
    return select(a / max(b, 1u), 0xffffffffu, b == 0u);
}

fn signed_quotient(a: u32, b: u32) -> u32 {
    let size = select(a, 0u - a, a >= 0x80000000u) / max(select(b, 0u - b, b >= 0x80000000u), 1u);
    return select(select(size, 0u - size, (a ^ b) >= 0x80000000u), 0u, b == 0u);
}

fn signed_shift(a: u32, count: u32) -> u32 {
    return bitcast<u32>(bitcast<i32>(a) >> (count & 31u));
}

// The product so far and the square, after one more bit of the exponent. A loop here would count
// against the iterations that a driver allows.
fn power_step(so_far: vec2f, bit: u32) -> vec2f {
    return vec2f(select(so_far.x, so_far.x * so_far.y, bit != 0u), so_far.y * so_far.y);
}

fn whole_power(a: f32, b: f32) -> f32 {
    let n = u32(abs(b));
    let low = power_step(power_step(power_step(vec2f(1.0, replace_if(a, 0u, !is_true(a))), n & 1u), n & 2u), n & 4u);
    let product = power_step(power_step(power_step(low, n & 8u), n & 16u), n & 32u).x;
    return select(product, 1.0 / product, b < 0.0);
}

// A negative base needs a whole exponent.
fn power(a: f32, b: f32) -> f32 {
    if floor(b) == b && abs(b) < 64.0 && !is_nan(b) {
        return whole_power(a, b);
    }
    let size = select(exponential(b * logarithm(abs(a))), 1.0, !is_true(b) || (abs(a) == 1.0 && !is_nan(a)));
    let with_sign = select(-size, size, floor(b * 0.5) == b * 0.5);
    let no_root = replace_if(size, 0x7fc00000u, is_finite(a));
    return select(size, select(no_root, with_sign, floor(b) == b && !is_nan(b)), a < 0.0);
}

// A GPU may divide by way of the reciprocal, and so fall just short of a whole quotient.
fn floor_ratio(a: f32, b: f32) -> f32 {
    let nearest = round(a / b);
    return select(floor(a / b), nearest, nearest * b == a);
}

fn angle_of(y: f32, x: f32) -> f32 {
    let small = min(abs(y), abs(x));
    let large = max(abs(y), abs(x));
    var angle = atan(select(small / large, select(1.0, 0.0, large == 0.0), small == large));
    angle = select(angle, 1.5707964 - angle, abs(y) > abs(x));
    angle = select(angle, 3.1415927 - angle, x < 0.0);
    return replace_if(select(angle, -angle, y < 0.0), 0x7fc00000u, is_nan(x) || is_nan(y));
}

fn hash(key: u32) -> u32 {
    return (key ^ (key >> 16u)) * key;
}

fn seed_key(seed: f32) -> u32 {
    return bitcast<u32>(i32(seed)) * 0x27d4eb2fu + 0x6a09e667u;
}

// Each axis's share of the key of the lattice point `offset` from `cell`. An index too large for
// a word becomes 0x80000000, as on the CPU engine.
fn line_keys(cell: vec3f, offset: vec3f, period: vec3f) -> vec3u {
    let index = cell + offset;
    let wrapped = bitcast<vec3u>(vec3i(index - period * floor((index + 0.5) / max(period, vec3f(1.0)))));
    let whole = select(vec3u(0x80000000u), bitcast<vec3u>(vec3i(cell)), abs(cell) < vec3f(2147483648.0));
    let word = select(whole + bitcast<vec3u>(vec3i(offset)), wrapped, period > vec3f(0.0));
    return word * vec3u(0x9e3779b1u, 0x85ebca77u, 0xc2b2ae3du);
}

// From -1 to 1.
fn signed_unit(bits: u32) -> f32 {
    return f32(bitcast<i32>(bits)) * 4.656613e-10;
}

// One of 16 unit vectors.
fn direction(bits: u32) -> vec2f {
    let shallow = select(vec2f(0.98078525, 0.19509032), vec2f(0.8314696, 0.55557024), (((bits >> 28u) ^ (bits >> 29u)) & 1u) != 0u);
    let quadrant = select(shallow, shallow.yx, (bits & 0x20000000u) != 0u);
    return select(quadrant, -quadrant, (vec2u(bits) & vec2u(0x80000000u, 0x40000000u)) != vec2u(0u));
}

fn gradient3(bits: u32) -> vec3f {
    let height = signed_unit(bits << 4u);
    return vec3f(direction(bits) * sqrt(1.0 - height * height), height);
}

// The share of the far corner, and its rate of change.
fn fade(f: f32, quintic: bool) -> vec2f {
    let hump = f - f * f;
    let smoother = vec2f(f * f * f * (f * (f * 6.0 - 15.0) + 10.0), 30.0 * hump * hump);
    return select(vec2f(f * f * (3.0 - 2.0 * f), 6.0 * hump), smoother, quintic);
}

fn blend(near: vec4f, far: vec4f, share: vec2f, axis: vec3f) -> vec4f {
    return near + (far - near) * share.x + vec4f(0.0, axis * ((far.x - near.x) * share.y));
}

fn blend_square(a: vec4f, b: vec4f, c: vec4f, d: vec4f, f: vec2f, quintic: bool) -> vec4f {
    let across = fade(f.x, quintic);
    let x_axis = vec3f(1.0, 0.0, 0.0);
    return blend(blend(a, b, across, x_axis), blend(c, d, across, x_axis), fade(f.y, quintic), vec3f(0.0, 1.0, 0.0));
}

// The hashes of a square's corners, given the keys of its near and far sides.
fn square_hashes(key: u32, near: vec2u, far: vec2u) -> vec4u {
    return vec4u(hash(key + near.x + near.y), hash(key + far.x + near.y), hash(key + near.x + far.y), hash(key + far.x + far.y));
}

fn value_corner(bits: u32) -> vec4f {
    return vec4f(0.5 + 0.5 * signed_unit(bits), 0.0, 0.0, 0.0);
}

fn value_square(bits: vec4u, f: vec2f, quintic: bool) -> vec4f {
    return blend_square(value_corner(bits.x), value_corner(bits.y), value_corner(bits.z), value_corner(bits.w), f, quintic);
}

fn value2(p: vec3f, seed: f32, period: vec3f, quintic: bool) -> vec4f {
    let cell = floor(p);
    let bits = square_hashes(seed_key(seed), line_keys(cell, vec3f(0.0), period).xy, line_keys(cell, vec3f(1.0), period).xy);
    return value_square(bits, (p - cell).xy, quintic);
}

fn value3(p: vec3f, seed: f32, period: vec3f, quintic: bool) -> vec4f {
    let cell = floor(p);
    let f = p - cell;
    let near = line_keys(cell, vec3f(0.0), period);
    let far = line_keys(cell, vec3f(1.0), period);
    let below = value_square(square_hashes(seed_key(seed) + near.z, near.xy, far.xy), f.xy, quintic);
    let above = value_square(square_hashes(seed_key(seed) + far.z, near.xy, far.xy), f.xy, quintic);
    return blend(below, above, fade(f.z, quintic), vec3f(0.0, 0.0, 1.0));
}

fn ramp2(bits: u32, offset: vec2f, rotated: bool) -> vec4f {
    let g = direction(bits);
    let slope = select(g, vec2f(-g.y, g.x), rotated);
    return vec4f(dot(slope, offset), slope, 0.0);
}

fn perlin2(p: vec3f, seed: f32, period: vec3f, rotated: bool) -> vec4f {
    let cell = floor(p);
    let f = (p - cell).xy;
    let bits = square_hashes(seed_key(seed), line_keys(cell, vec3f(0.0), period).xy, line_keys(cell, vec3f(1.0), period).xy);
    return 1.4142135 * blend_square(
        ramp2(bits.x, f, rotated), ramp2(bits.y, f - vec2f(1.0, 0.0), rotated),
        ramp2(bits.z, f - vec2f(0.0, 1.0), rotated), ramp2(bits.w, f - 1.0, rotated), f, true);
}

fn ramp3(bits: u32, offset: vec3f) -> vec4f {
    let slope = gradient3(bits);
    return vec4f(dot(slope, offset), slope);
}

fn perlin_square(bits: vec4u, f: vec3f) -> vec4f {
    return blend_square(
        ramp3(bits.x, f), ramp3(bits.y, f - vec3f(1.0, 0.0, 0.0)),
        ramp3(bits.z, f - vec3f(0.0, 1.0, 0.0)), ramp3(bits.w, f - vec3f(1.0, 1.0, 0.0)), f.xy, true);
}

fn perlin3(p: vec3f, seed: f32, period: vec3f) -> vec4f {
    let cell = floor(p);
    let f = p - cell;
    let near = line_keys(cell, vec3f(0.0), period);
    let far = line_keys(cell, vec3f(1.0), period);
    let below = perlin_square(square_hashes(seed_key(seed) + near.z, near.xy, far.xy), f);
    let above = perlin_square(square_hashes(seed_key(seed) + far.z, near.xy, far.xy), f - vec3f(0.0, 0.0, 1.0));
    return 1.1547005 * blend(below, above, fade(f.z, true), vec3f(0.0, 0.0, 1.0));
}

fn point_hash(cell: vec3f, offset: vec3f, seed: f32, period: vec3f) -> u32 {
    let keys = line_keys(cell, offset, period);
    return hash(seed_key(seed) + keys.x + keys.y + keys.z);
}

fn simplex_corner(slope: vec3f, offset: vec3f) -> vec4f {
    let reach = max(0.5 - dot(offset, offset), 0.0);
    let ramp = dot(slope, offset);
    return reach * reach * reach * vec4f(reach * ramp, reach * slope - 8.0 * ramp * offset);
}

fn simplex2_corner(cell: vec2f, first: vec2f, corner: vec2f, seed: f32) -> vec4f {
    let slope = direction(point_hash(vec3f(cell, 0.0), vec3f(corner, 0.0), seed, vec3f(0.0)));
    return simplex_corner(vec3f(slope, 0.0), vec3f(first - corner + (corner.x + corner.y) * 0.21132487, 0.0));
}

fn simplex2(p: vec3f, seed: f32) -> vec4f {
    let skewed = p.xy + (p.x + p.y) * 0.36602542;
    let cell = floor(skewed);
    let f = skewed - cell;
    let first = f - (f.x + f.y) * 0.21132487;
    let middle = select(vec2f(1.0, 0.0), vec2f(0.0, 1.0), f.x < f.y);
    return 87.3 * (simplex2_corner(cell, first, vec2f(0.0), seed) + simplex2_corner(cell, first, middle, seed)
        + simplex2_corner(cell, first, vec2f(1.0), seed));
}

fn simplex3_corner(cell: vec3f, first: vec3f, corner: vec3f, seed: f32) -> vec4f {
    let slope = gradient3(point_hash(cell, corner, seed, vec3f(0.0)));
    return simplex_corner(slope, first - corner + (corner.x + corner.y + corner.z) * 0.16666667);
}

fn simplex3(p: vec3f, seed: f32) -> vec4f {
    let skewed = p + (p.x + p.y + p.z) * 0.33333334;
    let cell = floor(skewed);
    let f = skewed - cell;
    let first = f - (f.x + f.y + f.z) * 0.16666667;
    let wins = select(vec3f(0.0), vec3f(1.0), f.xxy < f.yzz);
    let rank = vec3f(2.0 - wins.x - wins.y, 1.0 + wins.x - wins.z, wins.y + wins.z);
    return 107.0 * (simplex3_corner(cell, first, vec3f(0.0), seed) + simplex3_corner(cell, first, step(vec3f(1.5), rank), seed)
        + simplex3_corner(cell, first, step(vec3f(0.5), rank), seed) + simplex3_corner(cell, first, vec3f(1.0), seed));
}

fn tiled_simplex_corner(cell: vec3f, f: vec3f, corner: vec3f, seed: f32, period: vec3f) -> vec4f {
    let halves = dot(cell + corner, vec3f(1.0)) - 2.0 * (cell + corner);
    let slope = gradient3(point_hash(halves, vec3f(0.0), seed, 2.0 * period));
    return simplex_corner(slope, dot(f - corner, vec3f(0.5)) - (f - corner));
}

fn tiled_simplex(p: vec3f, seed: f32, period: vec3f) -> vec4f {
    let skewed = p.x + p.y + p.z - p;
    let cell = floor(skewed);
    let f = skewed - cell;
    let wins = select(vec3f(0.0), vec3f(1.0), f.xxy < f.yzz);
    let rank = vec3f(2.0 - wins.x - wins.y, 1.0 + wins.x - wins.z, wins.y + wins.z);
    return 107.0 * (tiled_simplex_corner(cell, f, vec3f(0.0), seed, period) + tiled_simplex_corner(cell, f, step(vec3f(1.5), rank), seed, period)
        + tiled_simplex_corner(cell, f, step(vec3f(0.5), rank), seed, period) + tiled_simplex_corner(cell, f, vec3f(1.0), seed, period));
}

// The nearer of `nearest` and one neighbouring cell's point: its squared distance, then the offset from it.
fn cell_point(nearest: vec4f, p: vec3f, neighbour: vec3f, seed: f32, period: vec3f, depth: f32) -> vec4f {
    let bits = point_hash(floor(p), neighbour, seed, period);
    let jitter = 0.5 * vec3f(signed_unit(bits), signed_unit(bits << 8u), signed_unit(bits << 16u));
    let offset = (p - floor(p) - neighbour - 0.5 - jitter) * vec3f(1.0, 1.0, depth);
    let squared = dot(offset, offset);
    return select(nearest, vec4f(squared, offset), squared < nearest.x);
}

fn cell_row(nearest: vec4f, p: vec3f, row: vec2f, seed: f32, period: vec3f, depth: f32) -> vec4f {
    let first = cell_point(nearest, p, vec3f(-1.0, row), seed, period, depth);
    let second = cell_point(first, p, vec3f(0.0, row), seed, period, depth);
    return cell_point(second, p, vec3f(1.0, row), seed, period, depth);
}

fn cell_layer(nearest: vec4f, p: vec3f, z: f32, seed: f32, period: vec3f, depth: f32) -> vec4f {
    let first = cell_row(nearest, p, vec2f(-1.0, z), seed, period, depth);
    let second = cell_row(first, p, vec2f(0.0, z), seed, period, depth);
    return cell_row(second, p, vec2f(1.0, z), seed, period, depth);
}

// `depth` is 0 in two dimensions and 1 in three.
fn cellular(p: vec3f, seed: f32, period: vec3f, depth: f32) -> vec4f {
    var nearest = cell_layer(vec4f(1.0, 0.0, 0.0, 0.0), p, -depth, seed, period, depth);
    if depth > 0.0 {
        nearest = cell_layer(cell_layer(nearest, p, 0.0, seed, period, depth), p, 1.0, seed, period, depth);
    }
    let gap = sqrt(nearest.x);
    return vec4f(gap, nearest.yzw / max(gap, 1e-20));
}

fn mix_in(key: u32, coordinate: f32) -> u32 {
    var mixed = key + (bitcast<u32>(coordinate) << 1u) + u32(coordinate < 0.0);
    mixed = (mixed ^ (mixed >> 15u)) * 0x9e3779b1u;
    return (mixed ^ (mixed >> 15u)) * 0x85ebca77u;
}

fn white_noise(p: vec3f, seed: f32, in_3d: bool) -> vec4f {
    let key = mix_in(mix_in(seed_key(seed), p.x), p.y);
    return vec4f(f32(hash(select(key, mix_in(key, p.z), in_3d)) >> 8u) * 5.9604645e-8, 0.0, 0.0, 0.0);
}
