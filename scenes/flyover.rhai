// An endless flight over eroded mountains, with sun, shadow, snow, water and haze.
// Try: press o and g to reshape the mountains. Adjust `sun`, `sea` and `snow`.

param("octaves", 5);
param("gain", 0.5);
let sun = param("sun", -55, -180, 180, 5);
let sea = param("sea", 0.16, 0.0, 0.6);
let snow = param("snow", 0.6, 0.2, 1.2);
let speed = param("speed", 1.0, 0.0, 4.0);

// Broad ridges lay out the ranges, and `eroded` carves them.
let ranges = 1 - abs(perlin(0.33 * pos + vec2(2.3, 5.6)));
let height = eroded() * (0.25 + ranges * ranges);

height.landscape(#{ height: 0.85, sun: radians(sun), sea: sea, snow: snow, speed: speed })
