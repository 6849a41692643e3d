//! The calls that need more than a line, for either precision.

use core::ffi::{c_int, c_void};
use core::slice;

use super::config::{self, kg3_config};
use super::handle::{Handle, kg3_observer};
use super::host::{RawHost, User, verdict};
use super::{items, kg3_status, status, valid, valid_struct};
use crate::status::require;
use crate::{Bin, Error, ProfileId, Real, Resolution, Result, Solver};

/// Sets *value to a term's envelope at time t.
pub type kg3_envelope =
    Option<unsafe extern "C" fn(t: f64, value: *mut f64, user: *mut c_void) -> c_int>;

type FieldCallback<T> = unsafe extern "C" fn(f64, *mut T, *mut T, usize, *mut c_void) -> c_int;

/// Takes the place of a call's first agreement, so that a host's other processes stop too.
fn refuse<T: Real>(solver: &mut Solver<T>, error: Error) -> Error {
    solver.agree(Err(error)).err().unwrap_or(error)
}

/// One of the solver's grid arrays.
fn grid<T: Real>(solver: &mut Solver<T>, values: *const T, len: usize) -> Result<*mut [T]> {
    let array = items(values, len)
        .and_then(|array| require(len == solver.array_len(), Error::WrongLength).map(|()| array));
    array.map_err(|error| refuse(solver, error))
}

pub unsafe fn workspace_size<T: Real>(config: *const kg3_config, bytes: *mut usize) -> kg3_status {
    let size = || {
        let bytes = valid(bytes)?;
        Handle::<T>::workspace_size(&config::read(config)?).map(|size| bytes.write(size))
    };
    status(size())
}

// Inlined, so that kg3_init does not link the host operator.
#[inline(always)]
pub unsafe fn init<T: Real>(
    config: *const kg3_config,
    host: Option<*const RawHost<T>>,
    workspace: *mut c_void,
    bytes: usize,
    solver: *mut *mut Handle<T>,
) -> kg3_status {
    let create = || {
        let solver = valid(solver)?;
        Handle::create(&config::read(config)?, host, workspace, bytes).map(|new| solver.write(new))
    };
    status(create())
}

pub unsafe fn get_coordinates<T: Real>(
    handle: *const Handle<T>,
    axis: u32,
    x: *mut f64,
    len: usize,
) -> kg3_status {
    status(Handle::inspect(handle).and_then(|solver| {
        let axis = *solver.config().axes().get(axis as usize).ok_or(Error::UnknownAxis)?;
        let x = valid(x)?;
        require(len == axis.points, Error::WrongLength)?;
        axis.coordinates().enumerate().for_each(|(j, coordinate)| x.add(j).write(coordinate));
        Ok(())
    }))
}

pub unsafe fn add_profile<T: Real>(
    handle: *mut Handle<T>,
    values: *const T,
    len: usize,
    profile: *mut u32,
) -> kg3_status {
    Handle::call(handle, |solver| {
        let (profile, values) = (valid(profile)?, grid(solver, values, len)?);
        solver.add_profile(&*values).map(|id| profile.write(id.0))
    })
}

pub unsafe fn set_profile<T: Real>(
    handle: *mut Handle<T>,
    profile: u32,
    values: *const T,
    len: usize,
) -> kg3_status {
    Handle::call(handle, |solver| {
        let values = grid(solver, values, len)?;
        solver.set_profile(ProfileId(profile), &*values)
    })
}

pub unsafe fn add_envelope_term<T: Real>(
    handle: *mut Handle<T>,
    profile: u32,
    [omega, cos, sin]: [f64; 3],
    envelope: kg3_envelope,
    user: *mut c_void,
) -> kg3_status {
    let add = || {
        let (envelope, user) = (envelope.ok_or(Error::NullPointer)?, User(user));
        let envelope = Handle::keep(handle, move |t| {
            // A callback that forgets to set it is then caught.
            let mut value = f64::NAN;
            verdict(envelope(t, &mut value, user.get())).map(|()| value)
        })?;
        Handle::lend(handle, |solver| {
            solver.add_envelope_term(ProfileId(profile), omega, cos, sin, envelope)
        })
    };
    status(add().map(drop))
}

pub unsafe fn add_field_term<T: Real>(
    handle: *mut Handle<T>,
    omega: f64,
    field: Option<FieldCallback<T>>,
    user: *mut c_void,
) -> kg3_status {
    let add = || {
        let (field, user) = (field.ok_or(Error::NullPointer)?, User(user));
        let field = Handle::keep(handle, move |t, cos: &mut [T], sin: &mut [T]| {
            verdict(field(t, cos.as_mut_ptr(), sin.as_mut_ptr(), cos.len(), user.get()))
        })?;
        Handle::lend(handle, |solver| solver.add_field_term(omega, field))
    };
    status(add().map(drop))
}

pub unsafe fn set_state<T: Real>(
    handle: *mut Handle<T>,
    t: f64,
    psi: *const T,
    dpsi: *const T,
    len: usize,
) -> kg3_status {
    Handle::call(handle, |solver| {
        let (psi, dpsi) = (grid(solver, psi, len)?, grid(solver, dpsi, len)?);
        solver.set_state(t, &*psi, &*dpsi)
    })
}

pub unsafe fn get_state<T: Real>(
    handle: *mut Handle<T>,
    t: *mut f64,
    psi: *mut T,
    dpsi: *mut T,
    len: usize,
) -> kg3_status {
    Handle::call(handle, |solver| {
        let t = (!t.is_null()).then(|| valid(t)).transpose()?;
        let mut wanted = |out: *mut T| (!out.is_null()).then(|| grid(solver, out, len)).transpose();
        let (psi, dpsi) = (wanted(psi)?, wanted(dpsi)?);
        solver.get_state(psi.map(|psi| &mut *psi), dpsi.map(|dpsi| &mut *dpsi))?;
        t.into_iter().for_each(|t| t.write(solver.time()));
        Ok(())
    })
}

pub unsafe fn set_observer<T: Real>(
    handle: *mut Handle<T>,
    observer: kg3_observer,
    user: *mut c_void,
) -> kg3_status {
    status(Handle::inspect(handle).map(drop).map(|()| (*handle).observer = (observer, User(user))))
}

/// `Solver::integrate_observed`, with the solver released while the observer runs.
pub unsafe fn integrate<T: Real>(
    handle: *mut Handle<T>,
    t_end: f64,
    rtol: f64,
    atol: f64,
) -> kg3_status {
    let integrate = || {
        let mut run = Handle::lend(handle, |solver| solver.begin_run(t_end, rtol, atol))?;
        require(!(*handle).is_integrating, Error::Busy)?;
        while Handle::lend(handle, |solver| solver.continue_run(&mut run))? {
            let (observer, user) = (*handle).observer;
            (*handle).is_integrating = true;
            let code = observer.map_or(0, |observer| observer((*handle).solver.time(), user.get()));
            (*handle).is_integrating = false;
            Handle::lend(handle, |solver| solver.heed_observer(&run, verdict(code)))?;
        }
        Ok(())
    };
    status(integrate())
}

/// Writes to `out`, which has `size` bytes, what `measure` finds.
pub unsafe fn diagnose<T: Real, X>(
    handle: *mut Handle<T>,
    out: *mut X,
    size: usize,
    measure: impl FnOnce(&mut Solver<'static, T>) -> Result<X>,
) -> kg3_status {
    Handle::call(handle, |solver| {
        let out = valid_struct(out, size)?;
        measure(solver).map(|value| out.write(value))
    })
}

pub unsafe fn check_step<T: Real>(
    handle: *mut Handle<T>,
    h: f64,
    rtol: f64,
    out: *mut Resolution,
    size: usize,
) -> kg3_status {
    Handle::call(handle, |solver| {
        let out = (!out.is_null()).then(|| valid_struct(out, size)).transpose()?;
        let (resolution, warning) = solver.check_step(h, rtol)?;
        out.into_iter().for_each(|out| out.write(resolution));
        Ok(warning)
    })
}

pub unsafe fn get_spectrum<T: Real>(
    handle: *mut Handle<T>,
    width: f64,
    bins: *mut Bin,
    count: usize,
) -> kg3_status {
    Handle::call(handle, |solver| solver.spectrum(width, &mut *items(valid(bins)?, count)?))
}

pub unsafe fn save<T: Real>(
    handle: *mut Handle<T>,
    buffer: *mut c_void,
    bytes: usize,
) -> kg3_status {
    Handle::call(handle, |solver| {
        let buffer = valid(buffer).map_err(|error| refuse(solver, error))?;
        let bytes = bytes.min(solver.checkpoint_size());
        solver.save(slice::from_raw_parts_mut(buffer.cast(), bytes)).map(drop)
    })
}

pub unsafe fn restore<T: Real>(
    handle: *mut Handle<T>,
    buffer: *const c_void,
    bytes: usize,
) -> kg3_status {
    Handle::call(handle, |solver| {
        let buffer = valid(buffer).map_err(|error| refuse(solver, error))?;
        solver.restore(&*items(buffer.cast::<u8>(), bytes)?)
    })
}
