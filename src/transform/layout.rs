//! Where each point and each mode is stored.
//!
//! A grid is a set of *lines* along one axis. A single axis is cut into `split` interleaved lines,
//! as in the four-step FFT. Points are stored in *tiles* of two vectors' worth of lines, one line
//! to a lane. Modes are stored line by line, `width` pairs to a line, one wavenumber to a lane.

use core::ops::Range;

use crate::config::Axis;
use crate::features;
use crate::fft::Factors;
use crate::simd::MAX_LANES;
use crate::slices::{divide, groups, item, set_item};

/// The pairs that the modes of a mean row take.
pub const MEAN_PAIRS: usize = 2;

/// An axis, and the distance between its points in the caller's arrays.
#[derive(Clone, Copy)]
pub struct Placed {
    pub axis: Axis,
    pub stride: usize,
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
    /// The grid as lines along axis `along`, for the tiled transform.
    pub fn unsplit(axes: [Axis; 3], along: usize, lanes: usize) -> Self {
        let x = Placed { axis: axes[0], stride: axes[1].points * axes[2].points };
        let y = Placed { axis: axes[1], stride: axes[2].points };
        let z = Placed { axis: axes[2], stride: 1 };
        let (along, across) = match along {
            _ if !features::MULTIDIM => (x, [y, z]),
            0 => (x, [y, z]),
            1 => (y, [x, z]),
            _ => (z, [x, y]),
        };
        let rows = along.axis.points;
        Self { algorithm: Algorithm::Tiled, lanes, along, across, split: 1, rows }
    }

    pub fn with(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// The other two axes: constants in a build that has none, so that their code drops out.
    #[inline(always)]
    pub fn across(&self) -> [Placed; 2] {
        if features::MULTIDIM { self.across } else { [Placed { axis: Axis::UNIT, stride: 0 }; 2] }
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
        if !features::MULTIDIM {
            return self.split;
        }
        self.across()[0].axis.points * self.across()[1].axis.points * self.split
    }

    pub fn tiles(&self) -> usize {
        (self.lines() + 2 * self.lanes - 1) >> (2 * self.lanes).trailing_zeros()
    }

    /// Whether wavenumber 0 of the lines is held apart, as a *mean row*.
    pub fn has_mean_row(&self) -> bool {
        let spares_a_vector = self.rows > 1 && (self.rows / 2) & (self.lanes - 1) == 0;
        MAX_LANES > 1
            && self.lanes > 1
            && self.split == 2 * self.lanes
            && spares_a_vector
            && self.is_paired()
    }

    /// The wavenumber in a line's first lane.
    pub fn first_wavenumber(&self) -> usize {
        usize::from(self.has_mean_row())
    }

    /// The pairs that hold a line's wavenumbers, up to `rows / 2`.
    pub fn width(&self) -> usize {
        (self.rows / 2 + self.lanes - self.first_wavenumber()) >> self.lanes.trailing_zeros()
    }

    /// The scalars that follow the lines in an array of modes.
    pub fn mean_len(&self) -> usize {
        if self.has_mean_row() { MEAN_PAIRS * 2 * self.lanes } else { 0 }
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
        self.lines() * self.line_len() + self.mean_len()
    }

    /// The scalars in a line of modes.
    pub fn line_len(&self) -> usize {
        self.width() * 2 * self.lanes
    }

    /// How many lines have eigenvalues that differ, if ±k count as one.
    pub fn table_lines(&self) -> usize {
        if !features::MULTIDIM || u32::try_from(self.lines()).is_err() {
            return self.lines();
        }
        let [first, second] = self.across().map(|placed| placed.axis.distinct_modes());
        first * second * self.split
    }

    /// Numbers those in the order in which they first appear, so that a pass reads its tables from
    /// start to end, and gives each line its number.
    pub fn number_table_lines(&self, numbers: &mut [u32]) {
        let across = self.across().map(|Placed { axis, .. }| (axis, Factors::new(axis.points)));
        let earliest = |(axis, order): &(Axis, Factors), at: usize| {
            at.min(order.position(axis.twin(order.mode(at))))
        };
        let mut count = 0;
        for line in 0..numbers.len() {
            let [first, second, _] = self.place(line);
            let twin =
                earliest(&across[0], first) * across[1].0.points + earliest(&across[1], second);
            let number = if twin < line { item(numbers, twin) } else { count };
            count += u32::from(twin == line);
            set_item(numbers, line, number);
        }
    }

    /// The scalars in an array that is being transformed, which has lines for whole tiles.
    pub fn work_len(&self) -> usize {
        match self.algorithm {
            Algorithm::Tiled if features::BUILTIN_FFT => {
                self.tiles() * 2 * self.lanes * self.line_len() + self.mean_len()
            }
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
    pub fn place(&self, line: usize) -> [usize; 3] {
        let (rest, phase) = divide(line, self.split);
        let (first, second) = divide(rest, self.across()[1].axis.points);
        [first, second, phase]
    }

    /// Calls `visit(slot of the real part, line, wavenumber within the line, share)` for each
    /// complex mode in `pairs`. The imaginary part lies `lanes` further on. A mean row counts as
    /// part of line 0.
    #[inline(always)]
    pub fn for_each_mode(
        &self,
        pairs: Range<usize>,
        mut visit: impl FnMut(usize, usize, usize, f64),
    ) {
        let (lanes, lines, width) = (self.lanes, self.lines(), self.width());
        let (first, end) =
            (self.first_wavenumber(), self.mode_len() >> (2 * lanes).trailing_zeros());
        let (mut line, mut column) = divide(pairs.start, width);
        for pair in pairs.start..pairs.end.min(end) {
            let is_mean = MAX_LANES > 1 && line >= lines;
            // A mean row has the modes of a line of 2·lanes points.
            let (start, points, owner, step) = match is_mean {
                true => ((pair - lines * width) * lanes, 2 * lanes, 0, self.rows),
                false => (first + column * lanes, self.rows, line, 1),
            };
            for k in start..(start + lanes).min(points / 2 + 1) {
                let share = if k == 0 || 2 * k == points { 0.5 } else { 1.0 };
                visit(2 * lanes * pair + k - start, owner, k * step, share);
            }
            (line, column) = if column + 1 < width { (line, column + 1) } else { (line + 1, 0) };
        }
    }

    /// Calls `visit(slot of the real part, line, eigenvalues of −Δ for the real and imaginary part)`.
    #[inline(always)]
    pub fn for_each_eigenvalue(
        &self,
        is_lattice: bool,
        mut visit: impl FnMut(usize, usize, [f64; 2]),
    ) {
        let across = self.across().map(|Placed { axis, .. }| (axis, Factors::new(axis.points)));
        let (along, split_factors) = (self.along.axis, Factors::new(self.split));
        let of = |axis: Axis, k| axis.eigenvalue(k, is_lattice);
        let (mut current, mut base, mut others) = (usize::MAX, 0, 0.0);
        self.for_each_mode(0..usize::MAX, |slot, line, k, _| {
            if line != current {
                let [first, second, phase] = self.place(line);
                let places = across.iter().zip([first, second]);
                let places = places.filter(|_| features::MULTIDIM);
                others = places.map(|((axis, order), at)| of(*axis, order.mode(at))).sum();
                (current, base) = (line, self.rows * split_factors.mode(phase));
            }
            let k = base + k;
            let own = others + of(along, k);
            let is_alone = k == 0 || self.is_paired();
            visit(
                slot,
                line,
                [own, if is_alone { own } else { others + of(along, along.points - k) }],
            );
        });
    }
}
