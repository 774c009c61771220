// fBM by hand: the whole idea is one loop.
// Try: press e to edit, then wrap the noise as abs(2 * noise(...) - 1).

let size = param("size", 4.0, 1.0, 12.0);
let speed = param("speed", 0.1, 0.0, 2.0, 0.05);

let p = pos * size + vec2(speed * time, 0);
let amplitude = 0.5;
let frequency = 1.0;
let sum = 0.0;

for octave in 0..octaves {
    sum += amplitude * noise(p * frequency);
    frequency *= lacunarity;
    amplitude *= gain;
}

// The built-in `fbm` is this same loop, so the difference stays at zero.
plot("sum", sum);
plot("sum - fbm(p)", sum - fbm(p));

smoothstep(0.1, 0.9, sum).palette("ocean")
