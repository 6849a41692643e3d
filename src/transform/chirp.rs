//! Bluestein's algorithm for a single axis that cannot be split, such as one of prime length.
//!
//! [`Tiled`] would give such an axis one lane. Here it becomes a convolution on a line of a fast
//! length, which fills them all: X_k = c_k Σ_j (c_j x_j) conj(c_(k−j)), with c_j = exp(−πi·j²/n).
//! Only k ≤ n/2 is needed, so 3n/2 points suffice. The real and imaginary parts of the convolution
//! are two real arrays.

use num_complex::Complex64;

use super::layout::Layout;
use super::order::Run;
use super::tables::pair_table;
use super::tiled::Tiled;
use crate::fft::{Direction, Leg, chirp, root};
use crate::parallel::{Arrays, Block, Interleaved, Pool, Shared, Visitor, counted};
use crate::simd::{Float, Packed, Pair, Path, Vector, dispatch};
use crate::slices::{copy, groups, item, part, put, set_item};
use crate::workspace::Arena;

pub struct Chirp<'a, T> {
    line: Line<'a, T>,
    tables: Tables<'a, T>,
}

/// The transform of the convolution, and its two arrays.
struct Line<'a, T>(Tiled<'a, T>, Arrays<'a, T>);

impl<T: Float> Line<'_, T> {
    fn at_points(&mut self, pool: &mut Pool, leg: Leg, visit: impl Visitor<T, 2>) {
        self.0.visit_points(pool, self.1.all(), leg, &counted(visit));
    }

    fn at_modes(&mut self, pool: &mut Pool, leg: Leg, visit: impl Visitor<T, 2>) {
        self.0.visit_modes(pool, self.1.all(), leg, &counted(visit));
    }
}

#[derive(Clone, Copy)]
struct Tables<'a, T> {
    path: Path,
    /// The line's tiles, and the rows in each.
    tiles: usize,
    rows: usize,
    point_chirp: &'a [T],
    /// It also holds the scale, and the turn that walls need.
    mode_chirp: &'a [T],
    /// The modes of the real and the imaginary part of the conjugate chirp.
    kernel: [&'a [T]; 2],
}

impl<'a, T: Float> Chirp<'a, T> {
    pub fn new(arena: &mut Arena<'a>, pool: &mut Pool<'a>, layout: &Layout, path: Path) -> Self {
        let (n, lanes, inner) = (layout.rows, layout.lanes, &layout.convolution::<T>().0);
        let tiled = Tiled::new(arena, pool, inner, path, [2, 1]);
        let mut line = Line(tiled, Arrays::carve(arena, 2, inner.work_len()));
        let mut kernel = [(); 2].map(|()| arena.array(inner.work_len()));
        if !arena.is_measuring() {
            transform_kernel(pool, n, inner, &mut line, &mut kernel);
        }
        let (turn, pairs) = (usize::from(!layout.is_paired()), groups(layout.point_len(), lanes));
        let tables = Tables {
            path,
            tiles: inner.tiles(),
            rows: inner.rows,
            point_chirp: pair_table(arena, lanes, pairs, |pair, lane| {
                let j = pair * lanes + lane;
                if j < n { chirp(j, n) } else { Complex64::ZERO }
            }),
            mode_chirp: pair_table(arena, lanes, layout.width(), |pair, lane| {
                let k = pair * lanes + lane;
                let scale = libm::sqrt(2.0 * layout.share(k) / n as f64);
                chirp(k, n) * root(turn * k, 4 * n) * scale
            }),
            kernel: kernel.map(|part| &*part),
        };
        Self { line, tables }
    }

    pub fn transform(
        &mut self,
        pool: &mut Pool,
        direction: Direction,
        points: &mut [T],
        modes: &mut [T],
    ) {
        let Self { line, tables } = self;
        let (path, forward) = (tables.path, direction == Direction::Forward);
        line.at_points(pool, Leg::Depart, |block, tile, _| {
            dispatch!(path, load::<T>(tables, forward, block.offset(), points, modes, tile));
        });
        line.at_modes(pool, Leg::Return, |block, modes, _| {
            dispatch!(path, convolve::<T>(tables, forward, block.offset(), modes));
        });
        // A row of a tile is two vectors of points, or two pairs of modes.
        let row = 2 * path.lanes::<T>();
        let (target, run) = if forward { (modes, 2 * row) } else { (points, row) };
        let target = Interleaved::new(target, tables.rows * row, tables.tiles, run);
        line.at_points(pool, Leg::Arrive, |block, tile, _| {
            dispatch!(path, store::<T>(tables, forward, block, &target, tile));
        });
    }
}

fn transform_kernel<T: Float>(
    pool: &mut Pool,
    n: usize,
    inner: &Layout,
    line: &mut Line<T>,
    kernel: &mut [&mut [T]; 2],
) {
    let len = inner.rows * inner.split;
    let mut store_tap = |slot, index: usize, _| {
        let lag = if index <= n / 2 { index } else { len - index };
        let tap = if lag < n { chirp(lag, n).conj() } else { Complex64::ZERO };
        set_item(kernel[0], slot, T::from_f64(tap.re));
        set_item(kernel[1], slot, T::from_f64(tap.im));
    };
    let store_run: &mut dyn FnMut(Run) = &mut |run| run.for_each(&mut store_tap);
    inner.for_each_run(0..usize::MAX, store_run);
    line.at_points(pool, Leg::Depart, |block, tiles, _| {
        tiles.into_iter().zip(&*kernel).for_each(|(tile, taps)| copy(block.of(taps), tile));
    });
    let shared = kernel.each_mut().map(|array| Shared::new(array));
    line.at_modes(pool, Leg::Arrive, |block, modes, _| {
        modes.iter().zip(&shared).for_each(|(modes, to)| put(modes, to.cells(block)));
    });
    // A convolution multiplies by the plain DFT, without the isometry's scale.
    inner.for_each_mode(0..usize::MAX, |slot, _, _, share| {
        let unscale = libm::sqrt(len as f64 / (2.0 * share));
        for modes in kernel.iter_mut() {
            for slot in [slot, slot + inner.lanes] {
                set_item(modes, slot, T::from_f64(item(modes, slot).to_f64() * unscale));
            }
        }
    });
}

impl<T: Float> Tables<'_, T> {
    /// For each vector of the tile at `offset`, its index in the natural order of the line.
    #[inline(always)]
    fn indices<V: Vector>(&self, offset: usize) -> impl Iterator<Item = usize> {
        let (first, tiles) = (offset / (self.rows * V::LANES).max(1), self.tiles);
        (0..2 * self.rows).map(move |vector| first + vector / 2 * 2 * tiles + vector % 2)
    }
}

#[inline(always)]
fn load<V: Vector>(
    tables: &Tables<V::Scalar>,
    forward: bool,
    offset: usize,
    points: &[V::Scalar],
    modes: &[V::Scalar],
    [re, im]: [&mut [V::Scalar]; 2],
) {
    let (points, modes) = (V::view(points), Pair::<V>::view(modes));
    let chirps = Pair::<V>::view(if forward { tables.point_chirp } else { tables.mode_chirp });
    let tile = V::view_mut(re).iter_mut().zip(V::view_mut(im));
    for ((re, im), index) in tile.zip(tables.indices::<V>(offset)) {
        Pair { re: *re, im: *im } = match chirps.get(index) {
            Some(chirp) if forward => chirp.scaled(item(points, index)),
            Some(&chirp) => item(modes, index).mul_conj(chirp),
            None => Pair::default(),
        };
    }
}

#[inline(always)]
fn store<V: Vector>(
    tables: &Tables<V::Scalar>,
    forward: bool,
    block: &Block,
    target: &Interleaved<V::Scalar>,
    [re, im]: [&mut [V::Scalar]; 2],
) {
    let chirps = Pair::<V>::view(if forward { tables.mode_chirp } else { tables.point_chirp });
    let rows = V::view(re).as_chunks::<2>().0.iter().zip(V::view(im).as_chunks::<2>().0);
    for ((re, im), (offset, run)) in rows.zip(target.runs(block)) {
        let sums = [Pair::new(re[0], im[0]), Pair::new(re[1], im[1])];
        let chirps = chirps.get((offset / V::LANES) >> u32::from(forward)..).unwrap_or_default();
        if forward {
            for ((mode, sum), &chirp) in Pair::view_cells(run).iter().zip(sums).zip(chirps) {
                mode.set(sum * chirp);
            }
        } else {
            for ((point, sum), &chirp) in V::view_cells(run).iter().zip(sums).zip(chirps) {
                point.set(sum.mul_conj(chirp).re);
            }
        }
    }
}

/// (a + ib) ∗ (c + is), or the adjoint of that, on the modes of four real arrays.
#[inline(always)]
fn convolve<V: Vector>(
    tables: &Tables<V::Scalar>,
    forward: bool,
    offset: usize,
    [a, b]: [&mut [V::Scalar]; 2],
) {
    let [c, s] = tables.kernel;
    let (c, s) = (Pair::<V>::view(part(c, offset, a.len())), Pair::view(part(s, offset, a.len())));
    let data = Pair::<V>::view_mut(a).iter_mut().zip(Pair::<V>::view_mut(b));
    for ((a, b), (&c, &s)) in data.zip(c.iter().zip(s)) {
        (*a, *b) = if forward {
            (*a * c - *b * s, *a * s + *b * c)
        } else {
            (a.mul_conj(c) + b.mul_conj(s), b.mul_conj(c) - a.mul_conj(s))
        };
    }
}
