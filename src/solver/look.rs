//! Looking at a state: the force that it feels, its size and its frequency.

use super::Solver;
use crate::config::MAX_COMPONENTS;
use crate::force::{Felt, Interval};
use crate::number::ratio;
use crate::operator::{Dispersion, Survey, Surveyed};
use crate::parallel::{Arrays, Block, Tally};
use crate::real::Real;
use crate::scheme::{Equation, Form};
use crate::simd::{Float, Path};
use crate::slices::item;
use crate::status::{Failure, Result};
use crate::transform::Reduction;
use crate::units::{Scale, Scaled, Units};

/// What is seen of one component.
#[derive(Clone, Copy, Default)]
pub struct Look {
    pub component: usize,
    pub felt: Felt,
    /// The state's own leave out the kick that it was owed, which may be all that it has.
    pub sizes: Units,
    /// Ω₀ of the [norm](Survey).
    pub slowest: f64,
    pub spectrum: Surveyed,
    /// That of its spectrum, or of its background if that is larger.
    pub size: Scaled,
    /// The size of the largest component, and the frequency of the fastest that this one feels.
    pub largest: Scaled,
    pub fastest: f64,
}

impl Look {
    /// The root mean square of Ω, to within √2.
    pub fn frequency(&self) -> f64 {
        self.spectrum.frequency.max(self.slowest)
    }

    /// Of the state that was looked at, which is in these `units`.
    pub fn survey<'s, T: Float>(
        &self,
        dispersion: &'s Dispersion<T>,
        units: Units,
    ) -> Survey<'s, T> {
        Survey::new(dispersion, self.component, units, self.sizes, self.slowest)
    }
}

impl<T: Real> Solver<'_, T> {
    /// Fills `spare` with the state, in units that suit [`Self::look`].
    pub(super) fn read_for_look(&mut self) -> Result {
        match self.equation.force.is_uniform() {
            true => self.read_modes(self.snug_units()),
            false => self.read_points(self.snug_units()),
        }
    }

    /// Describes `spare`, which is at the start of `interval`, for steps of `h` in a run of `span`.
    /// It is left among the modes, and the force is left sampled over the interval.
    pub(super) fn look(
        &mut self,
        interval: Interval,
        span: f64,
        h: f64,
    ) -> Result<heapless::Vec<Look, MAX_COMPONENTS>> {
        let Self { equation, spare, .. } = self;
        equation.force.sample_start(&mut equation.transformer, interval)?;
        equation.gauge.set(&equation.force, spare.units.psi, span, h);
        // The gauge adds the background to what it is given, which must then be a copy.
        if spare.form == Form::Points && equation.force.shapes.background().is_some() {
            spare.settle_as_modes(equation, spare.units)?;
        }
        let mut looks = heapless::Vec::new();
        for component in 0..self.components() {
            let felt =
                if self.equation.gauge.is_idle() { Felt::default() } else { self.feel(component)? };
            let _ = looks.push(Look { component, felt, ..Look::default() });
        }

        let Self { equation, spare, .. } = self;
        spare.settle_as_modes(equation, spare.units)?;
        let (modes, mut largest, mut fastest) = ([&*spare.psi, spare.dpsi], Scaled::ZERO, 0f64);
        for look in &mut looks {
            look.sizes = equation.sizes_of(modes, look.component, Form::Modes, spare.units)?;
            look.slowest = look.felt.rate.max(equation.dispersion.damping).max(ratio(1.0, span));
            let survey = look.survey(&equation.dispersion, spare.units);
            look.spectrum = survey.run(&mut equation.transformer, modes);
            let background = equation.force.shapes.background();
            let level =
                background.map(|background| item(&background.measures.sizes, look.component));
            look.size = level
                .map_or(look.spectrum.size, |level| look.spectrum.size.max(Scaled::new(level)));
            (largest, fastest) = (largest.max(look.size), fastest.max(look.frequency()));
        }
        for look in &mut looks {
            look.largest = largest;
            look.fastest =
                if equation.force.shapes.is_coupled() { fastest } else { look.frequency() };
        }
        self.agree(Ok(())).map(|()| looks)
    }

    /// The size of one `component` of ψ in `spare`.
    pub(super) fn size_of_spare(&mut self, component: usize) -> Result<Scale> {
        let Self { equation, spare, .. } = self;
        if equation.transformer.sizes.components() == 1 {
            return Ok(spare.sizes.psi);
        }
        Ok(equation.sizes_of([spare.psi, spare.dpsi], component, spare.form, spare.units)?.psi)
    }

    /// Takes the gauge through the points of `spare`.
    fn feel(&mut self, component: usize) -> Result<Felt> {
        let size = self.size_of_spare(component)?;
        let Self { equation: Equation { transformer, force, gauge, .. }, spare, .. } = self;
        let (path, shapes, failure) = (transformer.path, &force.shapes, Failure::default());
        if force.is_uniform() {
            // Any field feels the same.
            let (mut tally, ones) = (Tally::default(), &mut [T::from_f64(1.0); 2]);
            gauge.aim(0, spare.units.psi, spare.units.psi);
            gauge.measure(Path::PORTABLE, shapes, 0, Arrays::one(ones), &mut tally)?;
            return Ok(gauge.read(tally));
        }
        let level =
            shapes.background().map(|background| item(&background.measures.sizes, component));
        let size = level.map_or(size, |level| size.max(Scale::of(level)));
        gauge.aim(component, size, shapes.lifted_size(spare.sizes.psi));
        let measure = |block: &Block, psi: Arrays<T>, tally: &mut Tally| {
            failure.attempt(|| gauge.measure(path, shapes, block.offset(), psi, tally));
        };
        let mut tally = if spare.form == Form::Points {
            let sizes = transformer.sizes;
            transformer.pool.sweep_arrays(sizes.points, sizes.points_of(spare.psi), measure)
        } else {
            spare.peek(transformer, &measure)
        };
        transformer.reduce(Reduction::Sum, &mut tally.sums);
        transformer.reduce(Reduction::Max, core::slice::from_mut(&mut tally.maximum));
        transformer.agree(failure.outcome()).map(|()| gauge.read(tally))
    }
}
