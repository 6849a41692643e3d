//! Applying a [`Drift`] to blocks of modes.

use core::cell::Cell;
use core::ops::Range;

use super::dispersion::{Dispersion, linear, per_pairing};
use super::drift::Drift;
use crate::features;
use crate::parallel::{Block, Tally};
use crate::simd::{Float, Packed, Pair, Vector, dispatch};
use crate::slices::{cells, part, part_mut};

/// A drift on the modes of a dispersion.
#[derive(Clone, Copy)]
pub struct Flow<'f, T> {
    pub drift: &'f Drift<'f, T>,
    pub dispersion: &'f Dispersion<'f, T>,
}

/// A block of a field and of its rate, as cells because a drift may write where it reads.
type Blocks<'s, T> = [&'s [Cell<T>]; 2];

/// A linear map of (u, v), less the identity, row by row.
pub type Map<T> = [[T; 2]; 2];

impl<T: Float> Flow<'_, T> {
    /// Drifts a block of modes. The result is also written to `kept`, if there is that.
    pub fn advance(&self, block: &Block, modes: [&mut [T]; 2], kept: Option<Blocks<T>>) {
        per_pairing!(self.dispersion, advance(self, block, modes, kept));
    }

    /// Adds `impulse` to the rate in the first state, and drifts the result into the second. The new
    /// field also replaces the impulse, ready for the next transform. A `tally` gets the sums of
    /// the squares of the new field and of its rate.
    pub fn kick_and_advance(
        &self,
        block: &Block,
        impulse: &mut [T],
        states: [Blocks<T>; 2],
        tally: Option<&mut Tally>,
    ) {
        per_pairing!(self.dispersion, kick_and_advance(self, block, impulse, states, tally));
    }

    /// A whole step of modes that nothing couples: `maps` in turn, with the first of `flows`, the
    /// second and the first again between them. The states and the tally are as for [`Self::kick_and_advance`].
    pub fn alternate(
        flows: &[Self; 2],
        maps: &[Map<T>; 4],
        block: &Block,
        states: [Blocks<T>; 2],
        tally: &mut Tally,
    ) {
        per_pairing!(flows[0].dispersion, alternate(flows, maps, block, states, tally));
    }

    /// Turns a block of modes into the impulses that −G²ψ gives in this time.
    pub fn accelerate(&self, block: &Block, modes: &mut [T]) {
        per_pairing!(self.dispersion, accelerate(self, block, modes));
    }

    /// For `len` modes from that `place` in the tables.
    #[inline(always)]
    fn rotor<V: Vector<Scalar = T>, const K: usize>(
        &self,
        place: usize,
        len: usize,
    ) -> Rotor<'_, V, K> {
        let drift = self.drift;
        let entries = |table| Pair::view(part(table, place * K, len * K));
        let is_damped = features::FORCES && !drift.decay.is_empty();
        Rotor {
            table: entries(drift.table).as_chunks().0,
            decay: if is_damped { entries(drift.decay).as_chunks().0 } else { &[] },
            eigenvalues: self.dispersion.eigenvalues(place, len),
            reach: V::splat(drift.reach),
            pull: [V::splat(drift.pull[0]), V::splat(drift.pull[1])],
            dpsi_kept: V::splat(drift.dpsi_kept),
        }
    }
}

/// A flow on one run of modes.
struct Rotor<'r, V, const K: usize> {
    table: &'r [[Pair<V>; K]],
    decay: &'r [[Pair<V>; K]],
    eigenvalues: &'r [[V; K]],
    reach: V,
    pull: [V; 2],
    dpsi_kept: V,
}

/// A pair of vectors of modes of the field, and the same of its rate.
type Modes<V> = [Pair<V>; 2];
/// The index, the multipliers and the eigenvalues of such a pair.
type Entry<'r, V, const K: usize> = (usize, (&'r [Pair<V>; K], &'r [V; K]));

impl<'r, V: Vector, const K: usize> Rotor<'r, V, K> {
    #[inline(always)]
    fn entries(&self) -> impl Iterator<Item = Entry<'r, V, K>> {
        self.table.iter().zip(self.eigenvalues).enumerate()
    }

    #[inline(always)]
    fn rotate(&self, (index, (entry, eigenvalues)): Entry<V, K>, [u, v]: Modes<V>) -> Modes<V> {
        let [diagonal, sinc] = by_kind(entry);
        let pull = sinc.times_each(linear(self.pull, eigenvalues));
        let du = diagonal.times_each(u).add_each(sinc.scaled(self.reach), v);
        match self.decay.get(index).filter(|_| features::FORCES) {
            None => [u + du, v + diagonal.times_each(v).add_each(pull, u)],
            Some(entry) => {
                let [kept, diagonal] = by_kind(entry);
                let dv = diagonal.times_each(v).add_each(pull, u);
                [du.add_each(kept, u), dv.add_scaled(self.dpsi_kept, v)]
            }
        }
    }
}

/// The first and the second number of a table's entry, each for a pair of vectors of modes.
#[inline(always)]
fn by_kind<V: Vector, const K: usize>(entry: &[Pair<V>; K]) -> [Pair<V>; 2] {
    [Pair::new(entry[0].re, entry[K - 1].re), Pair::new(entry[0].im, entry[K - 1].im)]
}

type Cells<'s, V> = (&'s Cell<Pair<V>>, &'s Cell<Pair<V>>);

/// The pairs of a `run` of two states, side by side.
#[inline(always)]
fn pairs<'s, V: Vector>(
    [from, to]: [Blocks<'s, V::Scalar>; 2],
    run: &Range<usize>,
) -> impl Iterator<Item = (Cells<'s, V>, Cells<'s, V>)> {
    let cells = |array| Pair::<V>::view_cells(part(array, run.start, run.len())).iter();
    cells(from[0]).zip(cells(from[1])).zip(cells(to[0]).zip(cells(to[1])))
}

#[inline(always)]
fn add_squares<V: Vector>(squares: Modes<V>, [u, v]: Modes<V>) -> Modes<V> {
    [squares[0].add_each(u, u), squares[1].add_each(v, v)]
}

#[inline(always)]
fn accelerate<V: Vector, const K: usize>(
    flow: &Flow<V::Scalar>,
    block: &Block,
    modes: &mut [V::Scalar],
) {
    for (run, place) in flow.dispersion.modes.runs(block) {
        let Rotor { pull, eigenvalues, .. } = flow.rotor::<V, K>(place, run.len());
        let modes = Pair::<V>::view_mut(part_mut(modes, run.start, run.len()));
        for (mode, eigenvalues) in modes.iter_mut().zip(eigenvalues) {
            *mode = mode.times_each(linear(pull, eigenvalues));
        }
    }
}

#[inline(always)]
fn advance<V: Vector, const K: usize>(
    flow: &Flow<V::Scalar>,
    block: &Block,
    [u, v]: [&mut [V::Scalar]; 2],
    kept: Option<Blocks<V::Scalar>>,
) {
    let (modes, kept) =
        ([cells(u), cells(v)], kept.filter(|_| features::SPLIT6 || features::EDGES));
    for (run, place) in flow.dispersion.modes.runs(block) {
        let rotor = flow.rotor::<V, K>(place, run.len());
        for ((own, copy), entry) in
            pairs::<V>([modes, kept.unwrap_or(modes)], &run).zip(rotor.entries())
        {
            let new = rotor.rotate(entry, [own.0.get(), own.1.get()]);
            store(own, new);
            if kept.is_some() {
                store(copy, new);
            }
        }
    }
}

#[inline(always)]
fn store<V>(to: Cells<V>, [u, v]: Modes<V>) {
    to.0.set(u);
    to.1.set(v);
}

#[inline(always)]
fn kick_and_advance<V: Vector, const K: usize>(
    flow: &Flow<V::Scalar>,
    block: &Block,
    impulse: &mut [V::Scalar],
    states: [Blocks<V::Scalar>; 2],
    tally: Option<&mut Tally>,
) {
    let mut squares = [Pair::default(); 2];
    for (run, place) in flow.dispersion.modes.runs(block) {
        let rotor = flow.rotor::<V, K>(place, run.len());
        let impulses = Pair::view_mut(part_mut(impulse, run.start, run.len())).iter_mut();
        for ((impulse, (from, to)), entry) in
            impulses.zip(pairs::<V>(states, &run)).zip(rotor.entries())
        {
            let [u, v] = rotor.rotate(entry, [from.0.get(), from.1.get() + *impulse]);
            store(to, [u, v]);
            *impulse = u;
            if tally.is_some() {
                squares = add_squares(squares, [u, v]);
            }
        }
    }
    if let Some(tally) = tally {
        tally.add(squares);
    }
}

#[inline(always)]
fn alternate<V: Vector, const K: usize>(
    flows: &[Flow<V::Scalar>; 2],
    maps: &[Map<V::Scalar>; 4],
    block: &Block,
    states: [Blocks<V::Scalar>; 2],
    tally: &mut Tally,
) {
    #[inline(always)]
    fn map<V: Vector>([[a, b], [c, d]]: Map<V::Scalar>, [u, v]: Modes<V>) -> Modes<V> {
        [
            u + u.scaled(V::splat(a)).add_scaled(V::splat(b), v),
            v + u.scaled(V::splat(c)).add_scaled(V::splat(d), v),
        ]
    }
    let mut squares = [Pair::default(); 2];
    for (run, place) in flows[0].dispersion.modes.runs(block) {
        let (outer, inner) =
            (flows[0].rotor::<V, K>(place, run.len()), flows[1].rotor::<V, K>(place, run.len()));
        for ((from, to), (a, b)) in
            pairs::<V>(states, &run).zip(outer.entries().zip(inner.entries()))
        {
            let modes = outer.rotate(a, map(maps[0], [from.0.get(), from.1.get()]));
            let modes = inner.rotate(b, map(maps[1], modes));
            let modes = map(maps[3], outer.rotate(a, map(maps[2], modes)));
            store(to, modes);
            squares = add_squares(squares, modes);
        }
    }
    tally.add(squares);
}
