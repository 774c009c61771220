// Sines, exponentials and divisions, with no branch.
void mainImage(out vec4 color, in vec2 pixel) {
    vec2 p = (2.0 * pixel - iResolution.xy) / iResolution.y;
    float fade = exp(-length(p));
    vec3 sum = vec3(0.0);
    for (int i = 0; i < 8; i++) {
        p = abs(p) / dot(p, p) - 0.7 + 0.05 * sin(iTime);
        float ring = fade * length(p);
        vec3 tint = 0.5 + 0.5 * cos(6.28 * (ring + 0.4 * float(i) + vec3(0.0, 0.33, 0.67)));
        sum += 0.02 * tint / (abs(sin(8.0 * ring + iTime)) + 0.05);
    }
    color = vec4(sum, 1.0);
}
