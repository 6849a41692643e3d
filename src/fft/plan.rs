//! A sequence of passes, and the order that keeps them in the cache.

use super::bluestein::BluesteinPass;
use super::fold::{FoldPass, TurnPass};
use super::radix::RadixPass;
use super::{Direction, Factors, Leg, Visit};
use crate::real::Float;
use crate::simd::Path;
use crate::slices::part_mut;
use crate::workspace::{Arena, List};

/// The bytes of one array that are taken through the last passes and the visit together.
const LEAF_BYTES: usize = 12 << 10;

enum Pass<'a, T> {
    Radix(RadixPass<'a, T>),
    Bluestein(BluesteinPass<'a, T>),
    Fold(FoldPass<'a, T>),
    Turn(TurnPass<'a, T>),
}

struct Stage<'a, T> {
    pass: Pass<'a, T>,
    /// The scalars in the smallest block that this and all later passes keep to themselves.
    reach: usize,
}

pub struct Plan<'a, T> {
    path: Path,
    /// The stages that reach beyond a leaf, and those that do not.
    outer: &'a [Stage<'a, T>],
    inner: &'a [Stage<'a, T>],
    len: usize,
    leaf: usize,
    scratch: &'a mut [T],
}

impl<T: Float> Plan<'_, T> {
    /// The whole transform, pass by pass.
    #[inline]
    pub fn run(&mut self, direction: Direction, data: &mut [T]) {
        let stages = self.outer.iter().chain(self.inner);
        let run = |stage: &Stage<T>| stage.run(self.path, direction, data, self.scratch);
        match direction {
            Direction::Forward => stages.for_each(run),
            Direction::Inverse => stages.rev().for_each(run),
        }
    }

    /// Transforms `arrays`, visits their modes and transforms them back, as far as `leg` says.
    ///
    /// It works depth first: a block is split, finished and joined again before the next block
    /// is touched, so each level of the cache sees the data once.
    pub fn visit_modes<const N: usize>(
        &mut self,
        mut arrays: [&mut [T]; N],
        leg: Leg,
        visit: Visit<T, N>,
    ) {
        let Self { path, outer, inner, len, leaf, ref mut scratch } = *self;
        let mut start = 0;
        while start < len {
            let end = start + leaf;
            for array in arrays.iter_mut().filter(|_| leg.arrives()) {
                for stage in outer.iter().filter(|stage| start.is_multiple_of(stage.reach)) {
                    stage.run(
                        path,
                        Direction::Forward,
                        part_mut(array, start, stage.reach),
                        scratch,
                    );
                }
                for stage in inner {
                    stage.run(path, Direction::Forward, part_mut(array, start, leaf), scratch);
                }
            }
            visit(start, arrays.each_mut().map(|array| part_mut(array, start, leaf)));
            for array in arrays.iter_mut().filter(|_| leg.departs()) {
                for stage in inner.iter().rev() {
                    stage.run(path, Direction::Inverse, part_mut(array, start, leaf), scratch);
                }
                for stage in outer.iter().rev().take_while(|stage| end.is_multiple_of(stage.reach))
                {
                    let block = part_mut(array, end - stage.reach, stage.reach);
                    stage.run(path, Direction::Inverse, block, scratch);
                }
            }
            start = end;
        }
    }
}

impl<T: Float> Stage<'_, T> {
    #[inline]
    fn run(&self, path: Path, direction: Direction, data: &mut [T], scratch: &mut [T]) {
        match &self.pass {
            Pass::Radix(pass) => pass.run(path, direction, data),
            Pass::Bluestein(pass) if cfg!(feature = "bluestein") => {
                pass.run(path, direction, data, scratch);
            }
            Pass::Fold(pass) if cfg!(feature = "walls") => pass.run(path, direction, data),
            Pass::Turn(pass) if cfg!(feature = "walls") => pass.run(path, direction, data),
            _ => {}
        }
    }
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
            self.stages.push(Stage { reach: pass.block(), pass: Pass::Radix(pass) });
        });
        if let Some(rough) = factors.rough().filter(|_| cfg!(feature = "bluestein")) {
            let pass = BluesteinPass::new(self.arena, rough, width);
            self.stages.push(Stage { reach: pass.block(), pass: Pass::Bluestein(pass) });
            self.scratch_pairs = self.scratch_pairs.max(BluesteinPass::<T>::padded_len(rough));
        }
    }

    /// Adds a [`FoldPass`].
    pub fn fold(&mut self, factors: &Factors, width: usize, walls: bool) {
        let pass = FoldPass::new(self.arena, factors, width, walls);
        self.stages.push(Stage { reach: pass.block(), pass: Pass::Fold(pass) });
    }

    /// Adds a [`TurnPass`].
    pub fn turn(&mut self, factors: &Factors, width: usize) {
        let pass = TurnPass::new(self.arena, factors, width);
        self.stages.push(Stage { reach: pass.block(), pass: Pass::Turn(pass) });
    }

    /// The plan for arrays of `pairs` pairs.
    pub fn finish(self, pairs: usize) -> Plan<'a, T> {
        let scalars = 2 * self.path.lanes::<T>();
        let stages = self.stages.into_slice();
        let (mut reach, mut leaf) = (0, None);
        for stage in stages.iter_mut().rev() {
            reach = reach.max(stage.reach * scalars);
            stage.reach = reach;
            if leaf.is_none() || reach * size_of::<T>() <= LEAF_BYTES {
                leaf = Some(reach);
            }
        }
        let len = pairs * scalars;
        let leaf = leaf.unwrap_or(len);
        let outer_count = stages.iter().take_while(|stage| stage.reach > leaf).count();
        let (outer, inner) = stages.split_at_checked(outer_count).unwrap_or_default();
        let scratch = self.arena.array(self.scratch_pairs.saturating_mul(scalars));
        Plan { path: self.path, outer, inner, len, leaf, scratch }
    }
}
