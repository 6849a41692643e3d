//! A solver with all that it borrows, and who may use it when.

use std::ptr::NonNull;
use std::sync::{Arc, Mutex, TryLockError};
use std::thread::{self, ThreadId};

use kg3::{Error, Result};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use self_cell::{MutBorrow, self_cell};

use super::Scalar;
use crate::bridge::{self, Bridge, lock, to_exception};
use crate::options::{Options, Room};
use crate::pool::Pool;

pub type Solver<'a> = kg3::Solver<'a, Scalar>;
pub type Callbacks = bridge::Callbacks<Scalar>;
type ParallelFor = Box<dyn Fn(usize, &(dyn Fn(usize) + Sync)) + Send + Sync>;

struct Borrowed {
    workspace: MutBorrow<Vec<u8>>,
    callbacks: Callbacks,
    parallel_for: ParallelFor,
}

self_cell!(
    struct Owned {
        owner: Borrowed,
        #[not_covariant]
        dependent: Solver,
    }
);

/// What a running call has lent to its observer, on that call's thread.
struct Loan {
    thread: ThreadId,
    solver: NonNull<Solver<'static>>,
    callbacks: NonNull<Callbacks>,
}

// SAFETY: only the thread that it names follows the pointers.
unsafe impl Send for Loan {}

/// Puts a value in the loan's place at the end of a scope, however that ends.
struct Reset<'e>(&'e Mutex<Option<Loan>>, Option<Loan>);

impl Drop for Reset<'_> {
    fn drop(&mut self) {
        *lock(self.0) = self.1.take();
    }
}

pub trait Work<R>: for<'a> FnOnce(&mut Solver<'a>, &'a Callbacks) -> Result<R> {}
impl<R, F: for<'a> FnOnce(&mut Solver<'a>, &'a Callbacks) -> Result<R>> Work<R> for F {}

pub struct Engine {
    owned: Mutex<Owned>,
    loan: Mutex<Option<Loan>>,
}

impl Engine {
    pub fn new(options: &Options, room: &Room, bridge: &Arc<Bridge>) -> PyResult<Self> {
        let config = options.config(room)?;
        let bytes = config.workspace_size::<Scalar>().map_err(to_exception)?;
        let mut workspace = Vec::new();
        workspace.try_reserve_exact(bytes).map_err(|_| {
            PyMemoryError::new_err(format!("There is no memory for a workspace of {bytes} bytes."))
        })?;
        let pool = Pool::default();
        let borrowed = Borrowed {
            workspace: MutBorrow::new(workspace),
            callbacks: Callbacks::new(bridge, room),
            parallel_for: Box::new(move |count, task| pool.run(count, task)),
        };
        let owned = Owned::try_new(borrowed, |borrowed| {
            let workspace = borrowed.workspace.borrow_mut().spare_capacity_mut();
            let mut solver = Solver::new(&config, workspace)?;
            solver.set_parallel_for((options.threads > 1).then_some(&*borrowed.parallel_for));
            Ok(solver)
        });
        Ok(Self { owned: Mutex::new(owned.map_err(to_exception)?), loan: Mutex::new(None) })
    }

    /// Never waits: a solver that is running refuses everyone but its observer.
    pub fn with<R>(&self, work: impl Work<R>) -> Result<R> {
        let mut owned = match self.owned.try_lock() {
            Ok(owned) => owned,
            Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
            Err(TryLockError::WouldBlock) => return self.with_loan(work),
        };
        owned.with_dependent_mut(|borrowed, solver| work(solver, &borrowed.callbacks))
    }

    /// Lets this thread's calls through to `solver` while `observe` runs.
    pub fn lend<'a, R>(
        &self,
        solver: &mut Solver<'a>,
        callbacks: &'a Callbacks,
        observe: impl FnOnce() -> R,
    ) -> R {
        let _recall = Reset(&self.loan, None);
        let (solver, callbacks) = (NonNull::from(solver).cast(), NonNull::from(callbacks));
        *lock(&self.loan) = Some(Loan { thread: thread::current().id(), solver, callbacks });
        observe()
    }

    fn with_loan<R>(&self, work: impl Work<R>) -> Result<R> {
        let loan = lock(&self.loan).take_if(|loan| loan.thread == thread::current().id());
        let &Loan { mut solver, callbacks, .. } = loan.as_ref().ok_or(Error::Busy)?;
        let _give_back = Reset(&self.loan, loan);
        // SAFETY: `lend` is further up this thread's stack, holding both borrows. The loan is out
        // of its place meanwhile, so there is no second borrower. `work` takes any lifetime, so it
        // cannot rely on the erased one.
        unsafe { work(solver.as_mut(), callbacks.as_ref()) }
    }
}
