//! The norm in which fields are compared, and how it is spread over the modes.
//!
//! It is the root mean square of ψ and of ψ′/Ω together, with Ω² = G² + Ω₀². A mode keeps its size
//! in it as it oscillates, and an error in ψ′ counts for the error in ψ that it can cause.

use super::dispersion::{Dispersion, linear, per_pairing};
use crate::number::ratio;
use crate::parallel::{Block, Tally};
use crate::simd::{Float, Packed, Pair, Vector, dispatch};
use crate::slices::{item, part};
use crate::transform::{Reduction, Sizes, Transformer};
use crate::units::{Scale, Scaled, Units};

pub struct Survey<'s, T> {
    dispersion: &'s Dispersion<'s, T>,
    component: usize,
    /// Frequencies are in units of this rate, and sizes in this unit.
    pub rate: Scale,
    pub unit: Scale,
    /// G² as a function of λ, and Ω₀².
    squares: [f64; 2],
    slowest: f64,
    /// What brings ψ and ψ′ to those units.
    factors: [f64; 2],
}

#[derive(Clone, Copy, Default)]
pub struct Surveyed {
    pub size: Scaled,
    /// The root mean square of G.
    pub frequency: f64,
}

impl<'s, T: Float> Survey<'s, T> {
    /// For one `component` of a state in `units`, with these `sizes` and Ω₀ = `slowest`.
    pub fn new(
        dispersion: &'s Dispersion<T>,
        component: usize,
        units: Units,
        sizes: Units,
        slowest: f64,
    ) -> Self {
        let branch = dispersion.branches.get(component);
        let rate = Scale::of(branch.highest.max(slowest)).max(Scale::of(f64::MIN_POSITIVE));
        let unit = sizes.psi.max(sizes.dpsi / rate).max(Scale::ZERO.sqrt());
        let slowest = (slowest / rate).max(Scale::range::<T>(-2).value());
        let factor = |own: Scale| (own / unit).min(Scale::range::<T>(6)).value();
        Self {
            dispersion,
            component,
            rate,
            unit,
            squares: branch.squared(Scaled::new(1.0) / rate),
            slowest: slowest * slowest,
            factors: [factor(units.psi), factor(units.dpsi / rate)],
        }
    }

    /// Surveys the modes of a field and of its rate, which are in these `slabs`, on all processes.
    pub fn run(&self, transformer: &mut Transformer<T>, slabs: [&[T]; 2]) -> Surveyed {
        let [u, v] = self.own(transformer.sizes, slabs);
        let sweep = transformer.pool.sweep(transformer.sizes.modes, &|block, tally| {
            per_pairing!(self.dispersion, add(self, block, [block.of(u), block.of(v)], tally));
        });
        let mut sums = sweep.sums;
        transformer.reduce(Reduction::Sum, &mut sums);
        let [power, frequency, ..] = sums.map(|sum| sum.min(1e300));
        Surveyed {
            size: Scaled::new(libm::sqrt(power * self.dispersion.modes.weight)) * self.unit,
            frequency: libm::sqrt(ratio(frequency, power)).min(2.0) * self.rate,
        }
    }

    /// Calls `visit(λ, G², squared size, tally)` for each of this process's modes.
    #[inline(always)]
    pub fn for_each_mode(
        &self,
        transformer: &mut Transformer<T>,
        slabs: [&[T]; 2],
        visit: impl Fn(f64, f64, f64, &mut Tally) + Sync,
    ) -> Tally {
        let (census, [u, v]) = (transformer.census(), self.own(transformer.sizes, slabs));
        transformer.pool.sweep(transformer.sizes.modes, &|block, tally| {
            let mut own = *tally;
            census.for_each_mode(block.range(), |mode| {
                let squared = self.squares[0] * mode.eigenvalue + self.squares[1];
                let u = self.factors[0] * item(u, mode.slot).to_f64();
                let v = self.factors[1] * item(v, mode.slot).to_f64();
                let power = mode.weight * (u * u + v * v / (squared + self.slowest));
                visit(mode.eigenvalue, squared, power, &mut own);
            });
            *tally = own;
        })
    }

    fn own<'m>(&self, sizes: Sizes, [u, v]: [&'m [T]; 2]) -> [&'m [T]; 2] {
        [sizes.of(u, self.component, sizes.modes), sizes.of(v, self.component, sizes.modes)]
    }
}

#[inline(always)]
fn add<V: Vector, const K: usize>(
    survey: &Survey<V::Scalar>,
    block: &Block,
    [u, v]: [&[V::Scalar]; 2],
    tally: &mut Tally,
) {
    let squares = [V::constant(survey.squares[0]), V::constant(survey.squares[1])];
    let factors = [V::constant(survey.factors[0]), V::constant(survey.factors[1])];
    let (one, slowest) = (V::constant(1.0), Pair::both(V::constant(survey.slowest)));
    let weights = survey.dispersion.modes.weights.get(block.offset()..).unwrap_or_default();
    let weights = Pair::<V>::view(weights);

    let mut sums = [Pair::<V>::default(); 2];
    for (run, place) in survey.dispersion.modes.runs(block) {
        let [u, v] = [u, v].map(|array| Pair::<V>::view(part(array, run.start, run.len())));
        let eigenvalues = survey.dispersion.eigenvalues::<V, K>(place, run.len());
        for (index, ((u, v), eigenvalues)) in u.iter().zip(v).zip(eigenvalues).enumerate() {
            let squared = linear(squares, eigenvalues);
            let (u, v, frequency) = (u.scaled(factors[0]), v.scaled(factors[1]), squared + slowest);
            let inverse = Pair::new(one / frequency.re, one / frequency.im);
            let power = u.times_each(u).add_each(v.times_each(v), inverse);
            // Only a host has weights, and its block is one run.
            let power = weights.get(index).map_or(power, |&weight| power.times_each(weight));
            sums = [sums[0] + power, sums[1].add_each(power, squared)];
        }
    }
    tally.add(sums);
}
