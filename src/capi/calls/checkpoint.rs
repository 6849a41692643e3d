//! Saving and restoring.

use core::ffi::c_void;

use crate::capi::handle::Handle;
use crate::capi::pointers::{items, valid};

export!(
    /// The bytes that kg3_save writes. They change only when the problem does.
    fn checkpoint_size(solver: *const Handle<T>, bytes: *mut usize) -> kg3_status {
        Handle::report(solver, bytes, |solver| solver.checkpoint_size())
    }

    /// Writes a checkpoint to the start of buffer.
    fn save(solver: *mut Handle<T>, buffer: *mut c_void, bytes: usize) -> kg3_status {
        Handle::call(solver, |solver| {
            let len = bytes.min(solver.checkpoint_size());
            let buffer = solver.accept(valid(buffer.cast::<u8>()).and_then(|at| items(at, len)))?;
            solver.save(&mut *buffer).map(drop)
        })
    }

    /// Continues a saved run, in a solver set up for the same problem: precision, method, grid,
    /// operator, profiles and terms. On the same vector path it continues bit for bit.
    fn restore(solver: *mut Handle<T>, buffer: *const c_void, bytes: usize) -> kg3_status {
        Handle::call(solver, |solver| {
            let buffer =
                solver.accept(valid(buffer.cast::<u8>()).and_then(|at| items(at, bytes)))?;
            solver.restore(&*buffer)
        })
    }
);
