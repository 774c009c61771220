// Eroded mountains, with sunlight, snow and sea.
// Try: adjust `sun`, `sea` and `snow`. Press v to see the light and shadow.

param("octaves", 6);
param("lacunarity", 2.25);
param("gain", 0.45);
let sea = param("sea", 0.27, 0.0, 0.6);
let snow = param("snow", 0.47, 0.3, 1.0);
let sun = param("sun", 145, 0, 360, 5);
let speed = param("speed", 0.04, 0.0, 0.5);

// Flying round a wide circle keeps the position small, and so precise.
let bearing = speed * time / 40;
let p = pos * 2.5 + 40 * vec2(sin(bearing), 1 - cos(bearing));

// Broad ridges lay out the ranges. `eroded` carves them: it damps its
// octaves on steep ground, as if rain had swept the slopes.
let ranges = ridge(0.4 * p + vec2(2.3, 5.6), #{
    noise: "perlin", octaves: 3, shift: 7.3,
});
let height = ranges * (0.45 + 0.9 * eroded(p));
let slope = length(height.gradient());
let light = height.hillshade(0.6, radians(sun));

// Look towards the sun: ground that rises above the ray casts a shadow.
let outline = 0.75 * ranges;
let shadow = 0;
for reach in [0.04, 0.1] {
    let ahead = outline.scroll(rotate(vec2(reach, 0), radians(sun)));
    let above = ahead - max(outline, sea) - reach;
    shadow = max(shadow, smoothstep(0, 0.08, above));
}

// Plants keep low, and neither they nor snow can hold on to cliffs.
let ground = ((height - sea) * 4.5).palette(
    ["#8fae58", "#4c8340", "#3c6538", "#7d7650", "#8c8074"]
);
ground = mix(ground, color("#8a7968"), 0.8 * smoothstep(1.5, 3.5, slope));
let beach = 1 - smoothstep(0.005, 0.025, height - sea);
let snowfield = smoothstep(-0.03, 0.03, height - 0.02 * slope - snow);
ground = mix(mix(ground, color("#d9c796"), beach), 0.88, snowfield);

let daylight = light * (1 - 0.6 * shadow);
let land = ground * mix(color("#34467a"), 1.3 * color("#fff3dd"), daylight);
let water = (6 * (sea - height)).palette(["#6fd0c5", "#1c7fa3", "#0d3868"]);
mix(water * (1 - 0.3 * shadow), land, smoothstep(-0.004, 0.004, height - sea))
