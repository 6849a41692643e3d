//! The step's κ, q and ρ as cubics in the [variables](Variables), by interpolation.
//!
//! [Compression](super::compress) works on numbers. It is run at as many *probes* as a cubic form
//! has coefficients, several at once in the lanes of a vector. With e_p the point where variable p
//! is 1 and the others are 0, the probe of b_p b_q b_r is
//!
//! e_p if p = q = r,   e_p + e_r if p = q > r,   e_p − e_q if p > q = r,   or e_p + e_q + e_r.

use super::compress::{Coefficients, compress};
use super::series::DEGREE;
use super::train::Train;
use super::variables::{Variables, pair, triple};
use crate::config::Config;
use crate::force::Strand;
use crate::method::SPLIT6_PROFILES;
use crate::simd::{Float, MAX_LANES, Path, Vector, dispatch};
use crate::slices::{item, part, set_item};
use crate::units::{Scale, Scaled};
use crate::workspace::Arena;

/// One number for each of κ_0 to κ_3, then for q and for ρ at the start and at the end.
pub type Row<T> = [T; 8];
pub const KAPPA: usize = 0;
pub const Q: usize = 4;
pub const RHO: usize = 6;

/// The most doubles in a vector.
const LANES: usize = MAX_LANES.div_ceil(2);

pub struct Cubics<'a, T> {
    pub train: Train<'a>,
    /// At each probe, the terms of each degree.
    probes: &'a mut [[Row<f64>; DEGREE]],
    /// For each monomial, in the units of the state.
    rows: &'a mut [Row<T>],
    /// The coefficients of (ch)² ∇b_p·∇b_q in κ_0 and κ_3, for the variables from 1 on.
    bends: &'a mut [[T; 2]],
}

impl<'a, T: Float> Cubics<'a, T> {
    pub fn new(arena: &mut Arena<'a>, config: &Config, profiles: usize) -> Self {
        Self {
            train: Train::new(arena, config, profiles + 1),
            probes: arena.zeros(triple(profiles + 1, 0, 0)),
            rows: arena.zeros(triple(profiles + 1, 0, 0)),
            bends: arena.zeros(pair(profiles, 0)),
        }
    }

    #[inline(always)]
    pub fn rows(&self) -> &[Row<T>] {
        self.rows
    }

    #[inline(always)]
    pub fn bends(&self) -> &[[T; 2]] {
        self.bends
    }

    /// For `strands` that are impulses over a step of length `h`, in the units of the state.
    pub fn find(&mut self, path: Path, strands: &[Strand], variables: &Variables, h: Scaled) {
        // The probes take impulses of order one, so that no power leaves the range.
        let largest = strands.iter().map(|strand| Scale::of(strand.cos.abs() + strand.sin.abs()));
        let unit = largest.fold(Scale::two_to(-1000), Scale::max);
        probe_all(path, &mut self.train, strands, 1.0 / unit, variables, self.probes);
        let (mut power, mut units) = (Scaled::new(1.0), [[0.0; 8]; DEGREE]);
        for units in &mut units {
            let kappa = power * unit;
            power = kappa * h;
            let [kappa, q, rho] = [kappa.value(), power.value(), (power * h).value()];
            *units = [kappa, kappa, kappa, kappa, q, q, rho, rho];
        }

        let probes = Probes { table: self.probes, first: variables.first };
        for p in 0..variables.last() + 1 {
            for q in 0..p + 1 {
                let quadratic = probes.quadratic(p, q);
                for r in 0..q + 1 {
                    let mut row = add_product([0.0; 8], units[2], probes.cubic(p, q, r));
                    if r == 0 {
                        row = add_product(row, units[1], quadratic);
                    }
                    if q == 0 {
                        row = add_product(row, units[0], probes.at([p, p, p], 1));
                    }
                    set_item(self.rows, triple(p, q, r), row.map(narrowed));
                }
                // g is a quarter of ρ's quadratic part, with gradients in place of the profiles.
                if q > 0 {
                    let g = [quadratic[RHO], quadratic[RHO + 1]]
                        .map(|rho| narrowed(0.25 * units[1][KAPPA] * rho));
                    set_item(self.bends, pair(p - 1, q - 1), g);
                }
            }
        }
    }
}

/// A coefficient far below round-off becomes zero: its products could be subnormal, and slow.
#[inline(always)]
fn narrowed<T: Float>(value: f64) -> T {
    let negligible = Scale::range::<T>(-6).value();
    T::from_f64(if value.abs() < negligible { 0.0 } else { value })
}

#[inline(always)]
fn add_product(mut sum: Row<f64>, a: Row<f64>, b: Row<f64>) -> Row<f64> {
    (0..sum.len()).for_each(|i| sum[i] += a[i] * b[i]);
    sum
}

/// The coefficients of the forms of each degree, from their values at the probes.
struct Probes<'p> {
    table: &'p [[Row<f64>; DEGREE]],
    /// The variables below this have no term.
    first: usize,
}

impl Probes<'_> {
    #[inline(always)]
    fn at(&self, [p, q, r]: [usize; 3], degree: usize) -> Row<f64> {
        let probe = self.table.get(triple(p, q, r)).filter(|_| r >= self.first);
        probe.map_or([0.0; 8], |probe| item(probe, degree - 1))
    }

    fn combine(&self, degree: usize, terms: &[(f64, [usize; 3])]) -> Row<f64> {
        let add = |sum, &(weight, probe)| add_product(sum, [weight; 8], self.at(probe, degree));
        terms.iter().fold([0.0; 8], add)
    }

    #[inline(always)]
    fn quadratic(&self, p: usize, q: usize) -> Row<f64> {
        if p == q || q < self.first {
            return self.at([p, p, q], 2);
        }
        self.combine(2, &[(1.0, [p, p, q]), (-1.0, [p; 3]), (-1.0, [q; 3])])
    }

    #[inline(always)]
    fn cubic(&self, p: usize, q: usize, r: usize) -> Row<f64> {
        if p == r || r < self.first {
            self.at([p, q, r], 3)
        } else if p == q {
            self.combine(3, &[(0.5, [p, p, r]), (-0.5, [p, r, r]), (-1.0, [r; 3])])
        } else if q == r {
            self.combine(3, &[(0.5, [p, p, r]), (0.5, [p, r, r]), (-1.0, [p; 3])])
        } else {
            let odd =
                self.combine(3, &[(1.0, [p, q, r]), (1.0, [p; 3]), (1.0, [q; 3]), (1.0, [r; 3])]);
            let pairs = self.combine(3, &[(1.0, [p, p, q]), (1.0, [p, p, r]), (1.0, [q, q, r])]);
            add_product(odd, [-1.0; 8], pairs)
        }
    }
}

/// Not generic, so that both precisions share it.
fn probe_all(
    path: Path,
    train: &mut Train,
    strands: &[Strand],
    factor: f64,
    variables: &Variables,
    table: &mut [[Row<f64>; DEGREE]],
) {
    dispatch!(path, probe::<f64>(train, strands, factor, variables, table));
}

#[inline(always)]
fn probe<V: Vector<Scalar = f64>>(
    train: &mut Train,
    strands: &[Strand],
    factor: f64,
    variables: &Variables,
    table: &mut [[Row<f64>; DEGREE]],
) {
    train.sum(strands, factor, variables);
    let (first, last) = (variables.first, variables.last());
    let mut next = [first; 3];
    while next[0] <= last {
        let (mut points, mut slots) = ([[0.0; LANES]; SPLIT6_PROFILES + 1], [usize::MAX; LANES]);
        for (lane, slot) in slots.iter_mut().enumerate().take(V::LANES) {
            let [p, q, r] = next;
            let lower = if q == r { -1.0 } else { 1.0 };
            for (variable, value) in [(r, lower), (q, lower), (p, 1.0)] {
                points.get_mut(variable).into_iter().for_each(|point| point[lane] = value);
            }
            *slot = triple(p, q, r);
            next = successor(next, first);
            if next[0] > last {
                break;
            }
        }
        let mut b = [V::default(); SPLIT6_PROFILES + 1];
        b.iter_mut()
            .zip(&points)
            .take(last + 1)
            .for_each(|(b, point)| *b = item(V::view(point), 0));

        let Coefficients { kappa: [k0, k1, k2, k3], q: [q0, q1], rho: [rho0, rho1] } =
            compress(&train.at(part(&b, 0, last + 1), first));
        let found = [k0, k1, k2, k3, q0, q1, rho0, rho1];
        for (lane, &slot) in slots.iter().enumerate().take(V::LANES) {
            let Some(probe) = table.get_mut(slot) else { break };
            for (degree, row) in (1..).zip(probe) {
                for (value, series) in row.iter_mut().zip(&found) {
                    *value = item(series.term(degree).lanes(), lane);
                }
            }
        }
    }
}

/// The next monomial in the variables from `first` on.
#[inline(always)]
fn successor([p, q, r]: [usize; 3], first: usize) -> [usize; 3] {
    if r < q {
        [p, q, r + 1]
    } else if q < p {
        [p, q + 1, first]
    } else {
        [p + 1, first, first]
    }
}
