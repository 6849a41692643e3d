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
//! three round trips to the points. Under a uniform mass it takes none, and with
//! [absorbing] layers four.

mod absorbing;
mod impulses;

use core::mem::replace;

pub use self::impulses::Split4;
use super::{Equation, Form, Prepared, Transit};
use crate::parallel::Tally;
use crate::simd::Float;
use crate::status::{Failure, Result};
use crate::transform::Leg;

/// The drifts between an end and an inner node, and between the inner nodes.
const OUTER: usize = 0;
const INNER: usize = 1;

impl<T: Float> Split4<'_, T> {
    pub fn step(
        &mut self,
        equation: &mut Equation<T>,
        step: &Prepared<T>,
        with_layers: bool,
        mut states: Transit<T>,
    ) -> Result {
        self.sum(equation, step);
        if step.is_uniform() {
            states.begin(equation, step.units, Form::Modes)?;
            let maps = self.maps(&equation.force, states.to.owed_table)?;
            return states.step_each_mode(equation, step, [OUTER, INNER], maps);
        }
        let absorbs = with_layers && equation.absorbs();
        states.begin(equation, step.units, if absorbs { Form::Points } else { Form::OwingKick })?;
        let mut walk = Walk { equation, step, scheme: self, states, failure: Failure::default() };
        if absorbs {
            return walk.between_layers();
        }

        walk.states.source().send(&mut walk.equation.transformer);
        walk.kick(0);
        walk.drift(OUTER, false);
        walk.kick(1);
        walk.drift(INNER, false);
        walk.kick(2);
        let squares = walk.drift(OUTER, true);
        walk.owe(3, squares)
    }
}

/// One step. Between its moves, ψ or a kick's impulse is on its way through the transform.
struct Walk<'w, 'e, 'p, 'i, 'a, T> {
    equation: &'w mut Equation<'e, T>,
    step: &'w Prepared<'p, T>,
    scheme: &'w Split4<'i, T>,
    states: Transit<'w, 'a, T>,
    failure: Failure,
}

impl<T: Float> Walk<'_, '_, '_, '_, '_, T> {
    /// Replaces ψ at the points by the kick at `node`, together with any that the state is owed.
    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    fn kick(&mut self, node: usize) {
        let (Equation { transformer, force, .. }, to) = (&mut *self.equation, &mut *self.states.to);
        let mut kick = self.scheme.kick(force, node, to.form == Form::OwingKick, to.owed_table);
        if replace(&mut to.form, Form::Modes).owes_impulse() {
            kick.impulse = to.owed_impulse;
        }
        let (path, shapes, failure) = (transformer.path, &force.shapes, &self.failure);
        transformer.field_at_points(Leg::Return, &|block, mut psi, _| {
            failure.attempt(|| kick.apply(path, shapes, block.offset(), &mut psi));
        });
    }

    /// Adds that impulse to ψ′, and drifts. If it `is_last`, it sums the squares of the state.
    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    fn drift(&mut self, index: usize, is_last: bool) -> Tally {
        let Equation { transformer, dispersion, .. } = &mut *self.equation;
        let (step, ends) = (self.step, self.states.ends(&transformer.sizes));
        transformer.field_at_modes(Leg::Return, &|block, impulses, tally| {
            for (j, impulse) in impulses.components() {
                let (flow, tally) =
                    (step.flow(index, dispersion, j), is_last.then_some(&mut *tally));
                flow.kick_and_advance(block, impulse, ends.of(j).both(block), tally);
            }
        })
    }

    /// Ends the step, and leaves the kick at `node` to the next.
    fn owe(self, node: usize, squares: Tally) -> Result {
        let to = self.states.to;
        self.scheme.kick(&self.equation.force, node, false, to.owed_table);
        (to.form, to.ticket) = (Form::OwingKick, self.equation.transformer.ticket());
        self.equation.finish(to, squares, self.failure.outcome())
    }
}
