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
use crate::features;
use crate::fft::{Direction, Factors, Leg, Plan, PlanBuilder, TurnPass};
use crate::parallel::{Arrays, Cut, Piece, Pool, Scratch, Tally, Visit};
use crate::simd::{Float, Path};
use crate::slices::tail_mut;
use crate::workspace::Arena;

pub struct Tiled<'a, T> {
    tiles: Tiles<'a, T>,
    across: Plan<'a, T>,
    /// For a split axis with walls.
    turn: Option<TurnPass<'a, T>>,
    tile_scratch: Scratch<'a, T>,
    mode_scratch: Scratch<'a, T>,
}

/// The way between a tile of points and its lines of modes.
struct Tiles<'a, T> {
    path: Path,
    along: Plan<'a, T>,
    untangler: Untangler<'a, T>,
    lines_per_tile: usize,
    lines: usize,
    /// Blocks of points, and their lines in the work arrays.
    cut: Cut,
    /// The scalars in a line of modes, and from one array's tile to the next in the scratch space.
    line_len: usize,
    room_len: usize,
}

impl<'a, T: Float> Tiled<'a, T> {
    /// A transform of up to so many `arrays` of each of some `components` at a time.
    pub fn new(
        arena: &mut Arena<'a>,
        pool: &Pool<'a>,
        layout: &Layout,
        path: Path,
        [arrays, components]: [usize; 2],
    ) -> Self {
        let factors = Factors::new(layout.rows);
        let mut along = PlanBuilder::new(arena, path, factors.passes());
        along.transform(&factors, 1);
        let (along, across) = (along.finish(layout.rows), Self::plan_across(arena, layout, path));
        let lines_per_tile = 2 * layout.lanes;
        let room_len =
            Arena::staggered::<T>((layout.rows + Untangler::<T>::SPARE_ROWS) * lines_per_tile);
        let (len, count) = (layout.work_len(), layout.tiles());
        let (block_len, line_len) = (layout.rows * lines_per_tile, layout.width() * lines_per_tile);
        Self {
            tile_scratch: pool.scratch(
                arena,
                along.scratch_len + components * arrays * room_len,
                components * len,
            ),
            mode_scratch: pool.scratch(arena, across.scratch_len, len),
            tiles: Tiles {
                path,
                along,
                untangler: Untangler::new(arena, layout, &factors, path),
                lines_per_tile,
                lines: layout.lines(),
                cut: Cut {
                    count,
                    len: count * block_len,
                    block_len,
                    stride: lines_per_tile * line_len,
                },
                line_len,
                room_len,
            },
            across,
            turn: (layout.split > 1 && !layout.is_paired())
                .then(|| TurnPass::new(arena, &Factors::new(layout.split), layout.width())),
        }
    }

    fn plan_across(arena: &mut Arena<'a>, layout: &Layout, path: Path) -> Plan<'a, T> {
        let [first, second] = layout.across().map(|placed| placed.axis);
        let split = Factors::new(layout.split);
        let axes = [(first, second.points * layout.width()), (second, layout.width())];
        let axes = if features::MULTIDIM { &axes[..] } else { &[] };
        let passes =
            |axis: Axis| Factors::new(axis.points).passes() + usize::from(layout.folds(axis));
        let passes: usize = axes.iter().map(|&(axis, _)| passes(axis)).sum();

        let mut plan = PlanBuilder::new(arena, path, passes + split.passes());
        for &(axis, width) in axes {
            let factors = Factors::new(axis.points);
            plan.transform(&factors, width);
            if layout.folds(axis) {
                plan.fold(&factors, width, axis.has_walls());
            }
        }
        plan.transform(&split, layout.width());
        plan.finish(layout.lines() * layout.width())
    }

    #[cfg_attr(target_pointer_width = "64", inline(always))]
    pub fn visit_points(
        &mut self,
        pool: &mut Pool,
        work: Arrays<T>,
        leg: Leg,
        visit: Visit<T>,
    ) -> Tally {
        let Self { tiles, tile_scratch, .. } = self;
        pool.cut(
            tiles.cut,
            work,
            tile_scratch,
            #[inline(always)]
            |piece, tally| tiles.visit(piece, leg, visit, tally),
        )
    }

    pub fn visit_modes(
        &mut self,
        pool: &mut Pool,
        work: Arrays<T>,
        leg: Leg,
        visit: Visit<T>,
    ) -> Tally {
        let Self { tiles: Tiles { path, .. }, across, turn, mode_scratch, .. } = self;
        let Some(turn) = turn.as_ref().filter(|_| features::WALLS) else {
            return across.visit_modes(pool, mode_scratch, work, leg, visit);
        };
        across.visit_modes(pool, mode_scratch, work, leg, &|block, mut modes, tally| {
            for modes in modes.all().filter(|_| leg.arrives()) {
                turn.run(*path, Direction::Forward, block.offset(), modes);
            }
            visit(block, modes.all(), tally);
            for modes in modes.all().filter(|_| leg.departs()) {
                turn.run(*path, Direction::Inverse, block.offset(), modes);
            }
        })
    }
}

impl<T: Float> Tiles<'_, T> {
    #[inline(always)]
    fn visit(
        &self,
        Piece { index, block, arrays: mut modes, scratch }: Piece<T>,
        leg: Leg,
        visit: Visit<T>,
        tally: &mut Tally,
    ) {
        let (len, lines_per_tile) = (self.cut.block_len, self.lines_per_tile);
        let line = index * lines_per_tile;
        let used = lines_per_tile.min(self.lines - line);
        let (scratch, rooms) =
            scratch.split_at_mut_checked(self.along.scratch_len).unwrap_or_default();
        let with_spare_rows = len + Untangler::<T>::SPARE_ROWS * lines_per_tile;
        let mut tiles = Arrays::new(rooms, modes.number(), self.room_len, with_spare_rows);
        if leg.arrives() {
            self.tangle(line, used, modes.all(), tiles.all());
            self.along.run(Direction::Inverse, tiles.part(0, len), scratch);
        }
        // Points that are kept must not keep the round-off that went the other way.
        if leg == Leg::Arrive && used < lines_per_tile {
            let rows = tiles.part(0, len).flat_map(|tile| tile.chunks_mut(lines_per_tile.max(1)));
            rows.for_each(|row| tail_mut(row, used).fill(T::ZERO));
        }
        visit(&block, tiles.part(0, len), tally);
        if leg.departs() {
            self.along.run(Direction::Forward, tiles.part(0, len), scratch);
            for (modes, tile) in modes.zip(tiles) {
                self.untangler.untangle(line, tile, modes);
            }
        }
    }

    /// Fills each array's tile from the `used` lines of its modes that start at `line`.
    #[cfg_attr(target_pointer_width = "64", inline(always))]
    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    fn tangle(&self, line: usize, used: usize, modes: Arrays<T>, tiles: Arrays<T>) {
        for (modes, tile) in modes.zip(tiles) {
            // Lines that only pad the last tile must be zero: they share a complex lane with
            // real lines, and whatever they held would reach those as round-off.
            if used < self.lines_per_tile {
                tail_mut(modes, used * self.line_len).fill(T::ZERO);
            }
            self.untangler.tangle(line, modes, tile);
        }
    }
}
