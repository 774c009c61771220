// Self-similarity: diving at a coast, for ever.
// Try: press g and G to reshape the coast. Set `speed` below 0 to back out.

param("octaves", 9, 3, 12);
param("gain", 0.55, 0.2, 1.0);
let speed = param("speed", 0.25, -1.0, 1.0, 0.05);

// Each time the view has grown by one lacunarity, every octave has taken
// the place of the one before it, and the count can start again.
let depth = speed * time;
let p = pos - vec2(aspect, 1) / 2;
let sum = 0;
let power = 0;

for k in 0..octaves {
    // `rank` slides down from `octaves` to 0 over the octave's life, and
    // `name` stays with it, to give it a patch of noise of its own.
    let rank = k + 1 - fract(depth);
    let name = mod(k + floor(depth), 100);
    let place = rotate(p, 2.4 * name) * 0.35 * lacunarity ** rank;

    // Fine octaves fade in, and coarse ones fade out.
    let fade = smoothstep(0, 3, rank) * smoothstep(0, 1, octaves - rank);
    let weight = fade * gain ** rank;

    // Perlin noise is 0 at whole positions, so the centre stays on the coast.
    sum += weight * perlin(place + name);
    power += weight * weight;
}

// Dividing by the octaves' joint strength holds the contrast steady.
let height = sum / sqrt(power);
let sea = (-1.2 * height).palette(["#5cc4c4", "#14598f", "#071a3d"]);
let land = (1.1 * height).palette(
    ["#e6d89c", "#6fa34a", "#2c6135", "#8c7d5c", "white"]
);
mix(sea, land, smoothstep(-0.015, 0.015, height))
