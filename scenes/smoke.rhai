// Smoke, carried by curl noise.
// Try: move the mouse through it. Adjust `swirl` and `linger`.

param("octaves", 3);
param("gain", 0.45);
let swirl = param("swirl", 0.5, 0.0, 1.5);
let rise = param("rise", 0.17, 0.0, 0.5);
let linger = param("linger", 5.0, 0.5, 20.0);

// The wind neither bunches up nor thins out. Round the mouse, it whirls.
let p = vec3(3 * pos - vec2(0, 0.3 * time), 0.25 * time);
let stream = fbm(p, #{ noise: "perlin" });
let whirl = exp(-50 * dot(pos - mouse, pos - mouse));
let wind = (0.33 * swirl * stream + 0.06 * whirl).curl() + vec2(0, rise);

// Three vents stand along the floor, each with its own colour.
let vents = vec3(0);
for k in 0..3 {
    let along = (k + 1) / 4 * aspect + 0.1 * sin(0.4 * time + 2 * k);
    let tint = color(["#ff6a2b", "#f2d9a6", "#3aa0ff"][k]);
    vents += tint * smoothstep(0.06, 0.01, distance(pos, vec2(along, 0.1)));
}

// A step is 1/30 s. A cell takes what was upwind of it, a little thinner.
let smoke = buffer("smoke", vec3(0));
let left = exp(-1 / (30 * linger)) * smoothstep(-0.03, 0.02, y);
store("smoke", left * smoke.warp(wind, -1 / 30) + 0.22 * vents);

// Thick smoke saturates, as on film.
1 - (1 - color("#0a0b14")) * exp(-1.5 * smoke)
