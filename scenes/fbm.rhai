// fBM in two dimensions: the texture of clouds and land.
// Try: press o and O for octaves, and g and G for gain. Switch on `map`.

param("octaves", 6);
let size = param("size", 3.0, 1.0, 12.0);
let map = param("map", false);

let p = pos * size;
let f = fbm(p);

// A number is drawn as grey. A palette reads the same number as a height.
if map { (1.6 * f - 0.3).palette("terrain") } else { f }
