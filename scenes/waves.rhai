// Superposition: five sine waves add up to a restless one.
// Try: set `show` to "parts", then to "pair" to see two waves cancel out.

let show = param("show", "sum", ["sum", "parts", "pair"]);
let amplitude = param("amplitude", 1.0, 0.0, 2.0);
let frequency = param("frequency", 1.0, 0.2, 5.0);
let speed = param("speed", 1.0, 0.0, 4.0);

let waves = [
    #{ height: 1.0, pitch: 1.0, pace: 0.0 },
    #{ height: 4.5, pitch: 2.1, pace: 1.0 },
    #{ height: 4.0, pitch: 1.72, pace: 1.121 },
    #{ height: 5.0, pitch: 2.221, pace: 0.437 },
    #{ height: 2.5, pitch: 3.1122, pace: 4.269 },
];
if show == "pair" {
    // Waves of equal height double when in step, and cancel when out of step.
    waves = [
        #{ height: 7.0, pitch: 4.0, pace: 0.5 },
        #{ height: 7.0, pitch: 5.0, pace: 1.0 },
    ];
}

// To show the parts, draw them above and their sum below.
let gap = if show == "sum" { 0 } else { 0.8 };
let t = -1.3 * speed * time;
let sum = 0;
for (wave, k) in waves {
    let angle = wave.pitch * frequency * x + mod(wave.pace * t, TAU);
    let part = 0.06 * amplitude * wave.height * sin(angle);
    if gap > 0 { plot(`${k + 1}`, part + gap); }
    sum += part;
}

plot_range(-4, 4, -1 - gap, 1 + gap / 2);
plot("sum", sum - gap);
