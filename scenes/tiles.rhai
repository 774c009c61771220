// Tiles: with a period, noise repeats without a seam.
// Try: switch on `borders` to find the tile. Adjust `cells` and `repeats`.

param("octaves", 4);
let cells = param("cells", 2, 1, 8);
let repeats = param("repeats", 2.0, 1.0, 6.0);
let borders = param("borders", false);
let speed = param("speed", 0.05, 0.0, 1.0);

// The period counts noise cells, and wraps every axis, time included.
// Each octave must fit a whole number of cells, so the lacunarity is fixed.
let tile = pos * repeats;
let p = vec3(tile * cells, mod(speed * time, cells) + 0.4);
let f = fbm(p, #{ noise: "perlin", period: cells, lacunarity: 2 });

let glaze = (0.5 + 1.5 * f).palette(
    ["#071433", "#123f85", "#2aa1b3", "#f5eed5", "#d9962e", "#6e2412"]
);

let inset = 0.5 - abs(fract(tile) - 0.5);
let grout = 1 - smoothstep(0.008, 0.02, min(inset.x, inset.y) / repeats);
if borders { glaze * (1 - grout) } else { glaze }
