//! Bluestein's algorithm: a DFT of any length as a convolution of a fast length.
//!
//! With the chirp c_j = exp(−πi·j²/n), and since 2jk = j² + k² − (k − j)²,
//! X_k = c_k Σ_j (c_j x_j) conj(c_(k−j)).

use num_complex::{Complex, Complex64};

use super::radix::RadixPass;
use super::{Direction, Factors, chirp, fast_length, narrow};
use crate::parallel::{Arrays, Strip};
use crate::simd::{Column, Float, Packed, Pair, Path, Vector, dispatch};
use crate::slices::part_mut;
use crate::workspace::Arena;

/// Whole transforms of `chirp.len()` elements, each of `width` consecutive pairs.
pub struct BluesteinPass<'a, T> {
    width: usize,
    chirp: &'a [Complex<T>],
    /// The transform of the conjugate chirp, divided by its length, in the order of `convolution`.
    kernel: &'a [Pair<T>],
    convolution: &'a [RadixPass<'a, T>],
}

impl<'a, T: Float> BluesteinPass<'a, T> {
    /// The pairs of scratch space that a pass of this length needs.
    pub fn padded_len(len: usize) -> usize {
        fast_length(2 * len - 1)
    }

    pub fn new(arena: &mut Arena<'a>, len: usize, width: usize) -> Self {
        let padded = Self::padded_len(len);
        let factors = Factors::new(padded);
        let mut convolution = arena.list(factors.passes());
        RadixPass::for_each(arena, &factors, 1, |pass| convolution.push(pass));

        let kernel: &mut [T] = arena.zeros(2 * padded);
        for (index, value) in Pair::<T>::view_mut(kernel).iter_mut().enumerate() {
            let lag = index.min(padded - index);
            let tap = if lag < len { chirp(lag, len).conj() } else { Complex64::ZERO };
            *value = Pair::splat(narrow(tap / padded as f64));
        }
        for pass in convolution.iter() {
            pass.run(Path::PORTABLE, Direction::Forward, Arrays::one(kernel));
        }
        Self {
            width,
            chirp: arena.table(len, |j| narrow(chirp(j, len))),
            kernel: Pair::view(kernel),
            convolution: convolution.into_slice(),
        }
    }

    pub fn run(&self, path: Path, direction: Direction, data: &mut Strip<T>, scratch: &mut [T]) {
        let inverse = direction == Direction::Inverse;
        dispatch!(path, transform::<T>(self, path, inverse, data, scratch));
    }
}

#[inline(always)]
fn transform<V: Vector>(
    pass: &BluesteinPass<V::Scalar>,
    path: Path,
    inverse: bool,
    data: &mut Strip<V::Scalar>,
    scratch: &mut [V::Scalar],
) {
    let scratch = part_mut(scratch, 0, pass.kernel.len() * 2 * V::LANES);
    for (_, columns) in data.column_ranges::<Pair<V>>(pass.chirp.len(), pass.width) {
        for column in columns {
            transform_column(pass, path, inverse, column, scratch);
        }
    }
}

#[inline(always)]
fn transform_column<V: Vector>(
    pass: &BluesteinPass<V::Scalar>,
    path: Path,
    inverse: bool,
    mut column: Column<Pair<V>>,
    scratch: &mut [V::Scalar],
) {
    for (j, padded) in Pair::<V>::view_mut(scratch).iter_mut().enumerate() {
        *padded = match pass.chirp.get(j) {
            Some(&chirp) => column.get(j).swapped_if(inverse) * Pair::splat(chirp),
            None => Pair::default(),
        };
    }
    for radix_pass in pass.convolution {
        radix_pass.run(path, Direction::Forward, Arrays::one(scratch));
    }
    for (mode, kernel) in Pair::<V>::view_mut(scratch).iter_mut().zip(pass.kernel) {
        *mode = *mode * Pair::new(V::splat(kernel.re), V::splat(kernel.im));
    }
    for radix_pass in pass.convolution.iter().rev() {
        radix_pass.run(path, Direction::Inverse, Arrays::one(scratch));
    }
    for (k, (&sum, &chirp)) in Pair::<V>::view(scratch).iter().zip(pass.chirp).enumerate() {
        column.set(k, (sum * Pair::splat(chirp)).swapped_if(inverse));
    }
}
