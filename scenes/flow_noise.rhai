// Flow noise: eddies that carry smaller eddies.
// Try: set `advect` to 0 for simple churning, then raise it until it curdles.

param("gain", 0.55);
let advect = param("advect", 0.25, 0.0, 0.6);
let spin = param("spin", 1.6, -3.0, 3.0);
let speed = param("speed", 0.3, 0.0, 2.0, 0.05);

// Each octave's gradients rotate `spin` times as fast as the last's, and
// its position is pushed along the slopes of the coarser ones.
let f = flow_noise(pos * 2, #{
    angle: speed * time, spin: spin, advect: advect, rotate: 0.5,
});

(0.45 + 1.1 * f).palette("ocean")
