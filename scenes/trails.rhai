// Trails: each picture is drawn over the last, moved and dimmed.
// Try: adjust `keep` and `drift`.

let keep = param("keep", 0.975, 0.8, 1.0, 0.005);
let drift = param("drift", 0.005, 0.0, 0.02, 0.001);

let tint = 0.6 + 0.4 * cos(0.2 * time + 1.5 * x + vec3(0, 2, 4));
let points = cellular(vec3(pos * 6, 0.3 * time));
let sparks = tint * smoothstep(0.24, 0.14, points);
let wind = perlin(vec3(pos * 2, 0.1 * time + 0.5)).curl() / 2;

max(sparks, keep * previous().warp(wind, drift))
