// Heterogeneous terrain: flat basins, rough highlands.
// Try: lower `offset` for salt flats, or raise it for badlands. Adjust `sun`.

param("octaves", 7);
param("gain", 0.46);
let offset = param("offset", 0.4, 0.1, 1.2);
let sun = param("sun", 140, 0, 360, 5);
let speed = param("speed", 0.05, 0.0, 0.5);

// Each octave is scaled by the height so far: low ground gets no detail.
let p = pos * 2 + vec2(speed * time, 0);
let rock = 0.6 * hetero_terrain(p, #{
    offset: offset, rotate: 0.5, shift: 7.3,
});

// Salt fills the deepest hollows to a level floor.
let height = rock * smoothstep(-0.05, 0.25, rock);
let ground = height.palette(
    ["#f2e6cf", "#e6b87e", "#d98e52", "#b85a36", "#c97b4a", "#f2d3a0"]
);

// Sunlight is warm, and the shade is lit by the blue sky.
let light = height.hillshade(0.35, radians(sun));
ground * mix(color("#3a3366"), 1.2 * color("#fff5e6"), light)
