//! The solver that users hold: setting a problem up, stepping it, and reading it.

mod change;
mod check;
mod checkpoint;
mod diagnostics;
mod edges;
mod integrate;
mod laws;
mod look;
mod resolution;
mod spectrum;
mod stepping;
mod terms;
#[cfg(test)]
mod tests;
mod threads;

use core::mem::{MaybeUninit, swap};

pub use self::diagnostics::{Energy, Moments};
use self::integrate::Control;
pub use self::resolution::Resolution;
pub use self::spectrum::Bin;
use crate::clock::Wide;
use crate::config::Config;
use crate::force::Capacity;
use crate::operator::Branch;
use crate::real::Real;
use crate::scheme::{Change, Equation, Form, Scheme, State};
use crate::simd::Simd;
use crate::status::{Error, Result, require, require_finite};
use crate::transform::{Design, HostOperator, Reduction, agree};
use crate::units::{Scale, Units};
use crate::workspace::Arena;

/// Integrates ψ_tt + γψ_t = c²Δψ − m₀²ψ + F(x, t, ψ) in a buffer that the caller owns.
///
/// It starts at t = 0 with ψ = ψ′ = 0 and F = 0. Arrays are in C order, the last axis fastest.
/// A call that returns an error has changed nothing, except that [`Self::advance`] and
/// [`Self::integrate`] keep the steps that succeeded. Reading the state, a diagnostic or a
/// checkpoint needs `&mut self` for scratch space, but never changes the bits of later steps.
pub struct Solver<'a, T: Real = f64> {
    config: Config,
    equation: Equation<'a, T>,
    scheme: Scheme<'a, T>,
    time: Wide,
    state: State<'a, T>,
    /// A step writes here and is then swapped in, so a failed one leaves the state alone.
    /// Between steps it is scratch space.
    spare: State<'a, T>,
    control: Control<'a, T>,
    statistics: Statistics,
}

/// The work done since the solver was made, or since the start of the run that it restored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[repr(C)]
pub struct Statistics {
    /// Steps taken. Where error control takes a step in pieces, they count as one.
    pub steps: u64,
    /// Steps that error control tried and threw away.
    pub rejections: u64,
    /// Real transforms, forward or inverse, not counting those that read the state.
    pub transforms: u64,
}

impl Config {
    /// The bytes that a solver needs on this machine, at any alignment.
    pub fn workspace_size<T: Real>(&self) -> Result<usize> {
        Solver::<T>::measure(self, &self.design::<T>()?, Arena::measuring())
    }

    /// Checks the configuration and searches for its layout, which is done once for a solver.
    pub(crate) fn design<T: Real>(&self) -> Result<Design> {
        self.validate()?;
        Design::choose::<T>(self)
    }

    /// The same, if the solver fits in `bytes`.
    pub(crate) fn design_within<T: Real>(&self, bytes: usize) -> Result<Design> {
        let design = self.design::<T>()?;
        let needed = Solver::<T>::measure(self, &design, Arena::measuring())?;
        require(bytes >= needed, Error::WorkspaceTooSmall).map(|()| design)
    }
}

impl<'a, T: Real> Solver<'a, T> {
    /// Builds a solver in `workspace`, which must hold [`Config::workspace_size`] bytes.
    pub fn new(config: &Config, workspace: &'a mut [MaybeUninit<u8>]) -> Result<Self> {
        let design = config.design_within::<T>(workspace.len())?;
        Self::build(config, &design, &mut Arena::new(workspace), None)
    }

    /// The same on the caller's own operator, whose sizes were given to [`Config::host`].
    /// Its transforms are called here, to check them.
    pub fn with_host(
        config: &Config,
        host: &'a mut dyn HostOperator<T>,
        workspace: &'a mut [MaybeUninit<u8>],
    ) -> Result<Self> {
        let design = config.design_within::<T>(workspace.len());
        agree(host, design.map(drop))?;
        Self::build(config, &design?, &mut Arena::new(workspace), Some(host))
    }

    /// The bytes that a measuring `arena` needs with a solver added.
    #[inline(never)]
    pub(crate) fn measure(config: &Config, design: &Design, mut arena: Arena<'a>) -> Result<usize> {
        Self::build(config, design, &mut arena, None).map(drop)?;
        arena.required_bytes().ok_or(Error::GridTooLarge)
    }

    /// Out of line, like `measure`, so that no two copies of a solver are on the stack at once.
    #[inline(never)]
    pub(crate) fn build_in<'r>(
        room: &'r mut MaybeUninit<Self>,
        config: &Config,
        design: &Design,
        arena: &mut Arena<'a>,
        host: Option<&'a mut dyn HostOperator<T>>,
    ) -> Result<&'r mut Self> {
        Self::build(config, design, arena, host).map(|solver| room.write(solver))
    }

    #[inline(never)]
    fn build(
        config: &Config,
        design: &Design,
        arena: &mut Arena<'a>,
        host: Option<&'a mut dyn HostOperator<T>>,
    ) -> Result<Self> {
        let equation = Equation::new(arena, config, design, host)?;
        let (sizes, is_owing) = (equation.transformer.sizes, config.method.traits().owes_kick);
        let owed_shapes = if is_owing { Capacity::new(config).shapes } else { 0 };
        let owes_impulse = is_owing && config.max_fields > 0;
        let owed_points = if owes_impulse { sizes.slab(sizes.points) } else { 0 };
        let slab = sizes.slab(sizes.either());
        Ok(Self {
            config: *config,
            equation,
            scheme: Scheme::new(arena, config, sizes),
            time: Wide::default(),
            state: State::new(arena, slab, owed_shapes, owed_points),
            spare: State::new(arena, slab, owed_shapes, owed_points),
            control: Control::new(arena, config, slab),
            statistics: Statistics::default(),
        })
    }

    /// The length of a profile, and of one component of ψ: the grid's points, or the host's share
    /// of them.
    pub fn array_len(&self) -> usize {
        self.equation.transformer.sizes.caller
    }

    /// The number of the field's components.
    pub fn components(&self) -> usize {
        self.config.component_count()
    }

    /// The length of ψ and of ψ′, which hold one component after another.
    pub fn state_len(&self) -> usize {
        self.components() * self.array_len()
    }

    /// The configuration that it was built with.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The vector path that runs, which is never [`Simd::Auto`].
    pub fn simd(&self) -> Simd {
        self.equation.dispersion.path.simd()
    }

    /// The time of the state.
    pub fn time(&self) -> f64 {
        self.time.high
    }

    /// The work done so far.
    pub fn statistics(&self) -> Statistics {
        self.statistics
    }

    /// Gives one `component`, counted from 0, its own rest mass and wave speed in place of those of
    /// the configuration.
    pub fn set_dispersion(&mut self, component: usize, rest_mass: f64, wave_speed: f64) -> Result {
        let (config, dispersion) =
            (self.config.rest_mass(rest_mass).wave_speed(wave_speed), &self.equation.dispersion);
        let branch = self.require_component(component).and(config.validate()).and_then(|()| {
            Branch::new(&config, dispersion.wavenumber_unit, dispersion.largest_eigenvalue)
        });
        let branch = self.agree_on(branch)?;
        self.change(Change::Operator, |equation, _| {
            *equation.dispersion.branches.get_mut(component) = branch;
            equation.force.renew_source(&equation.transformer, &equation.dispersion);
            Ok(())
        })
    }

    fn require_component(&self, component: usize) -> Result {
        require(component < self.components(), Error::UnknownComponent)
    }

    /// Sets the time, ψ and ψ′, and forgets all that earlier steps left behind.
    pub fn set_state(&mut self, t: f64, psi: &[T], dpsi: &[T]) -> Result {
        let fits = psi.len() == self.state_len() && dpsi.len() == self.state_len();
        self.agree(require(fits, Error::WrongLength).and(require_finite(&[t])))?;
        let Self { equation, spare, .. } = self;
        spare.reset();
        equation.transformer.import(psi, spare.psi);
        equation.transformer.import(dpsi, spare.dpsi);
        let measure =
            |equation: &mut Equation<T>, spare: &mut State<T>| match equation.measure(spare) {
                Err(Error::NonFiniteResult) => Err(Error::NonFiniteInput),
                outcome => outcome,
            };
        measure(equation, spare)?;
        if equation.force.shapes.background().is_some() {
            equation.lift(Scale::ONE, true, spare.psi);
            measure(equation, spare)?;
        }
        swap(&mut self.state, &mut self.spare);
        self.time = Wide::new(t);
        self.control.memory.forget();
        if let Some(history) = self.scheme.history_mut() {
            (history.step, history.amplification) = (0.0, 1.0);
        }
        Ok(())
    }

    /// Copies out ψ and ψ′, each if it is wanted.
    pub fn get_state(&mut self, psi: Option<&mut [T]>, dpsi: Option<&mut [T]>) -> Result {
        let fits = [&psi, &dpsi].into_iter().flatten().all(|out| out.len() == self.state_len());
        self.agree(require(fits, Error::WrongLength))?;
        // Another process may want what this one does not, and transforms take them all.
        let is_wanted = psi.is_some() || dpsi.is_some() || self.equation.transformer.is_hosted();
        let is_ready = self.state.form == Form::Points
            && self.state.units == Units::default()
            && self.equation.force.shapes.background().is_none();
        if is_wanted && !is_ready {
            self.read_field(Units::default())?;
        }
        let state = if is_ready { &self.state } else { &self.spare };
        for (out, points) in [(psi, &*state.psi), (dpsi, &*state.dpsi)] {
            if let Some(out) = out {
                self.equation.transformer.export(points, out);
            }
        }
        self.equation.transformer.agree(Ok(()))
    }

    /// The outcome on which all processes of a host operator agree. Every call that changes the
    /// solver or transforms starts with this, so that a refusal on one process stops the others.
    pub(crate) fn agree(&mut self, outcome: Result) -> Result {
        self.equation.transformer.agree(outcome)
    }

    /// The same for checks that also find something.
    fn agree_on<X>(&mut self, outcome: Result<X>) -> Result<X> {
        self.agree(outcome.as_ref().map(drop).map_err(|&error| error)).and(outcome)
    }

    /// Refuses `values` that differ between processes, which would otherwise part ways.
    fn require_equal<const N: usize>(&mut self, values: [f64; N], otherwise: Error) -> Result {
        if !self.equation.transformer.is_hosted() {
            return Ok(());
        }
        let mut extremes = values.map(|value| [value, -value]);
        self.equation.transformer.reduce(Reduction::Max, extremes.as_flattened_mut());
        self.agree(require(extremes.iter().all(|&[high, minus_low]| high == -minus_low), otherwise))
    }

    fn count_transforms(&mut self) {
        let transforms = self.equation.transformer.transforms;
        self.statistics.transforms = self.statistics.transforms.saturating_add(transforms);
    }

    /// Units in which the state is of order one, unless a law's callback needs the user's own.
    fn snug_units(&self) -> Units {
        let (Units { psi, dpsi }, one) = (self.state.sizes, Scale::ONE);
        let shapes = &self.equation.force.shapes;
        let (is_pinned, psi) = (shapes.has_callback_law(), shapes.lifted_size(psi));
        Units { psi: if is_pinned { one } else { psi.or(one) }, dpsi: dpsi.or(one) }
    }

    /// Fills `spare` with the state at the points.
    fn read_points(&mut self, units: Units) -> Result {
        self.spare.copy_from(&mut self.equation.transformer.pool, &self.state);
        self.spare.settle_as_points(&mut self.equation, units)
    }

    /// The same with the background added, as users and laws see it.
    fn read_field(&mut self, units: Units) -> Result {
        self.read_points(units)?;
        self.equation.lift(units.psi, false, self.spare.psi);
        Ok(())
    }

    /// Fills `spare` with the state's modes.
    fn read_modes(&mut self, units: Units) -> Result {
        self.spare.copy_from(&mut self.equation.transformer.pool, &self.state);
        self.spare.settle_as_modes(&mut self.equation, units)
    }
}

impl<T: Real> core::fmt::Debug for Solver<'_, T> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter) -> core::fmt::Result {
        let mut fields = formatter.debug_struct("Solver");
        fields.field("config", &self.config).field("time", &self.time()).finish_non_exhaustive()
    }
}
