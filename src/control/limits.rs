//! Limits on h, from errors that a whole step and its halves make alike.

use core::f64::consts::TAU;

use crate::number::{power, ratio};

/// The angle ωh below which steps alias none of a drive's first three harmonics.
const RESOLVED: f64 = 1.9;
/// A drive's force of third order, over ripple · ω²/Ω² times that of second order.
const THIRD_ORDER: f64 = 0.3;
/// With callbacks, the first step covers at most this much of the run.
const FIRST_SHARE: f64 = 1.0 / 32.0;

/// At an equilibrium a step makes no error, however long, until it is unstable.
pub fn stability(rate: f64) -> f64 {
    ratio(1.0, rate)
}

/// A mode with hG > 1 feels the force wrongly, and its resonance may be missed altogether.
pub fn resolution(highest_that_matters: f64) -> f64 {
    ratio(1.0, highest_that_matters)
}

/// On the whole length of a step: a callback that gives nothing at first is not to be stepped over.
pub fn caution(span: f64, elapsed: f64) -> f64 {
    (FIRST_SHARE * span).max(2.0 * elapsed)
}

/// A term that the step does not resolve. It raises a *ripple* F/ω² on the field.
#[derive(Clone, Copy)]
pub struct Drive {
    pub omega: f64,
    /// A bound on that, relative to the field.
    pub ripple: f64,
}

/// The drives of a step of `h`, and what they do to a field of this `frequency`.
pub struct Drives<I> {
    pub each: I,
    /// The steady force that their ripples leave and the schemes lack, relative to Ω²ψ.
    pub missed: f64,
    pub h: f64,
    pub frequency: f64,
    pub span: f64,
    pub tolerance: f64,
}

impl<I: Iterator<Item = Drive> + Clone> Drives<I> {
    /// The missed force leaves an error that does not fall with h: the plateau. Where that would
    /// exceed the tolerance, the step has to resolve the drives that are to blame.
    pub fn plateau(&self) -> f64 {
        let is_to_blame = |&(drive, missed): &(Drive, f64)| {
            let second = 0.5 * missed * self.span * self.frequency;
            let ratio_squared = power(drive.omega / self.frequency, 2);
            let third = second * THIRD_ORDER * libm::sqrt(missed) * ratio_squared;
            // The search for beats is slow, and seldom needed.
            second + third * self.aliasing(drive) > self.tolerance
                || second + third > self.tolerance
                    && second + third * self.beats(drive) > self.tolerance
        };
        self.shares()
            .filter(is_to_blame)
            .fold(f64::MAX, |h, (drive, _)| h.min(RESOLVED / drive.omega))
    }

    /// For a scheme that lacks the square of the drives' ponderomotive force P, and so has an error
    /// of about span · (hP)²/4Ω.
    pub fn second_order(&self) -> f64 {
        let force = |(drive, missed): (Drive, f64)| 0.25 * missed * drive.omega * drive.omega;
        let total: f64 = self.shares().map(force).sum();
        let allowed = 2.0 * self.tolerance * self.frequency / self.span;
        let limit = |share: (Drive, f64)| {
            let h = ratio(libm::sqrt(allowed), libm::sqrt(force(share)) * libm::sqrt(total));
            h.max(RESOLVED / share.0.omega)
        };
        self.shares().map(limit).fold(f64::MAX, f64::min)
    }

    /// Each drive with its part of the missed force.
    fn shares(&self) -> impl Iterator<Item = (Drive, f64)> {
        let total: f64 = self.each.clone().map(|drive| power(drive.ripple, 2)).sum();
        self.each
            .clone()
            .map(move |drive| (drive, self.missed * ratio(power(drive.ripple, 2), total)))
    }

    /// How much of a drive's cube the steps see as steady. They do where 3ωh is a multiple of 2π.
    fn aliasing(&self, drive: Drive) -> f64 {
        power((1.5 * TAU / (drive.omega * self.h)).min(1.0), 3)
    }

    /// How much of it is steady indeed, because two more drives cancel its frequency.
    fn beats(&self, drive: Drive) -> f64 {
        let pairs = self.each.clone().flat_map(|a| self.each.clone().map(move |b| (a, b)));
        let weights = pairs.map(|(a, b)| {
            let detuning = ((a.omega - drive.omega).abs() - b.omega).abs();
            ratio(a.ripple.min(b.ripple), drive.ripple).min(1.0) / (detuning * self.span).max(1.0)
        });
        weights.fold(0.0, f64::max)
    }
}
