//! The pass between the transform along the lines and the transform across them.
//!
//! A complex lane holds two real lines, z = a + ib. Their modes are A_k = Z_k + conj(Z_−k) and
//! B_k = −i (Z_k − conj(Z_−k)), up to a half. This pass forms them, transposes so that lanes run
//! over k, and multiplies by one table: the scale, the twiddles of a split axis, and the turn
//! that walls need. It is the only place where lanes are shuffled.

use core::array::from_fn;
use core::cell::Cell;

use num_complex::Complex64;

use super::layout::Layout;
use super::mean_row::MeanRow;
use crate::features;
use crate::fft::{Factors, root_progression};
use crate::simd::{
    Column, Columns, Float, Group, Lookup, MAX_LANES, Packed, Pair, Path, Vector, dispatch,
};
use crate::slices::{divide, item, part, set_item};
use crate::workspace::Arena;

pub struct Untangler<'a, T> {
    path: Path,
    rows: usize,
    /// The rows of Z_k and Z_−k for each lane of a line of modes.
    mirrors: Lookup<'a>,
    /// Where the Nyquist mode lies; for an odd line, the padding's row.
    nyquist: usize,
    /// For each column of a tile's modes, a pair for each line if the axis is split, and one for
    /// all lines otherwise. Only a split axis has factors for more than one tile.
    factors: &'a [T],
    width: usize,
    kind: Kind,
    mean_row: Option<MeanRow<'a, T>>,
}

/// What the factors are.
#[derive(Clone, Copy)]
enum Kind {
    /// Complex, and different for each line.
    Split,
    /// Complex.
    Walls,
    /// Real.
    Periodic,
}

impl<'a, T: Float> Untangler<'a, T> {
    /// A tile has three rows past its end, so that the loops have no special cases: copies of the
    /// two modes that are their own mirror images, and a row for the lanes that are padding.
    pub const SPARE_ROWS: usize = 3;

    pub fn new(arena: &mut Arena<'a>, layout: &Layout, order: &Factors, path: Path) -> Self {
        let (Layout { rows, lanes, split, .. }, width) = (*layout, layout.width());
        let (first, padding) = (layout.first_wavenumber(), rows + 2);
        let mirrors = arena.table(width * lanes, |lane| {
            let k = first + lane;
            match 2 * k {
                0 => [0, rows],
                twice if twice < rows => [order.position(k), order.position(rows - k)],
                twice if twice == rows => [order.position(k), rows + 1],
                _ => [padding; 2],
            }
        });
        let mirrors = Lookup::new(mirrors, 2 * lanes * size_of::<T>());

        let factors = tabulate_factors(arena, layout, path);
        let nyquist = if rows.is_multiple_of(2) { order.position(rows / 2) } else { padding };
        let kind = match (split > 1, layout.is_paired()) {
            (true, _) => Kind::Split,
            (false, false) => Kind::Walls,
            (false, true) => Kind::Periodic,
        };
        let mean_row = layout.has_mean_row().then(|| MeanRow::new(arena, layout));
        Self { mean_row, path, rows, mirrors, nyquist, factors, width, kind }
    }

    /// From the transformed `tile` that starts at `line` to its lines of `modes`.
    pub fn untangle(&self, line: usize, tile: &mut [T], modes: &mut [T]) {
        dispatch!(self.path, exchange::<T, false>(self, line, tile, modes));
    }

    /// The adjoint of [`Self::untangle`].
    pub fn tangle(&self, line: usize, modes: &mut [T], tile: &mut [T]) {
        dispatch!(self.path, exchange::<T, true>(self, line, tile, modes));
    }
}

fn tabulate_factors<'a, T: Float>(arena: &mut Arena<'a>, layout: &Layout, path: Path) -> &'a [T] {
    let (Layout { rows, lanes, split, .. }, width) = (*layout, layout.width());
    let (height, tiles) = if split > 1 { (2 * lanes, layout.tiles()) } else { (1, 1) };
    let table: &mut [T] = arena.array(tiles * width * height * 2 * lanes);
    let (points, turn) = ((rows * layout.lines()) as f64, usize::from(!layout.is_paired()));
    let scales = [libm::sqrt(0.5 / points), libm::sqrt(0.25 / points)];
    let mut roots = [Complex64::ZERO; MAX_LANES];
    for (index, pairs) in table.chunks_exact_mut((height * 2 * lanes).max(1)).enumerate() {
        let (tile, column) = divide(index, width);
        let first = layout.first_wavenumber() + column * lanes;
        let scales: [f64; MAX_LANES] = from_fn(|lane| match first + lane {
            k if 2 * k > rows => 0.0,
            k => scales[usize::from(layout.is_own_mirror(k))],
        });
        for (line, pair) in (tile * height..split).zip(pairs.chunks_exact_mut((2 * lanes).max(1))) {
            root_progression(path, [first, lanes, 4 * line + turn], 4 * rows * split, &mut roots);
            let (re, im) = pair.split_at_mut_checked(lanes).unwrap_or_default();
            for ((re, im), (root, scale)) in re.iter_mut().zip(im).zip(roots.iter().zip(&scales)) {
                (*re, *im) = (T::from_f64(root.re * scale), T::from_f64(root.im * scale));
            }
        }
    }
    table
}

#[inline(always)]
fn exchange<V: Vector, const INVERSE: bool>(
    plan: &Untangler<V::Scalar>,
    line: usize,
    tile: &mut [V::Scalar],
    modes: &mut [V::Scalar],
) {
    let Untangler { rows, mirrors, nyquist, width, .. } = *plan;
    let (modes, means) =
        modes.split_at_mut_checked(width * 4 * V::LANES * V::LANES).unwrap_or_default();
    let mean_row = plan.mean_row.filter(|_| V::LANES > 1);
    match mean_row {
        Some(mean_row) if INVERSE => mean_row.restore::<V>(means, tile),
        Some(mean_row) => mean_row.transform::<V>(tile, means),
        None => {}
    }

    let tile = Cell::from_mut(Pair::<V>::view_mut(tile)).as_slice_of_cells();
    let (Some(mean), Some(nyquist), Some([mean_copy, nyquist_copy, padding])) =
        (tile.first(), tile.get(nyquist), tile.get(rows..))
    else {
        return;
    };
    if !INVERSE {
        padding.set(Pair::default());
        mean_copy.set(mean.get());
        nyquist_copy.set(nyquist.get());
    }

    let (height, factors) = (2 * V::LANES, Pair::<V>::view(plan.factors));
    let columns = Columns::new(Pair::<V>::view_mut(modes), height);
    let columns = columns.zip(mirrors.groups(tile, V::LANES));
    match plan.kind {
        Kind::Split => {
            let factors = part(factors, line * width, height * width).chunks_exact(height);
            for ((modes, mirrors), factors) in columns.zip(factors) {
                let apply = |line, mode: Pair<V>| mode * item(factors, line);
                exchange_column::<V, INVERSE>(mirrors, modes, apply);
            }
        }
        Kind::Walls if features::WALLS => {
            for ((modes, mirrors), &factor) in columns.zip(factors) {
                let apply = |_, mode: Pair<V>| mode * factor;
                exchange_column::<V, INVERSE>(mirrors, modes, apply);
            }
        }
        _ => {
            for ((modes, mirrors), factor) in columns.zip(factors) {
                let apply = |_, mode: Pair<V>| mode.scaled(factor.re);
                exchange_column::<V, INVERSE>(mirrors, modes, apply);
            }
        }
    }

    if INVERSE {
        if mean_row.is_none() {
            mean.set(mean.get() + mean_copy.get());
        }
        nyquist.set(nyquist.get() + nyquist_copy.get());
    }
}

/// `apply(line, mode)` multiplies by the factor.
#[inline(always)]
fn exchange_column<V: Vector, const INVERSE: bool>(
    mirrors: Group<Pair<V>>,
    mut modes: Column<Pair<V>>,
    apply: impl Fn(usize, Pair<V>) -> Pair<V> + Copy,
) {
    if INVERSE {
        let (a, b) = (Block::gather(&modes, apply, 0), Block::gather(&modes, apply, V::LANES));
        for (lane, [z, mirror]) in mirrors.enumerate() {
            let (a, b) = (a.get(lane), b.get(lane));
            z.set(a.plus_i(b));
            mirror.set(Pair::new(a.re + b.im, b.re - a.im));
        }
    } else {
        // One after the other, because together they would not fit in the registers.
        let [mut a, mut b] = [Block::<V>::ZERO; 2];
        for (lane, [z, mirror]) in mirrors.enumerate() {
            let (z, mirror) = (z.get(), mirror.get());
            a.set(lane, Pair::new(z.re + mirror.re, z.im - mirror.im));
        }
        a.scatter(&mut modes, apply, 0);
        for (lane, [z, mirror]) in mirrors.enumerate() {
            let (z, mirror) = (z.get(), mirror.get());
            b.set(lane, Pair::new(z.im + mirror.im, mirror.re - z.re));
        }
        b.scatter(&mut modes, apply, V::LANES);
    }
}

/// A square of complex numbers: a vector of lines for each of as many wavenumbers.
#[derive(Clone, Copy)]
struct Block<V: Vector> {
    re: V::Square,
    im: V::Square,
}

impl<V: Vector> Block<V> {
    const ZERO: Self = Self { re: V::ZERO_SQUARE, im: V::ZERO_SQUARE };

    #[inline(always)]
    fn get(&self, row: usize) -> Pair<V> {
        Pair::new(item(self.re.as_ref(), row), item(self.im.as_ref(), row))
    }

    #[inline(always)]
    fn set(&mut self, row: usize, value: Pair<V>) {
        set_item(self.re.as_mut(), row, value.re);
        set_item(self.im.as_mut(), row, value.im);
    }

    #[inline(always)]
    fn transposed(self) -> Self {
        Self { re: V::transpose(self.re), im: V::transpose(self.im) }
    }

    #[inline(always)]
    fn scatter(
        self,
        modes: &mut Column<Pair<V>>,
        apply: impl Fn(usize, Pair<V>) -> Pair<V>,
        first: usize,
    ) {
        let lines = self.transposed();
        for row in 0..V::LANES {
            modes.set(first + row, apply(first + row, lines.get(row)));
        }
    }

    #[inline(always)]
    fn gather(
        modes: &Column<Pair<V>>,
        apply: impl Fn(usize, Pair<V>) -> Pair<V>,
        first: usize,
    ) -> Self {
        let mut lines = Self::ZERO;
        for row in 0..V::LANES {
            lines.set(row, apply(first + row, modes.get(first + row).swapped()).swapped());
        }
        lines.transposed()
    }
}
