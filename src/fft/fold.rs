//! The passes that turn Fourier modes into standing waves.
//!
//! Makhoul (IEEE Trans. ASSP 28, 1980) showed that the cosine transform of n points is the DFT of
//! the even points followed by the odd ones reversed, with mode k then turned by w^k, where
//! w = exp(−πi/2n). The order of the points costs nothing here, since they are stored that way.

use core::f64::consts::FRAC_1_SQRT_2;

use num_complex::Complex;

use super::{Direction, Factors, narrow, root};
use crate::parallel::Strip;
use crate::simd::{Float, Packed, Pair, Path, Vector, dispatch};
use crate::slices::divide;
use crate::workspace::Arena;

/// Combines modes k and n − k so that the whole transform has a real matrix, and so treats real
/// and imaginary parts separately:
///
/// X_k = (w^k Z_k + w^−k Z_(n−k)) / √2,   X_(n−k) = i (w^k Z_k − w^−k Z_(n−k)) / √2.
///
/// That is the cosine transform; with w = 1 it gives the cosines and sines of a periodic axis.
pub struct FoldPass<'a, T> {
    len: usize,
    width: usize,
    couples: &'a [Couple<T>],
}

struct Couple<T> {
    positions: [usize; 2],
    turn: Complex<T>,
}

impl<'a, T: Float> FoldPass<'a, T> {
    pub fn new(arena: &mut Arena<'a>, factors: &Factors, width: usize, walls: bool) -> Self {
        let len = factors.len();
        let couples = arena.table((len - 1) / 2, |index| {
            let k = index + 1;
            let turn = root(if walls { k } else { 0 }, 4 * len);
            Couple {
                positions: [factors.position(k), factors.position(len - k)],
                turn: narrow(turn * FRAC_1_SQRT_2),
            }
        });
        Self { len, width, couples }
    }

    pub fn run(&self, path: Path, direction: Direction, data: &mut Strip<T>) {
        dispatch!(path, fold::<T>(self, direction, data));
    }
}

#[inline(always)]
fn fold<V: Vector>(pass: &FoldPass<V::Scalar>, direction: Direction, data: &mut Strip<V::Scalar>) {
    for (_, mut columns) in data.column_ranges::<Pair<V>>(pass.len, pass.width) {
        for &Couple { positions: [low, high], turn } in pass.couples {
            let turn = Pair::splat(turn);
            for mut column in columns.again() {
                let (a, b) = (column.get(low), column.get(high));
                let (a, b) = if direction == Direction::Forward {
                    let (a, b) = (a * turn, b.mul_conj(turn));
                    (a + b, Pair::new(b.im - a.im, a.re - b.re))
                } else {
                    (a.minus_i(b).mul_conj(turn), a.plus_i(b) * turn)
                };
                column.set(low, a);
                column.set(high, b);
            }
        }
    }
}

/// Turns mode k of a transform of n elements by w^k. A single axis with walls needs no more,
/// because its data are real: the real part is then X_k, and the imaginary part −X_(n−k).
pub struct TurnPass<'a, T> {
    width: usize,
    turns: &'a [Complex<T>],
}

impl<'a, T: Float> TurnPass<'a, T> {
    pub fn new(arena: &mut Arena<'a>, factors: &Factors, width: usize) -> Self {
        let turn = |position| narrow(root(factors.mode(position), 4 * factors.len()));
        Self { width, turns: arena.table(factors.len(), turn) }
    }

    /// Turns the modes from scalar `offset` on.
    pub fn run(&self, path: Path, direction: Direction, offset: usize, data: &mut [T]) {
        dispatch!(path, turn::<T>(self, direction, offset, data));
    }
}

#[inline(always)]
fn turn<V: Vector>(
    pass: &TurnPass<V::Scalar>,
    direction: Direction,
    offset: usize,
    data: &mut [V::Scalar],
) {
    let (first, mut skipped) = divide(offset / (2 * V::LANES), pass.width);
    let mut pairs = Pair::<V>::view_mut(data);
    for &Complex { re, im } in pass.turns.get(first..).unwrap_or_default() {
        let im = if direction == Direction::Forward { im } else { -im };
        let len = pairs.len().min(pass.width - skipped);
        for pair in pairs.split_off_mut(..len).unwrap_or_default() {
            *pair = *pair * Pair::splat(Complex::new(re, im));
        }
        if pairs.is_empty() {
            return;
        }
        skipped = 0;
    }
}
