//! Maps keys and the mouse to actions. It reads the state, and leaves changing it to the router.

pub mod keys;
pub mod mouse;
