//! An operator that the caller diagonalises, perhaps across many processes.

use crate::config::Config;
use crate::fft::Direction;
use crate::number::{Number, peak, ratio, scatter};
use crate::parallel::Pool;
use crate::simd::Float;
use crate::slices::{copy, item, tail_mut};
use crate::status::{Error, Result, Stop, require, require_finite};
use crate::units::Scale;

/// How a host operator's `reduce` combines the values of all processes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub enum Reduction {
    /// Their sum.
    Sum = 0,
    /// Their maximum.
    Max = 1,
}

/// Any symmetric discretisation of −Δ, given by the transforms that diagonalise it.
///
/// A mode is one real coefficient, so a complex mode counts as two. The order and the scale are
/// the host's choice. With several processes, each holds a share of the points and of the modes,
/// and all must make the same calls on their solvers in the same order.
pub trait HostOperator<T>: Send {
    /// The eigenvalue λ of −Δ for each mode; G² = c²λ + m₀². They are copied.
    fn eigenvalues(&self) -> &[T];

    /// Each mode's weight in Parseval's identity, up to a common factor; `None` if all are equal.
    /// For a real-to-complex FFT that is 2, but 1 where the halved axis's wavenumber is 0 or
    /// Nyquist. They are copied.
    fn weights(&self) -> Option<&[T]> {
        None
    }

    /// Fills `modes`. It may overwrite `points`.
    fn forward(&mut self, points: &mut [T], modes: &mut [T]) -> Result<(), Stop>;

    /// Undoes `forward` exactly, scale included. It may overwrite `modes`.
    fn inverse(&mut self, modes: &mut [T], points: &mut [T]) -> Result<(), Stop>;

    /// Combines `values` over all processes, leaving the same bits on each.
    /// The default suits a single process.
    fn reduce(&mut self, reduction: Reduction, values: &mut [f64]) -> Result<(), Stop> {
        let _ = (reduction, values);
        Ok(())
    }
}

pub struct Host<'a, T> {
    operator: &'a mut dyn HostOperator<T>,
    points: usize,
    modes: usize,
    /// For each mode, its weight, which is below 2, and how many of the grid's points it stands for.
    pub weights: &'a [T],
    pub counts: &'a [T],
    /// What turns a weight into the mode's share of the mean square.
    pub power_scale: f64,
    /// The stored eigenvalues are in the square of this unit.
    pub wavenumber_unit: Scale,
    /// Set on every process when a callback fails on any. Transforms are skipped from then on.
    failed: bool,
}

impl<'a, T: Float> Host<'a, T> {
    /// Copies the operator's tables into `eigenvalues` and `weights`, and scales them to about 1.
    pub fn adopt(
        operator: &'a mut dyn HostOperator<T>,
        config: &Config,
        pool: &mut Pool,
        eigenvalues: &mut [T],
        weights: &'a mut [T],
    ) -> Result<Self> {
        let modes = config.host_modes;
        let adopt = |from: &[T], to: &mut [T]| {
            require(from.len() == modes, Error::WrongLength)?;
            require_finite(from)?;
            copy(from, to);
            require(from.iter().all(|&value| value >= T::ZERO), Error::BadHostOperator)
        };
        weights.iter_mut().take(modes).for_each(|weight| *weight = T::from_f64(1.0));
        let outcome = adopt(operator.eigenvalues(), eigenvalues)
            .and(operator.weights().map_or(Ok(()), |from| adopt(from, weights)));
        agree(operator, outcome)?;

        let mut peaks = [peak(eigenvalues), peak(weights)];
        operator.reduce(Reduction::Max, &mut peaks).map_err(|Stop| Error::CallbackFailed)?;
        let wavenumber_unit = Scale::of(peaks[0]).or(Scale::ONE).sqrt();
        wavenumber_unit.pow(-2).multiply(pool, eigenvalues);
        Scale::of(peaks[1]).recip().multiply(pool, weights);
        Ok(Self {
            operator,
            points: config.host_points,
            modes,
            weights,
            counts: &[],
            power_scale: 0.0,
            wavenumber_unit,
            failed: false,
        })
    }

    pub fn transform(&mut self, direction: Direction, points: &mut [T], modes: &mut [T]) {
        if self.failed {
            return;
        }
        let own_points = points.get_mut(..self.points).unwrap_or_default();
        let own_modes = modes.get_mut(..self.modes).unwrap_or_default();
        let outcome = match direction {
            Direction::Forward => self.operator.forward(own_points, own_modes),
            Direction::Inverse => self.operator.inverse(own_modes, own_points),
        };
        tail_mut(points, self.points).fill(T::ZERO);
        tail_mut(modes, self.modes).fill(T::ZERO);
        let mut failures = [f64::from(outcome.is_err())];
        self.reduce(Reduction::Max, &mut failures);
        self.failed |= failures[0] != 0.0;
    }

    pub fn reduce(&mut self, reduction: Reduction, values: &mut [f64]) {
        self.failed |= self.operator.reduce(reduction, values).is_err();
    }

    /// The same outcome on every process: an error if there was one on any, or in any callback
    /// since the last call.
    pub fn agree(&mut self, outcome: Result) -> Result {
        let failed = core::mem::take(&mut self.failed);
        agree(self.operator, require(!failed, Error::CallbackFailed).and(outcome))
    }

    /// Finds the transform's scale, and checks its contract on two probes with different spectra.
    /// Wrong weights would otherwise spoil error control and the diagnostics in silence.
    pub fn calibrate(&mut self, total_points: usize, points: &mut [T], modes: &mut [T]) -> Result {
        let square = |x: T| x.to_f64() * x.to_f64();
        let mut scales = [0.0; 2];
        for (mean, scale) in [0.0, 1.0].into_iter().zip(&mut scales) {
            let probe = |index| T::from_f64(mean + scatter(index));
            let mut sums = [self.points as f64, 0.0, 0.0, 0.0];
            let [_, point_power, mode_power, error_power] = &mut sums;
            for (index, point) in points.iter_mut().enumerate().take(self.points) {
                *point = probe(index);
                *point_power += square(*point);
            }
            self.transform(Direction::Forward, points, modes);
            for (weight, &mode) in self.weights.iter().zip(&*modes) {
                *mode_power += weight.to_f64() * square(mode);
            }
            points.fill(T::ZERO);
            self.transform(Direction::Inverse, points, modes);
            *error_power = (0..self.points).map(|j| square(item(points, j) - probe(j))).sum();

            self.reduce(Reduction::Sum, &mut sums);
            let [count, point_power, mode_power, error_power] = sums;
            let sound = sums.iter().all(|&sum| Number::is_finite(sum))
                && count == total_points as f64
                && mode_power > 0.0
                && error_power <= T::EPSILON * point_power;
            self.agree(require(sound, Error::BadHostOperator))?;
            *scale = point_power / (count * mode_power);
        }
        self.power_scale = scales[0];
        let parseval = (scales[0] - scales[1]).abs() <= libm::sqrt(T::EPSILON) * scales[0];
        require(parseval, Error::BadHostOperator)
    }

    /// Finds how much of a degree of freedom each mode is. A weight does not say: it also holds the
    /// mode's scale. Of the rules below, the first is taken whose counts add up to the points.
    pub fn count_modes(
        &mut self,
        total_points: usize,
        eigenvalues: &[T],
        counts: &'a mut [T],
        points: &mut [T],
        modes: &mut [T],
    ) -> Result {
        let (weights, total) = (self.weights, total_points as f64);
        let weight = |slot| item(weights, slot).to_f64();
        let mut largest = [peak(weights)];
        self.reduce(Reduction::Max, &mut largest);
        let mut count_by = |host: &mut Self, rule: &dyn Fn(usize) -> f64| {
            let mut sum = [0.0];
            for (slot, count) in counts.iter_mut().enumerate() {
                *count = T::from_f64(if weight(slot) > 0.0 { rule(slot) } else { 0.0 });
                sum[0] += count.to_f64();
            }
            host.reduce(Reduction::Sum, &mut sum);
            host.agree(Ok(())).map(|()| sum[0])
        };

        // A real-to-complex transform, which halves the weight of what it holds twice.
        let by_weight = count_by(self, &|slot| ratio(weight(slot), largest[0]))?;
        // A real-to-real one, which holds everything once.
        if by_weight != total && count_by(self, &|_| 1.0)? != total {
            // Any other. A round trip from the modes keeps a coefficient that is free, erases one
            // that is always zero, and mixes those that are held twice.
            let probe = |slot: usize| {
                let bits = item(eigenvalues, slot).to_f64().to_bits();
                let seed = slot.wrapping_add((bits ^ bits >> 29) as usize);
                T::from_f64(if weight(slot) > 0.0 { 2.0 + scatter(seed) } else { 0.0 })
            };
            modes.iter_mut().zip(0..weights.len()).for_each(|(mode, slot)| *mode = probe(slot));
            self.transform(Direction::Inverse, points, modes);
            self.transform(Direction::Forward, points, modes);
            // A host may refuse modes that no real field has.
            let is_probed = self.agree(require_finite(modes)).is_ok();
            let is_small = |value: T| value.abs().to_f64() <= 256.0 * T::EPSILON;
            let by_probe = |slot| match item(modes, slot) {
                mode if is_small(mode) => 0.0,
                mode if is_small(mode - probe(slot)) => 1.0,
                _ => 0.5,
            };
            if !is_probed || count_by(self, &by_probe)? != total {
                count_by(self, &|slot| ratio(weight(slot) * total, largest[0] * by_weight))?;
            }
        }
        self.counts = counts;
        Ok(())
    }
}

/// An error on every process if `outcome` is one on any.
pub fn agree<T>(host: &mut dyn HostOperator<T>, outcome: Result) -> Result {
    let mut code = [outcome.err().map_or(0.0, |error| -f64::from(error as i32))];
    host.reduce(Reduction::Max, &mut code).map_err(|Stop| Error::CallbackFailed)?;
    Error::from_code(-code[0] as i32).map_or(outcome, Err)
}
