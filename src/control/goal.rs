//! What error a step may make.

use crate::number::{ratio, root};

/// A step may always have this share of the tolerance, less as the steps add up: 1/(1000 + tries).
/// That lets a jump pass once the step is short enough, and sums to no more than a logarithm.
const LEAST_SHARES: f64 = 1000.0;
/// In ε: the difference that round-off can explain, and the one that a check may always find.
pub const NOISE: f64 = 12.0;
const LEAST_DIFFERENCE: f64 = 4.0 * NOISE;

/// What error control needs to know of a scheme.
#[derive(Clone, Copy)]
pub struct Accuracy {
    pub order: i32,
    /// A typical error of one step, over (hΩ)^(order + 1).
    pub constant: f64,
    /// In ε, the round-off that adds up from step to step.
    pub rounding: f64,
    /// Whether its order falls to 2 under a strong drive.
    pub lacks_drive_term: bool,
}

impl Accuracy {
    /// The difference between a whole step and its halves, over the error of the halves.
    pub fn gain(self) -> f64 {
        f64::from((1 << self.order) - 1)
    }
}

#[derive(Clone, Copy)]
pub struct Goal {
    pub rtol: f64,
    pub atol: f64,
    /// From the start of the first call to the end of this one.
    pub span: f64,
    pub accuracy: Accuracy,
    /// The relative spacing of the field's values, and the least size that they can tell from zero.
    pub epsilon: f64,
    pub underflow: f64,
    /// Whether a callback may make the force jump.
    pub may_jump: bool,
    /// Whether the errors of the field's phases fade.
    pub is_damped: bool,
    pub components: usize,
}

impl Goal {
    /// The tolerance of the whole run, relative to a field of `size`.
    pub fn tolerance(&self, size: f64) -> f64 {
        (self.rtol + ratio(self.atol.max(self.underflow), size)).min(1.0)
    }

    /// The part of that for two steps of `h`, after so many `tries`.
    pub fn share(&self, size: f64, h: f64, tries: f64) -> f64 {
        // A check understates the error of a jump, and far more that of two, so its share is small.
        let covered = if self.may_jump { 0.0 } else { (2.0 * h / self.span).min(1.0) };
        0.5 * covered.max(1.0 / (LEAST_SHARES + tries)) * self.tolerance(size)
    }

    /// The same, or the least error that a check can see.
    pub fn allowed(&self, size: f64, h: f64, tries: f64) -> f64 {
        self.share(size, h, tries).max(self.least_error()).max(ratio(self.underflow, size).min(1.0))
    }

    /// The least error that stands out from a check's round-off.
    pub fn least_error(&self) -> f64 {
        LEAST_DIFFERENCE * self.epsilon / self.accuracy.gain()
    }

    /// A step that should suit a field of this `size` and `frequency`, under a force of this `rate`.
    pub fn guess(&self, size: f64, frequency: f64, rate: f64) -> f64 {
        let Accuracy { order, constant, .. } = self.accuracy;
        let frequency = libm::hypot(frequency, rate);
        let load = 4.0 * constant * (self.span * rate) * ratio(rate, frequency);
        if load > 0.0 { root(self.tolerance(size) / load, order) / frequency } else { f64::MAX }
    }

    /// A step this short is too brief to matter, if it starts from nothing.
    pub fn instant(&self) -> f64 {
        self.rtol.min(1.0) * self.span / LEAST_SHARES
    }
}
