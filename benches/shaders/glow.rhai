// The same as glow.frag.
let p = 2 * pos - vec2(aspect, 1);
let fade = exp(-length(p));
let sum = vec3(0);
for i in 0..8 {
    p = abs(p) / dot(p, p) - 0.7 + 0.05 * sin(time);
    let ring = fade * length(p);
    let tint = 0.5 + 0.5 * cos(6.28 * (ring + 0.4 * i + vec3(0, 0.33, 0.67)));
    sum += 0.02 * tint / (abs(sin(8 * ring + time)) + 0.05);
}
sum
