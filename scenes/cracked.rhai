// Cracked earth: the borders of cells, and a shade for each cell.
// Try: set `jitter` to 0, adjust `dryness`, and change `metric`.

param("octaves", 6);
let jitter = param("jitter", 0.9, 0.0, 1.0);
let dryness = param("dryness", 0.5, 0.1, 1.0);
let metric = param("metric", "euclidean", ["euclidean", "manhattan", "chebyshev"]);

fn cells(p, feature) { cellular(p, #{ feature: feature, metric: metric, jitter: jitter }) }

// A little warp makes the cracks wander.
let p = pos * 4.5 + 0.3 * vec2(fbm(pos * 7), fbm(pos * 7 + 9));
let edge = cells(p, "edge");
let width = dryness * (0.02 + 0.1 * noise(p * 1.3));
let plate = smoothstep(0.35 * width, width, edge);
let hairline = smoothstep(0, 0.03, cells(p * 3.1, "edge") + 0.06 * smoothstep(0.3, 0.7, noise(p * 0.9)));

// Plates curl up at their rims as they dry.
let grit = fbm(pos * 40, #{ seed_step: 1, antialias: true, gain: 0.65 });
let height = plate * (0.7 + 0.5 * exp(-5 * edge)) + 0.08 * hairline + 0.3 * grit;
plot("height", height);
let clay = (0.45 * cells(p, "id") + 0.7 * fbm(p)).palette(["#a8683c", "#cf9a62", "#e6c493"]);

mix(color("#24140c"), clay * (0.42 + 0.78 * height.hillshade(0.022)), plate * (0.7 + 0.3 * hairline))
