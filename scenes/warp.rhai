// Domain warping: let fBM choose where to look up fBM.
// Try: raise `depth` from 0, set `levels` to 1, and press v to see q, r and f.

let levels = param("levels", 2, 1, 2);
let depth = param("depth", 4.0, 0.0, 8.0);
let size = param("size", 1.8, 0.5, 6.0);
let speed = param("speed", 1.0, 0.0, 5.0);

fn turned(p) { fbm(p, #{ rotate: 0.5, shift: 100 }) }

let p = pos * size;
let t = 0.03 * speed * time;

// q is an arrow at every point. r is another, looked up where q points.
let q = vec2(turned(p + t), turned(p + vec2(5.2, 1.3) - t));
let r = vec2(
    turned(p + depth * q + vec2(1.7, 9.2)),
    turned(p + depth * q + vec2(8.3, 2.8)),
);
let f = turned(p + depth * if levels == 1 { q } else { r });

// The arrows also choose the colours, so the colours follow the folds.
let tone = smoothstep(0.15, 0.75, f);
let cool = tone.palette(["#050a24", "#0f3f6b", "#2f9fb0", "#e6fbef"]);
let warm = tone.palette(["#1a0518", "#8c2332", "#f08a3c", "#fff3cf"]);
mix(cool, warm, smoothstep(-0.12, 0.12, q.x - r.y + 0.03))
