//! One Cooley-Tukey pass.

use core::iter;

use num_complex::Complex;

use super::butterfly::dft;
use super::{Direction, Factors, narrow, root};
use crate::real::Float;
use crate::simd::{Column, Columns, Packed, Pair, Path, Vector, dispatch};
use crate::slices::divide;
use crate::workspace::Arena;

/// Splits transforms of `radix·span` elements into `radix` transforms of `span`.
/// An element is `width` consecutive pairs.
pub struct RadixPass<'a, T> {
    radix: usize,
    width: usize,
    /// The pairs in one transform.
    block: usize,
    /// `radix − 1` for each butterfly but the first, whose twiddles are 1.
    twiddles: &'a [Complex<T>],
}

impl<'a, T: Float> RadixPass<'a, T> {
    /// Makes the passes of one transform, in forward order.
    pub fn for_each(
        arena: &mut Arena<'a>,
        factors: &Factors,
        width: usize,
        mut take: impl FnMut(Self),
    ) {
        let mut len = factors.len();
        for radix in factors.radices() {
            let (span, _) = divide(len, radix);
            let twiddles = arena.table((span - 1) * (radix - 1), |index| {
                let (butterfly, output) = divide(index, radix - 1);
                narrow(root(((butterfly + 1) * (output + 1)) as u64, len as u64))
            });
            take(Self { radix, width, block: len * width, twiddles });
            len = span;
        }
    }

    pub fn block(&self) -> usize {
        self.block
    }

    /// Applies the pass to every block of `data`.
    #[inline]
    pub fn run(&self, path: Path, direction: Direction, data: &mut [T]) {
        match direction {
            Direction::Forward => self.run_directed::<false>(path, data),
            Direction::Inverse => self.run_directed::<true>(path, data),
        }
    }

    fn run_directed<const INVERSE: bool>(&self, path: Path, data: &mut [T]) {
        match self.radix {
            2 => dispatch!(path, butterflies::<T, 2, INVERSE>(self, data)),
            3 if cfg!(feature = "mixed-radix") => {
                dispatch!(path, butterflies::<T, 3, INVERSE>(self, data))
            }
            4 => dispatch!(path, butterflies::<T, 4, INVERSE>(self, data)),
            5 if cfg!(feature = "mixed-radix") => {
                dispatch!(path, butterflies::<T, 5, INVERSE>(self, data))
            }
            7 if cfg!(feature = "mixed-radix") => {
                dispatch!(path, butterflies::<T, 7, INVERSE>(self, data))
            }
            _ => dispatch!(path, butterflies::<T, 8, INVERSE>(self, data)),
        }
    }
}

#[inline(always)]
fn butterflies<V: Vector, const R: usize, const INVERSE: bool>(
    pass: &RadixPass<V::Scalar>,
    data: &mut [V::Scalar],
) {
    let RadixPass { width, block, twiddles, .. } = *pass;
    let mut rest = Pair::<V>::view_mut(data);
    // Scalar code is what runs where flash is scarce, so it has each butterfly only once.
    if V::LANES == 1 {
        while let Some(block) = rest.split_off_mut(..block.max(1)) {
            let mut columns = Columns::new(block, R);
            for twiddles in iter::once(None).chain(twiddles.chunks_exact(R - 1).map(Some)) {
                for column in columns.split_off(width) {
                    butterfly::<V, R, INVERSE>(column, twiddles);
                }
            }
        }
        return;
    }
    // With one pair to an element, the general loop would spill twiddles that it never reuses.
    if width == 1 {
        if twiddles.is_empty() {
            for block in rest.as_chunks_mut::<R>().0 {
                for column in Columns::new(block, R) {
                    butterfly::<V, R, INVERSE>(column, None);
                }
            }
            return;
        }
        while let Some(block) = rest.split_off_mut(..block.max(1)) {
            let mut columns = Columns::new(block, R);
            if let Some(column) = columns.next() {
                butterfly::<V, R, INVERSE>(column, None);
            }
            for (column, twiddles) in columns.zip(twiddles.chunks_exact(R - 1)) {
                butterfly::<V, R, INVERSE>(column, Some(twiddles));
            }
        }
        return;
    }
    while let Some(block) = rest.split_off_mut(..block.max(1)) {
        let mut columns = Columns::new(block, R);
        for column in columns.split_off(width) {
            butterfly::<V, R, INVERSE>(column, None);
        }
        for twiddles in twiddles.chunks_exact(R - 1) {
            for column in columns.split_off(width) {
                butterfly::<V, R, INVERSE>(column, Some(twiddles));
            }
        }
    }
}

/// Forward, a DFT and then the twiddles; inverse, the adjoint of that.
#[inline(always)]
fn butterfly<V: Vector, const R: usize, const INVERSE: bool>(
    mut column: Column<Pair<V>>,
    twiddles: Option<&[Complex<V::Scalar>]>,
) {
    let mut x = [Pair::default(); R];
    for (row, x) in x.iter_mut().enumerate() {
        *x = twiddled(column.get(row).swapped_if(INVERSE), row, twiddles.filter(|_| INVERSE));
    }
    for (row, &y) in dft(x).iter().enumerate() {
        column.set(row, twiddled(y, row, twiddles.filter(|_| !INVERSE)).swapped_if(INVERSE));
    }
}

#[inline(always)]
fn twiddled<V: Vector>(x: Pair<V>, row: usize, twiddles: Option<&[Complex<V::Scalar>]>) -> Pair<V> {
    match twiddles.and_then(|twiddles| twiddles.get(row.checked_sub(1)?)) {
        Some(&twiddle) => x * Pair::splat(twiddle),
        None => x,
    }
}
