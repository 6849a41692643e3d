//! The state and its steps.

use core::ffi::c_void;

use crate::Error;
use crate::capi::callbacks::{kg3_observer, verdict};
use crate::capi::handle::Handle;
use crate::capi::pointers::{optional, state, valid};
use crate::capi::status;
use crate::status::require;

export!(
    /// Sets the time, the field and its rate, and forgets all that earlier steps left behind.
    /// len is the number of points times that of components.
    fn set_state(
        solver: *mut Handle<T>,
        t: f64,
        psi: *const T,
        dpsi: *const T,
        len: usize,
    ) -> kg3_status {
        Handle::call(solver, |solver| {
            let psi = solver.accept(state(solver, psi, len))?;
            let dpsi = solver.accept(state(solver, dpsi, len))?;
            solver.set_state(t, &*psi, &*dpsi)
        })
    }

    /// Copies out the time, the field and its rate. NULL outputs are skipped.
    fn get_state(
        solver: *mut Handle<T>,
        t: *mut f64,
        psi: *mut T,
        dpsi: *mut T,
        len: usize,
    ) -> kg3_status {
        Handle::call(solver, |solver| {
            let t = solver.accept(optional(t, |t| valid(t)))?;
            let psi = solver.accept(optional(psi, |out| state(solver, out, len)))?;
            let dpsi = solver.accept(optional(dpsi, |out| state(solver, out, len)))?;
            solver.get_state(psi.map(|psi| &mut *psi), dpsi.map(|dpsi| &mut *dpsi))?;
            t.into_iter().for_each(|t| t.write(solver.time()));
            Ok(())
        })
    }

    /// Takes one step. h may change from call to call, and may be negative; zero does nothing.
    fn step(solver: *mut Handle<T>, h: f64) -> kg3_status {
        Handle::call(solver, |solver| solver.step(h))
    }

    /// Takes equal steps, and lands on t_end exactly.
    fn advance(solver: *mut Handle<T>, t_end: f64, steps: u64) -> kg3_status {
        Handle::call(solver, |solver| solver.advance(t_end, steps))
    }

    /// Integrates to t_end, forward or backward, with steps of its own choosing. Not with Xi3.
    ///
    /// It aims at an error in psi of atol + rtol |psi| at the end, in root mean square. The step
    /// is kept from call to call.
    fn integrate(solver: *mut Handle<T>, t_end: f64, rtol: f64, atol: f64) -> kg3_status {
        // `Solver::integrate_observed`, with the solver released while the observer runs.
        let handle = solver;
        let integrate = || {
            let mut run = Handle::lend(handle, |solver| {
                solver.accept(require(!(*handle).is_integrating, Error::Busy))?;
                solver.begin_run(t_end, rtol, atol)
            })?;
            while Handle::lend(handle, |solver| solver.continue_run(&mut run))? {
                let ((observer, user), t) = ((*handle).observer, (*handle).solver.time());
                (*handle).is_integrating = true;
                let code = observer.map_or(0, |observer| observer(t, user));
                (*handle).is_integrating = false;
                Handle::lend(handle, |solver| solver.heed_observer(&run, verdict(code)))?;
            }
            Ok(())
        };
        status(integrate())
    }

    /// Sets the observer of kg3_integrate. NULL removes it.
    fn set_observer(
        solver: *mut Handle<T>,
        observer: kg3_observer,
        user: *mut c_void,
    ) -> kg3_status {
        status(Handle::idle(solver).map(|handle| (*handle).observer = (observer, user)))
    }

    /// kg3_integrate takes no step longer than h. 0 lifts the limit.
    fn set_max_step(solver: *mut Handle<T>, h: f64) -> kg3_status {
        Handle::call(solver, |solver| solver.set_max_step(h))
    }

    /// Suggests the next step of kg3_integrate. 0 leaves it to the solver.
    fn set_first_step(solver: *mut Handle<T>, h: f64) -> kg3_status {
        Handle::call(solver, |solver| solver.set_first_step(h))
    }

    /// Limits the steps, rejected ones included, that one kg3_integrate may try. The default is a
    /// million.
    fn set_step_limit(solver: *mut Handle<T>, limit: u64) -> kg3_status {
        Handle::call(solver, |solver| solver.set_step_limit(limit))
    }
);
