// Ridged multifractal: knife-edge ranges at dawn.
// Try: set `feedback` to 0 for the bare ridges, then raise it. Adjust `sun`.

param("octaves", 7);
param("gain", 0.45);
let offset = param("offset", 0.95, 0.6, 1.3);
let feedback = param("feedback", 1.6, 0.0, 4.0);
let sun = param("sun", 150, 0, 360, 5);
let speed = param("speed", 0.04, 0.0, 0.5);

// Each octave of ridges grows only on the crests of the one before.
let p = pos * 1.5 + vec2(speed * time + 6.3, 2.4);
let height = 0.55 * ridged_multifractal(p, #{
    offset: offset, feedback: feedback, rotate: 0.5, shift: 7.3,
});

let light = height.hillshade(0.4, radians(sun));
let snow = light.palette(
    ["#16204d", "#2c4285", "#5a6cb8", "#d98fa3", "#ffd0a1", "#fffbf0"]
);

// Mist lies in the valleys, and the peaks stand out of it.
let mist = 1 - smoothstep(0.05, 0.65, height);
mix(snow, color("#1b2763"), 0.88 * mist)
