//! The equation that a scheme steps.

use crate::clock::Wide;
use crate::config::Config;
use crate::features;
use crate::force::{Force, Gauge};
use crate::operator::Dispersion;
use crate::simd::Float;
use crate::status::{Error, Result, require};
use crate::transform::{Design, HostOperator, Transformer};
use crate::units::Scale;
use crate::workspace::Arena;

/// ψ_tt + γψ_t = −G²ψ + F(x, t, ψ).
pub struct Equation<'a, T> {
    pub transformer: Transformer<'a, T>,
    pub dispersion: Dispersion<'a, T>,
    pub force: Force<'a, T>,
    pub gauge: Gauge<'a, T>,
    /// Of the whole grid.
    pub points: f64,
}

impl<'a, T: Float> Equation<'a, T> {
    pub fn new(
        arena: &mut Arena<'a>,
        config: &Config,
        design: &Design,
        host: Option<&'a mut dyn HostOperator<T>>,
    ) -> Result<Self> {
        let scheme = config.method.traits();
        let mut transformer = Transformer::new(arena, config, design, scheme.arrays, host)?;
        let is_gauged = config.is_controlled() || scheme.laws && features::FORCES;
        let gauged = if is_gauged { config.max_terms + config.max_fields } else { 0 };
        Ok(Self {
            dispersion: Dispersion::new(arena, config, &mut transformer)?,
            force: Force::new(arena, config, transformer.sizes),
            gauge: Gauge::new(arena, gauged),
            points: config.total_points() as f64,
            transformer,
        })
    }

    /// Refuses a step that would overflow the clock, a phase or the damping's factor, or round away
    /// the modes' phases.
    pub fn check_step(&self, start: Wide, h: f64) -> Result {
        let fastest = Scale::of(self.force.fastest.max(2.0));
        let reach = Scale::of(0.5 * start.high.abs() + 0.5 * h.abs());
        // A mode has a phase for only as long as it lasts.
        let (decay, is_damped) = (h * self.dispersion.damping, self.dispersion.is_damped());
        let life = if is_damped { h.abs() / decay.max(1.0) } else { h.abs() };
        let fits = fastest * reach <= Scale::two_to(1020)
            && life * self.dispersion.highest() <= 1.0 / T::EPSILON;
        require(fits, Error::StepTooLarge)?;
        // The drift's tables are made from its square, in doubles. Backward, it is an exponent.
        let fits =
            Scale::of(decay) < Scale::range::<f64>(3) && -decay < (T::MAX_EXPONENT / 4).into();
        require(fits || !is_damped, Error::DampingTooLarge)
    }
}
