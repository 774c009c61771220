//! Where the program keeps things between runs.

use std::io;
use std::path::PathBuf;

use etcetera::BaseStrategy;
use etcetera::base_strategy::Xdg;

/// `$XDG_STATE_HOME/fbmtui`, on every system.
pub fn state_folder() -> io::Result<PathBuf> {
    let state = Xdg::new().ok().and_then(|folders| folders.state_dir());
    Ok(state.ok_or_else(|| io::Error::other("there is no home folder"))?.join("fbmtui"))
}
