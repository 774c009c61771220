// Clouds as a volume: each ray gathers light until the cloud hides what lies behind.
// Try: press o and g to reshape the billows. Adjust `cover` and `sun`.

param("octaves", 5);
param("lacunarity", 2.6);
param("gain", 0.45);
let cover = param("cover", 0.5, 0.0, 1.0);
let angle = radians(param("sun", -28, -180, 180, 4));

// There is cloud wherever this is above zero. It thins out with height.
fn cloud(p, layers) { 3.4 * fbm(p, layers) - 2.05 + 0.7 * cover - p.y }

// The camera circles slowly, just over the tops.
let course = time / 120;
let place = rotate(vec2(30, 0), course);
let eye = vec3(place.x, 1.15, place.y);
let screen = pos - vec2(aspect / 2, 0.7);
let ahead = rotate(vec2(screen.x, 1.15), course);
let ray = normalize(vec3(ahead.x, screen.y, ahead.y));
let towards = rotate(vec2(0, 1), course + angle);
let sun = normalize(vec3(towards.x, 0.36, towards.y));

let glow = exp(3.5 * (dot(ray, sun) - 1));
let haze = mix(vec3(0.4, 0.52, 0.8), vec3(1.5, 0.95, 0.52), glow);
let sky = mix(vec3(0.03, 0.16, 0.55), haze, exp(-9 * max(ray.y, 0))) + vec3(1, 0.8, 0.5) * glow ** 12;

// The ray goes from front to back. `clear` is the share of the light from
// behind that still gets through.
let gathered = vec3(0);
let clear = 1;
let fineness = clamp(3 * pixel, 0.003, 0.03);
let t = (eye.y - 0.95) / max(-ray.y, 0.001) + 0.02 * random(pos);
while t < 22 && clear > 0.02 {
    let p = eye + t * ray;
    let density = cloud(p, octaves);
    let stride = max(t * fineness + 0.012, -0.4 * density);
    if density > 0 {
        // Less cloud a little way towards the sun means that this side is lit.
        let lit = exp(-4.5 * max(cloud(p + 0.2 * sun, octaves) + 0.25, 0));
        let shade = mix(vec3(0.03, 0.055, 0.15), vec3(0.15, 0.21, 0.42), smoothstep(-0.6, 0.6, p.y));
        let light = mix(haze, shade + vec3(2.5, 1.65, 0.95) * lit, exp(-0.004 * t * t));
        let alpha = 1 - exp(-90 * density * stride);
        gathered += clear * alpha * light;
        clear *= 1 - alpha;
    }
    t += stride;
}

pow(1 - exp(-1.4 * (gathered + clear * sky)), 1 / 2.2)
