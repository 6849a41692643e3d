//! Keeping a state within the range of its precision, whatever the user's units.
//!
//! ψ and ψ′ each have a power of two as their unit. It follows their size loosely, so it rarely
//! changes, and it changes no digit when it does.

use super::{Equation, Form, State};
use crate::force::{Interval, largest};
use crate::number::{Number, peak};
use crate::parallel::{Shared, Tally};
use crate::scale::{NOTHING, Units, exponent, shifted};
use crate::simd::Float;
use crate::slices::{part, put};
use crate::status::{Error, Failure, Result, require};
use crate::transform::Reduction;

/// Below the exponent of any step but zero, which is what half of the shortest one rounds to.
const SHORTEST: i32 = -1100;

impl<T: Float> Equation<'_, T> {
    /// Samples the force for a step from `state`, as impulses in the units that it returns.
    pub fn sample(&mut self, interval: Interval, nodes: &[f64], state: &State<T>) -> Result<Units> {
        self.force.sample(&mut self.transformer, interval, nodes)?;
        Ok(self.express(interval.h, state))
    }

    /// The second half of that, once the force has been sampled.
    #[inline]
    pub fn express(&mut self, h: f64, state: &State<T>) -> Units {
        let units = self.units_for(state, h);
        self.force.express(units, h);
        units
    }

    /// Units that suit `state` and what a step of `h` adds to it. The force has been sampled.
    pub fn units_for(&self, state: &State<T>, h: f64) -> Units {
        let (time, dispersion, shapes) =
            (exponent(h).max(SHORTEST), &self.dispersion, &self.force.shapes);
        // A rate acts for the whole step, or until it is turned or damped.
        let reach = time.min(-exponent(dispersion.rest.max(dispersion.damping)));
        let field = state.sizes.field.max(state.sizes.rate + reach);
        let pushes = self.force.terms.iter().map(|term| {
            let law = shapes.shape(term.shape.into()).law;
            let push = term.bound.magnitude() + time.min(-exponent(term.frequency.omega));
            // A force that depends on the field is not so strong as to change it many times over.
            (push + law.gain(field)).min(if law.is_source() { i32::MAX } else { field - time + 4 })
        });
        let (push, highest) = (pushes.fold(NOTHING, i32::max), exponent(dispersion.highest));
        let rate = state.sizes.rate.max(push).max(field + highest + (highest + time).min(0));
        let field = field.max(push + reach);
        let field = if field > NOTHING / 2 { field } else { state.units.field };
        let rate = if rate > NOTHING / 2 { rate } else { field - time };

        // Products of up to twice the highest power must stay in range.
        let window = T::MAX_EXPONENT * 3 / 8 / (i32::from(shapes.power.max(3)) + 1);
        // A callback is given ψ itself.
        let (field, rate) =
            if shapes.has_callback_law() { (0, rate - field) } else { (field, rate) };
        let is_near = |a: i32, b: i32| (a - b).abs() <= window;
        let is_pinned = !shapes.has_callback_law() || state.units.field == 0;
        if is_pinned && is_near(field, state.units.field) && is_near(rate, state.units.rate) {
            return state.units;
        }
        Units { field, rate }
    }

    /// Finds the sizes of `state` from its largest values. Fails if one is not finite.
    pub fn measure(&mut self, state: &mut State<T>) -> Result {
        state.sizes = self.sizes_of([state.psi, state.dpsi], state.form, state.units)?;
        Ok(())
    }

    /// The same for any two arrays in that `form` and those `units`.
    pub fn sizes_of(&mut self, arrays: [&[T]; 2], form: Form, units: Units) -> Result<Units> {
        let len = form.len(self.transformer.sizes);
        let mut peaks = arrays.map(|array| largest(&mut self.transformer, part(array, 0, len)));
        self.transformer.reduce(Reduction::Max, &mut peaks);
        self.transformer
            .agree(require(peaks.into_iter().all(Number::is_finite), Error::NonFiniteResult))?;
        // A mean square is at most the largest square, times the weight of all modes.
        let weight = if form == Form::Points {
            1.0
        } else {
            4.0 * self.points * self.dispersion.modes.weight
        };
        Ok(units.sizes(peaks.map(|peak| exponent(peak) + exponent(weight) / 2)))
    }

    /// Ends a step whose `tally` has the sums of the squares of the new field and of its rate. Fails
    /// unless the state is finite, and would be so for a user who read it.
    pub fn finish(
        &mut self,
        state: &mut State<T>,
        Tally { mut sums, .. }: Tally,
        outcome: Result,
    ) -> Result {
        self.transformer.reduce(Reduction::Sum, &mut sums);
        self.transformer.agree(outcome)?;
        let is_usable = |sum: f64| (T::MAX_EXPONENT * -3 / 4..1024).contains(&exponent(sum));
        if is_usable(sums[0]) && is_usable(sums[1]) {
            let weight = match state.form {
                Form::Points => -exponent(self.points),
                _ => exponent(self.dispersion.modes.weight),
            };
            state.sizes = state.units.sizes([0, 1].map(|j| (exponent(sums[j]) + weight) >> 1));
        } else {
            self.measure(state)?;
        }

        // No value at a point exceeds the root of the sum of all squares.
        let spread = exponent(self.points) / 2 + 4;
        let fits = |magnitude: i32| magnitude < T::MAX_EXPONENT - 1;
        let mut kick = 0.0;
        if state.form == Form::OwingKick {
            let shapes = &self.force.shapes;
            let bound = state.owed().bound(shapes, state.sizes.field - state.units.field + spread);
            let is_doubtful =
                shapes.has_callback_law() || !fits(bound) || !fits(bound + state.units.rate);
            if is_doubtful || self.force.has_field_terms() {
                kick = self.try_owed_kick(state)?;
            }
        }
        if fits(state.sizes.field.max(state.sizes.rate) + spread) && kick < 0.5 {
            return Ok(());
        }
        let len = self.transformer.sizes.points;
        let [field, rate] = [(&*state.psi, state.units.field), (&*state.dpsi, state.units.rate)]
            .map(|(array, unit)| {
                let peak = match state.form {
                    Form::Points => largest(&mut self.transformer, part(array, 0, len)),
                    _ => self.peak_at_points(array),
                };
                shifted(peak.min(f64::MAX), unit - T::MAX_EXPONENT)
            });
        self.transformer.agree(require(
            field.max(rate + kick) < 1.0 - 64.0 * T::EPSILON,
            Error::NonFiniteResult,
        ))
    }

    /// Evaluates the kick that `state` is owed, and returns its peak as a share of the range. With
    /// field terms the state keeps the result, since the next step overwrites their samples.
    fn try_owed_kick(&mut self, state: &mut State<T>) -> Result<f64> {
        let (path, shapes, failure) =
            (self.dispersion.path, &self.force.shapes, Failure::default());
        let kick = super::kick::Kick::new(state.owed_table, state.units.field);
        let impulse = Shared::new(state.owed_impulse);
        let mut tally = self.transformer.peek_points(&|block, [psi], tally| {
            failure.attempt(|| kick.apply(path, shapes, block.offset(), psi));
            tally.raise(peak(psi));
            if cfg!(feature = "callbacks") {
                put(psi, impulse.cells(block));
            }
        });
        state.ticket = self.transformer.ticket();
        if self.force.has_field_terms() {
            state.form = Form::OwingImpulse;
        }
        self.transformer.reduce(Reduction::Max, core::slice::from_mut(&mut tally.maximum));
        let is_finite = require(Number::is_finite(tally.maximum), Error::NonFiniteResult);
        self.transformer.agree(failure.outcome().and(is_finite))?;
        Ok(shifted(tally.maximum, state.units.rate - T::MAX_EXPONENT))
    }

    fn peak_at_points(&mut self, modes: &[T]) -> f64 {
        self.transformer.send_modes(modes);
        let found = self.transformer.peek_points(&|_, [values], tally| {
            tally.raise(peak(values));
        });
        found.maximum
    }
}
