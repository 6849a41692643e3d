//! The four pointwise maps of a step, on blocks of points.

use core::cell::Cell;

use super::cubics::{Cubics, KAPPA, Q, RHO, Row};
use super::gradients::Gradients;
use super::variables::{Variables, pair, triple};
use crate::force::Shapes;
use crate::method::SPLIT6_PROFILES;
use crate::operator::Map;
use crate::parallel::Tally;
use crate::simd::{Float, Packed, Pair, Path, Vector, dispatch};
use crate::slices::item;

/// The most that |ch∇b|² counts for. A profile that changes within a fraction of the distance ch
/// is a jump to this step, and the term in its gradient would grow without bound with the grid.
const STEEPEST: f64 = 256.0;

/// A number of variables that is not known at compile time.
const ANY: usize = usize::MAX;

/// A block of a field and of its rate.
type Blocks<'s, T> = [&'s [Cell<T>]; 2];

pub struct Maps<'m, 'a, 's, T> {
    pub path: Path,
    pub cubics: &'m Cubics<'a, T>,
    pub gradients: &'m Gradients<'a, T>,
    pub variables: &'m Variables,
    pub shapes: &'m Shapes<'s, T>,
    /// (ch)², in the unit of length of the gradients.
    pub travel: T,
}

/// Runs a kernel with the number of variables.
macro_rules! per_count {
    ($maps:expr, $kernel:ident($($argument:expr),*)) => {{
        let mut general = || dispatch!($maps.path, $kernel::<T, ANY>($($argument),*));
        match $maps.variables.last() {
            1 => dispatch!($maps.path, $kernel::<T, 1>($($argument),*) else general()),
            2 => dispatch!($maps.path, $kernel::<T, 2>($($argument),*) else general()),
            3 => dispatch!($maps.path, $kernel::<T, 3>($($argument),*) else general()),
            _ => general(),
        }
    }};
}

impl<T: Float> Maps<'_, '_, '_, T> {
    /// The map at the start of the step, or with `end` = 1 at its end, on the blocks at `offset`.
    /// At the end, `tally` gets the sums of the squares of u and v.
    #[inline(never)]
    pub fn at_end(&self, end: usize, offset: usize, [from, to]: [Blocks<T>; 2], tally: &mut Tally) {
        per_count!(self, at_end(self, end, offset, from, to, tally));
    }

    /// Replaces u by κ u, for the inner node 1 or 2.
    pub fn kick(&self, node: usize, offset: usize, u: &mut [T]) {
        per_count!(self, kick(self, node.min(2), offset, u));
    }

    /// All four maps where no profile varies.
    pub fn uniform(cubics: &Cubics<T>) -> [Map<T>; 4] {
        let (row, one) = (item(cubics.rows(), 0), T::from_f64(1.0));
        let [k0, k3, rho0, rho1] = [row[KAPPA], row[KAPPA + 3], row[RHO], row[RHO + 1]];
        let ([shrink0, swell0], [shrink1, swell1]) = (squeeze(row[Q]), squeeze(row[Q + 1]));
        [
            [[shrink0, -rho0 * (one + shrink0)], [k0, swell0 - k0 * rho0]],
            [[T::ZERO; 2], [row[KAPPA + 1], T::ZERO]],
            [[T::ZERO; 2], [row[KAPPA + 2], T::ZERO]],
            [[shrink1 - rho1 * k3, -rho1 * (one + swell1)], [k3, swell1]],
        ]
    }
}

/// 1/s − 1 and s − 1 for s = (2 + q) / (2 − q). Near 1, s itself would round away most of q.
#[inline(always)]
fn squeeze<V: Vector>(q: V) -> [V; 2] {
    let (above, below) = (q + V::constant(2.0), q - V::constant(2.0));
    let shared = V::constant(-2.0) * q / (above * below);
    [shared * below, shared * above]
}

/// The cubics on one block, with `P` variables.
struct Local<'l, V: Vector, const P: usize> {
    count: usize,
    rows: &'l [Row<V::Scalar>],
    profiles: [&'l [Pair<V>]; SPLIT6_PROFILES],
}

impl<'l, V: Vector, const P: usize> Local<'l, V, P> {
    /// For `len` pairs of vectors. The slices are cut so that the loops need no test of bounds.
    #[inline(always)]
    fn new(maps: &'l Maps<V::Scalar>, offset: usize, len: usize) -> Option<Self> {
        let count = if P == ANY { maps.variables.last() } else { P };
        let mut profiles = [&[][..]; SPLIT6_PROFILES];
        for (profile, &shape) in profiles.iter_mut().zip(maps.variables.shapes().get(..count)?) {
            *profile = Pair::view(maps.shapes.values(shape.into(), offset)).get(..len)?;
        }
        Some(Self { count, rows: maps.cubics.rows().get(..triple(count + 1, 0, 0))?, profiles })
    }

    /// The cubics in `columns` at the pair `index`, by Horner's rule in each variable.
    #[inline(always)]
    fn at<const N: usize>(&self, index: usize, columns: [usize; N]) -> [Pair<V>; N] {
        let mut total = self.row(0, columns);
        for p in 1..self.count + 1 {
            let mut of_p = self.row(triple(p, 0, 0), columns);
            for q in 1..p + 1 {
                let mut of_pq = self.row(triple(p, q, 0), columns);
                for r in 1..q + 1 {
                    of_pq = self.add(of_pq, r, index, self.row(triple(p, q, r), columns));
                }
                of_p = self.add(of_p, q, index, of_pq);
            }
            total = self.add(total, p, index, of_p);
        }
        total
    }

    #[inline(always)]
    fn row<const N: usize>(&self, monomial: usize, columns: [usize; N]) -> [Pair<V>; N] {
        let mut values = [Pair::default(); N];
        if let Some(row) = self.rows.get(monomial) {
            for (value, column) in values.iter_mut().zip(columns) {
                *value = Pair::both(V::splat(item(row, column)));
            }
        }
        values
    }

    /// `sums` + b_p · `terms`.
    #[inline(always)]
    fn add<const N: usize>(
        &self,
        mut sums: [Pair<V>; N],
        p: usize,
        index: usize,
        terms: [Pair<V>; N],
    ) -> [Pair<V>; N] {
        let b = item(item(&self.profiles, p - 1), index);
        for (sum, term) in sums.iter_mut().zip(terms) {
            *sum = sum.add_each(b, term);
        }
        sums
    }
}

#[inline(always)]
fn kick<V: Vector, const P: usize>(
    maps: &Maps<V::Scalar>,
    node: usize,
    offset: usize,
    u: &mut [V::Scalar],
) {
    let u = Pair::<V>::view_mut(u);
    let Some(cubics) = Local::<V, P>::new(maps, offset, u.len()) else { return };
    for (index, u) in u.iter_mut().enumerate() {
        let [kappa] = cubics.at(index, [KAPPA + node]);
        *u = u.times_each(kappa);
    }
}

#[inline(always)]
fn at_end<V: Vector, const P: usize>(
    maps: &Maps<V::Scalar>,
    end: usize,
    offset: usize,
    from: Blocks<V::Scalar>,
    to: Blocks<V::Scalar>,
    tally: &mut Tally,
) {
    let end = end.min(1);
    let cells = |block| Pair::<V>::view_cells(block).iter();
    let Some(cubics) = Local::<V, P>::new(maps, offset, cells(from[0]).len()) else { return };
    let Some(bends) = maps.cubics.bends().get(..pair(cubics.count, 0)) else { return };
    let (gradients, stride) = maps.gradients.pairs::<V>(offset);
    let (travel, mut squares) = (V::splat(maps.travel), [Pair::default(); 2]);
    let steepest = V::constant(STEEPEST);
    let points = cells(from[0]).zip(cells(from[1])).zip(cells(to[0]).zip(cells(to[1])));
    for (index, (from, to)) in points.enumerate() {
        let [mut kappa, q, rho] = cubics.at(index, [KAPPA + 3 * end, Q + end, RHO + end]);
        for (product, g) in bends.iter().enumerate() {
            let Pair { re, im } = item(gradients, product * stride + index).scaled(travel);
            let limited = Pair::new(re.max(-steepest), im.max(-steepest)).at_most(steepest);
            kappa = kappa.add_scaled(V::splat(item(g, end)), limited);
        }
        let (re, im) = (squeeze(q.re), squeeze(q.im));
        let (shrink, swell) = (Pair::new(re[0], im[0]), Pair::new(re[1], im[1]));

        let (mut u, mut v) = (from.0.get(), from.1.get());
        if end == 0 {
            u = u.sub_each(rho, v);
        }
        (u, v) = (u.add_each(shrink, u), v + kappa.times_each(u).add_each(swell, v));
        if end == 1 {
            u = u.sub_each(rho, v);
            squares = [squares[0].add_each(u, u), squares[1].add_each(v, v)];
        }
        to.0.set(u);
        to.1.set(v);
    }
    tally.add(squares);
}
