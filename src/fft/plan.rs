//! A sequence of passes, and the order that keeps them in the cache and lets threads share them.
//!
//! On a large grid the first passes go strip by strip: a strip of columns is taken through them
//! all. That leaves blocks that no later pass joins. Each of those is finished depth first: it is
//! split, visited and joined again before the next is touched, so each cache sees the data once.

use super::bluestein::BluesteinPass;
use super::fold::FoldPass;
use super::pass::Pass;
use super::radix::RadixPass;
use super::{Direction, Factors, Leg};
use crate::features;
use crate::parallel::{Arrays, BLOCK_LEN, Cut, Piece, Pool, Scratch, Tally, Visit, is_large};
use crate::simd::{Float, MAX_LANES, Path};
use crate::slices::{divide, groups};
use crate::workspace::{Arena, List};

/// The bytes of one array that are taken through the last passes and the visit together.
const LEAF_BYTES: usize = 12 << 10;
/// The bytes in a strip, which stay in the second cache.
const STRIP_BYTES: usize = 512 << 10;
/// The fewest bytes in a row of a strip for which the prefetchers keep up.
const STRIP_ROW_BYTES: usize = 2 << 10;

struct Stage<'a, T> {
    pass: Pass<'a, T>,
    /// The scalars in the smallest block that this and all later passes keep to themselves.
    reach: usize,
    /// The pairs between the items that it combines.
    stride: usize,
}

pub struct Plan<'a, T> {
    path: Path,
    stages: &'a [Stage<'a, T>],
    /// How many of them go strip by strip, and how many more reach beyond a leaf.
    striped: u8,
    outer: u8,
    len: usize,
    leaf: usize,
    /// The scalars of scratch space that it needs.
    pub scratch_len: usize,
}

impl<T: Float> Plan<'_, T> {
    /// The whole transform, pass by pass.
    #[inline(always)]
    pub fn run(&self, direction: Direction, mut arrays: Arrays<T>, scratch: &mut [T]) {
        for stage in ordered(self.stages, direction) {
            stage.pass.run(self.path, direction, arrays.all(), scratch);
        }
    }

    /// Transforms `arrays`, visits their modes and transforms them back, as far as `leg` says.
    /// Whatever the arrays hold beyond the plan's length is visited with the last block.
    pub fn visit_modes(
        &self,
        pool: &mut Pool,
        scratch: &mut Scratch<T>,
        mut arrays: Arrays<T>,
        leg: Leg,
        visit: Visit<T>,
    ) -> Tally {
        let striped = if features::THREADS { self.striped.into() } else { 0 };
        let (striped, later) = self.stages.split_at_checked(striped).unwrap_or_default();
        let (mut count, mut block_len) = (1, self.len);
        if !striped.is_empty() {
            block_len = later.first().map_or(self.leaf, |stage| stage.reach);
            count = divide(self.len, block_len).0;
        }
        let len = arrays.len();

        if !striped.is_empty() && leg.arrives() {
            self.run_strips(striped, Direction::Forward, leg, pool, scratch, arrays.all());
        }
        let cut = Cut { count, len, block_len, stride: block_len };
        let tally = pool.cut(
            cut,
            arrays.all(),
            scratch,
            #[inline(always)]
            |piece, tally| {
                self.visit_depth_first(later, block_len, piece, leg, visit, tally);
            },
        );
        if !striped.is_empty() && leg.departs() {
            self.run_strips(striped, Direction::Inverse, leg, pool, scratch, arrays);
        }
        tally
    }

    /// A butterfly is the same in any strip, so their number may suit the threads.
    #[inline(never)]
    fn run_strips(
        &self,
        stages: &[Stage<T>],
        direction: Direction,
        leg: Leg,
        pool: &mut Pool,
        scratch: &mut Scratch<T>,
        mut arrays: Arrays<T>,
    ) {
        let columns = stages.last().map_or(1, |stage| stage.stride);
        let (pair, tasks) = (2 * self.path.lanes::<T>(), pool.tasks(self.len));
        let for_cache = groups(self.len * size_of::<T>(), STRIP_BYTES)
            .min(groups(columns * pair * size_of::<T>(), STRIP_ROW_BYTES));
        let count = (groups(for_cache, tasks) * tasks).min(columns);
        let mut arrays = leg.travellers(direction, &mut arrays);
        pool.strips(
            arrays.part(0, self.len),
            [columns, pair, count],
            scratch,
            &|strip, scratch| {
                for stage in ordered(stages, direction) {
                    stage.pass.run_strip(self.path, direction, strip, scratch);
                }
            },
        );
    }

    #[inline(always)]
    fn visit_depth_first(
        &self,
        stages: &[Stage<T>],
        len: usize,
        Piece { block, mut arrays, scratch, .. }: Piece<T>,
        leg: Leg,
        visit: Visit<T>,
        tally: &mut Tally,
    ) {
        // Targets without vectors have no cache, and take the block as one leaf.
        let (outer, leaf_len) = if MAX_LANES > 1 { (self.outer, self.leaf) } else { (0, len) };
        let (outer, inner) = stages.split_at_checked(outer.into()).unwrap_or_default();
        let mut run = |stage: &Stage<T>, direction, mut arrays: Arrays<T>| {
            stage.pass.run(self.path, direction, leg.travellers(direction, &mut arrays), scratch);
        };
        let mut start = 0;
        while start < len {
            let end = start + leaf_len;
            if leg.arrives() {
                for stage in outer.iter().filter(|stage| start.is_multiple_of(stage.reach)) {
                    run(stage, Direction::Forward, arrays.part(start, stage.reach));
                }
                for stage in inner {
                    run(stage, Direction::Forward, arrays.part(start, leaf_len));
                }
            }
            let visited = block.part(start, if end < len { leaf_len } else { usize::MAX });
            visit(&visited, arrays.part(start, visited.len()), tally);
            if leg.departs() {
                for stage in inner.iter().rev() {
                    run(stage, Direction::Inverse, arrays.part(start, leaf_len));
                }
                for stage in outer.iter().rev().take_while(|stage| end.is_multiple_of(stage.reach))
                {
                    run(stage, Direction::Inverse, arrays.part(end - stage.reach, stage.reach));
                }
            }
            start = end;
        }
    }
}

/// The inverse takes the stages backwards.
#[inline(always)]
fn ordered<X>(stages: &[X], direction: Direction) -> impl Iterator<Item = &X> {
    let mut stages = stages.iter();
    core::iter::from_fn(move || match direction {
        Direction::Forward => stages.next(),
        Direction::Inverse => stages.next_back(),
    })
}

/// Collects the passes of each axis, the slowest axis first. An element of an axis is `width`
/// consecutive pairs.
pub struct PlanBuilder<'a, 'b, T> {
    arena: &'b mut Arena<'a>,
    path: Path,
    stages: List<'a, Stage<'a, T>>,
    scratch_pairs: usize,
}

impl<'a, 'b, T: Float> PlanBuilder<'a, 'b, T> {
    pub fn new(arena: &'b mut Arena<'a>, path: Path, passes: usize) -> Self {
        Self { stages: arena.list(passes), arena, path, scratch_pairs: 0 }
    }

    /// Adds [`Factors::passes`] passes.
    pub fn transform(&mut self, factors: &Factors, width: usize) {
        RadixPass::for_each(self.arena, factors, width, |pass| {
            let stride = pass.stride();
            self.stages.push(Stage { reach: pass.radix * stride, stride, pass: Pass::Radix(pass) });
        });
        if let Some(rough) = factors.rough().filter(|_| features::BLUESTEIN) {
            let pass = Pass::Bluestein(BluesteinPass::new(self.arena, rough, width));
            self.stages.push(Stage { pass, reach: rough * width, stride: width });
            self.scratch_pairs = self.scratch_pairs.max(BluesteinPass::<T>::padded_len(rough));
        }
    }

    /// Adds a [`FoldPass`].
    pub fn fold(&mut self, factors: &Factors, width: usize, walls: bool) {
        let pass = Pass::Fold(FoldPass::new(self.arena, factors, width, walls));
        self.stages.push(Stage { pass, reach: factors.len() * width, stride: width });
    }

    /// The plan for arrays of `pairs` pairs.
    pub fn finish(self, pairs: usize) -> Plan<'a, T> {
        let scalars = 2 * self.path.lanes::<T>();
        let (stages, len) = (self.stages.into_slice(), pairs * scalars);
        let mut reach = 0;
        for stage in stages.iter_mut().rev() {
            reach = reach.max(stage.reach * scalars);
            stage.reach = reach;
        }

        // Enough blocks to balance the threads, and few enough rows for a strip to stay cached.
        let blocks =
            (2 * len * size_of::<T>() / STRIP_BYTES).max((len >> 13).clamp(8, 16)).min(256);
        let is_striped = |stage: &&Stage<T>| is_large(len) && stage.reach > len / blocks;
        let striped = stages.iter().take_while(is_striped).count();
        let later = stages.get(striped..).unwrap_or_default();
        let is_outer = |stage: &&Stage<T>| stage.reach * size_of::<T>() > LEAF_BYTES;
        let leaf = match later.iter().find(|stage| !is_outer(stage)).or(later.last()) {
            Some(stage) => stage.reach,
            None if striped > 0 => BLOCK_LEN.min(len),
            None => len,
        };
        let outer = later.iter().take_while(|stage| stage.reach > leaf).count();
        let (striped, outer) = (striped as u8, outer as u8);
        let scratch_len = self.scratch_pairs.saturating_mul(scalars);
        Plan { path: self.path, stages, striped, outer, len, leaf, scratch_len }
    }
}
