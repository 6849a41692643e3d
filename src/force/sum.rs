//! Sums of products over a run of points. All that coupled laws compute is made of them.

use core::iter::repeat_n;

use super::couplings::{MAX_DEGREE, Monomial};
use crate::simd::{Float, Packed, Pair, Path, Vector, dispatch};
use crate::slices::{item, part, part_mut};

/// A field that is being added up: a run of `len` values for each component.
pub struct Sum<'s, T> {
    path: Path,
    values: &'s mut [T],
    len: usize,
    /// A bit for each run that has had its first term. The others are not even zero.
    begun: u32,
}

impl<'s, T: Float> Sum<'s, T> {
    pub fn new(path: Path, values: &'s mut [T], len: usize) -> Self {
        Self { path, values, len, begun: 0 }
    }

    /// Adds `weight` times the product of `factors` to one `component`. An empty factor is 1.
    pub fn add<'f>(
        &mut self,
        component: usize,
        weight: f64,
        factors: impl IntoIterator<Item = &'f [T]>,
    ) {
        if weight == 0.0 {
            return;
        }
        let mut runs = heapless::Vec::<&[T], { MAX_DEGREE + 1 }>::new();
        factors.into_iter().filter(|run| !run.is_empty()).for_each(|run| _ = runs.push(run));
        self.add_product(component, weight, &runs);
    }

    fn add_product(&mut self, component: usize, weight: f64, runs: &[&[T]]) {
        let sums = part_mut(self.values, component * self.len, self.len);
        let is_first = self.begun >> component & 1 == 0;
        self.begun |= 1 << component;
        dispatch!(self.path, add_product::<T>(sums, is_first, weight, runs));
    }

    /// Adds `weight` times a `field`.
    pub fn add_field(&mut self, weight: f64, field: &[T]) {
        for (component, run) in field.chunks(self.len.max(1)).enumerate() {
            self.add(component, weight, [run]);
        }
    }

    /// Adds a `monomial` of the field `psi`, times a `factor`, to one `component`.
    pub fn add_monomial(&mut self, component: usize, monomial: Monomial, psi: &[T], factor: &[T]) {
        let len = self.len;
        let powers = monomial.powers.into_iter().enumerate().filter(|&(_, power)| power > 0);
        let factors = powers.flat_map(|(j, power)| repeat_n(part(psi, j * len, len), power.into()));
        self.add(component, monomial.coefficient, factors.chain([factor]));
    }

    pub fn finish(self) -> &'s mut [T] {
        for (component, run) in self.values.chunks_mut(self.len.max(1)).enumerate() {
            if self.begun >> component & 1 == 0 {
                run.fill(T::ZERO);
            }
        }
        self.values
    }
}

#[inline(always)]
fn add_product<V: Vector>(
    sums: &mut [V::Scalar],
    is_first: bool,
    weight: f64,
    runs: &[&[V::Scalar]],
) {
    /// Written out for the usual numbers of factors, whose loops then vanish.
    #[inline(always)]
    fn of<V: Vector>(sums: &mut [V::Scalar], is_first: bool, weight: V, runs: &[&[V::Scalar]]) {
        let len = sums.len();
        for (index, sum) in Pair::<V>::view_mut(sums).iter_mut().enumerate() {
            let mut product = Pair::both(weight);
            for run in runs {
                product = product.times_each(item(Pair::view(part(run, 0, len)), index));
            }
            *sum = if is_first { product } else { *sum + product };
        }
    }
    let weight = V::constant(weight);
    match *runs {
        [a] if V::LANES > 1 => of(sums, is_first, weight, &[a]),
        [a, b] if V::LANES > 1 => of(sums, is_first, weight, &[a, b]),
        [a, b, c] if V::LANES > 1 => of(sums, is_first, weight, &[a, b, c]),
        _ => of(sums, is_first, weight, runs),
    }
}
