// GLSL, as on Shadertoy: a ray marches over dunes of ridged noise.
// Try: drag across the picture to move the sun, or raise HEIGHT.

#define OCTAVES 3
const float HEIGHT = 1.1;
const float SPEED = 0.4;
const float HAZE = 0.05;

const vec3 SAND = vec3(0.95, 0.58, 0.3);
const vec3 HORIZON = vec3(1.0, 0.76, 0.55);
const vec3 ZENITH = vec3(0.2, 0.36, 0.62);

// Integers give the same hash on every machine.
float hash(vec2 cell) {
    uvec2 bits = uvec2(ivec2(cell)) * uvec2(0x9e3779b1u, 0x85ebca77u);
    uint key = bits.x ^ bits.y;
    return float((key ^ key >> 15) * 0xc2b2ae3du >> 8) / 16777216.0;
}

float noise(vec2 p) {
    vec2 cell = floor(p), t = smoothstep(0.0, 1.0, fract(p));
    float below = mix(hash(cell), hash(cell + vec2(1, 0)), t.x);
    float above = mix(hash(cell + vec2(0, 1)), hash(cell + 1.0), t.x);
    return mix(below, above, t.y);
}

// Each octave is a row of sharp crests, which the noise bends.
float ground(vec2 p) {
    float sum = 0.0, amplitude = HEIGHT;
    p *= 0.25;
    for (int i = 0; i < OCTAVES; i++) {
        float crest = 1.0 - abs(sin(2.0 * p.x + 4.0 * noise(p)));
        sum += amplitude * crest * crest;
        p = mat2(1.9, 0.8, -0.8, 1.9) * p + 3.0;
        amplitude *= 0.2;
    }
    return sum;
}

// Returns how far the ray goes before it meets the ground.
float march(vec3 eye, vec3 ray) {
    float t = 0.1;
    for (int i = 0; i < 120; i++) {
        vec3 p = eye + t * ray;
        float gap = p.y - ground(p.xz);
        if (gap < 0.002 * t || t > 60.0) break;
        t += 0.5 * gap;
    }
    return t;
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 uv = (fragCoord - 0.5 * iResolution.xy) / iResolution.y;
    vec3 eye = vec3(0.0, 1.3 * HEIGHT + 1.0, SPEED * iTime);
    vec3 ray = normalize(vec3(uv.x, uv.y - 0.2, 1.0));
    float angle = 0.55 - 4.0 * iMouse.x / iResolution.x;
    vec3 sun = normalize(vec3(sin(angle), 0.2, cos(angle)));

    vec3 sky = mix(HORIZON, ZENITH, sqrt(clamp(2.5 * ray.y, 0.0, 1.0)));
    vec3 color = sky + vec3(1.0, 0.7, 0.4) * pow(max(dot(ray, sun), 0.0), 150.0);
    float depth = march(eye, ray);
    if (depth < 60.0) {
        vec2 p = eye.xz + depth * ray.xz, nudge = vec2(0.02, 0.0);
        float here = ground(p);
        vec3 normal = normalize(vec3(here - ground(p + nudge), nudge.x, here - ground(p + nudge.yx)));
        vec3 light = 2.0 * max(dot(normal, sun), 0.0) + vec3(0.25, 0.25, 0.5) * normal.y;
        color = mix(HORIZON, 1.3 * SAND * tanh(0.8 * light), exp(-HAZE * depth));
    }
    fragColor = vec4(color, 1.0);
}
