// True 3D: a slice that moves through a block of noise.
// Try: press Space, then , and . to step through the block. Compare pseudo_3d.

let speed = param("speed", 0.15, 0.0, 2.0, 0.05);
let size = param("size", 4.0, 1.0, 12.0);

// Time is the third axis, so shapes grow and dissolve where they stand.
let p = vec3(pos * size, speed * time);

// Value noise is level at whole positions. The shift keeps the octaves from
// all coming to rest at the same moment.
let f = fbm(p, #{ shift: 0.4 });

(1.5 * f - 0.2).palette("magma")
