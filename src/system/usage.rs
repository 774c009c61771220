//! What the process has used of the machine.

/// Known on Linux only.
pub fn resident_kib() -> Option<u64> {
    let pages: u64 = std::fs::read_to_string("/proc/self/statm")
        .ok()?
        .split(' ')
        .nth(1)?
        .parse()
        .ok()?;
    Some(pages * rustix::param::page_size() as u64 / 1024)
}
