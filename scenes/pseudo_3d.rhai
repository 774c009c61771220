// Pseudo-3D: flat noise that churns as its gradients rotate.
// Try: press o until one octave is left to watch the blobs circle, then O.

param("octaves", 4);
let speed = param("speed", 0.3, 0.0, 2.0, 0.05);
let size = param("size", 2.5, 1.0, 8.0);

// To flow noise, a third coordinate is an angle. It doubles with each
// octave, like the other two, so finer detail rotates faster.
let angle = speed * time;
let f = fbm(vec3(pos * size, angle), #{ noise: "flow" });

(0.5 + 1.1 * f).palette("aurora")
