//! The types of the caller's functions.

use core::ffi::{c_int, c_void};

use super::float_mode::FloatMode;
use crate::{Result, Stop};

/// Sets *value to a term's envelope at time t.
pub type kg3_envelope =
    Option<unsafe extern "C" fn(t: f64, value: *mut f64, user: *mut c_void) -> c_int>;

/// Fills in a term's amplitudes of cos(omega t) and sin(omega t) at time t, at every grid point.
/// Both arrays hold zeros beforehand.
pub type kg3_field<T> = Option<
    unsafe extern "C" fn(
        t: f64,
        cos_amplitude: *mut T,
        sin_amplitude: *mut T,
        len: usize,
        user: *mut c_void,
    ) -> c_int,
>;

/// Fills in a law f, and its first two derivatives, at len values of psi. If potential is not NULL,
/// which is when the energy is wanted, it also gets an antiderivative of f.
///
/// It must depend on psi alone. It may run on several threads at once, and reading the state may
/// call it.
pub type kg3_law<T> = Option<
    unsafe extern "C" fn(
        psi: *const T,
        f: *mut T,
        df: *mut T,
        d2f: *mut T,
        potential: *mut T,
        len: usize,
        user: *mut c_void,
    ) -> c_int,
>;

/// Fills in the force on every component at len points. psi and force hold len values for one
/// component after another. If potential is not NULL, which is when the energy is wanted, it also
/// gets len values of a function U whose gradient is the force. The rules of a kg3_law hold.
pub type kg3_coupled_law<T> = Option<
    unsafe extern "C" fn(
        psi: *const T,
        force: *mut T,
        potential: *mut T,
        len: usize,
        user: *mut c_void,
    ) -> c_int,
>;

/// Is called after each step of kg3_integrate, with the time reached. It may read or save the
/// solver. If it returns nonzero, the step is kept and the run ends with KG3_ERROR_STOPPED.
pub type kg3_observer = Option<unsafe extern "C" fn(t: f64, user: *mut c_void) -> c_int>;

/// One share of a pass over the grid.
pub type kg3_task = Option<unsafe extern "C" fn(index: usize, context: *mut c_void)>;

/// Calls task(i, context) for each i < count, in any order or at once, and returns when all are
/// done.
pub type kg3_parallel_for = Option<
    unsafe extern "C" fn(task: kg3_task, context: *mut c_void, count: usize, user: *mut c_void),
>;

/// What goes with a callback: its `user` pointer, and where its solver notes the mode of the call.
#[derive(Clone, Copy)]
pub struct Caller {
    pub user: *mut c_void,
    pub mode: *const FloatMode,
}

// SAFETY: `user` is only handed back to the caller's own function, and `mode` is only read.
unsafe impl Send for Caller {}
// SAFETY: as above.
unsafe impl Sync for Caller {}

impl Caller {
    /// Gives `callback` its `user`, and the floating-point mode that the caller had.
    pub unsafe fn run<R>(self, callback: impl FnOnce(*mut c_void) -> R) -> R {
        self.mode.read().during(|| callback(self.user))
    }

    /// The same for one whose nonzero return stops the step.
    pub unsafe fn ask(self, callback: impl FnOnce(*mut c_void) -> c_int) -> Result<(), Stop> {
        verdict(self.run(callback))
    }
}

pub fn verdict(code: c_int) -> Result<(), Stop> {
    if code == 0 { Ok(()) } else { Err(Stop) }
}
