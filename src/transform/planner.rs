//! The search for the fastest layout that does not waste memory.
//!
//! It ranks layouts by a model of their cost and times nothing, so a problem gets the same layout,
//! and the same bits, in every run.

use super::layout::{Algorithm, Layout, Placed};
use super::micro;
use crate::config::{Axis, Config, Transform};
use crate::features;
use crate::fft::{Factors, fast_length};
use crate::simd::{Float, Path, Simd};
use crate::slices::{divide, groups};
use crate::status::{Error, Result, require};

/// The cost of calling a kernel, in tenths of a cycle.
const CALL: u64 = 150;

/// What the search found: enough to lay a solver out without searching again.
#[derive(Clone, Copy)]
pub struct Design {
    pub path: Path,
    /// `None` for the host's transform.
    pub(super) layout: Option<Layout>,
}

impl Design {
    // Out of line, to keep its temporaries off the stack while the solver is built.
    #[inline(never)]
    pub fn choose<T: Float>(config: &Config) -> Result<Self> {
        let config = &config.with_unit_wavenumbers();
        let is_auto = config.simd == Simd::Auto;
        let is_micro = config.transform == Transform::Microfft;
        let simd = if is_auto && is_micro { Simd::Portable } else { config.simd };
        let path = Path::detect(simd).ok_or(Error::SimdUnavailable)?;
        if config.transform == Transform::Host {
            require(features::HOST_OPERATOR, Error::FeatureDisabled)?;
            return Ok(Self { path, layout: None });
        }
        if is_micro {
            require(features::MICROFFT, Error::FeatureDisabled)?;
            require(micro::supports::<T>(config, path), Error::TransformUnsupported)?;
            let layout = Layout::unsplit(config.axes, 0, 1).with(Algorithm::Microfft);
            return Ok(Self { path, layout: Some(layout) });
        }
        require(features::BUILTIN_FFT, Error::FeatureDisabled)?;
        let is_binary = config.axes.iter().all(|axis| axis.points.is_power_of_two());
        require(features::MIXED_RADIX || is_binary, Error::FeatureDisabled)?;
        require(features::BLUESTEIN || !is_rough(config), Error::FeatureDisabled)?;

        let Some((narrow, has_full_rate)) = path.narrower().filter(|_| is_auto) else {
            return Ok(Self { path, layout: Some(search::<T>(config, path.lanes::<T>()).0) });
        };
        let (layout, is_wide) = search_widths::<T>(config, path.lanes::<T>(), has_full_rate);
        Ok(Self { path: if is_wide { path } else { narrow }, layout: Some(layout) })
    }
}

/// The best layout for `lanes` or for half as many, and whether it is the wide one. Costs count
/// vectors, so twice the width halves them only if the layout fills the lanes.
fn search_widths<T: Float>(config: &Config, lanes: usize, has_full_rate: bool) -> (Layout, bool) {
    /// The share of a step that does not depend on the grid.
    const STEP: u64 = 1500;

    let (narrow, narrow_cost) = search::<T>(config, lanes / 2);
    // With fewer points, the padding of one tile outweighs the grid.
    if config.total_points() < 3 * lanes * lanes {
        return (narrow, false);
    }
    // What a wide vector costs, in hundredths of a narrow one: measured on Zen 5 and on Zen 4.
    let price = if has_full_rate { 140 } else { 174 };
    let (wide, wide_cost) = search::<T>(config, lanes);
    let is_wide = price * (STEP + wide_cost) < 100 * (STEP + narrow_cost);
    (if is_wide { wide } else { narrow }, is_wide)
}

/// The best layout for vectors of `lanes` lanes, and its cost.
fn search<T: Float>(config: &Config, lanes: usize) -> (Layout, u64) {
    let layout = |along| Layout::unsplit(config.axes, along, lanes);
    let mut along = 0;
    if features::MULTIDIM {
        let Some(single_axis) = (0..3).rev().find(|&along| layout(along).lines() == 1) else {
            let costs = (0..3).rev().map(|along| (along, layout(along).cost::<T>()));
            let (along, cost) = costs.min_by_key(|&(_, cost)| cost).unwrap_or_default();
            return (layout(along), cost);
        };
        along = single_axis;
    }
    let (tiled, cost) = layout(along).best_split::<T>(1);
    if features::BLUESTEIN && is_rough(config) {
        // Four transforms and three pointwise passes, but every lane is busy.
        let chirp_cost = 5 * layout(along).convolution::<T>().1;
        if tiled.footprint() > 2 * tiled.allowance() || chirp_cost < cost {
            return (layout(along).with(Algorithm::Chirp), chirp_cost);
        }
    }
    (tiled, cost)
}

fn is_rough(config: &Config) -> bool {
    config.axes.iter().any(|axis| Factors::new(axis.points).rough().is_some())
}

impl Layout {
    /// The best way to cut a single axis into a multiple of `multiple` lines, and its cost.
    fn best_split<T: Float>(mut self, multiple: usize) -> (Self, u64) {
        let (count, _) = divide(self.rows, multiple);
        let (mut best, mut best_rank) = ((self.split, self.rows), (u64::MAX, u64::MAX));
        let (allowance, root) = (self.allowance(), (1..).take_while(|d| d * d <= count).count());
        for small in (1..root + 1).rev().filter(|&d| count.is_multiple_of(d)) {
            let (large, _) = divide(count, small);
            for (lines, rows) in [(small, large), (large, small)] {
                (self.split, self.rows) = (lines * multiple, rows);
                let memory = self.footprint().max(allowance);
                // Most splits can be ruled out before their lengths are factorised.
                if (memory, self.least_cost()) < best_rank {
                    let rank = (memory, self.cost::<T>());
                    if rank < best_rank {
                        (best, best_rank) = ((self.split, self.rows), rank);
                    }
                }
            }
        }
        (self.split, self.rows) = best;
        (self, best_rank.1)
    }

    /// The scalars in ten grid arrays and in the tables and tiles beside them.
    fn footprint(&self) -> u64 {
        let array = self.work_len().max(self.point_len()) as u64;
        10 * array
            + 3 * (self.mean_len() * self.lanes) as u64
            + self.rows as u64 * (4 * self.lanes as u64 + 4)
            + 4 * self.split as u64
    }

    /// The footprint up to which speed alone decides. `Config::workspace_bound` relies on it.
    fn allowance(&self) -> u64 {
        let points = self.along.axis.points as u64;
        10 * (points + points / 8 + 20 * (self.lanes * self.lanes) as u64)
    }

    /// The periodic line on which [`Algorithm::Chirp`] convolves, and its cost. It is whole tiles.
    pub(super) fn convolution<T: Float>(&self) -> (Self, u64) {
        let tile = 2 * self.lanes;
        let len = tile * fast_length(groups(self.rows + self.rows / 2, tile));
        let axes = [Axis::periodic(len, 1.0), Axis::UNIT, Axis::UNIT];
        Self::unsplit(axes, 0, self.lanes).best_split::<T>(tile)
    }

    /// Roughly the time of a transform and its share of a step, in tenths of a cycle.
    fn cost<T: Float>(&self) -> u64 {
        const FOLD: u64 = 30;
        const CACHE_MISS: u64 = 3;

        let along = Factors::new(self.rows);
        let passes = along.passes() as u64;
        let spills = self.rows * 2 * self.lanes * size_of::<T>() > 32 << 10;
        let per_point = along.cost() + if spills { CACHE_MISS * (passes + 2) } else { 0 };
        let per_tile = self.rows as u64 * per_point + passes * CALL;

        let mut per_mode = Factors::new(self.split).cost();
        for Placed { axis, .. } in self.across().into_iter().filter(|placed| placed.axis.points > 1)
        {
            per_mode += Factors::new(axis.points).cost() + if self.folds(axis) { FOLD } else { 0 };
        }
        self.least_cost()
            + self.tiles() as u64 * per_tile
            + (self.lines() * self.width()) as u64 * per_mode
    }

    /// The part of the cost that is not in the passes of the FFT.
    fn least_cost(&self) -> u64 {
        const POINT_WORK: u64 = 10;
        const MODE_WORK: u64 = 50;
        const TILE: u64 = 200;

        // A transpose of more lanes takes more shuffles, and spills registers.
        let untangle = match self.lanes {
            ..8 => 35,
            8 => 55,
            _ => 105,
        };
        let twiddle = if self.split > 1 { 14 } else { 0 };
        let mean_row = if self.has_mean_row() { 60 * self.lanes as u64 + 2 * MODE_WORK } else { 0 };
        let per_tile = self.rows as u64 * POINT_WORK
            + (2 * self.lanes * self.width()) as u64 * (untangle + twiddle)
            + TILE;
        let per_mode = if self.is_paired() { MODE_WORK } else { MODE_WORK * 3 / 2 };
        self.tiles() as u64 * per_tile + (self.lines() * self.width()) as u64 * per_mode + mean_row
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Method;

    /// The sizes at which each width was measured to be the faster by more than 5%.
    #[test]
    fn the_width_suits_the_measured_sizes() {
        fn check<T: Float>(has_full_rate: bool, narrow: &[usize], wide: &[usize]) {
            for &points in narrow.iter().chain(wide) {
                let config = Config::new(Method::Split4, &[Axis::periodic(points, 1.0)]);
                let (_, is_wide) = search_widths::<T>(&config, 64 / size_of::<T>(), has_full_rate);
                assert_eq!(is_wide, wide.contains(&points), "{points} points");
            }
        }
        check::<f64>(false, &[200, 256, 1000, 1024], &[945, 1200, 2048]);
        check::<f32>(false, &[200, 256, 1000, 1024, 4096, 6000, 65_536], &[]);
        check::<f64>(true, &[64, 200, 320], &[512, 945, 1024, 1200, 2048, 4096, 65_536]);
        check::<f32>(true, &[200, 256, 512, 945, 1200], &[1024, 2048, 8192, 65_536]);
    }
}
