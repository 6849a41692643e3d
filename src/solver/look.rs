//! Looking at a state: the force that it feels, its size and its frequency.

use super::Solver;
use crate::force::{Felt, Interval};
use crate::number::ratio;
use crate::operator::{Survey, Surveyed};
use crate::parallel::{Block, Tally};
use crate::real::Real;
use crate::scheme::{Equation, Form};
use crate::simd::Path;
use crate::slices::part_mut;
use crate::status::{Failure, Result};
use crate::transform::Reduction;
use crate::units::Units;

#[derive(Clone, Copy)]
pub struct Look {
    pub felt: Felt,
    /// The state's own leave out the kick that it was owed, which may be all that it has.
    pub sizes: Units,
    /// Ω₀ of the [norm](Survey).
    pub slowest: f64,
    pub spectrum: Surveyed,
}

impl Look {
    /// The root mean square of Ω, to within √2.
    pub fn frequency(&self) -> f64 {
        self.spectrum.frequency.max(self.slowest)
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
    pub(super) fn look(&mut self, interval: Interval, span: f64, h: f64) -> Result<Look> {
        let Self { equation, spare, .. } = self;
        equation.force.sample_start(&mut equation.transformer, interval)?;
        equation.gauge.set(&equation.force, spare.units.psi, spare.sizes.psi, span, h);
        let felt = if equation.gauge.is_idle() { Felt::default() } else { self.feel()? };

        let Self { equation, spare, .. } = self;
        spare.settle_as_modes(equation, spare.units)?;
        let sizes = equation.sizes_of([spare.psi, spare.dpsi], Form::Modes, spare.units)?;
        let slowest = felt.rate.max(equation.dispersion.damping).max(ratio(1.0, span));
        let survey = Survey::new(&equation.dispersion, spare.units, sizes, slowest);
        let spectrum = survey.run(&mut equation.transformer, [spare.psi, spare.dpsi]);
        self.agree(Ok(())).map(|()| Look { felt, sizes, slowest, spectrum })
    }

    /// Takes the gauge through the points of `spare`.
    fn feel(&mut self) -> Result<Felt> {
        let Self { equation: Equation { transformer, force, gauge, .. }, spare, .. } = self;
        let (path, shapes, failure) = (transformer.path, &force.shapes, Failure::default());
        if force.is_uniform() {
            // Any field feels the same.
            let (mut tally, ones) = (Tally::default(), &mut [T::from_f64(1.0); 2]);
            gauge.measure(Path::PORTABLE, shapes, 0, ones, &mut tally)?;
            return Ok(gauge.read(tally));
        }
        let measure = |block: &Block, [psi]: [&mut [T]; 1], tally: &mut Tally| {
            failure.attempt(|| gauge.measure(path, shapes, block.offset(), psi, tally));
        };
        let mut tally = if spare.form == Form::Points {
            transformer.pool.sweep_array(part_mut(spare.psi, 0, transformer.sizes.points), measure)
        } else {
            spare.peek(transformer, measure)
        };
        transformer.reduce(Reduction::Sum, &mut tally.sums);
        transformer.reduce(Reduction::Max, core::slice::from_mut(&mut tally.maximum));
        transformer.agree(failure.outcome()).map(|()| gauge.read(tally))
    }
}
