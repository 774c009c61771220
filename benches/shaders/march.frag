// A ray marcher: hollow boxes over a rippled floor, lit from their normals.
float solid(vec3 p) {
    vec3 cell = mod(p + 2.0, 4.0) - 2.0, past = abs(cell) - 0.6;
    float box = length(max(past, 0.0)) + min(max(past.x, max(past.y, past.z)), 0.0) - 0.1;
    float ground = p.y + 1.0 + 0.1 * sin(p.x) * sin(p.z);
    return min(max(box, 0.8 - length(cell)), ground);
}

float slope(vec3 p, vec3 along) {
    return solid(p + 0.002 * along) - solid(p - 0.002 * along);
}

void mainImage(out vec4 color, in vec2 pixel) {
    vec3 eye = vec3(2.0, 0.5, iTime);
    vec3 ray = normalize(vec3((2.0 * pixel - iResolution.xy) / iResolution.y, 1.5));
    float depth = 0.0;
    for (int i = 0; i < 96; i++) {
        float gap = solid(eye + ray * depth);
        if (gap < 0.001 || depth > 40.0) break;
        depth += gap;
    }
    vec3 p = eye + ray * depth;
    vec3 facing = normalize(vec3(slope(p, vec3(1, 0, 0)), slope(p, vec3(0, 1, 0)), slope(p, vec3(0, 0, 1))));
    float lit = max(dot(facing, vec3(0.5, 0.7, -0.5)), 0.05) * exp(-0.05 * depth);
    color = vec4(pow(lit * vec3(0.8, 0.7, 0.6), vec3(0.4545)), 1.0);
}
