// Turbulence: fold each octave at zero to make creases.
// Try: press o until the plot shows the fold of one octave. Switch on `lava`.

param("octaves", 3);
let size = param("size", 3.0, 1.0, 12.0);
let lava = param("lava", false);

// Each octave adds abs(simplex): round billows with sharp valleys between.
let p = pos * size;
let f = turbulence(p);

if lava { exp(-4 * (f - 0.06)).palette("ember") } else { f }
