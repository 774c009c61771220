// Warped fBM as shaders write it, on value noise that is hashed with a sine.
float hash(vec2 cell) {
    return fract(43758.5453 * sin(dot(cell, vec2(12.9898, 78.233))));
}

float smooth_hash(vec2 p) {
    vec2 cell = floor(p), t = fract(p);
    t = t * t * (3.0 - 2.0 * t);
    float below = mix(hash(cell), hash(cell + vec2(1, 0)), t.x);
    float above = mix(hash(cell + vec2(0, 1)), hash(cell + 1.0), t.x);
    return mix(below, above, t.y);
}

float layers(vec2 p) {
    float sum = 0.0, weight = 0.5;
    for (int i = 0; i < 5; i++) {
        sum += weight * smooth_hash(p);
        p = mat2(0.87, 0.48, -0.48, 0.87) * p * 2.0 + 100.0;
        weight *= 0.5;
    }
    return sum;
}

void mainImage(out vec4 color, in vec2 pixel) {
    vec2 p = 3.0 * pixel / iResolution.y;
    vec2 bend = vec2(layers(p + 0.1 * iTime), layers(p + 1.0 + 0.1 * iTime));
    color = vec4(vec3(layers(p + bend)), 1.0);
}
