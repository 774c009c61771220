// A new scene. Its last value is the picture.
// Save this file, or press e, and it changes.

let size = param("size", 3.0, 1.0, 12.0);
let swirl = param("swirl", 0.8, 0.0, 4.0);

let drift = fbm().scroll(0.1 * time);
let f = fbm().warp(drift, swirl).scale(size);

f.palette("ocean")
