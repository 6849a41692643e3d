//! Energy and moments. With a host operator they are those of the whole grid.

use super::Solver;
use crate::force::{Interval, Quantity, difference_width};
use crate::number::Number;
use crate::real::Real;
use crate::scheme::Equation;
use crate::slices::item;
use crate::status::{Error, Result, require};
use crate::transform::Reduction;
use crate::units::{Scale, Scaled};

/// The energy, as integrals over the domain.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
#[repr(C)]
pub struct Energy {
    /// The sum of the four parts.
    pub total: f64,
    /// Of dpsi^2 / 2.
    pub kinetic: f64,
    /// Of c^2 |grad psi|^2 / 2; with a background l and u = psi - l, of
    /// c^2 (|grad u|^2 / 2 - u Laplacian(l)).
    pub gradient: f64,
    /// Of m0^2 psi^2 / 2.
    pub rest: f64,
    /// Of -m(x, t) psi^2 / 2; with laws, of each term times minus its law's antiderivative.
    pub potential: f64,
}

/// Averages over the grid's points.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
#[repr(C)]
pub struct Moments {
    /// The mean of psi.
    pub mean: f64,
    /// The mean of (psi - mean)^2.
    pub variance: f64,
    /// The mean of dpsi.
    pub dpsi_mean: f64,
    /// The mean of (dpsi - dpsi_mean)^2.
    pub dpsi_variance: f64,
}

impl<T: Real> Solver<'_, T> {
    /// The energy of all components at the current time. It calls the terms' callbacks.
    pub fn energy(&mut self) -> Result<Energy> {
        self.agree(self.equation.check_step(self.time, 0.0))?;
        let (volume, points) = (self.config.volume(), self.equation.points);
        let potential = self.total_of_force(Quantity::Antiderivative)? * volume / -points;
        let (units, [mut kinetic, mut gradient, mut rest]) = (self.spare.units, [Scaled::ZERO; 3]);
        let half_square = |rate: f64, mean: f64, unit: Scale| {
            volume * Scaled::new(rate) * rate * mean * 0.5 * unit.pow(2)
        };
        for j in 0..self.components() {
            let [_, _, psi, dpsi] = self.sum_fields(j, [0.0; 2])?.map(|sum| sum / points);
            kinetic = kinetic + half_square(1.0, dpsi, units.dpsi);
            rest =
                rest + half_square(self.equation.dispersion.branches.get(j).rest, psi, units.psi);
        }
        self.equation.lift(units.psi, true, self.spare.psi);
        for j in 0..self.components() {
            let speed = self.equation.dispersion.branches.get(j).wave_speed;
            gradient =
                gradient + self.overlap_with_laplacian(j)? * speed * -speed * volume / points;
        }
        self.equation.transformer.send_points(self.spare.psi);
        self.equation.transformer.receive_modes(self.spare.psi);
        for j in 0..self.components() {
            let speed = self.equation.dispersion.branches.get(j).speed;
            gradient = gradient + half_square(speed, self.mean_gradient(j)?, units.psi);
        }
        let total = kinetic + gradient + rest + potential;
        let [total, kinetic, gradient, rest, potential] =
            values([total, kinetic, gradient, rest, potential])?;
        Ok(Energy { total, kinetic, gradient, rest, potential })
    }

    /// The sum of (ψ − ℓ) Δℓ for a `component`, from the points in `spare`.
    fn overlap_with_laplacian(&mut self, component: usize) -> Result<Scaled> {
        let Equation { transformer, force, .. } = &mut self.equation;
        let Some(background) = force.shapes.background() else { return Ok(Scaled::ZERO) };
        let (sizes, unit) =
            (transformer.sizes, Scale::of(background.measures.peaks[1]).or(Scale::ONE));
        let [u, laplacian] = [&*self.spare.psi, background.laplacian]
            .map(|slab| sizes.of(slab, component, sizes.points));
        let found = transformer.pool.sweep(sizes.points, &|block, tally| {
            let products = block.of(u).iter().zip(block.of(laplacian));
            tally.sums[0] +=
                products.map(|(u, bend)| u.to_f64() * (bend.to_f64() / unit)).sum::<f64>();
        });
        self.total(found.sums).map(|[sum, ..]| Scaled::new(sum) * unit * self.spare.units.psi)
    }

    /// The mean of |∇ψ|² of a `component`, from the modes in `spare`.
    fn mean_gradient(&mut self, component: usize) -> Result<f64> {
        let transformer = &mut self.equation.transformer;
        let (census, sizes) = (transformer.census(), transformer.sizes);
        let modes = sizes.of(self.spare.psi, component, sizes.modes);
        let found = transformer.pool.sweep(sizes.modes, &|block, tally| {
            census.for_each_mode(block.range(), |mode| {
                let value = item(modes, mode.slot).to_f64();
                tally.sums[0] += mode.weight * mode.eigenvalue * value * value;
            });
        });
        self.total(found.sums).map(|[mean, ..]| mean)
    }

    /// The mean and variance of ψ and of ψ′, for the first component.
    pub fn moments(&mut self) -> Result<Moments> {
        self.component_moments(0)
    }

    /// The same for any `component`, counted from 0.
    pub fn component_moments(&mut self, component: usize) -> Result<Moments> {
        self.agree(self.require_component(component))?;
        self.read_field(self.snug_units())?;
        let (points, units) = (self.equation.points, self.spare.units);
        let [mean, dpsi_mean, ..] = self.sum_fields(component, [0.0; 2])?.map(|sum| sum / points);
        let [_, _, variance, dpsi_variance] =
            self.sum_fields(component, [mean, dpsi_mean])?.map(|sum| sum / points);
        let [mean, variance, dpsi_mean, dpsi_variance] = values([
            Scaled::new(mean) * units.psi,
            Scaled::new(variance) * units.psi.pow(2),
            Scaled::new(dpsi_mean) * units.dpsi,
            Scaled::new(dpsi_variance) * units.dpsi.pow(2),
        ])?;
        Ok(Moments { mean, variance, dpsi_mean, dpsi_variance })
    }

    /// The sum of `quantity` over the grid, now. If that depends on the field, `spare` is left with
    /// the state at the points.
    pub(super) fn total_of_force(&mut self, quantity: Quantity) -> Result<Scaled> {
        if quantity == Quantity::Antiderivative || !self.equation.force.shapes.is_linear() {
            self.read_field(self.snug_units())?;
        }
        let width = match quantity {
            Quantity::Slope(j) if self.equation.force.shapes.has_coupled_callback() => {
                difference_width::<T>(
                    self.size_of_spare(j)?,
                    self.equation.force.shapes.lifted_size(self.spare.sizes.psi),
                )
            }
            _ => 1.0,
        };
        let Self { equation, spare, .. } = self;
        equation.force.sample_start(&mut equation.transformer, Interval::new(self.time, 0.0))?;
        equation.force.total(&mut equation.transformer, quantity, spare.psi, spare.units.psi, width)
    }

    /// The sums of a `component` of ψ and ψ′ less their `centres`, and of the squares, after
    /// `read_field`.
    fn sum_fields(&mut self, component: usize, centres: [f64; 2]) -> Result<[f64; 4]> {
        let transformer = &mut self.equation.transformer;
        let (order, sizes) = (transformer.census(), transformer.sizes);
        let [psi, dpsi] =
            [&*self.spare.psi, self.spare.dpsi].map(|slab| sizes.of(slab, component, sizes.points));
        let found = transformer.pool.sweep(transformer.sizes.points, &|block, tally| {
            let mut sums = tally.sums;
            order.for_each_point_in(block, |slot, flip| {
                let sign = if flip { -1.0 } else { 1.0 };
                let (u, v) = (
                    sign * item(psi, slot).to_f64() - centres[0],
                    sign * item(dpsi, slot).to_f64() - centres[1],
                );
                sums = [sums[0] + u, sums[1] + v, sums[2] + u * u, sums[3] + v * v];
            });
            tally.sums = sums;
        });
        self.total(found.sums)
    }

    /// `sums` over all processes.
    pub(super) fn total<const N: usize>(&mut self, mut sums: [f64; N]) -> Result<[f64; N]> {
        self.equation.transformer.reduce(Reduction::Sum, &mut sums);
        let is_finite = sums.into_iter().all(Number::is_finite);
        self.agree(require(is_finite, Error::NonFiniteResult)).map(|()| sums)
    }
}

/// The numbers themselves, if a double can hold each.
pub(super) fn values<const N: usize>(numbers: [Scaled; N]) -> Result<[f64; N]> {
    let fit = numbers.iter().all(|number| number.magnitude() < Scale::range::<f64>(8));
    require(fit, Error::NonFiniteResult).map(|()| numbers.map(Scaled::value))
}
