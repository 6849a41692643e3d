//! Taking a checked step, and finding what error control has to know of it.

use core::mem::swap;

use super::Solver;
use super::look::Look;
use crate::control::limits::{self, Drive, Drives};
use crate::control::{Goal, Observation};
use crate::force::{Interval, UNRESOLVED};
use crate::operator::Survey;
use crate::parallel::Shared;
use crate::real::Real;
use crate::scheme::{Form, Transit};
use crate::status::{Error, Result};
use crate::units::Factor;

impl<T: Real> Solver<'_, T> {
    /// Observes the state, which is at the time `now`.
    pub(super) fn observe_start(&mut self, goal: &Goal, now: Interval) -> Result<Observation> {
        self.read_for_look()?;
        let look = self.look(now, goal.span, 0.0)?;
        self.observe(goal, look, 0.0)
    }

    /// Takes the step whole, and in `pieces` into `spare`.
    pub(super) fn check(
        &mut self,
        goal: &Goal,
        interval: Interval,
        pieces: usize,
    ) -> Result<Observation> {
        let Self { scheme, equation, state, spare, control, .. } = self;
        let whole = control.whole.as_mut().ok_or(Error::ControlDisabled)?;
        scheme.step(equation, interval, Transit { from: Some(state), to: spare })?;
        spare.settle_as_modes(equation, spare.units)?;
        let whole_units = spare.units;
        swap(&mut spare.psi, &mut whole[0]);
        swap(&mut spare.dpsi, &mut whole[1]);
        for index in 0..pieces {
            let from = (index == 0).then_some(&mut *state);
            scheme.step(equation, interval.piece(index, pieces), Transit { from, to: spare })?;
        }

        let h = 0.5 * interval.h.abs();
        let look = self.look(interval.reversed(), goal.span, h)?;
        let Self { equation, spare, control, .. } = self;
        let whole = control.whole.as_mut().ok_or(Error::ControlDisabled)?;
        let scales = whole_units.to(spare.units);
        for ((whole, pieces), scale) in whole.iter_mut().zip([&*spare.psi, spare.dpsi]).zip(scales)
        {
            let (factor, whole) = (Factor::new(scale), Shared::new(whole));
            equation.transformer.pool.sweep(equation.transformer.sizes.modes, &|block, _| {
                for (whole, &pieces) in whole.cells(block).iter().zip(block.of(pieces)) {
                    whole.set(factor.times(whole.get()) - pieces);
                }
            });
        }
        // However short this run, a later call may give an error in ψ′ the time to tell.
        let own = (1.0 / look.sizes.time()).max(look.felt.rate).max(equation.dispersion.damping);
        let sizes = equation.sizes_of([whole[0], whole[1]], Form::Modes, spare.units)?;
        let survey = Survey::new(&equation.dispersion, spare.units, sizes, own.min(look.slowest));
        let difference = survey.run(&mut equation.transformer, [whole[0], whole[1]]).size.value();
        Ok(Observation { difference, ..self.observe(goal, look, h)? })
    }

    /// What a `look` at `spare` means for steps of `h`.
    fn observe(&mut self, goal: &Goal, look: Look, h: f64) -> Result<Observation> {
        let (Look { felt, spectrum, .. }, frequency) = (look, look.frequency());
        let seen = Observation {
            size: spectrum.size.value(),
            response: self.equation.force.response(frequency).value(),
            frequency: spectrum.frequency,
            rate: felt.rate,
            largest_rate: felt.largest_rate,
            pace: self.pace(look),
            ..Observation::default()
        };
        let tolerance = goal.tolerance(seen.size);
        let highest = self.equation.highest_that_matters(&self.spare, look, goal.span, tolerance);

        let (force, size) = (&self.equation.force, self.spare.sizes.psi);
        let each = force.terms.iter().filter(|term| term.frequency.omega.abs() * h > UNRESOLVED);
        let each = each.map(|term| {
            let omega = term.frequency.omega.abs();
            let gain = force.shapes.shape(term.shape.into()).law.gain(size);
            let ripple = (term.bound / omega / omega * (gain / size)).value().min(1e100);
            Drive { omega, ripple }
        });
        let missed = felt.missed_force(frequency);
        let drives = Drives { each, missed, h, frequency, span: goal.span, tolerance };
        let limit = limits::stability(felt.rate)
            .min(limits::resolution(highest))
            .min(drives.plateau())
            .min(if goal.accuracy.lacks_drive_term { drives.second_order() } else { f64::MAX });
        self.agree(Ok(())).map(|()| Observation { limit, ..seen })
    }

    /// How fast the force that the field feels moves on. That of a high power does so many times
    /// while the field itself changes once.
    fn pace(&self, look: Look) -> f64 {
        let force = &self.equation.force;
        let steepness = 0.5 * f64::from(force.shapes.power - 1);
        let pace = look.frequency().max(steepness / look.sizes.time());
        if force.terms.is_empty() { 0.0 } else { pace }
    }
}
