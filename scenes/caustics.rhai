// Sunlight on the floor of a pool: bright where two cells are equally near.
// Try: adjust `focus` and `swell`.

let focus = param("focus", 7.0, 2.0, 20.0);
let swell = param("swell", 0.22, 0.0, 0.8);

// Every motion repeats each minute, so it stays smooth for ever.
let turn = orbit(60, 3);
let ripple = vec2(simplex(vec4(pos * 2.4, turn)), simplex(vec4(pos * 2.4 + 7, turn)));
let p = pos * 4 + swell * ripple;

fn web(p, rise) {
    let q = vec3(p, rise);
    let nearest = cellular(q);
    exp(-focus * (cellular(q, #{ feature: "f2" }) - nearest)) * (0.15 + 1.5 * nearest ** 3)
}

let light = web(p, 0.8 * turn.x) + 0.45 * web(1.7 * p + 5, turn.y);
let depth = 0.65 * y + 0.35 * noise(0.4 * p);
let water = depth.palette(["#17a9b8", "#0b76a8", "#073f7a"]);
1 - (1 - water) * exp(-light * vec3(1.5, 2.4, 2.0))
