//! Running each task exactly once, whatever the host's loop does.

use core::sync::atomic::AtomicU8;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use crate::workspace::Arena;

/// The host's parallel loop. Given `(count, task)`, it calls `task(i)` for each `i < count`, in any
/// order or at once, and returns when all are done.
pub type ParallelFor<'a> = &'a (dyn Fn(usize, &(dyn Fn(usize) + Sync)) + Sync);

const WAITING: u8 = 0;
#[cfg(target_has_atomic = "8")]
const STARTED: u8 = 1;
const DONE: u8 = 2;

pub struct Tasks<'a> {
    pub parallel_for: Option<ParallelFor<'a>>,
    /// Set if a task panicked, and the host's loop caught that and went on.
    pub is_unfinished: bool,
    states: &'a mut [AtomicU8],
}

impl<'a> Tasks<'a> {
    pub fn new(arena: &mut Arena<'a>, most: usize) -> Self {
        Self { parallel_for: None, is_unfinished: false, states: arena.zeros(most) }
    }

    /// Calls `task(i)` once for each `i < count`. What the host repeats or invents is ignored, and
    /// what it skips runs here.
    pub fn run(&mut self, count: usize, task: &(dyn Fn(usize) + Sync)) {
        let states = self.states.get(..count).unwrap_or_default();
        states.iter().for_each(|state| state.store(WAITING, Relaxed));
        let once = |index: usize| {
            if let Some(state) = states.get(index).filter(|state| claim(state)) {
                task(index);
                state.store(DONE, Release);
            }
        };
        if let Some(parallel_for) = self.parallel_for {
            parallel_for(count, &once);
        }
        (0..count).for_each(once);
        self.is_unfinished |= states.iter().any(|state| state.load(Acquire) != DONE);
    }
}

#[cfg(target_has_atomic = "8")]
fn claim(state: &AtomicU8) -> bool {
    state.compare_exchange(WAITING, STARTED, Acquire, Relaxed).is_ok()
}

/// Such a target never has tasks.
#[cfg(not(target_has_atomic = "8"))]
fn claim(_: &AtomicU8) -> bool {
    false
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

    use super::*;

    #[test]
    fn a_panic_that_the_loop_hides_is_noticed() {
        let mut buffer = crate::testing::buffer(100);
        let mut tasks = Tasks::new(&mut Arena::new(&mut buffer), 3);
        tasks.parallel_for = Some(&|count, task| {
            (0..count).for_each(|index| _ = catch_unwind(AssertUnwindSafe(|| task(index))));
        });
        for failing in [3, 1] {
            tasks.run(3, &|index| {
                if index == failing {
                    resume_unwind(std::boxed::Box::new(()));
                }
            });
            assert_eq!(tasks.is_unfinished, failing < 3);
        }
    }
}
