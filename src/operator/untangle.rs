//! The pass between the transform along the lines and the transform across them.
//!
//! A complex lane holds two real lines, z = a + ib. Their modes are A_k = Z_k + conj(Z_−k) and
//! B_k = −i (Z_k − conj(Z_−k)), up to a half. This pass forms them, transposes so that lanes run
//! over k, and multiplies by one table: the scale, the twiddles of a split axis, and the turn
//! that walls need. It is the only place where lanes are shuffled.

use num_complex::Complex64;

use super::layout::Layout;
use super::pair_table;
use crate::fft::{Factors, root};
use crate::real::Float;
use crate::simd::{Column, Columns, Packed, Pair, Path, Vector, dispatch};
use crate::slices::{divide, item, part_mut, set_item};
use crate::workspace::Arena;

pub struct Untangler<'a, T> {
    path: Path,
    rows: usize,
    /// The rows of Z_k and Z_−k for each lane of a line of modes.
    mirrors: &'a [[u32; 2]],
    /// Where the first and the Nyquist mode lie; an odd line's Nyquist mode is the padding's row.
    own_mirrors: [usize; 2],
    /// One line for each line of a split axis; otherwise one line for all.
    factors: &'a mut [T],
    is_split: bool,
}

impl<'a, T: Float> Untangler<'a, T> {
    /// A tile has three rows past its end, so that the loops have no special cases: copies of the
    /// two modes that are their own mirror images, and a row for the lanes that are padding.
    pub const SPARE_ROWS: usize = 3;

    pub fn new(arena: &mut Arena<'a>, layout: &Layout, order: &Factors, path: Path) -> Self {
        let Layout { rows, lanes, split, .. } = *layout;
        let line_len = layout.width() * lanes;
        let padding = rows + 2;
        let mirrors = arena.table(line_len, |k| {
            let rows = match 2 * k {
                0 => [0, rows],
                twice if twice < rows => [order.position(k), order.position(rows - k)],
                twice if twice == rows => [order.position(k), rows + 1],
                _ => [padding; 2],
            };
            rows.map(|row| row as u32)
        });

        let lines = if split > 1 { layout.tiles() * 2 * lanes } else { 1 };
        let points = (rows * layout.lines()) as f64;
        let turn = u64::from(!layout.is_paired());
        let factors = pair_table(arena, lanes, lines * line_len, |index| {
            let (line, k) = divide(index, line_len);
            if line >= split || 2 * k > rows {
                return Complex64::ZERO;
            }
            let scale = libm::sqrt(0.5 * layout.share(k) / points);
            root(k as u64 * (4 * line as u64 + turn), 4 * (rows * split) as u64) * scale
        });
        let nyquist = if rows.is_multiple_of(2) { order.position(rows / 2) } else { padding };
        Self { path, rows, mirrors, own_mirrors: [0, nyquist], factors, is_split: split > 1 }
    }

    /// From the transformed `tile` that starts at `line` to its lines of `modes`.
    pub fn untangle(&mut self, line: usize, tile: &mut [T], modes: &mut [T]) {
        dispatch!(self.path, untangle::<T>(self, line, tile, modes));
    }

    /// The adjoint of [`Self::untangle`].
    pub fn tangle(&mut self, line: usize, modes: &mut [T], tile: &mut [T]) {
        dispatch!(self.path, tangle::<T>(self, line, modes, tile));
    }

    /// The factors for the tile that starts at `line`, as a matrix like that tile's modes.
    #[inline(always)]
    fn factors<V: Vector<Scalar = T>>(&mut self, line: usize) -> Columns<'_, Pair<V>> {
        let (width, height) = (self.mirrors.len() / V::LANES, 2 * V::LANES);
        let factors = Pair::view_mut(self.factors);
        if self.is_split {
            Columns::new(part_mut(factors, line * width, height * width), height)
        } else {
            Columns::repeated(factors, height)
        }
    }
}

#[inline(always)]
fn untangle<V: Vector>(
    plan: &mut Untangler<V::Scalar>,
    line: usize,
    tile: &mut [V::Scalar],
    modes: &mut [V::Scalar],
) {
    let Untangler { rows, mirrors, own_mirrors, .. } = *plan;
    let tile = Pair::<V>::view_mut(tile);
    set_item(tile, rows + 2, Pair::default());
    for (spare, &row) in own_mirrors.iter().enumerate() {
        set_item(tile, rows + spare, item(tile, row));
    }

    let modes = Columns::new(Pair::<V>::view_mut(modes), 2 * V::LANES);
    let columns = modes.zip(plan.factors(line));
    for ((mut modes, factors), mirrors) in columns.zip(mirrors.chunks_exact(V::LANES)) {
        let [mut a, mut b] = [Block::<V>::default(); 2];
        for (lane, &[k, minus_k]) in mirrors.iter().enumerate() {
            let (z, mirror) = (item(tile, k as usize), item(tile, minus_k as usize));
            a.set(lane, Pair::new(z.re + mirror.re, z.im - mirror.im));
            b.set(lane, Pair::new(z.im + mirror.im, mirror.re - z.re));
        }
        a.scatter(&mut modes, &factors, 0);
        b.scatter(&mut modes, &factors, V::LANES);
    }
}

#[inline(always)]
fn tangle<V: Vector>(
    plan: &mut Untangler<V::Scalar>,
    line: usize,
    modes: &mut [V::Scalar],
    tile: &mut [V::Scalar],
) {
    let Untangler { rows, mirrors, own_mirrors, .. } = *plan;
    let tile = Pair::<V>::view_mut(tile);

    let modes = Columns::new(Pair::<V>::view_mut(modes), 2 * V::LANES);
    let columns = modes.zip(plan.factors(line));
    for ((modes, factors), mirrors) in columns.zip(mirrors.chunks_exact(V::LANES)) {
        let a = Block::gather(&modes, &factors, 0);
        let b = Block::gather(&modes, &factors, V::LANES);
        for (lane, &[k, minus_k]) in mirrors.iter().enumerate() {
            let (a, b) = (a.get(lane), b.get(lane));
            set_item(tile, k as usize, a.plus_i(b));
            set_item(tile, minus_k as usize, Pair::new(a.re + b.im, b.re - a.im));
        }
    }

    for (spare, &row) in own_mirrors.iter().enumerate() {
        set_item(tile, row, item(tile, row) + item(tile, rows + spare));
    }
}

/// A square of complex numbers: a vector of lines for each of as many wavenumbers.
#[derive(Clone, Copy, Default)]
struct Block<V: Vector> {
    re: V::Square,
    im: V::Square,
}

impl<V: Vector> Block<V> {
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
    fn scatter(self, modes: &mut Column<Pair<V>>, factors: &Column<Pair<V>>, first: usize) {
        let lines = self.transposed();
        for row in 0..V::LANES {
            modes.set(first + row, lines.get(row) * factors.get(first + row));
        }
    }

    #[inline(always)]
    fn gather(modes: &Column<Pair<V>>, factors: &Column<Pair<V>>, first: usize) -> Self {
        let mut lines = Self::default();
        for row in 0..V::LANES {
            lines.set(row, modes.get(first + row).mul_conj(factors.get(first + row)));
        }
        lines.transposed()
    }
}
