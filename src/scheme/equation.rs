//! The equation that a scheme steps, and what it is asked to do and to find out.

use crate::clock::Wide;
use crate::config::{Config, Method};
use crate::mass::{Capacity, Exposure, Gauge, Interval, Mass, Watch};
use crate::operator::{Dispersion, Surveyed};
use crate::parallel::Tally;
use crate::scale::exponent;
use crate::simd::Float;
use crate::status::{Error, Result, require};
use crate::transform::{Design, HostOperator, Reduction, Transformer};
use crate::workspace::Arena;

/// ψ_tt + γψ_t = −G²ψ + F(x, t, ψ).
pub struct Equation<'a, T> {
    pub transformer: Transformer<'a, T>,
    pub dispersion: Dispersion<'a, T>,
    pub mass: Mass<'a, T>,
    pub gauge: Gauge<'a, T>,
    /// Of the whole grid.
    pub points: f64,
}

#[derive(Clone, Copy)]
pub struct Request {
    pub interval: Interval,
    /// What error control wants measured on the way, and the span of its run.
    pub watch: Option<(Watch, f64)>,
}

impl Request {
    /// A constant in builds without error control, so that they carry none of its measurements.
    #[inline(always)]
    pub fn watch(&self) -> Option<(Watch, f64)> {
        if cfg!(feature = "error-control") { self.watch } else { None }
    }
}

/// What a watched step found.
#[derive(Clone, Copy, Default)]
pub struct Report {
    pub exposure: Exposure,
    pub spectrum: Surveyed,
}

impl<'a, T: Float> Equation<'a, T> {
    pub fn new(
        arena: &mut Arena<'a>,
        config: &Config,
        design: &Design,
        host: Option<&'a mut dyn HostOperator<T>>,
    ) -> Result<Self> {
        let method = config.method;
        let mut transformer = Transformer::new(
            arena,
            &config.with_unit_wavenumbers(),
            design,
            method.arrays(),
            host,
        )?;
        let is_gauged =
            method != Method::Xi3 && (cfg!(feature = "forces") || config.is_controlled());
        let gauged = if is_gauged { Capacity::new(config, method.nodes()).shapes } else { 0 };
        Ok(Self {
            dispersion: Dispersion::new(config, &mut transformer)?,
            mass: Mass::new(arena, config, method.nodes(), transformer.sizes),
            gauge: Gauge::new(arena, gauged),
            points: config.total_points() as f64,
            transformer,
        })
    }

    /// Refuses a step that would overflow the clock, a phase or the damping's factor, or round away
    /// the modes' phases.
    pub fn check_step(&self, start: Wide, h: f64) -> Result {
        let fastest = self.mass.terms.iter().map(|term| exponent(term.frequency.omega));
        let reach = exponent(0.5 * start.high.abs() + 0.5 * h.abs());
        // A mode has a phase for only as long as it lasts.
        let (decay, is_damped) = (h * self.dispersion.damping, self.dispersion.is_damped());
        let life = if is_damped { h.abs() / decay.max(1.0) } else { h.abs() };
        let fits = fastest.fold(1, i32::max) + reach <= 1020
            && life * self.dispersion.highest <= 1.0 / T::EPSILON;
        require(fits, Error::StepTooLarge)?;
        // The drift's tables are made from its square, in doubles. Backward, it is an exponent.
        let fits = exponent(decay) < f64::MAX_EXP * 3 / 8 && -decay < (T::MAX_EXPONENT / 4).into();
        require(fits || !is_damped, Error::DampingTooLarge)
    }

    /// What the gauge's tallies on all processes come to.
    pub fn exposure(&mut self, mut tally: Tally) -> Exposure {
        self.transformer.reduce(Reduction::Sum, &mut tally.sums);
        self.transformer.reduce(Reduction::Max, core::slice::from_mut(&mut tally.maximum));
        self.gauge.read(tally, self.points)
    }

    /// The exposure to a uniform mass, which is that of any field.
    pub fn uniform_exposure(&self) -> Result<Exposure> {
        let (mut tally, ones) = (Tally::default(), &mut [T::from_f64(1.0); 2]);
        self.gauge.measure(crate::simd::Path::PORTABLE, &self.mass.shapes, 0, ones, &mut tally)?;
        Ok(self.gauge.read(tally, self.points))
    }

    /// Ω₀ of the [norm](crate::operator::Survey): the field's frequency apart from G, or else 1/`span`.
    pub fn slowest(&self, exposure: Exposure, span: f64) -> f64 {
        let felt = exposure.mean.min(exposure.steady).max(self.dispersion.damping);
        felt.max(crate::number::ratio(1.0, span))
    }
}
