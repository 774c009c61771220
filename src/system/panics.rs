//! Turns a panic into a message.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

/// Runs `work`, and returns the message of a panic in it. By then unwinding has given the terminal
/// back; printed at once, the message would have been captured or wiped with the screen.
pub fn reporting_panics<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    thread_local!(static MESSAGE: RefCell<String> = RefCell::default());
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            MESSAGE.set(info.to_string().replace('\n', " "));
            usual(info);
        }));
    });
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        // If another thread passed the panic on, the hook ran there, and only the payload is left.
        let message = Some(MESSAGE.take())
            .filter(|message| !message.is_empty())
            .or_else(|| payload.downcast_ref::<String>().cloned())
            .or_else(|| payload.downcast_ref::<&str>().map(ToString::to_string));
        format!(
            "internal error: {}",
            message.as_deref().unwrap_or("no cause was given")
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_that_another_thread_passes_on_keeps_its_text() {
        let workers: [fn(); 2] = [|| panic!("in row 7"), || panic!("in row {}", 3 + 4)];
        for worker in workers {
            let passed_on = || panic::resume_unwind(std::thread::spawn(worker).join().unwrap_err());
            assert_eq!(
                reporting_panics::<()>(passed_on).unwrap_err(),
                "internal error: in row 7"
            );
        }
    }
}
