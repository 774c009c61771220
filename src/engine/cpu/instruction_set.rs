//! The vector instruction sets that this processor has.

use fearless_simd::{Level, Simd};

#[derive(Clone, Copy, Debug)]
pub struct InstructionSet {
    name: &'static str,
    level: Level,
}

impl InstructionSet {
    /// Widest first; never empty.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let levels = [
            ("avx512", best.as_avx512().map(Simd::level)),
            ("avx2", best.as_avx2().map(Simd::level)),
            ("sse4.2", best.as_sse4_2().map(Simd::level)),
            ("sse2", Some(best.as_sse2().map_or(best, Simd::level))),
        ];
        #[cfg(target_arch = "aarch64")]
        let levels = [("neon", Some(best.as_neon().map_or(best, Simd::level)))];
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
        let levels = [("scalar", Some(best))];
        levels
            .into_iter()
            .filter_map(|(name, level)| {
                Some(Self {
                    name,
                    level: level?,
                })
            })
            .collect()
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::available().into_iter().find(|set| set.name == name)
    }

    /// The widest, unless `FBMTUI_SIMD` names another that is available.
    pub fn chosen() -> Self {
        let asked = std::env::var("FBMTUI_SIMD")
            .ok()
            .and_then(|name| Self::named(&name));
        asked.unwrap_or_else(|| Self::available()[0])
    }

    pub fn name(self) -> &'static str {
        self.name
    }

    pub(super) fn level(self) -> Level {
        self.level
    }
}
