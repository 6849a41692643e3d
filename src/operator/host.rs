//! An operator that the caller diagonalises, perhaps across many processes.

use crate::fft::Direction;
use crate::real::{Float, scatter};
use crate::slices::{copy, item, tail_mut};
use crate::status::{Error, Result, Stop, require, require_finite};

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
    /// One for each mode.
    pub weights: &'a [T],
    /// What turns a weight into the mode's share of the mean square, and into its number of modes.
    pub power_scale: f64,
    pub count_scale: f64,
    /// Set on every process when a callback fails on any. Transforms are skipped from then on.
    failed: bool,
}

impl<'a, T: Float> Host<'a, T> {
    /// Copies the operator's tables into `eigenvalues` and `weights`, which starts as ones.
    pub fn adopt(
        operator: &'a mut dyn HostOperator<T>,
        points: usize,
        eigenvalues: &mut [T],
        weights: &'a mut [T],
    ) -> Result<Self> {
        let modes = weights.len();
        let adopt = |from: &[T], to: &mut [T]| {
            require(from.len() == modes, Error::WrongLength)?;
            require_finite(from)?;
            copy(from, to);
            require(from.iter().all(|&value| value >= T::ZERO), Error::BadHostOperator)
        };
        let outcome = adopt(operator.eigenvalues(), eigenvalues)
            .and(operator.weights().map_or(Ok(()), |from| adopt(from, weights)));
        let mut host =
            Self { operator, points, weights, power_scale: 0.0, count_scale: 0.0, failed: false };
        host.agree(outcome)?;
        Ok(host)
    }

    pub fn transform(&mut self, direction: Direction, points: &mut [T], modes: &mut [T]) {
        if self.failed {
            return;
        }
        let own_points = points.get_mut(..self.points).unwrap_or_default();
        let own_modes = modes.get_mut(..self.weights.len()).unwrap_or_default();
        let outcome = match direction {
            Direction::Forward => self.operator.forward(own_points, own_modes),
            Direction::Inverse => self.operator.inverse(own_modes, own_points),
        };
        tail_mut(points, self.points).fill(T::ZERO);
        tail_mut(modes, self.weights.len()).fill(T::ZERO);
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
            let mut sums = [self.points as f64, 0.0, 0.0, 0.0, 0.0];
            let [_, point_power, weight_sum, mode_power, error_power] = &mut sums;
            for (index, point) in points.iter_mut().enumerate().take(self.points) {
                *point = probe(index);
                *point_power += square(*point);
            }
            self.transform(Direction::Forward, points, modes);
            for (weight, &mode) in self.weights.iter().zip(&*modes) {
                *weight_sum += weight.to_f64();
                *mode_power += weight.to_f64() * square(mode);
            }
            points.fill(T::ZERO);
            self.transform(Direction::Inverse, points, modes);
            *error_power = (0..self.points).map(|j| square(item(points, j) - probe(j))).sum();

            self.reduce(Reduction::Sum, &mut sums);
            let [count, point_power, weight_sum, mode_power, error_power] = sums;
            let sound = sums.iter().all(|&sum| Float::is_finite(sum))
                && count == total_points as f64
                && mode_power > 0.0
                && error_power <= T::EPSILON * point_power;
            self.agree(require(sound, Error::BadHostOperator))?;
            *scale = point_power / (count * mode_power);
            self.count_scale = count / weight_sum;
        }
        self.power_scale = scales[0];
        let parseval = (scales[0] - scales[1]).abs() <= libm::sqrt(T::EPSILON) * scales[0];
        require(parseval, Error::BadHostOperator)
    }
}

/// An error on every process if `outcome` is one on any.
pub fn agree<T>(host: &mut dyn HostOperator<T>, outcome: Result) -> Result {
    let mut code = [outcome.err().map_or(0.0, |error| -f64::from(error as i32))];
    host.reduce(Reduction::Max, &mut code).map_err(|Stop| Error::CallbackFailed)?;
    Error::from_code(-code[0] as i32).map_or(outcome, Err)
}
