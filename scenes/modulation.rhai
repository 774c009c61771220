// Modulation: a slow wave steers a fast one.
// Try: `am` and `fm` at 0 for two plain waves, then raise each in turn.

let am = param("am", 0.8, 0.0, 1.0);
let fm = param("fm", 0.6, 0.0, 1.0);
let carrier = param("carrier", 8.0, 2.0, 16.0);
let speed = param("speed", 1.0, 0.0, 4.0);

let phase = mod(speed * time, TAU);
let signal = sin(x - phase);

// Amplitude modulation: the signal sets the wave's height.
let swelling = mix(1, 0.5 + 0.5 * signal, am) * sin(carrier * x);

// Frequency modulation: it sets how fast the wave turns. Frequency is the
// slope of the angle, and the slope of -cos is the signal.
let bunching = sin(carrier * (x - fm * cos(x - phase)));

plot_range(-4, 4, -3, 3);
plot("amplitude", swelling + 1.9);
plot("signal", 0.5 * signal);
plot("frequency", bunching - 1.9);
