//! Dealing the pieces of a pass to tasks, and adding up what they find in one fixed order.
//!
//! Neighbouring pieces form *runs*, whose bounds follow from the number of pieces. Each run has a
//! tally of its own, and a task takes whole runs. The tallies are added from first to last.

use core::array::from_fn;
use core::ops::Range;

use super::tasks::{ParallelFor, Tasks};
use crate::features;
use crate::number::Number;
use crate::simd::{Pair, Vector};
use crate::slices::divide;
use crate::workspace::Arena;

/// A pass over fewer scalars takes less time than waking threads and moving the data to them.
const LEAST_SHARED: usize = 1 << 15;
const LEAST_IN_A_TASK: usize = 1 << 12;
pub(super) const MOST_RUNS: usize = 1024;

/// Whether a pass over `work` scalars is cut up for threads. It is so even if there are none.
#[inline(always)]
pub fn is_large(work: usize) -> bool {
    features::THREADS && work >= LEAST_SHARED
}

/// What a pass finds out.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub sums: [f64; 4],
    /// Of numbers that are not negative.
    pub maximum: f64,
}

impl Tally {
    /// Raises the maximum to `value`, if that is larger.
    pub fn raise(&mut self, value: f64) {
        // As integers, which keep a NaN and fire no trap.
        self.maximum = f64::from_bits(self.maximum.to_bits().max(value.to_bits()));
    }

    /// Adds all lanes of each of `sums` to its own.
    #[inline(always)]
    pub fn add<V: Vector, const N: usize>(&mut self, sums: [Pair<V>; N]) {
        for (total, sum) in self.sums.iter_mut().zip(sums) {
            *total += (sum.re + sum.im).sum().to_f64();
        }
    }

    pub(super) fn plus(mut self, other: Self) -> Self {
        self.raise(other.maximum);
        Self { sums: from_fn(|i| self.sums[i] + other.sums[i]), ..self }
    }
}

/// The host's threads.
pub struct Pool<'a> {
    /// The most tasks at once.
    threads: usize,
    /// In the workspace, if `threads` is more than 1.
    crew: Option<&'a mut Crew<'a>>,
}

pub(super) struct Crew<'a> {
    pub tasks: Tasks<'a>,
    /// One for each run.
    pub tallies: &'a mut [Tally],
}

/// Room of `each` scalars for each of some tasks.
pub struct Scratch<'a, T> {
    pub(super) rooms: &'a mut [T],
    pub(super) each: usize,
    pub(super) tasks: usize,
}

impl<T> Scratch<'_, T> {
    pub fn none() -> Self {
        Self { rooms: &mut [], each: 0, tasks: usize::MAX }
    }
}

impl<'a> Pool<'a> {
    /// For up to `threads` tasks on arrays of `len` scalars.
    pub fn new(arena: &mut Arena<'a>, threads: usize, len: usize) -> Self {
        if threads <= 1 || !is_large(len) {
            return Self { threads: 1, crew: None };
        }
        let threads = threads.min(len / LEAST_IN_A_TASK);
        let crew = Crew { tasks: Tasks::new(arena, threads), tallies: arena.zeros(MOST_RUNS) };
        Self { threads, crew: arena.place(crew) }
    }

    pub fn set_parallel_for(&mut self, parallel_for: Option<ParallelFor<'a>>) {
        if let Some(crew) = self.crew() {
            crew.tasks.parallel_for = parallel_for;
        }
    }

    /// Whether a pass since the last call was left unfinished by a panic that the host hid.
    pub fn take_failure(&mut self) -> bool {
        self.crew().is_some_and(|crew| core::mem::take(&mut crew.tasks.is_unfinished))
    }

    /// Scratch for passes over arrays of `len` scalars. The rooms after the first take at most two
    /// such arrays, which `Config::workspace_bound` relies on.
    pub fn scratch<T: Default>(
        &self,
        arena: &mut Arena<'a>,
        each: usize,
        len: usize,
    ) -> Scratch<'a, T> {
        let tasks = if features::THREADS { self.threads.min(1 + 2 * len / each.max(1)) } else { 1 };
        Scratch { rooms: arena.array(tasks * each), each, tasks }
    }

    /// How many tasks a pass over `work` scalars gets.
    pub fn tasks(&self, work: usize) -> usize {
        let has_loop = self.crew.as_ref().is_some_and(|crew| crew.tasks.parallel_for.is_some());
        if is_large(work) && has_loop { self.threads.min(work / LEAST_IN_A_TASK) } else { 1 }
    }

    #[inline(always)]
    pub(super) fn crew(&mut self) -> Option<&mut Crew<'a>> {
        self.crew.as_deref_mut().filter(|_| features::THREADS)
    }
}

/// Part `index` of `0..len` cut into `parts` that are as equal as can be.
pub(super) fn portion(len: usize, parts: usize, index: usize) -> Range<usize> {
    let (each, rest) = divide(len, parts);
    let start = |index: usize| index * each + index.min(rest);
    start(index)..start(index + 1)
}
