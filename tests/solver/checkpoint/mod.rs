//! Saving and restoring.

mod format;
mod refusal;
mod restart;
