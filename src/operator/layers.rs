//! Absorbing layers, in which ψ and ψ′ decay alike at a rate σ(x).
//!
//! At the depth ξ, from 0 to 1, a layer of width W has σ = 24cξ³/W, and rates add in corners.
//! Scaling both commutes with every linear force, so drives may reach into a layer.

use core::cell::Cell;

use super::Dispersion;
use crate::config::Axis;
use crate::number::{power, ratio};
use crate::parallel::{Block, Pool, Shared};
use crate::simd::{Float, Packed, Pair, Path, Vector, dispatch};
use crate::slices::{divide, set_item};
use crate::status::{Error, Result, require, require_finite};
use crate::transform::{Sizes, Transformer};
use crate::units::Scaled;
use crate::workspace::Arena;

/// σW/c at a layer's far end, and the share of its width that a wave may cross in a step.
const STRENGTH: f64 = 24.0;
const MOST_CROSSED: f64 = 0.2;
const LEAST_CELLS: f64 = 4.0;

pub struct Layers<'a, T> {
    sizes: Sizes,
    /// σ at each point, over the `peak` if it `follows_speed`, and else as the user gave it.
    pub rates: &'a mut [T],
    /// The largest σ of any layer, over c if it `follows_speed`. It is zero if there are none.
    pub peak: f64,
    pub follows_speed: bool,
    /// A slab of exp(−σ|h|/2), and its |h| unless it is out of date.
    factors: &'a mut [T],
    step: f64,
}

impl<'a, T: Float> Layers<'a, T> {
    /// Room for some, in the workspace so that other solvers need none.
    pub fn new(arena: &mut Arena<'a>, sizes: Sizes) -> Option<&'a mut Self> {
        let (rates, factors) = (arena.array(sizes.points), arena.array(sizes.slab(sizes.points)));
        arena.place(Self { sizes, rates, peak: 0.0, follows_speed: false, factors, step: -1.0 })
    }

    /// Checks the `widths` at the start and at the end of each of the `axes`.
    pub fn admit(axes: &[Axis], widths: &[[f64; 2]]) -> Result {
        require(widths.len() == axes.len(), Error::WrongLength)?;
        require_finite(widths.as_flattened())?;
        axes.iter().zip(widths).try_for_each(|(axis, &[first, last])| {
            let is_closed = axis.has_walls() || (first > 0.0) == (last > 0.0);
            require(first.min(last) >= 0.0 && is_closed, Error::BadLayer)?;
            let cell = axis.length / axis.points as f64;
            let is_resolved = |width| width == 0.0 || width >= LEAST_CELLS * (1.0 - 1e-9) * cell;
            require(is_resolved(first) && is_resolved(last), Error::LayerUnresolved)?;
            let is_outside = |x| first <= x && x <= axis.length - last;
            require(
                axis.coordinates().any(is_outside) && first < axis.length - last,
                Error::LayersOverlap,
            )
        })
    }

    pub fn set_widths(&mut self, transformer: &Transformer<T>, axes: &[Axis], widths: &[[f64; 2]]) {
        let layers = widths.as_flattened().iter().filter(|&&width| width > 0.0);
        let narrowest = layers.copied().reduce(f64::min);
        let rate = |width: f64, inside: f64| match inside > 0.0 {
            true => power(ratio(inside, width), 3) * ratio(narrowest.unwrap_or_default(), width),
            false => 0.0,
        };
        transformer.for_each_point(|slot, mut index, _| {
            let mut sum = 0.0;
            for (axis, &[first, last]) in axes.iter().zip(widths).rev() {
                let (outer, j) = divide(index, axis.points);
                let x = axis.coordinate(j);
                (index, sum) =
                    (outer, sum + rate(first, first - x) + rate(last, x - (axis.length - last)));
            }
            set_item(self.rates, slot, T::from_f64(sum));
        });
        (self.peak, self.follows_speed) =
            (narrowest.map_or(0.0, |width| ratio(STRENGTH, width)), true);
    }

    /// Copies in the caller's `rates`, which have that `peak`.
    pub fn set_rates(&mut self, transformer: &mut Transformer<T>, rates: &[T], peak: f64) {
        transformer.import_factor(rates, self.rates);
        (self.peak, self.follows_speed) = (peak, false);
    }

    /// The longest step in which no wave jumps a layer.
    pub fn longest_step(&self, dispersion: &Dispersion<T>) -> f64 {
        let fastest = dispersion.branches.reduce(|branch| branch.wave_speed, f64::max);
        let peak = Scaled::new(self.peak) * if self.follows_speed { fastest } else { 1.0 };
        STRENGTH * MOST_CROSSED / peak.value().max(1e-300)
    }

    /// Notes that the rates or a wave speed have changed.
    pub fn forget(&mut self) {
        self.step = -1.0;
    }

    pub fn prepare(&mut self, dispersion: &Dispersion<T>, pool: &mut Pool, h: f64) {
        if self.step == h.abs() {
            return;
        }
        self.forget();
        for j in 0..self.sizes.components() {
            let speed = dispersion.branches.get(j).wave_speed;
            let unit =
                if self.follows_speed { Scaled::new(self.peak) * speed } else { Scaled::new(1.0) };
            let (exponent, rates) = (unit * (-0.5 * h.abs()), &*self.rates);
            let factors = Shared::new(self.sizes.of_mut(self.factors, j, rates.len()));
            pool.sweep(rates.len(), &|block, _| {
                for (factor, &rate) in factors.cells(block).iter().zip(block.of(rates)) {
                    let own = |rate: T| libm::exp((exponent * rate.to_f64()).value().max(-60.0));
                    factor.set(T::from_f64(if rate > T::ZERO { own(rate) } else { 1.0 }));
                }
            });
        }
        self.step = h.abs();
    }

    /// For a `block` of one `component`: writes `from`, after half a step of decay, to `to`, or adds
    /// it if it `is_added`. Returns the sum of the squares of the result.
    pub fn decay(
        &self,
        path: Path,
        component: usize,
        block: &Block,
        from: &[T],
        to: &[Cell<T>],
        is_added: bool,
    ) -> f64 {
        #[inline(always)]
        fn kernel<V: Vector>(
            factors: &[V::Scalar],
            from: &[V::Scalar],
            to: &[Cell<V::Scalar>],
            is_added: bool,
        ) -> V::Scalar {
            let (mut squares, terms) =
                (Pair::default(), Pair::<V>::view(factors).iter().zip(Pair::view(from)));
            for (to, (factor, &from)) in Pair::view_cells(to).iter().zip(terms) {
                let value = if is_added {
                    to.get().add_each(*factor, from)
                } else {
                    factor.times_each(from)
                };
                to.set(value);
                squares = squares.add_each(value, value);
            }
            (squares.re + squares.im).sum()
        }
        let factors = block.of(self.sizes.of(self.factors, component, self.sizes.points));
        dispatch!(path, kernel::<T>(factors, from, to, is_added)).to_f64()
    }

    /// Zeroes the `values` of a `block` that lie in a layer.
    pub fn leave_out(&self, block: &Block, values: &mut [T]) {
        for (value, &rate) in values.iter_mut().zip(block.of(self.rates)) {
            *value = if rate > T::ZERO { T::ZERO } else { *value };
        }
    }
}
