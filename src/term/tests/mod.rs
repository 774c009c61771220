mod encoding;
mod input;
mod pacing;
