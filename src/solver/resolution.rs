//! Which modes a step has to resolve, and whether the grid has enough of them.
//!
//! The schemes ignore the force's frequencies, but not the field's own. A mode with hG ≫ 1 feels
//! the force wrongly, and may do so alike at h and h/2, where comparing the two shows nothing.

use super::Solver;
use super::look::Look;
use crate::force::Interval;
use crate::number::ratio;
use crate::real::Real;
use crate::scheme::{Equation, State};
use crate::simd::Float;
use crate::status::{Error, Result, Warning, require, require_finite};
use crate::transform::Reduction;
use crate::units::Scale;

/// Modes below this many ε of the whole field are taken for round-off.
const NOISE: f64 = 64.0;
/// A mode with this much of the field carries signal. The best layers send back about as much.
const SIGNAL: f64 = 1e-5;

/// How well a step, and the grid, resolve the field. Each figure is that of the worst component.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
#[repr(C)]
pub struct Resolution {
    /// The longest step that resolves every mode that matters; the largest double if any does.
    pub max_step: f64,
    /// The size of the modes with hG > 1, as a fraction of the whole field's.
    pub unresolved: f64,
    /// The same for the modes above two thirds of the wavenumber that the coarsest axis can hold.
    pub tail: f64,
}

impl Look {
    /// The size, in this `unit`, of what may be round-off.
    fn noise<T: Float>(&self, unit: Scale) -> f64 {
        NOISE * T::EPSILON * (self.largest / unit).value().min(1e100)
    }
}

impl<T: Float> Equation<'_, T> {
    /// The highest G among the modes of a component of `state` that matter, or zero. That has had
    /// this `look`.
    ///
    /// A mode matters if within `span` the force could change it by more than `tolerance` times the
    /// field. It also matters, however weak, if it could be in resonance, which amplifies without
    /// bound. With absorbing layers, which reflect what a step does not resolve, all signal matters.
    pub(super) fn highest_that_matters(
        &mut self,
        state: &State<T>,
        look: &Look,
        span: f64,
        tolerance: f64,
    ) -> f64 {
        let terms = || self.force.terms.iter().filter(|term| term.bound.digits > 0.0);
        let (is_forced, absorbs) = (terms().next().is_some(), self.absorbs());
        if !is_forced && !absorbs {
            return 0.0;
        }
        let survey = look.survey(&self.dispersion, state.units);
        let scaled = |rate: f64| (rate / survey.rate).min(1e100);

        // A term pumps pairs of modes whose frequencies add up to its own, and the force shifts
        // them. Under a nonlinear law the field is a pump too, at a few times its own frequency.
        let is_linear = self.force.shapes.is_linear() && self.force.shapes.background().is_none();
        let (shift, own_pump) = match is_linear {
            true => (scaled(self.force.bound().sqrt().value()), 0.0),
            false => (scaled(look.felt.largest_rate), 2.0 * scaled(look.fastest)),
        };
        let reach = 2.0 * (scaled(self.dispersion.highest()) + shift);
        let pumps = terms().map(|term| scaled(term.frequency.omega.abs()));
        let pump = pumps.filter(|&omega| omega <= reach).fold(0.0, f64::max)
            + if shift > 0.0 { own_pump } else { 0.0 };
        let resonant = if pump > 0.0 { (pump + shift) * (pump + shift) } else { 0.0 };

        // A mass changes a mode at the relative rate |m|/2G at most. Other laws make modes anew.
        let size = (look.size / survey.unit).value().min(1e50);
        let exposure = shift * shift * (span * survey.rate).min(1e100);
        let tolerable = size * tolerance * if is_linear { 2.0 / exposure.max(1e-100) } else { 1.0 };
        let noise = look.noise::<T>(survey.unit);
        let signal = SIGNAL * (look.spectrum.size / survey.unit).value();
        let arrays = [&*state.psi, &*state.dpsi];
        let found =
            survey.for_each_mode(&mut self.transformer, arrays, |_, squared, power, tally| {
                let least = tolerable * tolerable * if is_linear { squared } else { 1.0 };
                let is_felt = is_forced && (squared <= resonant || power > least);
                if power > noise * noise && (is_felt || absorbs && power > signal * signal) {
                    tally.maximum = tally.maximum.max(squared);
                }
            });
        let mut highest = [found.maximum];
        self.transformer.reduce(Reduction::Max, &mut highest);
        libm::sqrt(highest[0]) * survey.rate
    }
}

impl<T: Real> Solver<'_, T> {
    /// Tells whether steps of `h` resolve the field as it is now, and warns if they do not. Under a
    /// nonlinear law it otherwise warns if the grid's tail holds more than `rtol` of the field.
    ///
    /// A mode counts if the force could change it within one step by more than `rtol` times the
    /// size of the field, or if it is above round-off and could be in parametric resonance.
    /// This says nothing of the ordinary truncation error: halve the step to see that.
    pub fn check_step(&mut self, h: f64, rtol: f64) -> Result<(Resolution, Option<Warning>)> {
        let checks =
            require_finite(&[h, rtol]).and_then(|()| require(rtol >= 0.0, Error::BadTolerance));
        self.agree(checks.and_then(|()| self.equation.check_step(self.time, h)))?;
        let span = h.abs();
        self.read_for_look()?;
        let mut worst =
            Resolution { max_step: self.equation.longest_step(), ..Resolution::default() };
        for look in &self.look(Interval::new(self.time, h), span, span)? {
            let highest =
                self.equation.highest_that_matters(&self.spare, look, span, rtol.min(1.0));
            let [unresolved, tail] = self.unresolved_shares(look, span)?;
            worst = Resolution {
                max_step: worst.max_step.min(if highest > 0.0 {
                    ratio(1.0, highest)
                } else {
                    f64::MAX
                }),
                unresolved: worst.unresolved.max(unresolved),
                tail: worst.tail.max(tail),
            };
        }
        let is_aliased =
            self.equation.force.shapes.mixes_modes() && worst.tail > rtol.max(NOISE * T::EPSILON);
        let warning = is_aliased.then_some(Warning::GridTooCoarse);
        Ok((worst, (span > worst.max_step).then_some(Warning::Unresolved).or(warning)))
    }

    /// The shares of a component of `spare` that steps of `h`, and that the grid, do not resolve.
    fn unresolved_shares(&mut self, look: &Look, h: f64) -> Result<[f64; 2]> {
        let Self { equation, spare: modes, .. } = self;
        let survey = look.survey(&equation.dispersion, modes.units);
        let (angle, noise) = ((h * survey.rate).min(1e100), look.noise::<T>(survey.unit));
        // A host's eigenvalues are taken to be spread as the built-in ones are.
        let limit = equation.dispersion.largest_eigenvalue * self.config.tail_share();
        let arrays = [&*modes.psi, &*modes.dpsi];
        let found = survey.for_each_mode(
            &mut equation.transformer,
            arrays,
            |eigenvalue, squared, power, tally| {
                tally.sums[0] += power;
                tally.sums[1] += if angle * angle * squared > 1.0 { power } else { 0.0 };
                tally.sums[2] += if eigenvalue > 1.00025 * limit { power } else { 0.0 };
            },
        );
        let [all, unresolved, tail, _] = self.total(found.sums)?;
        // What is round-off of the largest has any spectrum.
        let all = if all > noise * noise { all } else { f64::MAX };
        let share = look.spectrum.size / look.size.scale / look.size.digits.max(f64::MIN_POSITIVE);
        Ok([unresolved, tail].map(|part| libm::sqrt(ratio(part, all)) * share.value()))
    }
}
