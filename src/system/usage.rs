//! Measures a thread's processor time and memory. Waiting, being stopped and other threads' work do not count.

use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};

pub fn thread_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime)
        .try_into()
        .unwrap_or_default()
}

/// Amounts of memory, in bytes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Memory {
    /// What the whole process holds.
    pub resident: u64,
    /// The fresh pages that this thread has touched, whether or not it still holds them.
    pub touched: u64,
}

/// Returns `None` except on Linux.
pub fn memory() -> Option<Memory> {
    let status = std::fs::read_to_string("/proc/thread-self/stat").ok()?;
    // Fields count from 1, and the second is a name in brackets that may hold anything.
    let fields: Vec<&str> = status.rsplit_once(") ")?.1.split(' ').collect();
    let pages = |field: usize| {
        Some(fields.get(field - 3)?.parse::<u64>().ok()? * rustix::param::page_size() as u64)
    };
    Some(Memory {
        resident: pages(24)?,
        touched: pages(10)?,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_threads_work_is_not_counted() {
        let before = (thread_time(), memory());
        let work = || {
            let filled = std::hint::black_box(vec![1u8; 256 << 20]);
            (thread_time(), memory(), filled.len())
        };
        let (theirs, their_memory, _) = std::thread::spawn(work).join().unwrap();
        assert!(thread_time() - before.0 < theirs / 2);
        assert_eq!(their_memory.is_some(), cfg!(target_os = "linux"));
        if let (Some(before), Some(theirs), Some(after)) = (before.1, their_memory, memory()) {
            assert!(
                theirs.resident > 256 << 20 && after.touched - before.touched < theirs.touched / 2
            );
        }
    }
}
