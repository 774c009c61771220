// A new shader. Save this file, or press e, and it changes.

#ifdef GL_ES
precision highp float;
#endif

uniform vec2 u_resolution;
uniform float u_time;

// Each of these is a row of the panel.
#define OCTAVES 5
const float SIZE = 3.0;
const float SWIRL = 0.8;

float hash(vec2 cell) {
    return fract(sin(dot(cell, vec2(41.3, 17.9))) * 9631.7);
}

float noise(vec2 p) {
    vec2 cell = floor(p), t = smoothstep(0.0, 1.0, fract(p));
    float below = mix(hash(cell), hash(cell + vec2(1.0, 0.0)), t.x);
    float above = mix(hash(cell + vec2(0.0, 1.0)), hash(cell + 1.0), t.x);
    return mix(below, above, t.y);
}

float fbm(vec2 p) {
    float sum = 0.0, amplitude = 0.5;
    for (int i = 0; i < OCTAVES; i++) {
        sum += amplitude * noise(p);
        p = p * 2.0 + 7.3;
        amplitude *= 0.5;
    }
    return sum;
}

void main() {
    vec2 p = SIZE * gl_FragCoord.xy / u_resolution.y;
    float drift = fbm(p + 0.1 * u_time);
    float f = fbm(p + SWIRL * drift);
    vec3 color = mix(vec3(0.0, 0.1, 0.3), vec3(0.7, 1.0, 1.0), f * f * 1.8);
    gl_FragColor = vec4(color, 1.0);
}
