//! Split4 with [absorbing layers](crate::operator::Layers): half a step of decay, the step without
//! them, and half a step of decay.
//!
//! The decay needs ψ′ at the points, so the state stays there, and a step takes eight transforms.

use super::{INNER, OUTER, Walk};
use crate::parallel::Tally;
use crate::scheme::{Equation, Form};
use crate::simd::Float;
use crate::slices::{cells, copy};
use crate::status::Result;
use crate::transform::Leg;

impl<T: Float> Walk<'_, '_, '_, '_, '_, T> {
    pub(super) fn between_layers(mut self) -> Result {
        self.decay_and_kick(0);
        self.drift_in(OUTER);
        self.kick(1);
        self.drift(INNER, false);
        self.kick(2);
        self.drift_out(OUTER);
        let squares = self.kick_and_decay(3);
        self.states.to.form = Form::Points;
        self.equation.finish(self.states.to, squares, self.failure.outcome())
    }

    /// Sends both ψ and ψ′ to the modes.
    fn decay_and_kick(&mut self, node: usize) {
        let Equation { transformer, dispersion, layers: Some(layers), force, .. } =
            &mut *self.equation
        else {
            return;
        };
        layers.prepare(dispersion, &mut transformer.pool, self.step.h);
        let (path, sizes, to) = (transformer.path, transformer.sizes, &mut *self.states.to);
        let source =
            self.states.from.take().map_or([&*to.psi, to.dpsi], |from| [&*from.psi, from.dpsi]);
        let (kick, failure) = (self.scheme.kick(force, node, false, to.owed_table), &self.failure);
        transformer.visit_points(2 * sizes.components(), Leg::Depart, &|block, arrays, _| {
            let [fields, mut rates] = arrays.halves();
            let held = |which: usize, j| block.of(sizes.of(source[which % 2], j, sizes.points));
            for ((j, u), v) in fields.components().zip(rates.all()) {
                layers.decay(path, j, block, held(0, j), cells(u), false);
                copy(u, v);
            }
            failure.attempt(|| kick.apply(path, &force.shapes, block.offset(), &mut rates));
            for (j, v) in rates.components() {
                layers.decay(path, j, block, held(1, j), cells(v), true);
            }
        });
    }

    /// Drifts them. The new state's arrays hold the modes, and only ψ goes on to the points.
    fn drift_in(&mut self, index: usize) {
        let Equation { transformer, dispersion, .. } = &mut *self.equation;
        let (step, sizes, ends) =
            (self.step, transformer.sizes, self.states.ends(&transformer.sizes));
        transformer.visit_modes(2 * sizes.components(), Leg::Narrow, &|block, arrays, _| {
            let [fields, rates] = arrays.halves();
            for ((j, u), v) in fields.components().zip(rates) {
                step.flow(index, dispersion, j).advance(block, [u, v], Some(ends.of(j).to(block)));
            }
        });
    }

    /// Adds a kick's impulse, drifts, and sends both ψ and ψ′ to the points.
    fn drift_out(&mut self, index: usize) {
        let Equation { transformer, dispersion, .. } = &mut *self.equation;
        let (step, sizes, ends) =
            (self.step, transformer.sizes, self.states.ends(&transformer.sizes));
        transformer.visit_modes(2 * sizes.components(), Leg::Widen, &|block, arrays, _| {
            let [impulses, rates] = arrays.halves();
            for ((j, impulse), v) in impulses.components().zip(rates) {
                let (flow, own) = (step.flow(index, dispersion, j), ends.of(j));
                let held = own.to(block);
                flow.kick_and_advance(block, impulse, [held, [held[0], cells(v)]], None);
            }
        });
    }

    /// Writes the new state, and sums its squares.
    fn kick_and_decay(&mut self, node: usize) -> Tally {
        let Equation { transformer, layers: Some(layers), force, .. } = &mut *self.equation else {
            return Tally::default();
        };
        let (path, sizes, to) = (transformer.path, transformer.sizes, &mut *self.states.to);
        let (psi, dpsi) = (sizes.shared(to.psi), sizes.shared(to.dpsi));
        let (kick, failure) = (self.scheme.kick(force, node, false, to.owed_table), &self.failure);
        transformer.visit_points(2 * sizes.components(), Leg::Arrive, &|block, arrays, tally| {
            let [mut fields, rates] = arrays.halves();
            for ((j, u), v) in fields.all().components().zip(rates) {
                tally.sums[0] += layers.decay(path, j, block, u, psi.nth(j).cells(block), false);
                layers.decay(path, j, block, v, dpsi.nth(j).cells(block), false);
            }
            failure.attempt(|| kick.apply(path, &force.shapes, block.offset(), &mut fields));
            for (j, impulse) in fields.components() {
                tally.sums[1] +=
                    layers.decay(path, j, block, impulse, dpsi.nth(j).cells(block), true);
            }
        })
    }
}
