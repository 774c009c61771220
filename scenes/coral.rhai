// Coral: two chemicals react and spread, and fBM steers them.
// Try: adjust `feed` and `kill` a step at a time. R starts again.

param("octaves", 3);
let feed = param("feed", 0.05, 0.02, 0.07, 0.001);
let kill = param("kill", 0.063, 0.055, 0.07, 0.0005);

// The climate changes slowly, so a few steps a second will do.
let weather = fbm(vec3(pos * 2, 0.03 * time), #{ noise: "perlin" });
let climate = buffer("climate", weather, #{ rows: 128, rate: 5 });
store("climate", weather);

// A cell holds food in x and coral in y. Coral starts from a few specks.
let specks = 0.5 * step(0.985, random(floor(pos * 24)));
let reef = buffer("reef", vec2(1, specks), #{ rows: 128, rate: 420 });

// Both spread towards their neighbours' mean, and food twice as fast.
let across = vec2(pixel, 0);
let around = (reef.scroll(across) + reef.scroll(-across)
    + reef.scroll(across.yx) + reef.scroll(-across.yx)) / 4;
let growth = reef.x * reef.y ** 2;
let death = (feed + kill + 0.011 * climate) * reef.y;
store("reef", reef + vec2(0.8, 0.4) * (around - reef)
    + vec2(feed * (1 - reef.x) - growth, growth - death));
plot("food", reef.x);
plot("coral", reef.y);

let tint = (0.5 + 1.6 * climate).palette(["#ff5e7e", "#ff9a5c", "#ffe29a"]);
let light = 0.45 + 0.8 * reef.y.hillshade(0.07);
let water = mix(color("#041c33"), color("#0b5a73"), 1.2 * (1 - reef.x));
mix(water, tint * light, smoothstep(0.12, 0.26, reef.y))
