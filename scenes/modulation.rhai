// Modulation: a slow wave steers a fast one.
// Try: set `am` and `fm` to 0 for two even waves, then raise one at a time.

let am = param("am", 0.8, 0.0, 1.0);
let fm = param("fm", 0.6, 0.0, 1.0);
let carrier = param("carrier", 8.0, 2.0, 16.0);
let speed = param("speed", 1.0, 0.0, 4.0);

let phase = mod(speed * time, TAU);
let signal = sin(x - phase);

// Amplitude modulation: the signal sets the wave's height.
let swelling = mix(1, 0.5 + 0.5 * signal, am) * sin(carrier * x);

// Frequency modulation: the signal sets how tightly the wave repeats.
// Frequency is the slope of the angle, and the slope of -cos is the signal.
let bunching = sin(carrier * (x - fm * cos(x - phase)));

plot_range(-4, 4, -3, 3);
plot("amplitude", swelling + 1.9);
plot("signal", 0.5 * signal);
plot("frequency", bunching - 1.9);
