// A perfect loop: two more axes go round a circle, so the noise returns without turning back.
// Try: adjust `seconds` and `radius`. Render it with `--duration 6`.

param("octaves", 4);
let seconds = param("seconds", 6, 1, 30);
let radius = param("radius", 0.22, 0.0, 1.0);

let circle = orbit(seconds, radius);
let options = #{ noise: "simplex", seed_step: 1, gain: 0.8 * gain };
let bend = fbm(vec4(pos * 1.1, circle), options);
let f = fbm(vec4(pos * 1.3 + 0.9 * bend, circle + 3), options);

// Contour lines show the motion. `fwidth` blurs their edges by a pixel.
let level = 14 * f;
let line = 1 - smoothstep(0, 1.5 * fwidth(level) + 0.04, abs(fract(level) - 0.5));
(0.45 + 1.35 * f).palette(["#140b34", "#5b1a7a", "#d6456c", "#fba55a", "#fdf3c0"]) * (1 - 0.3 * line)
