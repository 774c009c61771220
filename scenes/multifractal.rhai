// Multifractal: octaves multiplied, not added.
// Try: press G to raise the gain. The bright parts boil; the dark stay calm.

param("octaves", 7);
param("gain", 0.68);
let size = param("size", 1.2, 0.5, 6.0);
let speed = param("speed", 0.04, 0.0, 0.5);

// Each octave scales all that came before by 1 + its noise, so wherever
// the product is already small, finer octaves have little to work on.
let p = vec3(pos * size, speed * time + 0.4);
let product = multifractal(p, #{ noise: "simplex", shift: 7.3 });

// A product has rare, very high peaks. Roll them off as film does.
let glow = 1 - exp(-0.62 * product ** 1.4);
glow.palette(["#030614", "#0d2a52", "#177c8c", "#e8b04f", "#fffbe6"])
