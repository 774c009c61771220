// The same as march.frag.
fn solid(p) {
    let cell = mod(p + 2, 4) - 2;
    let past = abs(cell) - 0.6;
    let cube = length(max(past, 0)) + min(max(past.x, max(past.y, past.z)), 0) - 0.1;
    let ground = p.y + 1 + 0.1 * sin(p.x) * sin(p.z);
    min(max(cube, 0.8 - length(cell)), ground)
}

fn slope(p, along) {
    solid(p + 0.002 * along) - solid(p - 0.002 * along)
}

let eye = vec3(2, 0.5, time);
let ray = normalize(vec3(2 * pos - vec2(aspect, 1), 1.5));
let depth = 0;
for i in 0..96 {
    let gap = solid(eye + ray * depth);
    if gap < 0.001 || depth > 40 { break; }
    depth += gap;
}
let p = eye + ray * depth;
let facing = normalize(vec3(slope(p, vec3(1, 0, 0)), slope(p, vec3(0, 1, 0)), slope(p, vec3(0, 0, 1))));
let lit = max(dot(facing, vec3(0.5, 0.7, -0.5)), 0.05) * exp(-0.05 * depth);
pow(lit * vec3(0.8, 0.7, 0.6), vec3(0.4545))
