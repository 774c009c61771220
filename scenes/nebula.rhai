// A nebula: glowing gas, dark dust and stars.
// Try: set `dust` to 0 and raise `exposure`. Change `seed` for another sky.

param("octaves", 6);
param("gain", 0.56);
let exposure = param("exposure", 1.0, 0.2, 3.0);
let dust = param("dust", 1.0, 0.0, 2.0);
let speed = param("speed", 0.02, 0.0, 0.3);

fn wisps(p) { fbm(p, #{ noise: "perlin", rotate: 0.5, shift: 7.3 }) }

let p = pos - vec2(aspect, 1) / 2;
let t = speed * time;
let swirl = vec2(wisps(1.5 * p + 3.4 + t), wisps(1.5 * p + 17.7 - t));

// The gas lies in a slanting oval, torn at the edges by the swirl.
let oval = rotate(p, -0.4) * vec2(1, 1.7) + 0.7 * swirl;
let reach = dot(oval, oval);
let hydrogen = exp(4 * wisps(2.5 * p + swirl + 40.5) - 2.6 * reach);
let oxygen = exp(3 * wisps(2 * p - swirl + 60.5) - 6 * reach);

// Light adds up. Dust then takes some away, and takes blue first.
let light = vec3(1.1, 0.2, 0.3) * hydrogen * smoothstep(-0.05, 0.25, reach)
    + vec3(0.15, 1.0, 1.3) * oxygen
    + vec3(2.5, 1.6, 0.7) * exp(-40 * reach)
    + vec3(0.08, 0.05, 0.25) * exp(-reach + 2 * swirl.x);
let soot = wisps(3 * p + 1.2 * swirl + vec2(t, 80.5));
let lanes = smoothstep(-0.05, 0.5, soot);
light *= exp(-dust * lanes * vec3(1.8, 2.6, 3.2));

// Each point of cellular noise is a star: a few bright, and many faint.
let near = 0.003 / (cellular(4 * p) ** 2 + 0.0005) * noise(5 * p) ** 3;
let far = exp(-120 * cellular(24 * p) ** 2) * noise(41 * p) ** 6;
light += vec3(0.8, 0.9, 1.1) * (near + far);

// Roll off the highlights, as film does.
1 - exp(-1.3 * exposure * light)
