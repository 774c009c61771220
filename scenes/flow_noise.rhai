// Flow noise: eddies that carry smaller eddies.
// Try: `advect` at 0 for plain churning, then up until it curdles.

param("gain", 0.55);
let advect = param("advect", 0.25, 0.0, 0.6);
let spin = param("spin", 1.6, -3.0, 3.0);
let speed = param("speed", 0.3, 0.0, 2.0, 0.05);

// The gradients of each octave turn `spin` times faster than the last, and
// its position is pushed along the slopes of the coarser ones.
let f = flow_noise(pos * 2, #{
    angle: speed * time, spin: spin, advect: advect, rotate: 0.5,
});

(0.45 + 1.1 * f).palette("ocean")
