//! Where each point and each mode is stored, and the search for the fastest arrangement.
//!
//! A grid is a set of *lines* along one axis. A single axis is cut into `split` interleaved lines,
//! as in the four-step FFT. Points are stored in *tiles* of two vectors' worth of lines, one line
//! to a lane. Modes are stored line by line, `width` pairs to a line, one wavenumber to a lane.

use super::micro;
use crate::config::{Axis, Boundary, Config, Transform};
use crate::fft::{Factors, fast_length};
use crate::real::Float;
use crate::simd::{MAX_LANES, Path};
use crate::slices::{divide, groups, part_mut};
use crate::status::{Error, Result, require};

/// An axis, and the distance between its points in the caller's arrays.
#[derive(Clone, Copy)]
pub struct Placed {
    pub axis: Axis,
    stride: usize,
}

impl Placed {
    /// The caller's offset of the j-th stored point, and whether its sign is flipped.
    /// Between walls, the even points come first and then the odd ones, reversed.
    #[inline]
    fn locate(self, j: usize) -> (usize, bool) {
        let Axis { points, boundary, .. } = self.axis;
        if !self.axis.has_walls() {
            (j * self.stride, false)
        } else if 2 * j < points {
            (2 * j * self.stride, false)
        } else {
            ((2 * (points - j) - 1) * self.stride, boundary == Boundary::Dirichlet)
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Algorithm {
    Tiled,
    Chirp,
    Microfft,
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub algorithm: Algorithm,
    /// A power of two.
    pub lanes: usize,
    /// The axis of the lines, which takes the real transform.
    pub along: Placed,
    across: [Placed; 2],
    /// More than 1 only if the other axes are single points.
    pub split: usize,
    /// The points in a line.
    pub rows: usize,
}

impl Layout {
    // Out of line, to keep its temporaries off the stack while the solver is built.
    #[inline(never)]
    pub fn choose<T: Float>(config: &Config, path: Path) -> Result<Self> {
        let lanes = path.lanes::<T>();
        let along = |axis| Self::unsplit(config.axes, axis, lanes);
        let is_rough = |axis: &Axis| Factors::new(axis.points).rough().is_some();
        let rough = config.axes.iter().any(is_rough);
        if config.transform == Transform::Microfft {
            require(cfg!(feature = "microfft"), Error::FeatureDisabled)?;
            require(micro::supports::<T>(config, path), Error::TransformUnsupported)?;
            return Ok(Self { algorithm: Algorithm::Microfft, ..along(0) });
        }
        require(cfg!(feature = "builtin-fft"), Error::FeatureDisabled)?;
        let is_binary = config.axes.iter().all(|axis| axis.points.is_power_of_two());
        require(cfg!(feature = "mixed-radix") || is_binary, Error::FeatureDisabled)?;
        require(cfg!(feature = "bluestein") || !rough, Error::FeatureDisabled)?;

        let mut line = along(0);
        if cfg!(feature = "multidim") {
            let layouts = [2, 1, 0].map(along);
            let Some(single_axis) = layouts.into_iter().find(|layout| layout.lines() == 1) else {
                return layouts.into_iter().min_by_key(Self::cost::<T>).ok_or(Error::EmptyGrid);
            };
            line = single_axis;
        }
        let tiled = line.best_split::<T>(1);
        // Four transforms and three pointwise passes, but every lane is busy.
        let chirp_cost = || 5 * line.convolution::<T>().cost::<T>();
        let is_worse =
            || tiled.footprint() > 2 * tiled.allowance() || chirp_cost() < tiled.cost::<T>();
        if cfg!(feature = "bluestein") && rough && is_worse() {
            return Ok(Self { algorithm: Algorithm::Chirp, ..line });
        }
        Ok(tiled)
    }

    fn unsplit(axes: [Axis; 3], along: usize, lanes: usize) -> Self {
        let x = Placed { axis: axes[0], stride: axes[1].points * axes[2].points };
        let y = Placed { axis: axes[1], stride: axes[2].points };
        let z = Placed { axis: axes[2], stride: 1 };
        let (along, across) = match along {
            0 => (x, [y, z]),
            1 => (y, [x, z]),
            _ => (z, [x, y]),
        };
        let rows = along.axis.points;
        Self { algorithm: Algorithm::Tiled, lanes, along, across, split: 1, rows }
    }

    /// The best way to cut a single axis into a multiple of `multiple` lines.
    fn best_split<T: Float>(self, multiple: usize) -> Self {
        let (count, _) = divide(self.rows, multiple);
        let (mut trial, mut best, mut best_rank) = (self, self, (u64::MAX, u64::MAX));
        for small in (1..).take_while(|d| d * d <= count).filter(|&d| count.is_multiple_of(d)) {
            let (large, _) = divide(count, small);
            for (lines, rows) in [(small, large), (large, small)] {
                (trial.split, trial.rows) = (lines * multiple, rows);
                let memory = trial.footprint().max(self.allowance());
                // The cost takes longer to find than the memory, which rules most splits out.
                let rank = (memory, if memory <= best_rank.0 { trial.cost::<T>() } else { 0 });
                if rank < best_rank {
                    (best, best_rank) = (trial, rank);
                }
            }
        }
        best
    }

    /// The scalars in ten grid arrays and in the tables and tiles beside them.
    fn footprint(&self) -> u64 {
        let array = self.work_len().max(self.point_len()) as u64;
        10 * array + self.rows as u64 * (4 * self.lanes as u64 + 4) + 4 * self.split as u64
    }

    /// The footprint up to which speed alone decides. `Config::workspace_bound` relies on it.
    fn allowance(&self) -> u64 {
        let points = self.along.axis.points as u64;
        10 * (points + points / 8 + 20 * (self.lanes * self.lanes) as u64)
    }

    /// The periodic line on which [`Algorithm::Chirp`] convolves. Its tiles are all full.
    pub fn convolution<T: Float>(&self) -> Self {
        let tile = 2 * self.lanes;
        let len = tile * fast_length(groups(self.rows + self.rows / 2, tile));
        let axes = [Axis::periodic(len, 1.0), Axis::UNIT, Axis::UNIT];
        Self::unsplit(axes, 0, self.lanes).best_split::<T>(tile)
    }

    /// Roughly the time of a transform and its share of a step, in tenths of a cycle.
    fn cost<T: Float>(&self) -> u64 {
        const POINT_WORK: u64 = 15;
        const UNTANGLE: u64 = 35;
        const MODE_WORK: u64 = 60;
        const FOLD: u64 = 30;
        const CALL: u64 = 150;
        const CACHE_MISS: u64 = 25;

        let along = Factors::new(self.rows);
        let passes = along.passes() as u64 + 2;
        let spills = self.rows * 2 * self.lanes * size_of::<T>() > 16 << 10;
        let per_point = along.cost() + POINT_WORK + if spills { CACHE_MISS * passes } else { 0 };
        let per_tile = self.rows as u64 * per_point
            + (2 * self.lanes * self.width()) as u64 * UNTANGLE
            + passes * CALL;

        let mut per_mode = Factors::new(self.split).cost() + MODE_WORK;
        for Placed { axis, .. } in self.across().into_iter().filter(|placed| placed.axis.points > 1)
        {
            per_mode += Factors::new(axis.points).cost();
            per_mode += if self.folds(axis) { FOLD } else { 0 };
        }
        per_mode += if self.is_paired() { 0 } else { MODE_WORK / 2 };
        self.tiles() as u64 * per_tile + (self.lines() * self.width()) as u64 * per_mode
    }

    /// The other two axes: constants in a build that has none, so that their code drops out.
    #[inline(always)]
    pub fn across(&self) -> [Placed; 2] {
        if cfg!(feature = "multidim") {
            self.across
        } else {
            [Placed { axis: Axis::UNIT, stride: 0 }; 2]
        }
    }

    /// Whether the real and imaginary parts of a mode share their eigenvalue.
    pub fn is_paired(&self) -> bool {
        !self.along.axis.has_walls()
    }

    /// Whether the transform across `axis` must have a real matrix.
    pub fn folds(&self, axis: Axis) -> bool {
        axis.points > 2 && (axis.has_walls() || !self.is_paired())
    }

    pub fn lines(&self) -> usize {
        self.across()[0].axis.points * self.across()[1].axis.points * self.split
    }

    pub fn tiles(&self) -> usize {
        (self.lines() + 2 * self.lanes - 1) >> (2 * self.lanes).trailing_zeros()
    }

    /// The pairs that hold a line's wavenumbers 0 to `rows / 2`.
    pub fn width(&self) -> usize {
        (self.rows / 2 + self.lanes) >> self.lanes.trailing_zeros()
    }

    /// The scalars in an array of points, padding included.
    pub fn point_len(&self) -> usize {
        let tile = 2 * self.lanes;
        match self.algorithm {
            Algorithm::Tiled => self.tiles() * self.rows * tile,
            _ => groups(self.rows, tile) * tile,
        }
    }

    /// The scalars in an array of modes, padding included.
    pub fn mode_len(&self) -> usize {
        self.lines() * self.width() * 2 * self.lanes
    }

    /// The scalars in an array that is being transformed, which has lines for whole tiles.
    pub fn work_len(&self) -> usize {
        match self.algorithm {
            Algorithm::Tiled => self.tiles() * 2 * self.lanes * self.width() * 2 * self.lanes,
            _ => self.mode_len().max(self.point_len()),
        }
    }

    /// Whether a line's wavenumber `k` is the first or the Nyquist one. All that those hold is
    /// stored twice.
    pub fn is_own_mirror(&self, k: usize) -> bool {
        k == 0 || 2 * k == self.rows
    }

    /// How much of a degree of freedom each part of a line's wavenumber `k` is.
    pub fn share(&self, k: usize) -> f64 {
        match 2 * k > self.rows {
            true => 0.0,
            false if self.is_own_mirror(k) => 0.5,
            false => 1.0,
        }
    }

    /// A line's place on the two other axes, and among the lines of a split axis.
    fn place(&self, line: usize) -> [usize; 3] {
        let (rest, phase) = divide(line, self.split);
        let (first, second) = divide(rest, self.across()[1].axis.points);
        [first, second, phase]
    }

    /// Calls `visit(slot, index in the caller's array, whether the sign is flipped)`.
    pub fn for_each_point(&self, mut visit: impl FnMut(usize, usize, bool)) {
        let tile = 2 * self.lanes;
        let mut starts = [(0, false, 0); 2 * MAX_LANES];
        for tile_index in 0..self.tiles() {
            let lines = tile_index * tile..self.lines().min((tile_index + 1) * tile);
            let starts = part_mut(&mut starts, 0, lines.len());
            for (start, line) in starts.iter_mut().zip(lines) {
                let [first, second, phase] = self.place(line);
                let (first, second) =
                    (self.across()[0].locate(first), self.across()[1].locate(second));
                *start = (first.0 + second.0, first.1 ^ second.1, phase);
            }
            for row in 0..self.rows {
                let slot = match self.algorithm {
                    Algorithm::Chirp if cfg!(feature = "bluestein") => row,
                    Algorithm::Microfft if cfg!(feature = "microfft") => {
                        micro::slot(row, self.rows)
                    }
                    _ => (tile_index * self.rows + row) * tile,
                };
                for (lane, &(start, flip, phase)) in starts.iter().enumerate() {
                    let (offset, flip_along) = self.along.locate(row * self.split + phase);
                    visit(slot + lane, start + offset, flip ^ flip_along);
                }
            }
        }
    }

    /// Calls `visit(slot of the real part, wavenumber within the line)` for each complex mode of
    /// `line`. The imaginary part lies `lanes` further on.
    pub fn for_each_mode(&self, line: usize, mut visit: impl FnMut(usize, usize)) {
        for pair in 0..self.width() {
            let (slot, k) = ((line * self.width() + pair) * 2 * self.lanes, pair * self.lanes);
            for lane in 0..self.lanes.min(self.rows / 2 + 1 - k) {
                visit(slot + lane, k + lane);
            }
        }
    }

    /// Calls `visit(slot of the real part, eigenvalues of −Δ for the real and imaginary part)`.
    pub fn for_each_eigenvalue(&self, mut visit: impl FnMut(usize, [f64; 2])) {
        let across = self.across().map(|Placed { axis, .. }| (axis, Factors::new(axis.points)));
        let (along, split_factors) = (self.along.axis, Factors::new(self.split));
        for line in 0..self.lines() {
            let [first, second, phase] = self.place(line);
            let places = across.iter().zip([first, second]).filter(|_| cfg!(feature = "multidim"));
            let across: f64 =
                places.map(|((axis, order), place)| axis.eigenvalue(order.mode(place))).sum();
            let base = self.rows * split_factors.mode(phase);
            self.for_each_mode(line, |slot, k| {
                let k = base + k;
                let mirror = if k == 0 { 0 } else { along.points - k };
                visit(slot, [across + along.eigenvalue(k), across + along.eigenvalue(mirror)]);
            });
        }
    }
}
