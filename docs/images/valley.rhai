// This makes scenes/valley.png, by letting rain cut into fBM as `erosion` does:
// fbmtui render docs/images/valley.rhai -o scenes/valley.png --size 384x384 --time 9 --depth 16 --normalize

// A winding trough follows the circle that the camera flies.
let ring = length(pos - 0.5 + 0.09 * perlin(pos * 4 + 3)) - 0.3;
let flanks = smoothstep(0, 0.2, abs(ring));
let hills = fbm(pos * 7 + 11, #{ octaves: 6 }) * (0.25 + 0.75 * flanks) + 0.3 * flanks - 0.13;

let land = buffer("land", vec3(hills, 0, -1), #{ rows: 384, rate: 60 });
let water = 1;
let steepest = 0;
let way_out = -1;
let slump = 0;
for way in 0..8 {
    let stride = round(rotate(vec2(1, 0), way * TAU / 8)) * pixel;
    let next = land.scroll(stride);
    let fall = (land.x - next.x) / length(stride);
    if next.z == (way + 4) % 8 { water += next.y; }
    if fall > steepest { steepest = fall; way_out = way; }
    slump += fall * (0.1 + smoothstep(6, 10, abs(fall)));
}
let cut = min(0.003 * sqrt(water), 0.5) * steepest * pixel;
let silt = if way_out < 0 { 0.0012 } else { 0 };
let worn = land.x - cut + silt - 0.003 * slump * pixel + 0.0004 * hills;
store("land", if hills > 0 { vec3(max(worn, 0), water, way_out) } else { vec3(hills, 0, -1) });

// Fewer levels make a smaller file.
round(land.x * 2048) / 2048
