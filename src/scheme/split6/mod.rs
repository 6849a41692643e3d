//! Split6: Filon splitting, of order 6 at every frequency, for a linear mass on profiles.
//!
//! Split4 on eight substeps is very accurate, and its 25 impulses, the [fine train](train), cost
//! only scalar work. They are [compressed](compress) into four pointwise maps that have the same
//! effect to order 6. With s = (2 + q) / (2 − q) at each end, a step is
//!
//! u −= ρ_start v;   (u, v) ← (u / s_start, s_start v + κ_0 u);
//!
//! drift by h/3;   v += κ_1 u;   drift by h/3;   v += κ_2 u;   drift by h/3;
//!
//! (u, v) ← (u / s_end, s_end v + κ_3 u);   u −= ρ_end v.
//!
//! κ, q and ρ are [cubics] in the profiles, and κ_0 and κ_3 also hold their [gradients]. The state
//! stays at the points, so a step takes eight transforms. Under a uniform mass it takes none.

mod compress;
mod cubics;
mod gradients;
mod maps;
mod series;
mod train;
mod variables;

use core::cell::Cell;

use self::cubics::Cubics;
use self::gradients::Gradients;
use self::maps::Maps;
pub use self::variables::MAX_PROFILES;
use self::variables::Variables;
use super::{Equation, Form, State};
use crate::config::Config;
use crate::control::Accuracy;
use crate::force::Interval;
use crate::operator::{Drift, Flow};
use crate::parallel::{Block, Shared};
use crate::simd::Float;
use crate::slices::cells;
use crate::status::Result;
use crate::transform::{Leg, Sizes};
use crate::units::Scaled;
use crate::workspace::Arena;

pub const ACCURACY: Accuracy =
    Accuracy { order: 6, constant: 1e-6, rounding: 2.0, lacks_drive_term: true };

pub struct Split6<'a, T> {
    drift: Drift<'a, T>,
    cubics: Cubics<'a, T>,
    gradients: Gradients<'a, T>,
}

impl<'a, T: Float> Split6<'a, T> {
    pub fn new(arena: &mut Arena<'a>, config: &Config, sizes: Sizes) -> Self {
        let profiles = config.max_profiles.min(MAX_PROFILES);
        Self {
            drift: Drift::new(arena, sizes.eigenvalues, false),
            cubics: Cubics::new(arena, config, profiles),
            gradients: Gradients::new(arena, config, profiles, sizes.points),
        }
    }

    /// Notes that `shape` is getting new values.
    pub fn forget(&mut self, shape: usize) {
        self.gradients.forget(shape);
    }

    /// Steps from `from` into `to`. Without a `from` it takes a further step within `to`.
    pub fn step(
        &mut self,
        equation: &mut Equation<T>,
        interval: Interval,
        mut from: Option<&mut State<T>>,
        to: &mut State<T>,
    ) -> Result {
        let (Equation { transformer, force, .. }, h) = (&mut *equation, interval.h);
        let envelopes = &mut *self.cubics.train.envelopes;
        force.sample_densely(transformer, interval, &train::TIMES, envelopes)?;
        let variables = Variables::of(force);
        if from.is_some() && !self.gradients.are_current(&variables) {
            self.gradients.renew(transformer, &force.shapes, &variables, [to.psi, to.dpsi]);
        }

        let source = from.as_deref().unwrap_or(to);
        let (units, is_uniform) = (equation.express(h, source), equation.force.is_uniform());
        let form = if is_uniform { Form::Modes } else { Form::Points };
        if source.form != form || source.units != units {
            from.take().inspect(|from| to.copy_from(&mut equation.transformer.pool, from));
            match is_uniform {
                true => to.settle_as_modes(equation, units)?,
                false => to.settle_as_points(equation, units)?,
            }
        }
        (to.form, to.units, to.ticket) = (form, units, Default::default());

        let Equation { transformer, dispersion, force, .. } = equation;
        self.drift.prepare(dispersion, &mut transformer.pool, h / 3.0);
        self.cubics.train.prepare(&force.terms, h);
        let reach = Scaled::new(h) / units.time();
        self.cubics.find(dispersion.path, &force.strands, &variables, reach);
        match is_uniform {
            true => self.among_modes(equation, from, to),
            false => self.through_points(equation, h, &variables, from, to),
        }
    }

    fn through_points(
        &self,
        equation: &mut Equation<T>,
        h: f64,
        variables: &Variables,
        from: Option<&mut State<T>>,
        to: &mut State<T>,
    ) -> Result {
        let dispersion = equation.dispersion;
        let (path, units) = (dispersion.path, to.units);
        let travel = T::from_f64(dispersion.squared(Scaled::new(h))[0]);
        let flow = self.drift.flow(&dispersion, units);
        let (target, source) = (to.shared(), from.map(State::shared));

        let Equation { transformer, force, .. } = equation;
        let (cubics, gradients, shapes) = (&self.cubics, &self.gradients, &force.shapes);
        let maps = Maps { path, cubics, variables, shapes, gradients, travel };
        transformer.visit_points(Leg::Depart, &|block, [u, v], _| {
            let from = held(source.as_ref().unwrap_or(&target), block);
            maps.start(block.offset(), from, [cells(u), cells(v)]);
        });

        // The new state's arrays hold the modes, while only u goes to the points and back.
        transformer.visit_modes(Leg::Narrow, &|block, modes, _| {
            flow.advance_and_keep(block, modes, held(&target, block));
        });
        transformer.visit_points(Leg::Return, &|block, [u], _| maps.kick(1, block.offset(), u));
        transformer.visit_modes(Leg::Return, &|block, [impulse], _| {
            flow.kick_and_advance(block, impulse, [held(&target, block); 2], None);
        });
        transformer.visit_points(Leg::Return, &|block, [u], _| maps.kick(2, block.offset(), u));
        transformer.visit_modes(Leg::Widen, &|block, [u, v], _| {
            let from = held(&target, block);
            flow.kick_and_advance(block, u, [from, [from[0], cells(v)]], None);
        });

        let squares = transformer.visit_points(Leg::Arrive, &|block, [u, v], tally| {
            maps.finish(block.offset(), [cells(u), cells(v)], held(&target, block), tally);
        });
        equation.finish(to, squares, Ok(()))
    }

    /// The same where the maps are matrices of numbers.
    fn among_modes(
        &self,
        equation: &mut Equation<T>,
        from: Option<&mut State<T>>,
        to: &mut State<T>,
    ) -> Result {
        let flows = [self.drift.flow(&equation.dispersion, to.units); 3];
        let (maps, transformer) = (Maps::uniform(&self.cubics), &mut equation.transformer);
        let (target, source) = (to.shared(), from.map(State::shared));
        let squares = transformer.pool.sweep(transformer.sizes.modes, &|block, tally| {
            let states = [held(source.as_ref().unwrap_or(&target), block), held(&target, block)];
            Flow::alternate(&flows, &maps, block, states, tally);
        });
        equation.finish(to, squares, Ok(()))
    }
}

/// A block of both arrays of a state.
#[inline(always)]
fn held<'b, T>([u, v]: &'b [Shared<T>; 2], block: &'b Block) -> [&'b [Cell<T>]; 2] {
    [u.cells(block), v.cells(block)]
}
