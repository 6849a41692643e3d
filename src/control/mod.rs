//! The rules of error control, which docs/error-control.md states in words. They see numbers only:
//! no grid and no scheme.
//!
//! A *checked* step is taken whole and in halves, and the difference tells its error. One that is
//! accepted vouches for a *stretch* of *plain* steps, which cost what fixed ones do.
//!
//! - [`Goal`] says what error a step may make.
//! - [`Controller`] plans each step, and judges the checked ones.
//! - [`limits`] bound the step where a check would not see the error.
//! - [`Progress`] says when to give up.

mod controller;
mod goal;
pub mod limits;
mod memory;
mod progress;
#[cfg(test)]
mod tests;

pub use controller::{Controller, Observation, Part, Plan};
pub use goal::{Accuracy, Goal};
pub use memory::Memory;
pub use progress::{DEFAULT_STEP_LIMIT, Progress};
