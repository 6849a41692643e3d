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

use self::cubics::Cubics;
use self::gradients::Gradients;
use self::maps::Maps;
use self::variables::Variables;
use super::{Equation, Form, Prepared, Transit};
use crate::config::Config;
use crate::force::{Force, Interval, Term};
use crate::method::SPLIT6_PROFILES;
use crate::simd::Float;
use crate::slices::cells;
use crate::status::Result;
use crate::transform::{Leg, Sizes, Transformer};
use crate::units::Scaled;
use crate::workspace::Arena;

pub struct Split6<'a, T> {
    variables: Variables,
    cubics: Cubics<'a, T>,
    pub gradients: Gradients<'a, T>,
}

impl<'a, T: Float> Split6<'a, T> {
    pub fn new(arena: &mut Arena<'a>, config: &Config, sizes: Sizes) -> Self {
        let profiles = config.max_profiles.min(SPLIT6_PROFILES);
        Self {
            variables: Variables::default(),
            cubics: Cubics::new(arena, config, profiles),
            gradients: Gradients::new(arena, config, profiles, sizes.points),
        }
    }

    /// Samples the force at the times of the fine train.
    pub fn sample(
        &mut self,
        transformer: &mut Transformer<T>,
        force: &mut Force<T>,
        interval: Interval,
    ) -> Result {
        self.variables = Variables::of(force);
        force.sample_densely(transformer, interval, &train::TIMES, self.cubics.train.envelopes)
    }

    pub fn tabulate(&mut self, terms: &[Term<T>], h: f64) {
        self.cubics.train.tabulate(terms, h);
    }

    pub fn step(
        &mut self,
        equation: &mut Equation<T>,
        step: &Prepared<T>,
        mut states: Transit<T>,
    ) -> Result {
        let (Self { variables, cubics, gradients }, force) = (self, &equation.force);
        let h = Scaled::new(step.h);
        cubics.find(equation.dispersion.path, &force.strands, variables, h / step.units.time());
        if step.is_uniform() {
            states.begin(equation, step.units, Form::Modes)?;
            return states.step_each_mode(equation, step, [0; 2], Maps::uniform(cubics));
        }
        if states.from.is_some() && !gradients.are_current(variables) {
            let scratch = [&mut *states.to.psi, states.to.dpsi];
            gradients.renew(&mut equation.transformer, &force.shapes, variables, scratch);
        }
        states.begin(equation, step.units, Form::Points)?;

        let Equation { transformer, dispersion, force, .. } = equation;
        let (path, travel) =
            (dispersion.path, T::from_f64(dispersion.branches.get(0).squared(h)[0]));
        let maps = Maps { path, cubics, variables, shapes: &force.shapes, gradients, travel };
        let (flow, ends) = (step.flow(0, dispersion, 0), states.ends(&transformer.sizes));
        transformer.at_points(Leg::Depart, |block, [u, v], tally| {
            maps.at_end(0, block.offset(), [ends.both(block)[0], [cells(u), cells(v)]], tally);
        });
        // The new state's arrays hold the modes, while only u goes to the points and back.
        transformer.at_modes(Leg::Narrow, |block, modes, _| {
            flow.advance(block, modes, Some(ends.to(block)));
        });
        transformer.at_points(Leg::Return, |block, [u], _| maps.kick(1, block.offset(), u));
        transformer.at_modes(Leg::Return, |block, [impulse], _| {
            flow.kick_and_advance(block, impulse, [ends.to(block); 2], None);
        });
        transformer.at_points(Leg::Return, |block, [u], _| maps.kick(2, block.offset(), u));
        transformer.at_modes(Leg::Widen, |block, [u, v], _| {
            let held = ends.to(block);
            flow.kick_and_advance(block, u, [held, [held[0], cells(v)]], None);
        });
        let squares = transformer.at_points(Leg::Arrive, |block, [u, v], tally| {
            maps.at_end(1, block.offset(), [[cells(u), cells(v)], ends.to(block)], tally);
        });
        equation.finish(states.to, squares, Ok(()))
    }
}
