// Drift: slide the position, and fBM is a passing sky.
// Try: adjust `speed` and `cover`. The shapes travel, but they never change.

param("octaves", 6);
let speed = param("speed", 0.1, 0.0, 1.0);
let cover = param("cover", 0.5, 0.0, 1.0);

let p = 4 * (uv - 0.5) + vec2(speed * time, 0);

// Rotating and shifting each octave hides the noise's square grid.
let f = fbm(p, #{ rotate: 0.5, shift: 100 });

let density = f + 0.6 * (cover - 0.5);
let sky = mix(color("#6aa9e4"), color("#1c4fa3"), uv.y);
let cloud = mix(1, color("#aab6d0"), smoothstep(0.6, 0.95, density));
mix(sky, cloud, smoothstep(0.38, 0.66, density))
