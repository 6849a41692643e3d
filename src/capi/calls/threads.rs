//! Borrowing the caller's threads.

use core::ffi::c_void;

use crate::capi::callbacks::kg3_parallel_for;
use crate::capi::float_mode::FloatMode;
use crate::capi::handle::Handle;
use crate::capi::slots::Owner;
use crate::features;

/// What a task's `context` points to.
struct Pass<'a> {
    task: &'a (dyn Fn(usize) + Sync),
    /// The same on every thread, so that the bits do not depend on which one runs a task.
    mode: FloatMode,
}

unsafe extern "C" fn run_task(index: usize, context: *mut c_void) {
    let pass = &*context.cast::<Pass>();
    pass.mode.during(|| (pass.task)(index));
}

export!(
    /// Lends the solver up to config.threads threads. The results have the same bits with any
    /// number. NULL removes it. A program compiled with OpenMP can call kg3_use_openmp instead.
    fn set_parallel_for(
        solver: *mut Handle<T>,
        run: kg3_parallel_for,
        user: *mut c_void,
    ) -> kg3_status {
        Handle::adopt(solver, user, |solver, slots, caller| {
            solver.set_parallel_for(None);
            let Some(run) = run.filter(|_| features::THREADS) else { return Ok(()) };
            let closure = move |count, task: &(dyn Fn(usize) + Sync)| {
                let mut pass = Pass { task, mode: FloatMode::current() };
                caller.run(|user| run(Some(run_task), (&raw mut pass).cast(), count, user));
            };
            slots.offer(Owner::Threads, closure, |run| {
                solver.set_parallel_for(Some(run));
                Ok(())
            })
        })
    }
);
