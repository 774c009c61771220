// GLSL, as in The Book of Shaders: fBM that is warped by fBM, like ink in water.
// Try: o and O for the octaves, g and G for the gain, and v for each variable of main.

#ifdef GL_ES
precision highp float;
#endif

uniform vec2 u_resolution;
uniform float u_time;

#define OCTAVES 5
const float SIZE = 2.5;
const float SWIRL = 3.0;

float hash(vec2 cell) {
    return fract(sin(dot(cell, vec2(3.7, 9.1))) * 431.7);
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
        p = mat2(1.6, 1.2, -1.2, 1.6) * p;
        amplitude *= 0.5;
    }
    return sum;
}

void main() {
    vec2 p = SIZE * gl_FragCoord.xy / u_resolution.y;
    vec2 current = vec2(fbm(p + 0.06 * u_time), fbm(p + vec2(7.0, -0.05 * u_time)));
    float ink = fbm(p + SWIRL * current);

    vec3 color = mix(vec3(0.96, 0.93, 0.85), vec3(0.9, 0.42, 0.25), smoothstep(0.35, 0.7, current.y));
    color = mix(color, vec3(0.15, 0.45, 0.6), smoothstep(0.35, 0.55, ink));
    color = mix(color, vec3(0.03, 0.06, 0.18), smoothstep(0.5, 0.72, ink));
    gl_FragColor = vec4(color, 1.0);
}
