//! The scenes that are built into the program.

pub struct Bundled {
    pub name: &'static str,
    /// Its name in `scenes/`.
    pub file: &'static str,
    pub text: &'static str,
}

macro_rules! gallery {
    ($($ending:literal: $($name:literal),+;)+) => {
        &[$($(Bundled {
            name: $name,
            file: concat!($name, $ending),
            text: include_str!(concat!("../../scenes/", $name, $ending)),
        },)+)+]
    };
}

/// The tutorial's scenes come first, in its order.
#[rustfmt::skip]
pub const ALL: &[Bundled] = gallery![
    ".rhai":
    "sine", "modulation", "waves", "fbm_1d", "by_hand", "fbm", "zoom", "drift", "pseudo_3d", "true_3d",
    "turbulence", "ridge", "warp", "clouds", "flyover", "raymarch", "cumulus", "trails", "smoke", "coral", "erosion",
    "bases", "tiles", "multifractal", "hetero_terrain", "hybrid_multifractal", "ridged_multifractal",
    "mountains", "flow_noise", "curl", "weather", "marble", "fire", "planet", "nebula",
    "cracked", "caustics", "loop", "valley";
    ".frag":
    "ink", "dunes";
];

pub fn find(name: &str) -> Option<&'static Bundled> {
    ALL.iter().find(|scene| scene.name == name)
}

/// An image that a bundled scene reads.
pub struct BundledImage {
    scene: &'static str,
    pub file: &'static str,
    pub bytes: &'static [u8],
}

const IMAGES: &[BundledImage] = &[BundledImage {
    scene: "valley",
    file: "valley.png",
    bytes: include_bytes!("../../scenes/valley.png"),
}];

pub fn images_of(scene: &str) -> impl Iterator<Item = &'static BundledImage> {
    IMAGES.iter().filter(move |image| image.scene == scene)
}

/// A script's first line, if it is a comment.
pub fn summary(text: &str) -> &str {
    let first = text.lines().next().unwrap_or_default();
    first.strip_prefix("//").unwrap_or_default().trim()
}
