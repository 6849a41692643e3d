//! The multipliers of the free flow over a time s. Without damping it is
//!
//! (u, v) → (cos(sG) u + s sinc(sG) v,  −sG² sinc(sG) u + cos(sG) v).
//!
//! The tables hold pure numbers, so they serve a state in any units.

use core::cell::Cell;
use core::f64::consts::{PI, TAU};

use super::damping::Damping;
use super::dispersion::{Branch, Dispersion};
use crate::number::Number;
use crate::parallel::{Pool, Shared};
use crate::simd::{Float, Packed, Pair, Vector, dispatch, sin_cos_half_turns};
use crate::slices::part;
use crate::units::{Scaled, Units};
use crate::workspace::Arena;

pub struct Drift<'a, T> {
    time: f64,
    /// Pairs of cos(sG) − 1 and sinc(sG). The cosine itself would round to the same wrong value at
    /// every short step, and the amplitudes would creep.
    pub(super) table: &'a mut [T],
    /// The pairs that [damping](super::damping) adds; empty without it.
    pub(super) decay: &'a mut [T],
    /// What multiplies the tables for a state in some units: s, −sG² as a function of λ, and k′.
    pub(super) reach: T,
    pub(super) pull: [T; 2],
    pub(super) dpsi_kept: T,
}

impl<'a, T: Float> Drift<'a, T> {
    /// Room for the tables of `len` eigenvalues.
    pub fn new(arena: &mut Arena<'a>, len: usize, is_damped: bool) -> Self {
        Self {
            time: 0.0,
            table: arena.array(2 * len),
            decay: arena.array(if is_damped { 2 * len } else { 0 }),
            reach: T::ZERO,
            pull: [T::ZERO; 2],
            dpsi_kept: T::ZERO,
        }
    }

    /// Fits it to a state in `units`, once it has its tables.
    pub fn express(&mut self, dispersion: &Dispersion<T>, branch: &Branch, units: Units) {
        let (mut reach, mut kept) = (self.time, 1.0);
        if dispersion.is_damped() {
            let product = dispersion.damping * self.time;
            (reach, kept) = (self.time / Damping::boost(product), Damping::kept(product));
        }
        self.pull = branch.pull(reach).map(|pull| T::from_f64((pull * units.time()).value()));
        (self.reach, self.dpsi_kept) = (T::from_f64(reach / units.time()), T::from_f64(kept));
    }

    pub fn tabulate(
        &mut self,
        dispersion: &Dispersion<T>,
        branch: &Branch,
        pool: &mut Pool,
        time: f64,
    ) {
        self.time = time;
        let turns = branch.squared(Scaled::new(time / TAU));
        let damping = if dispersion.is_damped() {
            Damping::new(dispersion.damping * time)
        } else {
            Damping::default()
        };
        // An angle of many turns needs more digits than f32 has, and a heavy damping more range.
        let fastest = branch.highest.max(dispersion.damping);
        let is_narrow = T::EPSILON > f64::EPSILON && time.abs() * fastest > TAU;
        let lanes = dispersion.path.lanes::<T>().max(1);

        let (len, table, decay) =
            (self.table.len(), Shared::new(self.table), Shared::new(self.decay));
        pool.sweep(len, &|block, _| {
            let eigenvalues =
                part(dispersion.modes.eigenvalues, block.offset() / 2, block.len() / 2);
            let tables = [table.cells(block), decay.cells(block)];
            if !is_narrow {
                dispatch!(dispersion.path, tabulate::<T>(turns, damping, eigenvalues, tables));
            }
            if !is_narrow && !damping.acts() {
                return;
            }
            for (index, eigenvalue) in eigenvalues.iter().enumerate() {
                let turns_squared = turns[0] * eigenvalue.to_f64() + turns[1];
                let entries = if damping.acts() && damping.prevails(turns_squared) {
                    damping.creep(turns_squared)
                } else if is_narrow {
                    entries(turns_squared, damping)
                } else {
                    continue;
                };
                let slot = 2 * index - (index & (lanes - 1));
                for (table, Pair { re, im }) in tables.into_iter().zip(entries) {
                    if let (Some(first), Some(second)) = (table.get(slot), table.get(slot + lanes))
                    {
                        first.set(T::from_f64(re));
                        second.set(T::from_f64(im));
                    }
                }
            }
        });
    }
}

/// The entries of both tables for a mode that oscillates, given (sG / 2π)².
#[inline(always)]
fn entries<V: Vector>(turns_squared: V, damping: Damping) -> [Pair<V>; 2] {
    let turns_squared = if damping.acts() { damping.slowed(turns_squared) } else { turns_squared };
    // Below this floor sinc is 1 in every digit, so G = 0 needs no division by zero.
    let turns = turns_squared.sqrt().max(V::constant(V::Scalar::EPSILON));
    let (sine, cosine) = sin_cos_half_turns(turns);
    let free =
        Pair::new(V::constant(-2.0) * sine * sine, sine * cosine / (turns * V::constant(PI)));
    if damping.acts() { damping.ring(free) } else { [free, Pair::default()] }
}

#[inline(always)]
fn tabulate<V: Vector>(
    [a, b]: [f64; 2],
    damping: Damping,
    eigenvalues: &[V::Scalar],
    [table, decay]: [&[Cell<V::Scalar>]; 2],
) {
    let (a, b, decay) = (V::constant(a), V::constant(b), Pair::<V>::view_cells(decay));
    let modes = Pair::<V>::view_cells(table).iter().zip(V::view(eigenvalues));
    for (index, (entry, &eigenvalue)) in modes.enumerate() {
        let [first, second] = entries(b.add_product(a, eigenvalue), damping);
        entry.set(first);
        if let Some(entry) = decay.get(index).filter(|_| damping.acts()) {
            entry.set(second);
        }
    }
}
