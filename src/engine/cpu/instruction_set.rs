//! The vector instruction sets that this processor has.

use fearless_simd::{Level, Simd};

use super::arithmetic::Frame;
use super::block;
use super::lanes::Wide;
use super::parts::Part;
#[cfg(target_arch = "x86_64")]
use super::skylake::Skylake;
use super::tape::{Tape, block_of};
use crate::field::LoopSite;

#[derive(Clone, Copy, Debug)]
enum Vectors {
    Of(Level),
    #[cfg(target_arch = "x86_64")]
    Skylake(Skylake),
}

#[derive(Clone, Copy, Debug)]
pub struct InstructionSet {
    name: &'static str,
    vectors: Vectors,
}

impl InstructionSet {
    /// Widest first; never empty.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        let of = |simd: Option<Level>| simd.map(Vectors::Of);
        #[cfg(target_arch = "x86_64")]
        let sets = [
            ("avx512", of(best.as_avx512().map(Simd::level))),
            // Beside the full set it has a name of its own, so that it can be tested there.
            (
                if best.as_avx512().is_some() {
                    "avx512f"
                } else {
                    "avx512"
                },
                best.as_avx2()
                    .and_then(Skylake::detect)
                    .map(Vectors::Skylake),
            ),
            ("avx2", of(best.as_avx2().map(Simd::level))),
            ("sse4.2", of(best.as_sse4_2().map(Simd::level))),
            ("sse2", of(Some(best.as_sse2().map_or(best, Simd::level)))),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let sets = [(
            if cfg!(target_arch = "aarch64") {
                "neon"
            } else {
                "default"
            },
            of(Some(best)),
        )];
        sets.into_iter()
            .filter_map(|(name, vectors)| {
                Some(Self {
                    name,
                    vectors: vectors?,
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

    /// Vectors in a register.
    pub(super) fn block(self) -> usize {
        fn on<S: Simd>(_: S) -> usize {
            block_of(size_of::<S::f32s>())
        }
        fearless_simd::dispatch!(self.level(), simd => on(simd))
    }

    /// What all but noise runs on.
    fn level(self) -> Level {
        match self.vectors {
            Vectors::Of(level) => level,
            #[cfg(target_arch = "x86_64")]
            Vectors::Skylake(lanes) => lanes.avx2().level(),
        }
    }

    /// Returns a loop in which a pixel ran out of turns, if one did.
    pub(super) fn run(self, tape: &Tape, frame: Frame, part: Part) -> Option<LoopSite> {
        match self.vectors {
            Vectors::Of(level) => {
                fearless_simd::dispatch!(level, simd => block::run(simd, Wide(simd), tape, frame, part))
            }
            #[cfg(target_arch = "x86_64")]
            Vectors::Skylake(lanes) => lanes.avx2().vectorize(
                #[inline(always)]
                || block::run(lanes.avx2(), lanes, tape, frame, part),
            ),
        }
    }
}

/// Runs `work` compiled for the chosen instruction set, as far as it is inlined.
pub fn on_wide_vectors<R>(work: impl FnOnce() -> R) -> R {
    fearless_simd::dispatch!(InstructionSet::chosen().level(), _ => work())
}
