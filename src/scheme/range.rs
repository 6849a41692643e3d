//! Keeping a state within the range of its precision, whatever the user's units.
//!
//! ψ and ψ′ each have a power of two as their unit. It follows their size loosely, so it rarely
//! changes, and it changes no digit when it does.

use super::{Equation, Form, State};
use crate::force::largest;
use crate::number::{Number, peak};
use crate::parallel::Tally;
use crate::simd::Float;
use crate::slices::put;
use crate::status::{Error, Failure, Result, require};
use crate::transform::Reduction;
use crate::units::{Scale, Units};

/// Below any step but zero, which is what half of the shortest one rounds to.
const SHORTEST: Scale = Scale::two_to(-1100);

impl<T: Float> Equation<'_, T> {
    /// Units that suit `state` and what a step of `h` adds to it. The force has been sampled.
    pub fn units_for(&self, state: &State<T>, h: f64) -> Units {
        let (time, dispersion, shapes) =
            (Scale::of(h).max(SHORTEST), &self.dispersion, &self.force.shapes);
        // ψ′ acts for the whole step, or until it is turned or damped.
        let lightest = dispersion.branches.reduce(|branch| branch.rest, f64::min);
        let reach = time.min(Scale::of(lightest.max(dispersion.damping)).recip());
        let psi = shapes.lifted_size(state.sizes.psi).max(state.sizes.dpsi * reach);
        let pushes = self.force.terms.iter().map(|term| {
            let (shape, duration) = (term.shape.into(), Scale::of(term.frequency.omega).recip());
            let push = |gain: Scale| term.bound.magnitude() * gain * time.min(duration);
            let source = (0..self.transformer.sizes.components()).map(|j| shapes.source(shape, j));
            // A force that depends on the field is not so strong as to change it many times over.
            let own = push(shapes.gain(shape, psi)).min(Scale::of(16.0) * psi / time);
            source.map(push).fold(own, Scale::max)
        });
        let (push, highest) =
            (pushes.fold(Scale::ZERO, Scale::max), Scale::of(dispersion.highest()));
        let dpsi = state.sizes.dpsi.max(push).max(psi * highest * (highest * time).min(Scale::ONE));
        let psi = psi.max(push * reach).or(state.units.psi);
        let wanted = Units { psi, dpsi: dpsi.or(psi / time) };

        // A callback is given ψ itself.
        let is_pinned = shapes.has_callback_law();
        let wanted =
            if is_pinned { Units { psi: Scale::ONE, dpsi: wanted.time().recip() } } else { wanted };
        // Products of up to twice the highest power must stay in range.
        let powers = i32::from(shapes.power().max(3)) + 1;
        let is_near =
            |change: Scale| change.max(change.recip()).pow(powers) <= Scale::range::<T>(3);
        let [psi, dpsi] = state.units.to(wanted);
        let suits = is_near(psi) && is_near(dpsi) && (!is_pinned || psi == Scale::ONE);
        if suits { state.units } else { wanted }
    }

    /// Finds the sizes of `state` from its largest values. Fails if one is not finite.
    pub fn measure(&mut self, state: &mut State<T>) -> Result {
        state.sizes = Units::ZERO;
        for j in 0..self.transformer.sizes.components() {
            let Units { psi, dpsi } =
                self.sizes_of([state.psi, state.dpsi], j, state.form, state.units)?;
            state.sizes = Units { psi: psi.max(state.sizes.psi), dpsi: dpsi.max(state.sizes.dpsi) };
        }
        Ok(())
    }

    /// The same for one `component` of any two `slabs` in that `form` and those `units`.
    pub fn sizes_of(
        &mut self,
        slabs: [&[T]; 2],
        component: usize,
        form: Form,
        units: Units,
    ) -> Result<Units> {
        let mut peaks = slabs.map(|slab| self.peak(slab, component, form));
        self.transformer.reduce(Reduction::Max, &mut peaks);
        self.transformer
            .agree(require(peaks.into_iter().all(Number::is_finite), Error::NonFiniteResult))?;
        // A mean square is at most the largest square, times the weight of all modes.
        let weight = if form == Form::Points {
            1.0
        } else {
            4.0 * self.points * self.dispersion.modes.weight
        };
        Ok(units.sizes(peaks.map(|peak| Scale::of(peak) * Scale::of(weight).sqrt())))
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
        let is_usable =
            |sum: f64| (Scale::range::<T>(-6)..Scale::range::<f64>(8)).contains(&Scale::of(sum));
        if is_usable(sums[0]) && is_usable(sums[1]) {
            let weight = match state.form {
                Form::Points => Scale::of(self.points).recip(),
                _ => Scale::of(self.dispersion.modes.weight),
            };
            let root_mean = |sum| (Scale::of(sum) * weight).sqrt();
            state.sizes = state.units.sizes([sums[0], sums[1]].map(root_mean));
        } else {
            self.measure(state)?;
        }

        // No value at a point exceeds the root of the sum of all squares.
        let spread = Scale::of(self.points).sqrt() * Scale::of(16.0);
        let fits = |size: Scale| size < Scale::of(T::MAX);
        let mut kick = 0.0;
        if state.form == Form::OwingKick {
            let shapes = &self.force.shapes;
            let bound = state
                .owed()
                .bound(shapes, shapes.lifted_size(state.sizes.psi) / state.units.psi * spread);
            let is_doubtful =
                shapes.has_callback_law() || !fits(bound) || !fits(bound * state.units.dpsi);
            if is_doubtful || self.force.has_field_terms() {
                kick = self.try_owed_kick(state)?;
            }
        }
        if fits(state.sizes.psi.max(state.sizes.dpsi) * spread) && kick < 0.5 {
            return Ok(());
        }
        let components = 0..self.transformer.sizes.components();
        let [field, rate] = [(&*state.psi, state.units.psi), (&*state.dpsi, state.units.dpsi)].map(
            |(array, unit)| {
                let peak = match state.form {
                    Form::Points => components
                        .clone()
                        .map(|j| self.peak(array, j, Form::Points))
                        .fold(0.0, f64::max),
                    _ => self.peak_at_points(array),
                };
                peak.min(f64::MAX) * (unit / Scale::range::<T>(8))
            },
        );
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
        let kick = super::kick::Kick::new(state.owed_table, state.units.psi);
        let impulse = self.transformer.sizes.shared(state.owed_impulse);
        let mut tally = self.transformer.peek_points(&|block, mut psi, tally| {
            failure.attempt(|| kick.apply(path, shapes, block.offset(), &mut psi));
            for (j, kick) in psi.components() {
                tally.raise(peak(kick));
                put(kick, impulse.nth(j).cells(block));
            }
        });
        state.ticket = self.transformer.ticket();
        if self.force.has_field_terms() {
            state.form = Form::OwingImpulse;
        }
        self.transformer.reduce(Reduction::Max, core::slice::from_mut(&mut tally.maximum));
        let is_finite = require(Number::is_finite(tally.maximum), Error::NonFiniteResult);
        self.transformer.agree(failure.outcome().and(is_finite))?;
        Ok(tally.maximum * (state.units.dpsi / Scale::range::<T>(8)))
    }

    fn peak(&mut self, slab: &[T], component: usize, form: Form) -> f64 {
        let sizes = self.transformer.sizes;
        largest(&mut self.transformer, sizes.of(slab, component, form.len(sizes)))
    }

    fn peak_at_points(&mut self, modes: &[T]) -> f64 {
        self.transformer.send_modes(modes);
        let found = self.transformer.peek_points(&|_, arrays, tally| {
            arrays.components().for_each(|(_, values)| tally.raise(peak(values)));
        });
        found.maximum
    }
}
