// A flight over a height map: valley.png, a 16-bit grey image.
// Try: adjust `sea` and `detail`. Save a copy, and name a map of your own.

let sun = param("sun", 75, -180, 180, 5);
let sea = param("sea", 0.08, 0.0, 0.6);
let detail = param("detail", 0.02, 0.0, 0.1);

// An image is a field, so noise can add what is finer than its pixels.
let map = image("valley.png", #{ edge: "mirror" });
let height = map + detail * map * ridge(pos * 60, #{ octaves: 2 });
plot("height", height);

height.landscape(#{ sun: radians(sun), sea: sea, snow: 0.62 })
