// Weather: a fractal's options can be fields too.
// Try: set `contrast` to 0 for one gain everywhere. Press v to see `front`.

param("octaves", 6);
let contrast = param("contrast", 0.18, 0.0, 0.4);
let speed = param("speed", 0.08, 0.0, 1.0);

// A front sweeps across the sky: calm on one side, stormy on the other.
let t = speed * time;
let front = sin(2.2 * x + 0.9 * y - mod(3 * t + 2.4, TAU));
let roughness = 0.52 + contrast * front;

// Any scalar field can be a basis. This one is a heap of round puffs.
let puff = 0.8 - 1.8 * cellular();

let p = pos * 2.5 - vec2(t, 0);
let f = fbm(p, #{ noise: puff, gain: roughness, rotate: 0.5, shift: 100 });

let cloud = 0.45 + 0.95 * f;
let fair = cloud.palette(["#1f55a8", "#3f83d1", "#cfe2f5", "white"]);
let storm = cloud.palette(["#10142b", "#343c5e", "#8f8ba3", "#ffe3bd"]);
mix(fair, storm, smoothstep(-0.7, 0.7, front))
