// The same as hashed.frag.
fn hash(cell) {
    fract(43758.5453 * sin(dot(cell, vec2(12.9898, 78.233))))
}

fn smooth_hash(p) {
    let cell = floor(p);
    let t = fract(p);
    t = t * t * (3 - 2 * t);
    let below = mix(hash(cell), hash(cell + vec2(1, 0)), t.x);
    let above = mix(hash(cell + vec2(0, 1)), hash(cell + 1), t.x);
    mix(below, above, t.y)
}

fn layers(p) {
    let sum = 0;
    let weight = 0.5;
    for i in 0..5 {
        sum += weight * smooth_hash(p);
        p = mat2(0.87, 0.48, -0.48, 0.87) * p * 2 + 100;
        weight *= 0.5;
    }
    sum
}

let p = 3 * pos;
let bend = vec2(layers(p + 0.1 * time), layers(p + 1 + 0.1 * time));
vec3(layers(p + bend))
