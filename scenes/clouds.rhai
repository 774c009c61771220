// Clouds: fBM that bends fBM that bends fBM.
// Try: press O and G for more detail, and v to see q, r and f on their own.

let speed = param("speed", 1.0, 0.0, 5.0);
let swirl = param("swirl", 1.0, 0.0, 4.0);

// Rotating and shifting each octave hides the noise's square grid.
fn turned(p) { fbm(p, #{ rotate: 0.5, shift: 100 }) }

let p = pos * 3;
let t = speed * time;
let q = vec2(turned(p), turned(p + 1));
let r = vec2(
    turned(p + swirl * q + vec2(1.7, 9.2) + 0.15 * t),
    turned(p + swirl * q + vec2(8.3, 2.8) + 0.126 * t),
);
let f = turned(p + swirl * r);

let tint = mix(color("#1a9eaa"), color("#aaaa7f"), saturate(4 * f * f));
tint = mix(tint, color("#00002a"), saturate(length(q)));
tint = mix(tint, color("#aaffff"), saturate(abs(r.x)));

tint * (f * f * f + 0.6 * f * f + 0.5 * f)
