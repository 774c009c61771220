//! The vector instruction sets that this processor has.

use fearless_simd::{Level, Simd};

use super::compile::Tape;
use super::jit::{self, Backend};
#[cfg(target_arch = "x86_64")]
use super::simd::Avx512F;
use super::simd::{Native, block_len};
use super::vm::{self, FrameData, Tile};
use crate::field::LoopSite;
use crate::system::allows_executable_memory;

#[derive(Debug, thiserror::Error)]
pub enum JitUnavailable {
    #[error("there is no compiler for {0}")]
    NoBackend(&'static str),
    #[error("the system refuses executable memory")]
    Refused,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Native(Level),
    #[cfg(target_arch = "x86_64")]
    Avx512F(Avx512F),
}

#[derive(Clone, Copy, Debug)]
pub struct InstructionSet {
    name: &'static str,
    kind: Kind,
}

impl InstructionSet {
    /// The list is never empty, and the widest comes first.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        let of = |simd: Option<Level>| simd.map(Kind::Native);
        #[cfg(target_arch = "x86_64")]
        let avx512f = best.as_avx2().and_then(Avx512F::detect).map(Kind::Avx512F);
        #[cfg(target_arch = "x86_64")]
        let sets = [
            ("avx512", of(best.as_avx512().map(Simd::level))),
            // Beside the full set it has a name of its own, so that it can be tested there.
            (best.as_avx512().map_or("avx512", |_| "avx512f"), avx512f),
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
        let set = |(name, kind): (_, Option<_>)| kind.map(|kind| Self { name, kind });
        sets.into_iter().filter_map(set).collect()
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

    /// The name of the machine code that tapes are compiled to.
    pub fn jit(self) -> Result<&'static str, JitUnavailable> {
        self.backend().map(|backend| backend.name)
    }

    pub(super) fn backend(self) -> Result<&'static Backend, JitUnavailable> {
        let backend = match self.level() {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512(_) => &jit::AVX512,
            #[cfg(target_arch = "x86_64")]
            Level::Avx2(_) => &jit::AVX2,
            #[cfg(target_arch = "aarch64")]
            Level::Neon(_) => &jit::NEON,
            _ => return Err(JitUnavailable::NoBackend(self.name)),
        };
        allows_executable_memory()
            .then_some(backend)
            .ok_or(JitUnavailable::Refused)
    }

    /// The number of vectors in a block.
    pub(super) fn block_len(self) -> usize {
        fn on<S: Simd>(_: S) -> usize {
            block_len(size_of::<S::f32s>())
        }
        fearless_simd::dispatch!(self.level(), simd => on(simd))
    }

    /// Everything but noise runs on this level.
    fn level(self) -> Level {
        match self.kind {
            Kind::Native(level) => level,
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512F(lanes) => lanes.avx2().level(),
        }
    }

    /// Returns a loop in which a pixel ran out of iterations, if one did.
    pub(super) fn run(self, tape: &Tape, frame: FrameData, tile: Tile) -> Option<LoopSite> {
        match self.kind {
            Kind::Native(level) => {
                fearless_simd::dispatch!(level, simd => vm::run(simd, Native(simd), tape, frame, tile))
            }
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512F(lanes) => lanes.avx2().vectorize(
                #[inline(always)]
                || vm::run(lanes.avx2(), lanes, tape, frame, tile),
            ),
        }
    }
}
