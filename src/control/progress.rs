//! When one call gives up.

use crate::number::ratio;
use crate::status::{Error, Result, require};

pub const DEFAULT_STEP_LIMIT: u64 = 1_000_000;

/// The pace is measured over laps of this many tries. So many slow ones in a row end the call.
const LAP: u64 = 2048;
const SLOW_LAPS: u8 = 4;
/// A lap is slow if at its pace the rest would take this many times the step limit.
const HOPELESS: f64 = 100.0;
/// Once is enough if this share of it was rejected: then noise sets the step, not the field.
const NOISY: f64 = 0.1;

pub struct Progress {
    step_limit: u64,
    tries: u64,
    /// The time that was left when this lap began, and the rejections since.
    left: f64,
    rejections: u32,
    slow_laps: u8,
}

impl Progress {
    pub fn new(step_limit: u64) -> Self {
        Self { step_limit, tries: 0, left: 0.0, rejections: 0, slow_laps: 0 }
    }

    /// Counts a try that starts with this much time `left`, or refuses it.
    pub fn begin_try(&mut self, left: f64) -> Result {
        require(self.tries < self.step_limit, Error::StepLimit)?;
        if self.tries.is_multiple_of(LAP) {
            self.slow_laps =
                if self.tries > 0 && self.is_slow(left) { self.slow_laps + 1 } else { 0 };
            (self.left, self.rejections) = (left, 0);
        }
        self.tries += 1;
        require(self.slow_laps < SLOW_LAPS, Error::StepsTooShort)
    }

    pub fn note_rejection(&mut self) {
        self.rejections += 1;
    }

    fn is_slow(&self, left: f64) -> bool {
        let needed = LAP as f64 * ratio(left, self.left - left);
        let is_noisy = f64::from(self.rejections) > NOISY * LAP as f64;
        // A low limit only asks for the run in parts.
        let limit = self.step_limit.max(DEFAULT_STEP_LIMIT) as f64;
        needed > if is_noisy { limit } else { HOPELESS * limit }
    }
}
