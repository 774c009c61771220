// Bases: the six kinds of noise that fractals are made of.
// Try: change `basis`, then press O to stack it into a fractal.

let names = ["value", "perlin", "simplex", "cellular", "flow", "random"];
let basis = param("basis", "simplex", names);
param("octaves", 1);
let size = param("size", 3.0, 1.0, 16.0);
let speed = param("speed", 0.15, 0.0, 2.0, 0.05);

// The third coordinate is depth, or for flow an angle. White noise has no
// shape to follow, so it gets one still value for each small square.
let p = vec3(pos * size, speed * time);
if basis == "random" { p = floor(pos * size * 4); }

// Scale the octaves to add up to 1, however many there are.
let total = 0;
for k in 0..octaves { total += gain ** k; }
let f = fbm(p, #{ noise: basis, amplitude: 1 / total });

// Three of the six bases run from -1 to 1, and the rest from 0 to 1.
if basis in ["perlin", "simplex", "flow"] { f = 0.5 + 0.5 * f; }
f.palette("viridis")
