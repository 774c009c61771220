// Marble: straight layers, buckled by turbulence.
// Try: set `buckle` to 0 to see the layers, then raise it. Change `stone`.

param("octaves", 7);
let stone = param("stone", "jade", ["jade", "white", "black"]);
let buckle = param("buckle", 1.0, 0.0, 2.5);
let layers = param("layers", 1.0, 0.3, 3.0);
let speed = param("speed", 0.02, 0.0, 0.3);

let p = pos * 1.1 + vec2(speed * time, 0);
let folds = turbulence(0.7 * p, #{
    noise: "perlin", rotate: 0.5, shift: 7.3,
});
plot("folds", folds);
let grain = fbm(3 * p + 2 * folds, #{ gain: 0.62, rotate: 0.5, shift: 100 });

// Perlin's marble is a sine wave with turbulence added to its angle.
let angle = layers * (4 * x + 6 * y) + buckle * (9 * folds + 1.5 * grain);
let body = 0.6 * abs(sin(angle)) ** 0.8 + 1.1 * (grain - 0.42);

// Gold fills a second set of seams, which swell and pinch out.
let seam = abs(sin(0.5 * angle + 0.9));
let gold = 1 - smoothstep(0.3, 1, seam / (0.01 + 0.3 * grain ** 2));

let colors = switch stone {
    "jade" => ["#e6f2dc", "#6fb59a", "#1c6b5c", "#0a3836", "#04161c"],
    "white" => ["#2e3440", "#8a909c", "#d5d3d0", "#f0ece4", "#fdfbf7"],
    "black" => ["#f0ebe0", "#6e6c73", "#2a2a33", "#14141b", "#07070b"],
};
let metal = grain.palette(["#6b3d0c", "#e0ac45", "#fff8d0"]);
mix(body.palette(colors), metal, gold)
