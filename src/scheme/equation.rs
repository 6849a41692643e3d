//! The equation that a scheme steps.

use crate::clock::Wide;
use crate::config::Config;
use crate::features;
use crate::force::{Capacity, Force, Gauge};
use crate::operator::{Dispersion, Layers};
use crate::simd::Float;
use crate::status::{Error, Result, require};
use crate::transform::{Design, HostOperator, Leg, Transformer};
use crate::units::Scale;
use crate::workspace::Arena;

/// ψ_tt + γψ_t = −G²ψ + F(x, t, ψ).
pub struct Equation<'a, T> {
    pub transformer: Transformer<'a, T>,
    pub dispersion: Dispersion<'a, T>,
    /// If there is room for them.
    pub layers: Option<&'a mut Layers<'a, T>>,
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
        let arrays = if config.takes_layers() { 2 } else { scheme.arrays };
        let mut transformer = Transformer::new(arena, config, design, arrays, host)?;
        let is_gauged = config.is_controlled() || scheme.laws && features::FORCES;
        let gauged = if is_gauged { Capacity::new(config).terms + config.max_fields } else { 0 };
        Ok(Self {
            dispersion: Dispersion::new(arena, config, &mut transformer)?,
            layers: config.takes_layers().then(|| Layers::new(arena, transformer.sizes)).flatten(),
            force: Force::new(arena, config, transformer.sizes),
            gauge: Gauge::new(arena, gauged),
            points: config.total_points() as f64,
            transformer,
        })
    }

    #[inline(always)]
    pub fn absorbs(&self) -> bool {
        features::EDGES && self.layers.as_ref().is_some_and(|layers| layers.peak > 0.0)
    }

    /// Whether each mode goes its own way.
    pub fn is_uniform(&self) -> bool {
        self.force.is_uniform() && !self.absorbs()
    }

    /// The longest step in which no wave jumps an absorbing layer.
    pub fn longest_step(&self) -> f64 {
        let layers = self.layers.as_ref().filter(|_| self.absorbs());
        layers.map_or(f64::MAX, |layers| layers.longest_step(&self.dispersion))
    }

    /// Takes the absorbing layers out of a slab of `modes`.
    pub fn leave_out_layers(&mut self, modes: &mut [T]) {
        if let Some(layers) = self.layers.as_deref().filter(|_| self.absorbs()) {
            self.transformer.send_modes(modes);
            self.transformer.field_at_points(Leg::Return, &|block, arrays, _| {
                arrays.for_each(|values| layers.leave_out(block, values));
            });
            self.transformer.receive_modes(modes);
        }
    }

    /// Turns a `slab` of points in this `unit` into ψ as the user sees it, or back if it `lowers` it.
    pub fn lift(&mut self, unit: Scale, lowers: bool, slab: &mut [T]) {
        let Transformer { path, ref mut pool, .. } = self.transformer;
        self.force.shapes.lift_all(path, pool, unit, lowers, slab);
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
