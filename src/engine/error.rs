//! How a draw can fail.

use crate::picture::Size;
use crate::system::Cancelled;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DrawError {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error("wgpu found no graphics adapter; the CPU engine needs none")]
    NoAdapter,
    #[error("the scene is too large to compile as a shader; the CPU engine can draw it")]
    TooLarge,
    #[error("the scene is too large for --loop, which needs two copies of its graph")]
    TooLargeToLoop,
    #[error(
        "at this size the buffers would take {0} MiB, and their limit is 1,024: draw a smaller or squarer picture, or give a script's buffers fewer `rows`"
    )]
    BuffersTooLarge(usize),
    #[error(
        "there is not enough memory for a buffer of {0} cells, which takes {1} MiB and as much again to step: draw a smaller or squarer picture, or give a script's buffer fewer `rows`"
    )]
    NoMemoryForBuffer(Size, usize),
    #[error(
        "the images and buffers take {mib} MiB, and the graphics adapter allows {limit}: make them smaller, or use the CPU engine"
    )]
    TexturesExceedAdapter { mib: u64, limit: u64 },
    #[error(
        "the scene's loops make more iterations than the graphics driver allows; the CPU engine can draw it"
    )]
    LoopsExceedAdapter,
    #[error(
        "wgpu has run out of memory: draw a smaller picture, give the buffers fewer `rows`, or use the CPU engine"
    )]
    GpuOutOfMemory,
    #[error(
        "wgpu has lost the graphics adapter, perhaps for lack of memory; the CPU engine needs no adapter"
    )]
    AdapterLost,
    #[error("wgpu has stopped answering; the CPU engine needs no graphics adapter")]
    TimedOut,
    #[error(
        "wgpu would draw this scene differently, so the CPU engine draws it: a hash such as fract(sin(x) * 43758.5) \
             depends on the last bits of each step, and `random` does not"
    )]
    Differs,
    #[error("wgpu failed: {0}")]
    Failed(String),
    /// A bug of ours, as `reporting_panics` words it.
    #[error("{0}")]
    Internal(String),
}

impl DrawError {
    /// Whether a smaller scene or picture could still be drawn.
    pub fn is_limit(&self) -> bool {
        self.is_too_much_for_wgpu()
            || matches!(self, Self::BuffersTooLarge(_) | Self::NoMemoryForBuffer(..))
    }

    /// Whether wgpu cannot draw this scene, but still works for others.
    pub fn is_too_much_for_wgpu(&self) -> bool {
        matches!(
            self,
            Self::TooLarge | Self::TexturesExceedAdapter { .. } | Self::LoopsExceedAdapter
        )
    }
}
