//! Saving and restoring.

mod fixtures;
mod format;
mod refusal;
mod restart;
