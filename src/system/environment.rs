//! Reads environment variables, and the folders that they name.

use std::path::PathBuf;

use etcetera::BaseStrategy;
use etcetera::base_strategy::Xdg;

/// Returns an environment variable, which is empty when unset.
pub fn variable(name: &str) -> String {
    std::env::var_os(name)
        .unwrap_or_default()
        .to_string_lossy()
        .into()
}

/// Returns `$XDG_STATE_HOME/fbmtui`, on every system.
pub fn state_folder() -> Option<PathBuf> {
    Some(Xdg::new().ok()?.state_dir()?.join("fbmtui"))
}
