mod encoding;
mod input;
mod pacing;
mod restoring;
