//! What the system allows of memory. An allocation that fails aborts the program, so it is best to ask.

use std::sync::OnceLock;

use memmap2::MmapMut;

/// This much must be left over for the small allocations that follow a large one.
const HEADROOM: usize = 32 << 20;

/// Whether `bytes` more could be allocated at this moment. No page is touched, so it is quick.
pub fn can_allocate(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let reserved = trial.try_reserve_exact(bytes.saturating_add(bytes.min(HEADROOM)));
    // The compiler would otherwise remove an allocation that nothing reads.
    std::hint::black_box(&trial);
    reserved.is_ok()
}

/// SELinux, systemd's `MemoryDenyWriteExecute` and macOS's hardened runtime may refuse. The system is
/// asked only once, because some log every refusal.
pub fn allows_executable_memory() -> bool {
    static ANSWER: OnceLock<bool> = OnceLock::new();
    *ANSWER.get_or_init(|| MmapMut::map_anon(1).and_then(MmapMut::make_exec).is_ok())
}

/// glibc sets aside 64 MiB of addresses for each thread's heap, which soon uses up `ulimit -v`.
/// Under such a limit, this makes the threads share one. Call it before any of them starts.
pub fn share_heap_if_limited() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if rustix::process::getrlimit(rustix::process::Resource::As)
        .current
        .is_some()
    {
        // SAFETY: this takes no pointers, and only sets one of the allocator's options.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}
