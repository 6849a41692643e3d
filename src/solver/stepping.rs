//! Steps of the caller's choosing.

use core::mem::swap;

use super::Solver;
use crate::clock::Wide;
use crate::force::Interval;
use crate::real::Real;
use crate::scheme::{History, Transit};
use crate::status::{Error, Result, Stop, Warning, require, require_finite};

type Observer<'o, S> = &'o mut dyn FnMut(&mut S) -> Result<(), Stop>;

impl<T: Real> Solver<'_, T> {
    /// Takes one step. `h` may differ from call to call, and may be negative; zero does nothing.
    pub fn step(&mut self, h: f64) -> Result<Option<Warning>> {
        self.agree(require_finite(&[h]).and_then(|()| self.equation.check_step(self.time, h)))?;
        if h == 0.0 { Ok(None) } else { self.take(Interval::new(self.time, h)) }
    }

    /// Takes `steps` equal steps, and lands on `t_end` exactly.
    pub fn advance(&mut self, t_end: f64, steps: u64) -> Result<Option<Warning>> {
        self.advance_with(t_end, steps, None)
    }

    /// The same with the same bits, calling `observer` between steps. It may read the solver or
    /// save it. If it returns [`Stop`], the steps so far are kept and the result is
    /// [`Error::Stopped`].
    pub fn advance_observed(
        &mut self,
        t_end: f64,
        steps: u64,
        mut observer: impl FnMut(&mut Self) -> Result<(), Stop>,
    ) -> Result<Option<Warning>> {
        self.advance_with(t_end, steps, Some(&mut observer))
    }

    fn advance_with(
        &mut self,
        t_end: f64,
        steps: u64,
        mut observer: Option<Observer<Self>>,
    ) -> Result<Option<Warning>> {
        let checks = require_finite(&[t_end]).and(require(steps > 0, Error::NoSteps));
        let h = self.agree_on(checks.and_then(|()| self.time_until(t_end)))? / steps as f64;
        let mut warning = None;
        for left in (0..if h == 0.0 || t_end == self.time() { 0 } else { steps }).rev() {
            self.agree(self.equation.check_step(self.time, h))?;
            warning = self.take(Interval::within(self.time, h, t_end))?;
            if let Some(observer) = observer.as_mut().filter(|_| left > 0) {
                let verdict = observer(self).map_err(|Stop| Error::Stopped);
                self.agree(verdict)?;
            }
        }
        self.time = Wide::new(t_end);
        Ok(warning)
    }

    fn take(&mut self, interval: Interval) -> Result<Option<Warning>> {
        let Self { equation, state, spare, .. } = self;
        equation.transformer.transforms = 0;
        self.scheme.step(equation, interval, true, Transit { from: Some(state), to: spare })?;
        swap(state, spare);
        self.time = self.time.plus(interval.h);
        self.statistics.steps = self.statistics.steps.saturating_add(1);
        self.count_transforms();
        self.control.memory.doubt();
        let jumps = self.equation.absorbs() && interval.h.abs() > self.equation.longest_step();
        Ok(self
            .scheme
            .history()
            .and_then(History::warning)
            .or(jumps.then_some(Warning::LayerJumped)))
    }

    pub(super) fn time_until(&self, t_end: f64) -> Result<f64> {
        let half = 0.5 * t_end - 0.5 * self.time.high;
        require(half.abs() < 0.25 * f64::MAX, Error::StepTooLarge)?;
        Ok(self.time.until(t_end))
    }
}
