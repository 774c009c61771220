// Hybrid multifractal: smooth valleys under rough hills.
// Try: lower `feedback` to wear the hills smooth. Raise `water` to flood them.

param("octaves", 7);
param("gain", 0.62);
let offset = param("offset", 0.4, 0.2, 1.2);
let feedback = param("feedback", 6.0, 0.0, 10.0);
let water = param("water", 0.14, -0.2, 0.6);
let speed = param("speed", 0.05, 0.0, 0.5);

// Each octave is weighted by the one before, so once an octave dips low,
// all the finer ones die away there.
let p = pos * 1.7 + vec2(speed * time + 0.4, 9);
let height = 0.6 * hybrid_multifractal(p, #{
    offset: offset, feedback: feedback, rotate: 0.5, shift: 7.3,
});

let ground = (1.1 * (height - water)).palette(
    ["#b9c56a", "#6fa043", "#35733c", "#6b7a45", "#a8957a", "#d9d2c2"]
);
let light = height.hillshade(0.25);
let land = ground * mix(color("#2c4468"), 1.3 * color("#fff5dc"), light);
let lake = (3 * (water - height)).palette(["#6cc7c0", "#1f7a9e", "#123c6b"]);

mix(lake, land, smoothstep(-0.008, 0.008, height - water))
