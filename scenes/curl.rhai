// Curl noise: stripes of ink, stirred by a current.
// Try: raise `stir` from 0. Press v to see `stream` and `velocity`.

let stir = param("stir", 0.9, 0.0, 2.0);
let size = param("size", 1.8, 0.5, 4.0);
let speed = param("speed", 0.06, 0.0, 0.5);

// The curl of a field runs along its contours. Such a current neither
// bunches up nor thins out, just like water.
let stream = perlin(vec3(pos * size, speed * time + 0.4)) / size;
let velocity = stream.curl();

// Follow the current in short steps, to find where this ink came from.
let source = pos;
for k in 0..16 {
    source -= 0.045 * stir * velocity.at(source);
}

let stripes = 0.5 + 0.5 * sin(10 * source.y);
let cool = stripes.palette(["#081c3a", "#146b8c", "#7fd1c7", "#fdf3d9"]);
let warm = stripes.palette(["#2b0b2e", "#b8324f", "#f59e4c", "#fdf3d9"]);
mix(cool, warm, smoothstep(-0.1, 0.1, sin(5 * source.y + PI / 4)))
