//! One Cooley-Tukey pass.

use num_complex::Complex;

use super::butterfly::dft;
use super::{Direction, Factors, narrow, root};
use crate::features;
use crate::parallel::{Arrays, Strip};
use crate::simd::{Column, Columns, Float, MAX_LANES, Packed, Pair, Path, Vector, dispatch};
use crate::slices::divide;
use crate::workspace::Arena;

/// Splits transforms of `radix·span` elements into `radix` transforms of `span`.
/// An element is `width` consecutive pairs.
pub struct RadixPass<'a, T> {
    pub radix: usize,
    width: usize,
    span: usize,
    /// `radix − 1` for each butterfly but the first, whose twiddles are 1.
    twiddles: &'a [Complex<T>],
    kernels: [Kernel<T>; 2],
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
                narrow(root((butterfly + 1) * (output + 1), len))
            });
            take(Self {
                radix,
                width,
                span,
                twiddles,
                kernels: kernels(radix, width > 1, span > 1),
            });
            len = span;
        }
    }

    /// The pairs between the inputs of a butterfly.
    pub fn stride(&self) -> usize {
        self.span * self.width
    }

    /// Applies the pass to every block of each array.
    #[inline(always)]
    pub fn run(&self, path: Path, direction: Direction, arrays: Arrays<T>) {
        for array in arrays {
            self.kernels[direction as usize](self, path, array);
        }
    }

    /// Applies it to a strip whose rows are a whole fraction of the stride.
    pub fn run_strip(&self, path: Path, direction: Direction, strip: &mut Strip<T>) {
        macro_rules! run {
            ($radix:literal) => {
                match direction {
                    Direction::Forward => {
                        dispatch!(path, on_strip::<T, $radix, false>(self, strip))
                    }
                    Direction::Inverse => dispatch!(path, on_strip::<T, $radix, true>(self, strip)),
                }
            };
        }
        match self.radix {
            2 => run!(2),
            3 if features::MIXED_RADIX => run!(3),
            4 => run!(4),
            5 if features::MIXED_RADIX => run!(5),
            7 if features::MIXED_RADIX => run!(7),
            _ => run!(8),
        }
    }
}

type Kernel<T> = fn(&RadixPass<T>, Path, &mut [T]);

/// The forward and the inverse kernel for a pass.
fn kernels<T: Float>(radix: usize, is_wide: bool, has_twiddles: bool) -> [Kernel<T>; 2] {
    fn both<T: Float, const R: usize, const WIDE: bool, const TWIDDLED: bool>() -> [Kernel<T>; 2] {
        [
            |pass, path, array| {
                dispatch!(path, butterflies::<T, R, WIDE, TWIDDLED, false>(pass, array))
            },
            |pass, path, array| {
                dispatch!(path, butterflies::<T, R, WIDE, TWIDDLED, true>(pass, array))
            },
        ]
    }
    fn of_radix<T: Float, const R: usize>(is_wide: bool, has_twiddles: bool) -> [Kernel<T>; 2] {
        // The general loop does them all, but on a short line its overheads cost a third.
        // Targets without vectors are short of flash, and make do with it.
        match (is_wide, has_twiddles) {
            (false, false) if MAX_LANES > 1 => both::<T, R, false, false>(),
            (false, true) if MAX_LANES > 1 => both::<T, R, false, true>(),
            (true, false) if MAX_LANES > 1 => both::<T, R, true, false>(),
            _ => both::<T, R, true, true>(),
        }
    }
    match radix {
        2 => of_radix::<T, 2>(is_wide, has_twiddles),
        3 if features::MIXED_RADIX => of_radix::<T, 3>(is_wide, has_twiddles),
        4 => of_radix::<T, 4>(is_wide, has_twiddles),
        5 if features::MIXED_RADIX => of_radix::<T, 5>(is_wide, has_twiddles),
        7 if features::MIXED_RADIX => of_radix::<T, 7>(is_wide, has_twiddles),
        _ => of_radix::<T, 8>(is_wide, has_twiddles),
    }
}

#[inline(always)]
fn butterflies<
    V: Vector,
    const R: usize,
    const WIDE: bool,
    const TWIDDLED: bool,
    const INVERSE: bool,
>(
    pass: &RadixPass<V::Scalar>,
    array: &mut [V::Scalar],
) {
    if const { V::LANES == 1 } {
        return walk(pass, array, lone_butterfly::<V, R, INVERSE>);
    }
    let width = if WIDE { pass.width } else { 1 };
    let (span, twiddles) = if TWIDDLED { (pass.span, pass.twiddles) } else { (1, &[][..]) };
    let mut rest = Pair::<V>::view_mut(array);
    while let Some(mut columns) = Columns::take(&mut rest, R, span * width) {
        let twiddles = twiddles.chunks_exact(R - 1);
        for column in columns.split_off(width) {
            butterfly::<V, R, INVERSE>(column, None);
        }
        if !TWIDDLED {
            continue;
        }
        if WIDE {
            for twiddles in twiddles {
                for column in columns.split_off(width) {
                    butterfly::<V, R, INVERSE>(column, Some(twiddles));
                }
            }
        } else {
            for (column, twiddles) in columns.zip(twiddles) {
                butterfly::<V, R, INVERSE>(column, Some(twiddles));
            }
        }
    }
}

type Butterfly<V> = fn(Column<Pair<V>>, Option<&[Complex<<V as Packed>::Scalar>]>);

/// The same loops, for all radices and both directions at once, which is all that scalars get.
#[inline(never)]
fn walk<V: Vector>(pass: &RadixPass<V::Scalar>, array: &mut [V::Scalar], butterfly: Butterfly<V>) {
    let mut rest = Pair::<V>::view_mut(array);
    while let Some(mut columns) = Columns::take(&mut rest, pass.radix, pass.stride()) {
        let (mut twiddles, mut later) = (None, pass.twiddles);
        while !columns.is_empty() {
            columns.split_off(pass.width).for_each(|column| butterfly(column, twiddles));
            twiddles = later.split_off(..pass.radix - 1);
        }
    }
}

#[inline(always)]
fn on_strip<V: Vector, const R: usize, const INVERSE: bool>(
    pass: &RadixPass<V::Scalar>,
    strip: &mut Strip<V::Scalar>,
) {
    for (first, mut columns) in strip.column_ranges::<Pair<V>>(R, pass.stride()) {
        let (mut element, mut skipped) = divide(first, pass.width);
        while !columns.is_empty() {
            let own = columns.split_off(pass.width - skipped);
            let start = element.checked_sub(1).map(|before| before * (R - 1));
            match start.and_then(|start| pass.twiddles.get(start..)?.get(..R - 1)) {
                twiddles if const { V::LANES == 1 } => {
                    own.for_each(|column| lone_butterfly::<V, R, INVERSE>(column, twiddles));
                }
                Some(twiddles) => {
                    for column in own {
                        butterfly::<V, R, INVERSE>(column, Some(twiddles));
                    }
                }
                None => {
                    for column in own {
                        butterfly::<V, R, INVERSE>(column, None);
                    }
                }
            }
            (element, skipped) = (element + 1, 0);
        }
    }
}

/// The one copy of a [`butterfly`] that scalars have.
#[inline(never)]
fn lone_butterfly<V: Vector, const R: usize, const INVERSE: bool>(
    column: Column<Pair<V>>,
    twiddles: Option<&[Complex<V::Scalar>]>,
) {
    // Once the sizes are known, no row needs a check.
    if column.height() == R {
        butterfly::<V, R, INVERSE>(column, twiddles.and_then(|all| all.get(..R - 1)));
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
