// A planet: 3D noise, sampled on a rotating ball.
// Try: change `seed` for another world. Adjust `sea`, `cloud` and `sun`.

param("octaves", 6);
let sea = param("sea", 0.05, -0.3, 0.3);
let cloud = param("cloud", 0.5, 0.0, 1.0);
let sun = param("sun", -50, -180, 180, 5);
let speed = param("speed", 0.12, 0.0, 1.0);

// This rotates a point about the vertical axis.
fn turn(p, angle) {
    let flat = rotate(p.xz, mod(angle, TAU));
    vec3(flat.x, p.y, flat.y)
}

// On a ball of radius 1, a point is also its own normal.
let disc = (pos - vec2(aspect, 1) / 2) / (0.44 * min(aspect, 1));
let radius = length(disc);
let normal = vec3(disc, sqrt(max(1 - radius * radius, 0.001)));
let tilted = rotate(normal, 0.35);

let globe = turn(tilted, speed * time);
let height = fbm(1.5 * globe + 11.3, #{ noise: "perlin", gain: 0.55 }) - sea;
plot("height", height);
let water = (-6 * height).palette(["#2fa3b5", "#12559c", "#0b2f6e"]);
let land = (4 * height).palette(["#3f8a3c", "#6f9a45", "#c9ab68", "#8a6a4a"]);
let ground = mix(water, land, smoothstep(-0.008, 0.008, height));
let ice = smoothstep(0.88, 0.93, abs(globe.y) + 0.4 * height);
ground = mix(ground, 0.95, ice);

// Clouds outrun the ground, and are stretched and curled by the wind.
let air = turn(tilted, 1.4 * speed * time) * vec3(2, 4, 2) + 31.7;
let vapour = fbm(air + 0.8 * perlin(air), #{ gain: 0.6, shift: 7.3 });
ground = mix(ground, 1, 0.92 * smoothstep(0.8, 1.02, vapour + 0.45 * cloud));

let towards = normalize(vec3(sin(radians(sun)), 0.35, cos(radians(sun))));
let facing = dot(normal, towards);
let daylight = mix(color("#0c132e"), 1.05, smoothstep(-0.2, 0.7, facing));
let haze = color("#5aa6ff") * smoothstep(-0.45, 0.6, facing);
let ball = mix(ground * daylight, haze, (1 - normal.z) ** 2);

let stars = exp(-300 * cellular(pos * 11) ** 2) * noise(pos * 23) ** 3;
let halo = 0.8 * haze * exp(-18 * max(radius - 1, 0));
let space = color("#03040c") + stars + halo;
mix(ball, space, smoothstep(0.99, 1.005, radius))
