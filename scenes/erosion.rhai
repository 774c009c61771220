// Rain and slides carve fBM into river valleys.
// Try: press R to watch from the start. Adjust `rain` and `slides`.

param("octaves", 6);
let rain = param("rain", 1.0, 0.0, 3.0);
let slides = param("slides", 1.0, 0.0, 4.0);

let inland = 1 - length(2 * uv - 1) ** 2;
let hills = fbm(pos * 2.5 + 7) * (0.75 + 0.3 * inland)
    + 0.2 * inland - 0.37;

// A cell holds its height, the water that passes through it, and which of
// its eight neighbours it drains into (-1 for none).
let land = buffer("land", vec3(hills, 0, -1), #{ rows: 160, rate: 60 });
let height = land.x;
let water = 1;
let steepest = 0;
let way_out = -1;
let slump = 0;
for way in 0..8 {
    let stride = round(rotate(vec2(1, 0), way * TAU / 8)) * pixel;
    let next = land.scroll(stride);
    let fall = (height - next.x) / length(stride);
    if next.z == (way + 4) % 8 { water += next.y; }
    if fall > steepest { steepest = fall; way_out = way; }
    slump += fall * (0.1 + smoothstep(1.5, 3, abs(fall)));
}

// More water and a steeper slope cut deeper, and hollows fill with silt.
// Here and there, the hills rise again.
let cut = min(0.003 * rain * sqrt(water), 0.5) * steepest * pixel;
let silt = if way_out < 0 { 0.0012 } else { 0 };
let uplift = 0.0007 * hills * noise(vec3(pos * 2, 0.02 * time));
let worn = height - cut + silt - 0.004 * slides * slump * pixel + uplift;
let ashore = vec3(max(worn, 0), water, way_out);
store("land", if hills > 0 { ashore } else { vec3(hills, 0, -1) });
plot("height", height);
plot("at first", hills);

let ground = (1.9 * height).palette(
    ["#6f9a52", "#4c7a40", "#86794f", "#8c8074", "#f4f1ea"]
);
let light = height.hillshade(0.45);
ground *= mix(color("#34467a"), 1.3 * color("#fff3dd"), light);
let river = smoothstep(3.5, 6.5, log(1 + land.y));
let sea = (-5 * hills).palette(["#5fc0c5", "#1c7fa3", "#0d3868"]);
let shore = smoothstep(-0.004, 0.004, hills);
mix(sea, mix(ground, color("#5fb7d9"), river), shore)
