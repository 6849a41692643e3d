//! What the users of a transform know of its arrays.

use core::ops::Range;

use super::layout::{Algorithm, Layout};
use crate::config::Config;
use crate::features;
use crate::parallel::{Arrays, Block, Shared};
use crate::slices::{divide, groups, part, part_mut};
use crate::workspace::Arena;

/// Lengths of arrays, in scalars. A *slab* holds an array for each component, a stride apart.
#[derive(Clone, Copy)]
pub struct Sizes {
    /// The caller's arrays.
    pub caller: usize,
    pub points: usize,
    pub modes: usize,
    pub eigenvalues: usize,
    pub padding: Padding,
    components: usize,
    stride: usize,
}

impl Sizes {
    /// With no `layout` they are a host's.
    pub(super) fn new<T>(config: &Config, layout: Option<&Layout>, lanes: usize) -> Self {
        let sizes = Self::of_arrays(config, layout, lanes);
        Self {
            stride: if features::COMPONENTS { Arena::staggered::<T>(sizes.either()) } else { 0 },
            ..sizes
        }
    }

    fn of_arrays(config: &Config, layout: Option<&Layout>, lanes: usize) -> Self {
        let (pair, components) = (2 * lanes, config.component_count());
        let caller = if layout.is_some() { config.total_points() } else { config.host_points };
        let mut padding = Padding { start: caller, row: 1, used: 0 };
        let Some(layout) = layout else {
            let [points, modes] = [caller, config.host_modes].map(|len| groups(len, pair) * pair);
            return Self {
                caller,
                points,
                modes,
                eigenvalues: modes,
                padding,
                components,
                stride: 0,
            };
        };
        if features::BUILTIN_FFT && layout.algorithm == Algorithm::Tiled {
            let (tiles, used) = divide(layout.lines(), pair);
            padding = Padding { start: tiles * layout.rows * pair, row: pair, used };
        }
        let tabled = layout.table_lines() * layout.line_len() + layout.mean_len();
        let eigenvalues = tabled >> u32::from(layout.is_paired());
        Self {
            caller,
            points: layout.point_len(),
            modes: layout.mode_len(),
            eigenvalues,
            padding,
            components,
            stride: 0,
        }
    }

    /// An array that holds points or modes.
    pub fn either(&self) -> usize {
        self.points.max(self.modes)
    }

    #[inline(always)]
    pub fn components(&self) -> usize {
        if features::COMPONENTS { self.components } else { 1 }
    }

    #[inline(always)]
    pub fn stride(&self) -> usize {
        if features::COMPONENTS { self.stride } else { self.either() }
    }

    /// The length of a slab whose arrays have `len` scalars.
    pub fn slab(&self, len: usize) -> usize {
        (self.components() - 1).saturating_mul(self.stride()).saturating_add(len)
    }

    /// The first `len` scalars of one component's array.
    #[inline(always)]
    pub fn of<T>(self, slab: &[T], component: usize, len: usize) -> &[T] {
        part(slab, component * self.stride(), len)
    }

    #[inline(always)]
    pub fn of_mut<T>(self, slab: &mut [T], component: usize, len: usize) -> &mut [T] {
        part_mut(slab, component * self.stride(), len)
    }

    /// The arrays of a slab of points.
    pub fn points_of<T>(self, slab: &mut [T]) -> Arrays<'_, T> {
        Arrays::new(slab, self.components(), self.stride(), self.points)
    }

    #[inline(always)]
    pub fn shared<'s, T>(&self, slab: &'s mut [T]) -> Shared<'s, T> {
        Shared::several(slab, self.stride())
    }
}

/// The slots in an array of points that hold none: from `start` on, all but the first `used` of
/// each row of `row` slots.
#[derive(Clone, Copy)]
pub struct Padding {
    pub start: usize,
    /// A power of two.
    pub row: usize,
    pub used: usize,
}

impl Padding {
    #[inline(always)]
    pub fn covers(self, slot: usize) -> bool {
        slot >= self.start && slot & (self.row - 1) >= self.used
    }

    /// Sets the padding among the `values` from `offset` on to `filler`.
    pub fn fill<T: Copy>(self, offset: usize, values: &mut [T], filler: T) {
        let skipped = self.start.saturating_sub(offset);
        for (value, slot) in
            crate::slices::tail_mut(values, skipped).iter_mut().zip(offset + skipped..)
        {
            *value = if self.covers(slot) { filler } else { *value };
        }
    }
}

/// What the transform's modes are.
#[derive(Clone, Copy, Default)]
pub struct Modes<'a, T> {
    /// Of −Δ, and zero in the padding. Tables of other functions of the modes are laid out alike.
    pub eigenvalues: &'a [T],
    /// Lines of modes with wavenumbers ±k across them share one line of such a table. This says
    /// which; if it is empty, each has its own.
    pub table_lines: &'a [u32],
    pub line_len: usize,
    /// Whether a vector of eigenvalues serves a pair of vectors of modes.
    pub is_paired: bool,
    /// The mean square of a field is `weight · Σ weights[slot] · mode²`. An empty table is all ones.
    pub weight: f64,
    pub weights: &'a [T],
}

impl<T> Modes<'_, T> {
    /// Cuts `block` into ranges of modes that are neighbours in the tables too, and gives each with
    /// the place there of its first. That place counts every mode, also of a pair.
    #[inline(always)]
    pub fn runs(&self, block: &Block) -> impl Iterator<Item = (Range<usize>, usize)> {
        let lines = if features::MULTIDIM { self.table_lines } else { &[] };
        let (first, mut within) = if lines.is_empty() {
            (0, block.offset())
        } else {
            divide(block.offset(), self.line_len)
        };
        let count = if lines.is_empty() { 0 } else { groups(within + block.len(), self.line_len) };
        let (mut lines, mut start) = (lines.get(first..first + count).unwrap_or_default(), 0);
        core::iter::from_fn(move || {
            let (mut len, mut place) = (block.len() - start, within);
            if let Some(&line) = lines.first() {
                let is_next = |&(&other, next): &(&u32, u32)| other == next;
                let count = lines.iter().zip(line..).take_while(is_next).count();
                len = len.min(count * self.line_len - within);
                place += line as usize * self.line_len;
                lines = lines.get(count..).unwrap_or_default();
            }
            (start, within) = (start + len, 0);
            (len > 0).then_some((start - len..start, place))
        })
        .take(if features::MULTIDIM { usize::MAX } else { 1 })
    }
}
