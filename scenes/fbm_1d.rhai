// fBM in one dimension: octaves of noise, added up.
// Try: press o until one octave is left, then O for more. c plots each one.

let speed = param("speed", 0.15, 0.0, 2.0, 0.05);

// Each octave is `lacunarity` times finer and `gain` times as tall as the
// last. The shift keeps their grids from lining up at zero.
let skyline = fbm(x + speed * time, #{ shift: 100 });

plot_range(0, 6, 0, 1);
plot("fbm", skyline);
