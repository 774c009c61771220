// A sine wave: one amplitude, one frequency.
// Try: press up and down to choose a parameter, left and right to adjust it.

let amplitude = param("amplitude", 1.0, 0.0, 2.0);
let frequency = param("frequency", 2.0, 0.0, 10.0);
let speed = param("speed", 1.0, -4.0, 4.0);

// A sine repeats every TAU, so the phase can start again from there.
let phase = mod(speed * time, TAU);
let wave = amplitude * sin(frequency * x - phase);

plot_range(-4, 4, -2, 2);
plot("wave", wave);
