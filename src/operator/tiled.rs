//! The built-in transform, for any dimension and any boundaries.
//!
//! Each tile of points is transformed along its lines, two real lines to a complex lane, and
//! [untangled](super::untangle) into the work array. There the other axes, or the lines of a split
//! axis, are transformed with the wavenumbers of the first as lanes. A tile stays in the cache
//! from its arrival through the caller's visit to its departure.
//!
//! The transform is an isometry and the inverse is its adjoint, so no scale factor is left over.

use super::layout::Layout;
use super::untangle::Untangler;
use crate::config::Axis;
use crate::fft::{Direction, Factors, Leg, Plan, PlanBuilder, Visit};
use crate::real::Float;
use crate::simd::Path;
use crate::slices::{part_mut, tail_mut};
use crate::workspace::Arena;

pub struct Tiled<'a, T> {
    along: Plan<'a, T>,
    untangler: Untangler<'a, T>,
    across: Plan<'a, T>,
    tiles: [&'a mut [T]; 2],
    lines: usize,
    lines_per_tile: usize,
    /// The scalars in a tile of points, and in a line of modes.
    tile_len: usize,
    line_len: usize,
}

impl<'a, T: Float> Tiled<'a, T> {
    /// A transform of up to `arrays` (1 or 2) arrays at a time.
    pub fn new(arena: &mut Arena<'a>, layout: &Layout, path: Path, arrays: usize) -> Self {
        let factors = Factors::new(layout.rows);
        let mut along = PlanBuilder::new(arena, path, factors.passes());
        along.transform(&factors, 1);
        let lines_per_tile = 2 * layout.lanes;
        let scratch_len = (layout.rows + Untangler::<T>::SPARE_ROWS) * lines_per_tile;
        Self {
            along: along.finish(layout.rows),
            untangler: Untangler::new(arena, layout, &factors, path),
            across: Self::plan_across(arena, layout, path),
            tiles: [0, 1].map(|index| arena.array(if index < arrays { scratch_len } else { 0 })),
            lines: layout.lines(),
            lines_per_tile,
            tile_len: layout.rows * lines_per_tile,
            line_len: layout.width() * lines_per_tile,
        }
    }

    fn plan_across(arena: &mut Arena<'a>, layout: &Layout, path: Path) -> Plan<'a, T> {
        let [first, second] = layout.across().map(|placed| placed.axis);
        let split = Factors::new(layout.split);
        let turns = layout.split > 1 && !layout.is_paired();
        let axes = [(first, second.points * layout.width()), (second, layout.width())];
        let axes = if cfg!(feature = "multidim") { &axes[..] } else { &[] };
        let passes =
            |axis: Axis| Factors::new(axis.points).passes() + usize::from(layout.folds(axis));
        let passes: usize = axes.iter().map(|&(axis, _)| passes(axis)).sum();

        let mut plan = PlanBuilder::new(arena, path, passes + split.passes() + usize::from(turns));
        for &(axis, width) in axes {
            let factors = Factors::new(axis.points);
            plan.transform(&factors, width);
            if layout.folds(axis) {
                plan.fold(&factors, width, axis.has_walls());
            }
        }
        plan.transform(&split, layout.width());
        if turns {
            plan.turn(&split, layout.width());
        }
        plan.finish(layout.lines() * layout.width())
    }

    pub fn visit_points<const N: usize>(
        &mut self,
        mut work: [&mut [T]; N],
        leg: Leg,
        visit: Visit<T, N>,
    ) {
        let Self { lines, lines_per_tile, tile_len, line_len, .. } = *self;
        let (mut line, mut offset) = (0, 0);
        while line < lines {
            let used = lines_per_tile.min(lines - line);
            for (work, tile) in work.iter_mut().zip(&mut self.tiles).filter(|_| leg.arrives()) {
                let modes = part_mut(work, line * line_len, lines_per_tile * line_len);
                // Lines that only pad the last tile are kept at zero: they share a complex lane
                // with real lines, and whatever they held would reach those as round-off.
                if used < lines_per_tile {
                    tail_mut(modes, used * line_len).fill(T::ZERO);
                }
                self.untangler.tangle(line, modes, tile);
                self.along.run(Direction::Inverse, part_mut(tile, 0, tile_len));
                if used < lines_per_tile {
                    for row in tile.chunks_exact_mut(lines_per_tile) {
                        tail_mut(row, used).fill(T::ZERO);
                    }
                }
            }
            visit(offset, super::first(&mut self.tiles, tile_len));
            for (work, tile) in work.iter_mut().zip(&mut self.tiles).filter(|_| leg.departs()) {
                self.along.run(Direction::Forward, part_mut(tile, 0, tile_len));
                let modes = part_mut(work, line * line_len, lines_per_tile * line_len);
                self.untangler.untangle(line, tile, modes);
            }
            (line, offset) = (line + lines_per_tile, offset + tile_len);
        }
    }

    pub fn visit_modes<const N: usize>(
        &mut self,
        work: [&mut [T]; N],
        leg: Leg,
        visit: Visit<T, N>,
    ) {
        self.across.visit_modes(work, leg, visit);
    }
}
