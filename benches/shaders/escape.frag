// A tight loop that neighbouring pixels leave at different times: the Mandelbrot set.
void mainImage(out vec4 color, in vec2 pixel) {
    vec2 c = 2.4 * (pixel / iResolution.y - vec2(1.2, 0.5)) + 0.001 * sin(iTime);
    vec2 z = vec2(0.0);
    float count = 0.0;
    for (int i = 0; i < 200; i++) {
        if (dot(z, z) > 4.0) break;
        z = vec2(z.x * z.x - z.y * z.y, 2.0 * z.x * z.y) + c;
        count += 1.0;
    }
    color = vec4(vec3(sqrt(count / 200.0)), 1.0);
}
