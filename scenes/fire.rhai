// Fire: rising noise eats away at a cone of heat.
// Try: adjust `fuel` and `wind`. Press v to see `cone`, `licks` and `heat`.

param("octaves", 4);
let fuel = param("fuel", 1.0, 0.4, 1.6);
let wind = param("wind", 0.0, -1.0, 1.0);
let speed = param("speed", 1.0, 0.0, 3.0);

// The noise repeats every 64 cells, so the climb can wrap round unseen.
fn rising(p, climb) {
    let place = vec3(p.x, p.y - mod(climb, 64), mod(0.3 * climb + 0.4, 64));
    fbm(place, #{ noise: "perlin", period: 64, lacunarity: 2 })
}

// Flames are steady at the root, and sway more the higher they reach.
let t = speed * time;
let sway = rising(pos * vec2(2.5, 2) + 20, 1.1 * t);
let across = x - aspect / 2 - wind * y * y + (0.1 + 0.45 * y) * sway;

let cone = 1 - 1.15 * y / fuel - 2.2 * across * across;
let licks = rising(vec2(7 * across, 2.2 * y), 1.8 * t);
let heat = cone + (0.7 + 1.0 * y) * licks;

let flame = smoothstep(0.05, 0.3, heat) * (0.25 + 0.68 * heat);
let glow = color("#521406") * exp(1.4 * (cone - 1));

// Sparks are the points of cellular noise. A second noise hides most of them.
let air = vec2(14 * (x - wind * y * y) + sway, 7 * y - mod(3.5 * t, 64));
let spark = 1 - smoothstep(0.01, 0.09, cellular(air, #{ period: 64 }));
let alive = smoothstep(0.5, 0.8, noise(air, #{ period: 64 }) + 0.4 * cone);

flame.palette("ember") + glow + color("#ffb347") * spark * alive
