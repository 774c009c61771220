// Mountains by hand: each pixel walks along its ray until it meets the ground.
// Try: lower `steps` to see rays give up. Press v to see `t` and `taken`.

param("octaves", 6);
let steps = param("steps", 240, 4, 2000);
let height = param("height", 1.3, 0.2, 1.8);

// A `fn` reads the variables made before its call, such as `height`.
fn ground(p) { height * eroded(0.6 * p) }

// The camera circles slowly. In the world, y is up.
let course = time / 150;
let place = rotate(vec2(30, 0), course);
let eye = vec3(place.x, 0.85 * height + 0.1, place.y);
let screen = pos - vec2(aspect / 2, 0.64);
let ahead = rotate(vec2(screen.x, 1.2), course);
let ray = normalize(vec3(ahead.x, screen.y, ahead.y));
let towards = rotate(vec2(0.55, 1), course);
let sun = normalize(vec3(towards.x, 0.17, towards.y));

// Each step is a share of the ray's height above the ground, so the steps
// are long up high and short near the ground.
let t = 0.2;
let taken = 0;
let hit = false;
for i in 0..steps {
    let p = eye + t * ray;
    let clearance = p.y - ground(p.xz);
    if clearance < 0.002 * t { hit = true; break; }
    if t > 28 || p.y > height + 0.2 { break; }
    t += 0.55 * clearance + 0.002 * t;
    taken += 1;
}

// The sky is a sunset: warm towards the sun, and blue overhead.
let glow = exp(5 * (dot(ray, sun) - 1));
let haze = mix(vec3(0.5, 0.3, 0.38), vec3(1.7, 0.75, 0.26), glow);
let light = mix(vec3(0.04, 0.09, 0.28), haze, exp(-5 * max(ray.y, 0)));
light += vec3(1, 0.7, 0.4) * (0.5 * glow ** 14 + 5 * glow ** 900);

if hit {
    let p = eye + t * ray;
    // The normal comes from the ground's height one pixel away in x and in z.
    let e = max(t * pixel, 0.002);
    let h = ground(p.xz);
    let normal = normalize(vec3(h - ground(p.xz + vec2(e, 0)), e, h - ground(p.xz + vec2(0, e))));
    let snow = smoothstep(0.66, 0.74, h / height + 0.35 * normal.y - 0.1);
    let surface = mix(vec3(0.13, 0.09, 0.09), vec3(0.8), snow);
    let lit = vec3(4, 1.9, 0.8) * max(dot(normal, sun), 0) * smoothstep(0.1, 0.55, h / height);
    let land = surface * (lit + vec3(0.12, 0.18, 0.42) * normal.y);
    // Mist gathers in the valleys, and with distance.
    let clear = exp(-t * (0.003 * t + 0.11 * exp(-3 * h))) * smoothstep(28, 20, t);
    light = mix(light, land, clear);
}

pow(1 - exp(-1.5 * light), 1 / 2.2)
