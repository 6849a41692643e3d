//! Ξ\[3\], the exponential integrator of Kropielnicka and Lademann (arXiv 2212.13762).
//!
//! With I_j = ∫₀ʰ τ^(j−1) exp(iω(t + τ)) dτ, γ = I_3 / 2h and β = I_2 − γ, its quadratic Filon rule
//! is a kick, a drift and a kick. Sums run over the terms, and q estimates ψ″:
//!
//! ```text
//! u_e = u + h v + h² q / 2             v_e = v + h q
//! U   = u − Re Σ β a(t) u              V   = v + Re Σ [I_1 a(t) u + β (a′(t) u + a(t) v)]
//! (U, V) ← Drift(h) (U, V)
//! u⁺  = U − Re Σ γ a(t+h) u_e          v⁺  = V + Re Σ γ (a′(t+h) u_e + a(t+h) v_e)
//! q⁺  = (v⁺ − v) / h
//! ```

use core::cell::Cell;
use core::mem::swap;

use super::{Equation, Form, Prepared, State, Transit};
use crate::config::Config;
use crate::filon::Oscillation;
use crate::force::{Capacity, Force, Shapes, Term};
use crate::parallel::{Shared, Tally};
use crate::simd::{Float, Packed, Pair, Vector, dispatch};
use crate::slices::{item, part, part_mut};
use crate::status::{Error, Result, Warning};
use crate::transform::{Leg, Sizes};
use crate::units::{Factor, Scale};
use crate::workspace::Arena;

/// A step this many times longer than the last starts afresh: the difference of rates over the
/// short one would be mostly round-off.
const MAX_STEP_RATIO: f64 = 1024.0;

/// What the steps so far have left.
pub struct History<'a, T> {
    /// ψ′ one step ago, in the units of the state, and that step; zero if there was none.
    pub dpsi: &'a mut [T],
    pub step: f64,
    /// An estimate of how much they may have amplified round-off.
    pub amplification: f64,
}

impl<T: Float> History<'_, T> {
    pub fn warning(&self) -> Option<Warning> {
        // Beyond this, round-off of 1e-10 in f64, or half the digits of f32, may be in the result.
        let tolerable = if T::EPSILON > f64::EPSILON { 3e3 } else { 1e6 };
        (self.amplification > tolerable).then_some(Warning::Unstable)
    }
}

pub struct Xi3<'a, T> {
    pub history: History<'a, T>,
    /// For each term.
    oscillations: &'a mut [Oscillation<3>],
    /// Each shape's coefficients in Re Σ \[β a, I_1 a + β a′\](t), and in Re Σ \[γ a, γ a′\](t+h).
    first_kick: &'a mut [[T; 2]],
    last_kick: &'a mut [[T; 2]],
    /// The same as they are summed, and the amplitude at t.
    sums: &'a mut [[f64; 5]],
}

impl<'a, T: Float> Xi3<'a, T> {
    pub fn new(arena: &mut Arena<'a>, config: &Config, sizes: Sizes) -> Self {
        let shapes = Capacity::new(config).shapes;
        Self {
            history: History { dpsi: arena.array(sizes.either()), step: 0.0, amplification: 1.0 },
            oscillations: arena.zeros(config.max_terms),
            first_kick: arena.zeros(shapes),
            last_kick: arena.zeros(shapes),
            sums: arena.zeros(shapes),
        }
    }

    pub fn tabulate(&mut self, terms: &[Term<T>], h: f64) {
        for (oscillation, term) in self.oscillations.iter_mut().zip(terms) {
            *oscillation = Oscillation::new(term.frequency.omega * h);
        }
    }

    /// The state is held at the points. The history takes the ψ′ of the one that is left behind.
    pub fn step(
        &mut self,
        equation: &mut Equation<T>,
        step: &Prepared<T>,
        Transit { from, to: spare }: Transit<'_, 'a, T>,
    ) -> Result {
        let state = from.ok_or(Error::MethodWithoutControl)?;
        let Prepared { h, units, reach, .. } = *step;
        let scales = state.units.to(units);
        let changes = scales.map(|scale| Change((scale != Scale::ONE).then(|| Factor::new(scale))));
        self.sum_kicks(&equation.force, reach);
        let has_history =
            h.abs() / MAX_STEP_RATIO <= self.history.step.abs() && self.history.step != 0.0;
        if !has_history {
            self.invent_history(equation, step, state, changes, spare.dpsi);
        }

        let Equation { transformer, dispersion, force, .. } = &mut *equation;
        let (path, shapes, flow) = (dispersion.path, &force.shapes, step.flow(0, dispersion, 0));
        let kick = |offset, coefficients| Kick { shapes, offset, coefficients, state, changes };
        let [first_kick, last_kick] =
            [&*self.first_kick, &*self.last_kick].map(|rows| part(rows, 0, shapes.count()));
        transformer.at_points(Leg::Depart, |block, kicked, _| {
            dispatch!(path, kick_first::<T>(kick(block.offset(), first_kick), kicked));
        });
        transformer.at_modes(Leg::Return, |block, modes, _| flow.advance(block, modes, None));
        let (next, previous) = (spare.shared(&transformer.sizes), Shared::new(self.history.dpsi));
        let (rate, change, last_step) = match has_history {
            true => (&previous, changes[1], self.history.step),
            false => (&next[1], Change(None), h),
        };
        let squares = transformer.at_points(Leg::Arrive, |block, drifted, tally| {
            let kick = kick(block.offset(), last_kick);
            let history =
                Extrapolation { rate: rate.cells(block), change, h: reach, ratio: h / last_step };
            let next = next.each_ref().map(|array| array.cells(block));
            dispatch!(path, kick_last::<T>(kick, history, drifted, next, tally));
        });
        (spare.form, spare.units) = (Form::Points, units);
        equation.finish(spare, squares, Ok(()))?;

        swap(&mut self.history.dpsi, &mut state.dpsi);
        scales[1].multiply(&mut equation.transformer.pool, self.history.dpsi);
        self.history.step = h;
        self.amplify(&equation.force, h.abs(), equation.dispersion.highest());
        Ok(())
    }

    /// Writes v − hq, with q = −G²u + m(t) u from the equation itself. (The paper prints −m u.)
    fn invent_history(
        &self,
        Equation { transformer, dispersion, force, .. }: &mut Equation<T>,
        step: &Prepared<T>,
        state: &State<T>,
        [field, rate_change]: [Change<T>; 2],
        rate: &mut [T],
    ) {
        transformer.at_points(Leg::Depart, |block, [tile], _| {
            tile.iter_mut().zip(block.of(state.psi)).for_each(|(to, &u)| *to = field.apply(u));
        });
        let flow = step.flow(0, dispersion, 0);
        transformer.at_modes(Leg::Return, |block, [modes], _| flow.accelerate(block, modes));
        let (shapes, rate) = (&force.shapes, Shared::new(rate));
        transformer.at_points(Leg::Arrive, |block, [impulse], _| {
            for (shape, sum) in self.sums.iter().enumerate().take(shapes.count()) {
                let (amplitude, values) =
                    (T::from_f64(sum[4]), shapes.values(shape, block.offset()));
                for (index, (impulse, &u)) in
                    impulse.iter_mut().zip(block.of(state.psi)).enumerate()
                {
                    *impulse = impulse.add_product(
                        values.get(index).map_or(amplitude, |&b| amplitude * b),
                        field.apply(u),
                    );
                }
            }
            for ((rate, &v), &impulse) in
                rate.cells(block).iter().zip(block.of(state.dpsi)).zip(&*impulse)
            {
                rate.set(rate_change.apply(v) - impulse);
            }
        });
    }

    /// The strands are impulses, and `reach` is h in their units.
    fn sum_kicks(&mut self, force: &Force<T>, reach: f64) {
        let sums = part_mut(self.sums, 0, force.shapes.count());
        sums.fill([0.0; 5]);
        for strand in force.strands.iter() {
            // ∫ uᵏ (the strand's wave) du, and from those I_1/h, γ/h² and β/h², as τ = h (u + ½).
            let Oscillation { moments: [m0, m1, m2], half_phase, .. } =
                item(self.oscillations, strand.term.into());
            let (integral, m1, m2) = (strand.cos * m0, strand.sin * m1, strand.cos * m2);
            let gamma = 0.5 * (m2 + m1 + 0.25 * integral);
            let beta = m1 + 0.5 * integral - gamma;
            // h·a′ at both ends, from the parabola through the three samples.
            let [first, middle, last, _] = strand.envelope();
            let bend = 2.0 * ((last - middle) - (middle - first));
            let (first_slope, last_slope) = (last - first - bend, last - first + bend);
            if let Some(sum) = sums.get_mut(usize::from(strand.shape)) {
                sum[0] += reach * beta * first;
                sum[1] += integral * first + beta * first_slope;
                sum[2] += reach * gamma * last;
                sum[3] += gamma * last_slope;
                sum[4] += first * (strand.cos * half_phase.re - strand.sin * half_phase.im);
            }
        }
        for ((first, last), sum) in self.first_kick.iter_mut().zip(&mut *self.last_kick).zip(sums) {
            let [a, b, c, d] = [sum[0], sum[1], sum[2], sum[3]].map(T::from_f64);
            (*first, *last) = ([a, b], [c, d]);
        }
    }

    /// Modes with hG above 2 can grow by 0.15·h²·|m|·hG a step, and those below 1 do not grow.
    fn amplify(&mut self, force: &Force<T>, h: f64, highest: f64) {
        let angle = h * highest;
        if angle > 1.0 {
            // A step averages a fast term away.
            let felt = force.terms.iter().map(|term| {
                let strength = (term.bound * h * h).value().min(1e100);
                strength / (0.25 * term.frequency.omega.abs() * h).max(1.0)
            });
            let growth = 0.15 * felt.sum::<f64>() * angle * (angle - 1.0).min(1.0);
            let amplified = self.history.amplification * (1.0 + growth.min(1e100));
            self.history.amplification = amplified.min(1e100);
        }
    }
}

/// Factors that bring a value to the units of the step, if those are new. The state itself keeps
/// its own, since the step may fail.
#[derive(Clone, Copy)]
struct Change<T>(Option<Factor<T>>);

impl<T: Float> Change<T> {
    #[inline(always)]
    fn apply<V: Vector<Scalar = T>>(self, value: V) -> V {
        match self.0 {
            Some(factor) => factor.times(value),
            None => value,
        }
    }

    #[inline(always)]
    fn of<V: Vector<Scalar = T>>(self, pair: Pair<V>) -> Pair<V> {
        Pair::new(self.apply(pair.re), self.apply(pair.im))
    }
}

/// One of the two kicks, on the block of points at `offset`.
#[derive(Clone, Copy)]
struct Kick<'k, 'a, 's, T> {
    shapes: &'k Shapes<'s, T>,
    offset: usize,
    coefficients: &'k [[T; 2]],
    state: &'k State<'a, T>,
    changes: [Change<T>; 2],
}

impl<'k, T: Float> Kick<'k, '_, '_, T> {
    /// (u, v) at each pair of vectors of a block of `len` scalars.
    #[inline(always)]
    fn state<V: Vector<Scalar = T>>(
        self,
        len: usize,
    ) -> impl Iterator<Item = (&'k Pair<V>, &'k Pair<V>)> {
        let pairs = |array| Pair::<V>::view(part(array, self.offset, len)).iter();
        pairs(self.state.psi).zip(pairs(self.state.dpsi))
    }

    /// Calls `visit` with each of `points`, and with the two combinations of the shapes there.
    #[inline(always)]
    fn for_each<V: Vector<Scalar = T>, P>(
        self,
        points: impl Iterator<Item = P>,
        mut visit: impl FnMut(P, [Pair<V>; 2]),
    ) {
        // One profile is the usual case, and its loop keeps the coefficients in registers.
        let profile = self.shapes.pairs::<V>(0, self.offset);
        if let (&[[first, second]], true) = (self.coefficients, crate::simd::MAX_LANES > 1) {
            for (index, point) in points.enumerate() {
                let b = profile.get(index);
                visit(point, [b.scaled(V::splat(first)), b.scaled(V::splat(second))]);
            }
            return;
        }
        for (index, point) in points.enumerate() {
            let mut sums = [Pair::default(); 2];
            for (shape, &[first, second]) in self.coefficients.iter().enumerate() {
                let block =
                    if shape == 0 { profile } else { self.shapes.pairs(shape, self.offset) };
                let b = block.get(index);
                sums = [
                    sums[0].add_scaled(V::splat(first), b),
                    sums[1].add_scaled(V::splat(second), b),
                ];
            }
            visit(point, sums);
        }
    }
}

/// h·q = ratio · (v − rate).
#[derive(Clone, Copy)]
struct Extrapolation<'k, T> {
    rate: &'k [Cell<T>],
    change: Change<T>,
    ratio: f64,
    h: f64,
}

#[inline(always)]
fn kick_first<V: Vector>(kick: Kick<V::Scalar>, [big_u, big_v]: [&mut [V::Scalar]; 2]) {
    let state = kick.state::<V>(big_u.len());
    let points = state.zip(Pair::<V>::view_mut(big_u).iter_mut().zip(Pair::<V>::view_mut(big_v)));
    kick.for_each(
        points,
        #[inline(always)]
        |((&u, &v), (big_u, big_v)), [beta, impulse]| {
            let (u, v) = (kick.changes[0].of(u), kick.changes[1].of(v));
            *big_u = u.sub_each(beta, u);
            *big_v = v.add_each(beta, v).add_each(impulse, u);
        },
    );
}

/// Adds the squares of the new field and of its rate to `tally`.
#[inline(always)]
fn kick_last<V: Vector>(
    kick: Kick<V::Scalar>,
    history: Extrapolation<V::Scalar>,
    [big_u, big_v]: [&mut [V::Scalar]; 2],
    next: [&[Cell<V::Scalar>]; 2],
    tally: &mut Tally,
) {
    let (half_h, ratio) = (V::constant(0.5 * history.h), V::constant(history.ratio));
    let cells = |array| Pair::<V>::view_cells(array).iter();
    let known = kick.state::<V>(big_u.len()).zip(cells(history.rate));
    let drifted = Pair::<V>::view(big_u).iter().zip(Pair::<V>::view(big_v));
    let points = known.zip(drifted).zip(cells(next[0]).zip(cells(next[1])));
    let mut squares = [Pair::<V>::default(); 2];
    kick.for_each(
        points,
        #[inline(always)]
        |point, [gamma, gamma_slope]| {
            let ((((&u, &v), previous), (&big_u, &big_v)), next) = point;
            let (u, v) = (kick.changes[0].of(u), kick.changes[1].of(v));
            let v_e = v.add_scaled(ratio, v - history.change.of(previous.get()));
            let u_e = u.add_scaled(half_h, v + v_e);
            let next_u = big_u.sub_each(gamma, u_e);
            let next_v = big_v.add_each(gamma, v_e).add_each(gamma_slope, u_e);
            next.0.set(next_u);
            next.1.set(next_v);
            squares = [squares[0].add_each(next_u, next_u), squares[1].add_each(next_v, next_v)];
        },
    );
    tally.add(squares);
}
