//! A solver's own threads. A global pool would hang in the child of a fork, which has none of them.

use std::process;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

#[derive(Default)]
pub struct Pool {
    /// With the process that started them, when first there was work to share.
    workers: Mutex<Option<(u32, ThreadPool)>>,
}

impl Pool {
    /// Runs one task on this thread, and has a worker for each of the others. If the system refuses
    /// to start any, this thread runs them all, to the same bits.
    pub fn run(&self, count: usize, task: &(dyn Fn(usize) + Sync)) {
        let next = AtomicUsize::new(0);
        let work = || {
            let claim = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&task| task < count);
            std::iter::from_fn(claim).for_each(task);
        };
        let Ok(mut workers) = self.workers.try_lock() else { return work() };
        forget_if_inherited(&mut workers);
        if count > 1 + workers.as_ref().map_or(0, |(_, pool)| pool.current_num_threads()) {
            let started = ThreadPoolBuilder::new().num_threads(count - 1).build();
            *workers = started.ok().map(|pool| (process::id(), pool));
        }
        let Some((_, pool)) = &*workers else { return work() };
        pool.in_place_scope(|scope| {
            (1..count).for_each(|_| scope.spawn(|_| work()));
            work();
        });
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        if let Ok(workers) = self.workers.get_mut() {
            forget_if_inherited(workers);
        }
    }
}

/// Even dropping a parent's pool could wait for a lock that one of its threads held at the fork.
fn forget_if_inherited(workers: &mut Option<(u32, ThreadPool)>) {
    std::mem::forget(workers.take_if(|(owner, _)| *owner != process::id()));
}
