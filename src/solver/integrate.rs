//! Steps that [error control](crate::control) chooses: the calls, and their loop.

use core::mem::swap;

use super::Solver;
use crate::clock::Wide;
use crate::config::Config;
use crate::control::{
    Accuracy, Controller, DEFAULT_STEP_LIMIT, Goal, Memory, Plan, Progress, limits,
};
use crate::features;
use crate::force::Interval;
use crate::method::ROUNDING_AT_POINTS;
use crate::number::ratio;
use crate::real::Real;
use crate::scheme::Transit;
use crate::status::{Error, Result, Stop, require, require_finite};
use crate::transform::Reduction;
use crate::workspace::Arena;

pub(super) struct Control<'a, T> {
    /// Where a check keeps the modes of its whole step; `None` if error control has no memory.
    pub whole: Option<[&'a mut [T]; 2]>,
    step_limit: u64,
    /// The user's limit on a step, and suggestion for the next.
    pub max_step: Length,
    pub first_step: Length,
    pub memory: Memory<'a>,
}

impl<'a, T: Default> Control<'a, T> {
    /// With two slabs of `len` scalars, if `config` wants error control.
    pub fn new(arena: &mut Arena<'a>, config: &Config, len: usize) -> Self {
        let is_wanted = config.is_controlled();
        Self {
            whole: is_wanted.then(|| [arena.array(len), arena.array(len)]),
            step_limit: DEFAULT_STEP_LIMIT,
            max_step: Length::default(),
            first_step: Length::default(),
            memory: Memory::new(arena, is_wanted, config.component_count()),
        }
    }
}

/// A length of step that the user or a checkpoint gave; zero for none.
#[derive(Clone, Copy, Default)]
pub(super) struct Length {
    pub h: f64,
    is_own: bool,
}

impl Length {
    fn own(h: f64) -> Self {
        Self { h, is_own: h > 0.0 }
    }

    /// Takes a checkpoint's, unless the user has given one.
    pub fn adopt(&mut self, h: f64) {
        self.h = if self.is_own { self.h } else { h };
    }
}

/// One call of [`Solver::integrate`].
pub struct Run {
    t_end: f64,
    rtol: f64,
    atol: f64,
    accuracy: Accuracy,
    progress: Progress,
}

impl<T: Real> Solver<'_, T> {
    /// Integrates to `t_end`, forward or backward, with steps of its own choosing. Not with Ξ\[3\].
    ///
    /// It aims at an error in ψ of `atol + rtol·|ψ|` at the end, in root mean square. The step
    /// is kept from call to call.
    ///
    /// ```
    /// # use kg3::{Axis, Config, Method, Solver};
    /// # let config = Config::new(Method::Split4, &[Axis::periodic(1, 1.0)]);
    /// # let mut workspace = Box::new_uninit_slice(config.workspace_size::<f64>()?);
    /// # let mut solver = Solver::new(&config, &mut workspace)?;
    /// let uniform = solver.add_profile(&[1.0])?;
    /// solver.add_term(uniform, 0.0, -4.0, 0.0)?; // ψ″ = −4ψ
    /// solver.set_state(0.0, &[1.0], &[0.0])?;
    /// solver.integrate(5.0, 1e-9, 0.0)?;
    ///
    /// let mut psi = [0.0];
    /// solver.get_state(Some(&mut psi), None)?;
    /// assert!((psi[0] - 10f64.cos()).abs() < 1e-8);
    /// # Ok::<(), kg3::Error>(())
    /// ```
    pub fn integrate(&mut self, t_end: f64, rtol: f64, atol: f64) -> Result {
        self.integrate_observed(t_end, rtol, atol, |_| Ok(()))
    }

    /// The same, calling `observer` after every step. It may read the solver or save it.
    /// If it returns [`Stop`], the step is kept and the result is [`Error::Stopped`].
    pub fn integrate_observed(
        &mut self,
        t_end: f64,
        rtol: f64,
        atol: f64,
        mut observer: impl FnMut(&mut Self) -> Result<(), Stop>,
    ) -> Result {
        let mut run = self.begin_run(t_end, rtol, atol)?;
        while self.continue_run(&mut run)? {
            let verdict = observer(self);
            self.heed_observer(&run, verdict)?;
        }
        Ok(())
    }

    /// Limits the steps, rejected ones included, that one call of [`Self::integrate`] may try.
    /// The default is a million.
    pub fn set_step_limit(&mut self, limit: u64) -> Result {
        require(limit > 0, Error::NoSteps)?;
        self.control.step_limit = limit;
        Ok(())
    }

    /// Keeps [`Self::integrate`] from taking a step longer than `h`, so that it cannot pass over a
    /// short pulse. Zero lifts the limit.
    pub fn set_max_step(&mut self, h: f64) -> Result {
        self.check_length(h).map(|()| self.control.max_step = Length::own(h))
    }

    /// Suggests the length of the next step that [`Self::integrate`] tries. Zero withdraws that.
    pub fn set_first_step(&mut self, h: f64) -> Result {
        self.check_length(h).map(|()| self.control.first_step = Length::own(h))
    }

    fn check_length(&mut self, h: f64) -> Result {
        self.agree(require_finite(&[h]).and_then(|()| require(h >= 0.0, Error::NegativeStep)))
    }

    pub(crate) fn begin_run(&mut self, t_end: f64, rtol: f64, atol: f64) -> Result<Run> {
        let check = || {
            require(features::ERROR_CONTROL, Error::FeatureDisabled)?;
            let accuracy =
                self.config.method.traits().accuracy.ok_or(Error::MethodWithoutControl)?;
            // Split6 takes [b, [b, Δ]] for a function of x, which on a lattice it is not.
            let order = if self.config.is_lattice() { 4 } else { accuracy.order };
            require(self.control.whole.is_some(), Error::ControlDisabled)?;
            require_finite(&[t_end, rtol, atol])?;
            require(rtol >= 0.0 && atol >= 0.0 && (rtol > 0.0 || atol > 0.0), Error::BadTolerance)?;
            Ok(Accuracy { order, ..accuracy })
        };
        let accuracy = self.agree_on(check())?;
        // All processes stop at the lowest of their limits.
        let mut limit = [-(self.control.step_limit as f64)];
        self.equation.transformer.reduce(Reduction::Max, &mut limit);
        self.agree(Ok(()))?;
        Ok(Run { t_end, rtol, atol, accuracy, progress: Progress::new(-limit[0] as u64) })
    }

    /// Stops every process if the observer of any asks to, unless the run is complete.
    pub(crate) fn heed_observer(&mut self, run: &Run, verdict: Result<(), Stop>) -> Result {
        self.agree(require(verdict.is_ok() || self.time == Wide::new(run.t_end), Error::Stopped))
    }

    /// Takes one step of `run`; false if it has reached its end.
    ///
    /// The controller changes only once a try is settled, so a run that failed or was stopped goes
    /// on as if it had not been.
    pub(crate) fn continue_run(&mut self, run: &mut Run) -> Result<bool> {
        let remaining = self.time_until(run.t_end)?;
        if remaining == 0.0 || !features::ERROR_CONTROL {
            return Ok(false);
        }
        self.equation.check_step(self.time, 0.0)?;
        let mut controller = self.control.memory.load();
        let goal = self.goal(run, &controller, remaining);
        loop {
            run.progress.begin_try(remaining.abs())?;
            self.equation.transformer.transforms = 0;
            if !controller.has_started() {
                let now = self.reach(remaining, run.t_end, None).0.at_start();
                controller =
                    Controller::start(self.time(), &goal, &self.observe_start(&goal, now)?);
            }
            controller.require_reachable(&goal)?;

            let plan = self.plan(&mut controller, &goal, remaining, run.t_end)?;
            let (interval, end) = self.reach(remaining, run.t_end, Some(plan));
            let is_accepted = self.attempt(&mut controller, &goal, plan, interval)?;
            controller.require_reachable(&goal)?;

            self.control.memory.store(controller);
            self.control.first_step = Length::default();
            self.count_transforms();
            if is_accepted {
                swap(&mut self.state, &mut self.spare);
                self.time = end;
                self.statistics.steps = self.statistics.steps.saturating_add(1);
                return Ok(true);
            }
            run.progress.note_rejection();
            self.statistics.rejections = self.statistics.rejections.saturating_add(1);
        }
    }

    fn goal(&self, run: &Run, controller: &Controller, remaining: f64) -> Goal {
        let force = &self.equation.force;
        let origin = if controller.has_started() { controller.origin } else { self.time() };
        let span =
            remaining.abs().max((run.t_end - origin).abs()).max((self.time() - origin).abs());
        let rounding = match self.equation.absorbs() {
            true => ROUNDING_AT_POINTS,
            false if force.is_uniform() => 0.0,
            false => run.accuracy.rounding,
        };
        // A callback's law needs the field in the user's units, where the CPU may flush subnormals.
        let subnormals = if force.shapes.has_callback_law() { 1.0 } else { T::EPSILON };
        Goal {
            rtol: run.rtol,
            atol: run.atol,
            span: span.clamp(f64::MIN_POSITIVE, f64::MAX),
            accuracy: Accuracy { rounding, ..run.accuracy },
            epsilon: T::EPSILON,
            underflow: subnormals * T::MIN_POSITIVE,
            may_jump: force.has_callbacks() || force.shapes.has_callback_law(),
            is_damped: self.equation.dispersion.is_damped(),
            components: self.components(),
        }
    }

    /// The controller's plan, within what the user and the callbacks allow.
    fn plan(
        &mut self,
        controller: &mut Controller,
        goal: &Goal,
        remaining: f64,
        t_end: f64,
    ) -> Result<Plan> {
        let (Control { max_step, first_step, .. }, left) = (&self.control, remaining.abs());
        let mut longest = if max_step.h > 0.0 { max_step.h } else { f64::MAX };
        if first_step.h > 0.0 {
            let length = first_step.h.min(longest).min(left);
            return Ok(Plan { length, pieces: 2, lands: length == left });
        }

        let force = &self.equation.force;
        if force.has_callbacks() {
            let elapsed = (self.time() - controller.origin).abs();
            longest = longest.min(limits::caution(goal.span, elapsed));
        }
        // Nothing tells what these will do between checks. And no step samples a time at which one
        // ended exactly, so an envelope may jump there unseen.
        let may_have_jumped = force.has_callbacks() && self.time.low == 0.0;
        if force.has_field_terms() || force.shapes.has_callback_law() || may_have_jumped {
            controller.shorten_stretch(0.0);
        }
        let mut plan = controller.plan(goal, left, longest);
        if !plan.is_checked() && force.has_callbacks() {
            let (interval, _) = self.reach(remaining, t_end, Some(plan));
            let change =
                self.equation.force.envelope_change(&mut self.equation.transformer, interval)?;
            let is_smooth = change.irregular <= controller.allowed(goal, plan.length);
            let steady_for = if is_smooth { ratio(plan.length, change.whole) } else { 0.0 };
            controller.shorten_stretch(steady_for);
            plan = controller.plan(goal, left, longest);
        }
        Ok(controller.reuse_tables(goal, plan, self.equation.force.fastest))
    }

    /// The time that `plan` covers, or else all that is `remaining`, and the time after it.
    fn reach(&self, remaining: f64, t_end: f64, plan: Option<Plan>) -> (Interval, Wide) {
        let h = plan.map_or(remaining, |plan| plan.length.copysign(remaining));
        let lands = plan.is_none_or(|plan| plan.lands);
        let end = if lands { Wide::new(t_end) } else { self.time.plus(h).floored() };
        (Interval::open(self.time, h, end), end)
    }

    /// Takes the step into `spare`, and tells whether it is accepted.
    fn attempt(
        &mut self,
        controller: &mut Controller,
        goal: &Goal,
        plan: Plan,
        interval: Interval,
    ) -> Result<bool> {
        let outcome = self.equation.check_step(self.time, interval.h).and_then(|()| {
            if plan.is_checked() {
                return Ok(controller.judge(goal, plan, &self.check(goal, interval, plan.pieces)?));
            }
            let Self { scheme, equation, state, spare, .. } = self;
            scheme.step(equation, interval, true, Transit { from: Some(state), to: spare })?;
            controller.pass(goal, plan);
            Ok(true)
        });
        let cause = match outcome {
            Ok(true) => return Ok(true),
            Ok(false) => Error::StepsTooShort,
            Err(error) => {
                let is_blameless = controller.is_blameless(goal, plan);
                require(self.may_be_from_length(error, is_blameless), error)?;
                controller.reject(plan, 0.0);
                error
            }
        };
        // The clock could not count a shorter one.
        let shortest = f64::EPSILON * f64::EPSILON * goal.span.max(self.time().abs());
        require(plan.length > shortest.max(4.0 * f64::MIN_POSITIVE), cause).map(|()| false)
    }

    /// Whether a shorter step might not fail so.
    fn may_be_from_length(&self, error: Error, is_blameless: bool) -> bool {
        match error {
            Error::StepTooLarge | Error::DampingTooLarge => true,
            Error::NonFiniteResult => !is_blameless,
            // A wild step may leave a law's domain. Other callbacks see only the time.
            Error::CallbackNonFinite | Error::LawOutOfRange => {
                !is_blameless && self.equation.force.shapes.has_callback_law()
            }
            _ => false,
        }
    }
}
