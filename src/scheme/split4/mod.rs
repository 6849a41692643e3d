//! Split4: Filon splitting, of order 4 at every frequency.
//!
//! Over a step the force is replaced by impulses at the four Lobatto nodes u_i that have its first
//! four moments, μ_i = h ∫ ℓ_i F du. They miss a pointwise term that is quadratic in F, whose mean
//! d0 and tilt d1 are added to them. Under a strong drive d0 is itself a steady force, and needs
//! the same correction, e, which the two inner nodes share:
//!
//! K_i = μ_i + w_i (d0 + 12 u_i d1) + \[0, ½, ½, 0\]_i e,
//!
//! for i = 0..3:   v += K_i(ψ);   if i < 3: drift by h (u_(i+1) − u_i).
//!
//! The state stays among the modes, and the last kick is left [owing](Form), so a step takes
//! three round trips to the points. Under a uniform mass it takes none.

mod impulses;

use self::impulses::Impulses;
use super::kick::{Kick, table_len};
use super::state::blocks;
use super::{Equation, Form, State};
use crate::config::Config;
use crate::control::Accuracy;
use crate::filon::LOBATTO_NODES;
use crate::force::Interval;
use crate::operator::{Dispersion, Drift, Flow};
use crate::parallel::Tally;
use crate::simd::Float;
use crate::slices::{copy, part_mut};
use crate::status::{Failure, Result};
use crate::transform::Leg;
use crate::units::Units;
use crate::workspace::Arena;

pub const ACCURACY: Accuracy =
    Accuracy { order: 4, constant: 2e-3, rounding: 0.0, lacks_drive_term: false };

pub struct Split4<'a, T> {
    /// Between an end and an inner node, and between the inner nodes.
    drifts: [Drift<'a, T>; 2],
    impulses: Impulses<'a, T>,
}

impl<'a, T: Float> Split4<'a, T> {
    pub fn new(arena: &mut Arena<'a>, config: &Config, eigenvalues: usize) -> Self {
        Self {
            drifts: [(); 2].map(|()| Drift::new(arena, eigenvalues, config.is_damped())),
            impulses: Impulses::new(arena, config),
        }
    }

    /// Steps from `from` into `to`, or within `to` if there is no `from`.
    pub fn step(
        &mut self,
        equation: &mut Equation<T>,
        interval: Interval,
        mut from: Option<&mut State<T>>,
        to: &mut State<T>,
    ) -> Result {
        let (source, h) = (from.as_deref().unwrap_or(to), interval.h);
        let units = equation.sample(interval, &LOBATTO_NODES, source)?;
        let is_uniform = equation.force.is_uniform();
        if source.form == Form::Points || source.units != units || is_uniform && source.is_owed() {
            from.take().inspect(|from| to.copy_from(&mut equation.transformer.pool, from));
            to.settle_as_modes(equation, units)?;
        }
        to.units = units;

        let [u0, u1, u2, _] = LOBATTO_NODES;
        for (drift, share) in self.drifts.iter_mut().zip([u1 - u0, u2 - u1]) {
            drift.prepare(&equation.dispersion, &mut equation.transformer.pool, h * share);
        }
        self.impulses.sum(equation, units, h);

        match is_uniform {
            true => self.among_modes(equation, from, to),
            false => self.through_points(equation, from, to),
        }
    }

    #[inline(always)]
    fn flows<'f>(&'f self, dispersion: &'f Dispersion<T>, units: Units) -> [Flow<'f, T>; 2] {
        [self.drifts[0].flow(dispersion, units), self.drifts[1].flow(dispersion, units)]
    }

    fn through_points(
        &self,
        equation: &mut Equation<T>,
        mut from: Option<&mut State<T>>,
        to: &mut State<T>,
    ) -> Result {
        let Equation { transformer, dispersion, force, .. } = equation;
        let (path, shapes, failure) = (dispersion.path, &force.shapes, Failure::default());
        let flows = self.flows(dispersion, to.units);
        let mut squares = Tally::default();

        // The table that the new state will be owed holds each kick in turn, starting with the old.
        let (len, form) = (table_len(shapes.count()), from.as_deref().unwrap_or(to).form);
        from.as_deref().unwrap_or(to).send(transformer);
        from.as_deref().inspect(|from| copy(from.owed().table, part_mut(to.owed_table, 0, len)));
        for node in 0..3 {
            let is_merged = node == 0 && form == Form::OwingKick;
            let mut kick = self.impulses.kick(node, is_merged, to.owed_table);
            if node == 0 && form == Form::OwingImpulse {
                kick.impulse = from.as_deref().map_or(&*to.owed_impulse, |from| from.owed_impulse);
            }
            transformer.visit_points(Leg::Return, &|block, [psi], _| {
                failure.attempt(|| kick.apply(path, shapes, block.offset(), psi));
            });

            let (flow, target, source) =
                (&flows[node % 2], to.shared(), from.take().map(State::shared));
            squares = transformer.visit_modes(Leg::Return, &|block, [impulse], tally| {
                let states = blocks(source.as_ref(), &target, block);
                flow.kick_and_advance(block, impulse, states, (node == 2).then_some(tally));
            });
        }
        self.impulses.kick(3, false, to.owed_table);
        (to.form, to.ticket) = (Form::OwingKick, transformer.ticket());

        equation.finish(to, squares, failure.outcome())
    }

    /// The same where the kicks are numbers.
    fn among_modes(
        &self,
        equation: &mut Equation<T>,
        from: Option<&mut State<T>>,
        to: &mut State<T>,
    ) -> Result {
        let Equation { transformer, dispersion, force, .. } = equation;
        let mut maps = [[[T::ZERO; 2]; 2]; 4];
        for (node, map) in maps.iter_mut().enumerate() {
            map[1][0] =
                Kick::factor(&self.impulses.kick(node, false, to.owed_table), &force.shapes)?;
        }
        let [outer, inner] = self.flows(dispersion, to.units);
        let (target, source) = (to.shared(), from.map(State::shared));
        let squares = transformer.pool.sweep(transformer.sizes.modes, &|block, tally| {
            let states = blocks(source.as_ref(), &target, block);
            Flow::alternate(&[outer, inner, outer], &maps, block, states, tally);
        });
        (to.form, to.ticket) = (Form::Modes, Default::default());

        equation.finish(to, squares, Ok(()))
    }
}
