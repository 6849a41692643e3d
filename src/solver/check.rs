//! Taking a checked step, and finding what error control has to know of it.

use core::mem::swap;

use super::Solver;
use super::look::Look;
use crate::control::limits::{self, Drive, Drives};
use crate::control::{Goal, Observation, Part};
use crate::force::{Interval, UNRESOLVED};
use crate::number::ratio;
use crate::operator::Survey;
use crate::parallel::Shared;
use crate::real::Real;
use crate::scheme::{Form, Transit};
use crate::status::{Error, Result};
use crate::units::{Factor, Units};

impl<T: Real> Solver<'_, T> {
    /// Observes the state, which is at the time `now`.
    pub(super) fn observe_start(&mut self, goal: &Goal, now: Interval) -> Result<Observation> {
        self.read_for_look()?;
        let looks = self.look(now, goal.span, 0.0)?;
        self.observe(goal, &looks, 0.0)
    }

    /// Takes the step whole, and in `pieces` into `spare`.
    ///
    /// Absorbing layers have an error of order 2, which is part of their reflection. It would leak
    /// into the comparison, so that is made without them, and the pieces are taken again.
    pub(super) fn check(
        &mut self,
        goal: &Goal,
        interval: Interval,
        pieces: usize,
    ) -> Result<Observation> {
        self.take_pieces(interval, 1, false)?;
        let Self { equation, spare, control, .. } = self;
        let whole = control.whole.as_mut().ok_or(Error::ControlDisabled)?;
        spare.settle_as_modes(equation, spare.units)?;
        let mut units = spare.units;
        swap(&mut spare.psi, &mut whole[0]);
        swap(&mut spare.dpsi, &mut whole[1]);

        self.take_pieces(interval, pieces, false)?;
        let (h, absorbs) = (0.5 * interval.h.abs(), self.equation.absorbs());
        if absorbs {
            units = self.subtract_spare(units)?;
            self.take_pieces(interval, pieces, true)?;
        }
        let looks = self.look(interval.reversed(), goal.span, h)?;
        let mut seen = self.observe(goal, &looks, h)?;
        if !absorbs {
            units = self.subtract_spare(units)?;
        }

        let Self { equation, control, .. } = self;
        let difference = control.whole.as_ref().ok_or(Error::ControlDisabled)?;
        let difference = [&*difference[0], difference[1]];
        for (part, &Look { component, sizes, felt, slowest, .. }) in
            seen.parts.iter_mut().zip(&looks)
        {
            // However short this run, a later call may give an error in ψ′ the time to tell.
            let own = (1.0 / sizes.time()).max(felt.rate).max(equation.dispersion.damping);
            let sizes = equation.sizes_of(difference, component, Form::Modes, units)?;
            let survey =
                Survey::new(&equation.dispersion, component, units, sizes, own.min(slowest));
            part.difference = survey.run(&mut equation.transformer, difference).size.value();
        }
        self.agree(Ok(())).map(|()| seen)
    }

    fn take_pieces(&mut self, interval: Interval, pieces: usize, with_layers: bool) -> Result {
        let Self { scheme, equation, state, spare, .. } = self;
        (0..pieces).try_for_each(|index| {
            let states = Transit { from: (index == 0).then_some(&mut *state), to: spare };
            scheme.step(equation, interval.piece(index, pieces), with_layers, states)
        })
    }

    /// Turns the modes of the whole step, which are in these `units`, into their difference from
    /// `spare` outside the layers. Returns the units of that.
    fn subtract_spare(&mut self, units: Units) -> Result<Units> {
        let Self { equation, spare, control, .. } = self;
        let whole = control.whole.as_mut().ok_or(Error::ControlDisabled)?;
        if spare.form != Form::Modes {
            spare.settle_as_modes(equation, spare.units)?;
        }
        let (sizes, scales) = (equation.transformer.sizes, units.to(spare.units));
        for ((whole, pieces), scale) in whole.iter_mut().zip([&*spare.psi, spare.dpsi]).zip(scales)
        {
            for j in 0..sizes.components() {
                let (whole, pieces) =
                    (sizes.of_mut(whole, j, sizes.modes), sizes.of(pieces, j, sizes.modes));
                let (factor, whole) = (Factor::new(scale), Shared::new(whole));
                equation.transformer.pool.sweep(sizes.modes, &|block, _| {
                    for (whole, &pieces) in whole.cells(block).iter().zip(block.of(pieces)) {
                        whole.set(factor.times(whole.get()) - pieces);
                    }
                });
            }
            equation.leave_out_layers(whole);
        }
        Ok(spare.units)
    }

    /// What the `looks` at `spare` mean for steps of `h`.
    fn observe(&mut self, goal: &Goal, looks: &[Look], h: f64) -> Result<Observation> {
        let mut seen =
            Observation { limit: self.equation.longest_step(), ..Observation::default() };
        for (part, look) in seen.parts.iter_mut().zip(looks) {
            let response = self.equation.force.response(look.component, look.frequency()).value();
            *part = Part { size: look.size.value(), response, difference: 0.0 };
            seen.frequency = seen.frequency.max(look.spectrum.frequency);
            seen.rate = seen.rate.max(look.felt.rate);
            seen.largest_rate = seen.largest_rate.max(look.felt.largest_rate);
            seen.pace = seen.pace.max(self.pace(look));
            seen.limit = seen.limit.min(self.limit(goal, look, h));
        }
        self.agree(Ok(())).map(|()| seen)
    }

    /// The shortest of the limits that one component sets.
    fn limit(&mut self, goal: &Goal, look: &Look, h: f64) -> f64 {
        let (felt, frequency, size) = (look.felt, look.frequency(), look.size.value());
        let noise =
            if goal.components > 1 { ratio(T::EPSILON * look.largest.value(), size) } else { 0.0 };
        let tolerance = goal.tolerance(size).max(noise.min(1.0));
        let highest = self.equation.highest_that_matters(&self.spare, look, goal.span, tolerance);

        let (force, size) =
            (&self.equation.force, self.equation.force.shapes.lifted_size(self.spare.sizes.psi));
        let each = force.terms.iter().filter(|term| term.frequency.omega.abs() * h > UNRESOLVED);
        let each = each.map(|term| {
            let (omega, gain) =
                (term.frequency.omega.abs(), force.shapes.gain(term.shape.into(), size));
            let ripple = (term.bound / omega / omega * (gain / size)).value().min(1e100);
            Drive { omega, ripple }
        });
        let missed = felt.missed_force(frequency, look.fastest);
        let drives = Drives { each, missed, h, frequency, span: goal.span, tolerance };
        limits::stability(felt.rate)
            .min(limits::resolution(highest))
            .min(drives.plateau())
            .min(if goal.accuracy.lacks_drive_term { drives.second_order() } else { f64::MAX })
    }

    /// How fast the force that the field feels moves on. That of a high power does so many times
    /// while the field itself changes once.
    fn pace(&self, look: &Look) -> f64 {
        let force = &self.equation.force;
        let steepness = 0.5 * f64::from(force.shapes.power() - 1);
        let pace = look.frequency().max(steepness / look.sizes.time());
        if force.terms.is_empty() { 0.0 } else { pace }
    }
}
