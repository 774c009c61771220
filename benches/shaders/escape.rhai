// The same as escape.frag.
let c = 2.4 * (pos - vec2(1.2, 0.5)) + 0.001 * sin(time);
let z = vec2(0);
let count = 0;
for i in 0..200 {
    if dot(z, z) > 4 { break; }
    z = vec2(z.x * z.x - z.y * z.y, 2 * z.x * z.y) + c;
    count += 1;
}
vec3(sqrt(count / 200))
