//! Between the order in which points are stored and the order of the caller's arrays.

use core::ops::Range;

use super::layout::{Algorithm, Layout, Placed};
use super::micro;
use crate::config::{Axis, Boundary};
use crate::features;
use crate::simd::MAX_LANES;
use crate::slices::{divide, part_mut};

/// Points that are neighbours in both orders.
#[derive(Clone, Copy)]
pub struct Run {
    pub slot: usize,
    /// In the caller's array.
    pub index: usize,
    pub len: usize,
    /// Whether a field is stored with the opposite sign there.
    pub is_flipped: bool,
}

impl Run {
    /// Calls `visit(slot, index, whether it is flipped)`.
    #[inline(always)]
    pub fn for_each(self, mut visit: impl FnMut(usize, usize, bool)) {
        (0..self.len).for_each(|j| visit(self.slot + j, self.index + j, self.is_flipped));
    }
}

/// Walks over those of the `points` that lie in `slots`. With no layout, they are a host's.
#[inline(always)]
pub fn for_each_run(
    layout: &Option<Layout>,
    points: usize,
    slots: Range<usize>,
    mut visit: impl FnMut(Run),
) {
    match layout {
        // Targets without vectors are short of flash, and share one copy of the loop.
        Some(layout) if const { MAX_LANES == 1 } => {
            layout.for_each_run(slots, &mut visit as &mut dyn FnMut(Run));
        }
        Some(layout) => layout.for_each_run(slots, visit),
        None if features::HOST_OPERATOR && slots.start < points => {
            let len = slots.end.min(points) - slots.start;
            visit(Run { slot: slots.start, index: slots.start, len, is_flipped: false });
        }
        None => {}
    }
}

/// Between walls, the even points are stored first and then the odd ones, reversed.
impl Placed {
    /// The caller's offset of the j-th stored point, and whether its sign is flipped.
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

impl Layout {
    /// Walks over the points in `slots`, which are whole rows of tiles.
    pub fn for_each_run(&self, slots: Range<usize>, mut visit: impl FnMut(Run)) {
        let tile = 2 * self.lanes;
        let shift = if self.algorithm == Algorithm::Tiled { tile.trailing_zeros() } else { 0 };
        let (first, end) = (slots.start >> shift, slots.end >> shift);
        let mut starts = [(0, false, 0); 2 * MAX_LANES];
        for tile_index in divide(first, self.rows).0..self.tiles() {
            let top = tile_index * self.rows;
            if top >= end {
                return;
            }
            let lines = tile_index * tile..self.lines().min((tile_index + 1) * tile);
            let rows = first.saturating_sub(top)..self.rows.min(end - top);
            // The lines of one periodic axis are neighbours in the caller's array too.
            if MAX_LANES > 1 && self.split > 1 && self.is_paired() {
                for row in rows {
                    let (slot, index) = ((top + row) * tile, row * self.split + lines.start);
                    visit(Run { slot, index, len: lines.len(), is_flipped: false });
                }
                continue;
            }
            let starts = part_mut(&mut starts, 0, lines.len());
            for (start, line) in starts.iter_mut().zip(lines) {
                let [first, second, phase] = self.place(line);
                let (first, second) =
                    (self.across()[0].locate(first), self.across()[1].locate(second));
                *start = (first.0 + second.0, first.1 ^ second.1, phase);
            }
            for row in rows {
                let first = match self.algorithm {
                    Algorithm::Microfft if features::MICROFFT => micro::point(row, self.rows),
                    _ => row * self.split,
                };
                for (slot, &(start, flip, phase)) in ((top + row) << shift..).zip(&*starts) {
                    let (offset, flip_along) = self.along.locate(first + phase);
                    visit(Run {
                        slot,
                        index: start + offset,
                        len: 1,
                        is_flipped: flip ^ flip_along,
                    });
                }
            }
        }
    }
}
