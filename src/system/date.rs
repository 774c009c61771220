//! The local date and time.

use std::sync::OnceLock;
use std::time::SystemTime;

/// The year, the month from 0, the day of the month and the seconds since midnight, as they were at
/// the first call. They then stay the same, so that an edit does not move a shader's clock.
pub fn start_date() -> [f64; 4] {
    static DATE: OnceLock<[f64; 4]> = OnceLock::new();
    *DATE.get_or_init(|| {
        let since_epoch = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let now = since_epoch.as_secs() as _;
        // SAFETY: zeros are a valid `tm`, and `localtime_r` writes only to the one that it is given.
        let local = unsafe {
            let mut local: libc::tm = std::mem::zeroed();
            libc::localtime_r(&now, &mut local);
            local
        };
        let seconds = (local.tm_hour * 60 + local.tm_min) * 60 + local.tm_sec;
        [1900 + local.tm_year, local.tm_mon, local.tm_mday, seconds].map(f64::from)
    })
}
