//! The entry points in double precision.

use core::ffi::{c_int, c_void};

use super::calls::{self, kg3_envelope};
use super::config::kg3_config;
use super::handle::{Handle, kg3_observer};
use super::host::kg3_host_operator;
use super::{kg3_status, valid, valid_struct};
use crate::{Bin, Energy, Moments, ProfileId, Resolution, Solver, Statistics, TermId};

/// A solver in double precision.
pub struct kg3_solver;

/// Fills in a term's amplitudes of cos(omega t) and sin(omega t) at time t, at every grid point.
/// Both arrays hold zeros beforehand.
pub type kg3_field = Option<
    unsafe extern "C" fn(
        t: f64,
        cos_amplitude: *mut f64,
        sin_amplitude: *mut f64,
        len: usize,
        user: *mut c_void,
    ) -> c_int,
>;

/// The bytes that kg3_init needs on this machine. They include slack: any alignment will do.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_workspace_size(
    config: *const kg3_config,
    bytes: *mut usize,
) -> kg3_status {
    calls::workspace_size::<f64>(config, bytes)
}

/// Builds a solver in workspace, whatever that holds. It starts at t = 0 with psi = dpsi = 0 and
/// m = 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_init(
    config: *const kg3_config,
    workspace: *mut c_void,
    bytes: usize,
    solver: *mut *mut kg3_solver,
) -> kg3_status {
    calls::init::<f64>(config, None, workspace, bytes, solver.cast())
}

/// kg3_init for KG3_TRANSFORM_HOST. The struct and its tables are copied. The transforms are
/// called here, to check them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_init_host(
    config: *const kg3_config,
    host: *const kg3_host_operator,
    workspace: *mut c_void,
    bytes: usize,
    solver: *mut *mut kg3_solver,
) -> kg3_status {
    calls::init::<f64>(config, Some(host.cast()), workspace, bytes, solver.cast())
}

/// The kg3_simd that runs, which is never KG3_SIMD_AUTO.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_get_simd(solver: *const kg3_solver, simd: *mut i32) -> kg3_status {
    Handle::<f64>::query(solver.cast(), valid(simd), |solver| solver.simd() as i32)
}

/// Where the shape[axis] points of an axis lie, measured from its start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_get_coordinates(
    solver: *const kg3_solver,
    axis: u32,
    x: *mut f64,
    len: usize,
) -> kg3_status {
    calls::get_coordinates::<f64>(solver.cast(), axis, x, len)
}

/// Copies in a function of space for terms to share, and gives its id. Ids count from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_add_profile(
    solver: *mut kg3_solver,
    values: *const f64,
    len: usize,
    profile: *mut u32,
) -> kg3_status {
    calls::add_profile(solver.cast(), values, len, profile)
}

/// Replaces a profile's values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_set_profile(
    solver: *mut kg3_solver,
    profile: u32,
    values: *const f64,
    len: usize,
) -> kg3_status {
    calls::set_profile(solver.cast(), profile, values, len)
}

/// m(x, t) += profile(x) * (cos_coeff cos(omega t) + sin_coeff sin(omega t)).
///
/// A physical mass has m < 0. Terms of all kinds are numbered from 0 in the order of their adding.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_add_term(
    solver: *mut kg3_solver,
    profile: u32,
    omega: f64,
    cos_coeff: f64,
    sin_coeff: f64,
) -> kg3_status {
    Handle::<f64>::call(solver.cast(), |solver| {
        solver.add_term(ProfileId(profile), omega, cos_coeff, sin_coeff).map(drop)
    })
}

/// kg3_add_term times envelope(t), which must be smooth on the scale of a step.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_add_envelope_term(
    solver: *mut kg3_solver,
    profile: u32,
    omega: f64,
    cos_coeff: f64,
    sin_coeff: f64,
    envelope: kg3_envelope,
    user: *mut c_void,
) -> kg3_status {
    calls::add_envelope_term::<f64>(
        solver.cast(),
        profile,
        [omega, cos_coeff, sin_coeff],
        envelope,
        user,
    )
}

/// m(x, t) += c(x, t) cos(omega t) + s(x, t) sin(omega t), with c and s from a callback.
/// It needs room from max_fields.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_add_field_term(
    solver: *mut kg3_solver,
    omega: f64,
    field: kg3_field,
    user: *mut c_void,
) -> kg3_status {
    calls::add_field_term(solver.cast(), omega, field, user)
}

/// Replaces the coefficients of a term that has a profile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_set_coefficients(
    solver: *mut kg3_solver,
    term: u32,
    cos_coeff: f64,
    sin_coeff: f64,
) -> kg3_status {
    Handle::<f64>::call(solver.cast(), |solver| {
        solver.set_coefficients(TermId(term), cos_coeff, sin_coeff)
    })
}

/// Sets the time, the field and its rate, and forgets all that earlier steps left behind.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_set_state(
    solver: *mut kg3_solver,
    t: f64,
    psi: *const f64,
    dpsi: *const f64,
    len: usize,
) -> kg3_status {
    calls::set_state(solver.cast(), t, psi, dpsi, len)
}

/// Copies out the time, the field and its rate. NULL outputs are skipped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_get_state(
    solver: *mut kg3_solver,
    t: *mut f64,
    psi: *mut f64,
    dpsi: *mut f64,
    len: usize,
) -> kg3_status {
    calls::get_state(solver.cast(), t, psi, dpsi, len)
}

/// Takes one step. h may change from call to call, and may be negative; zero does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_step(solver: *mut kg3_solver, h: f64) -> kg3_status {
    Handle::<f64>::call(solver.cast(), |solver| solver.step(h))
}

/// Takes equal steps, and lands on t_end exactly.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_advance(
    solver: *mut kg3_solver,
    t_end: f64,
    steps: u64,
) -> kg3_status {
    Handle::<f64>::call(solver.cast(), |solver| solver.advance(t_end, steps))
}

/// Integrates to t_end, forward or backward, with steps of its own choosing. Split4 only.
///
/// It aims at an error in psi of atol + rtol |psi| at the end, in root mean square. The step is
/// kept from call to call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_integrate(
    solver: *mut kg3_solver,
    t_end: f64,
    rtol: f64,
    atol: f64,
) -> kg3_status {
    calls::integrate::<f64>(solver.cast(), t_end, rtol, atol)
}

/// Sets the observer of kg3_integrate. NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_set_observer(
    solver: *mut kg3_solver,
    observer: kg3_observer,
    user: *mut c_void,
) -> kg3_status {
    calls::set_observer::<f64>(solver.cast(), observer, user)
}

/// Limits the steps, rejected ones included, that one kg3_integrate may try. The default is a
/// million.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_set_step_limit(solver: *mut kg3_solver, limit: u64) -> kg3_status {
    Handle::<f64>::call(solver.cast(), |solver| solver.set_step_limit(limit))
}

/// The work done so far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_get_statistics(
    solver: *const kg3_solver,
    statistics: *mut Statistics,
    size: usize,
) -> kg3_status {
    Handle::<f64>::query(solver.cast(), valid_struct(statistics, size), Solver::statistics)
}

/// Returns KG3_WARNING_UNRESOLVED if steps of h do not resolve the field as it is now.
///
/// A mode counts if the mass could change it within one step by more than rtol times the size of
/// the field, or if it is above round-off and could be in parametric resonance. resolution may
/// be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_check_step(
    solver: *mut kg3_solver,
    h: f64,
    rtol: f64,
    resolution: *mut Resolution,
    size: usize,
) -> kg3_status {
    calls::check_step::<f64>(solver.cast(), h, rtol, resolution, size)
}

/// The energy at the current time. It calls the terms' callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_get_energy(
    solver: *mut kg3_solver,
    energy: *mut Energy,
    size: usize,
) -> kg3_status {
    calls::diagnose(solver.cast(), energy, size, Solver::<f64>::energy)
}

/// The mean and variance of the field and of its rate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_get_moments(
    solver: *mut kg3_solver,
    moments: *mut Moments,
    size: usize,
) -> kg3_status {
    calls::diagnose(solver.cast(), moments, size, Solver::<f64>::moments)
}

/// The power spectrum and the occupation numbers. It calls the terms' callbacks.
///
/// Bin j holds the modes whose |k| is nearest to j * width, and the last also holds all beyond it.
/// A mode's occupation number is (w |psi_k|^2 + |dpsi_k|^2 / w) / 2, where psi_k is the integral
/// of psi exp(-ikx) over sqrt(volume), and w^2 is G^2 minus the mean of m now. The vacuum has 1/2.
/// Modes with w^2 <= 0 have none. If a sum overflows, the bins are left as zeros.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_get_spectrum(
    solver: *mut kg3_solver,
    width: f64,
    bins: *mut Bin,
    count: usize,
) -> kg3_status {
    calls::get_spectrum::<f64>(solver.cast(), width, bins, count)
}

/// The bytes that kg3_save writes. They change only when a profile or a term is added.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_checkpoint_size(
    solver: *const kg3_solver,
    bytes: *mut usize,
) -> kg3_status {
    Handle::<f64>::query(solver.cast(), valid(bytes), Solver::checkpoint_size)
}

/// Writes a checkpoint to the start of buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_save(
    solver: *mut kg3_solver,
    buffer: *mut c_void,
    bytes: usize,
) -> kg3_status {
    calls::save::<f64>(solver.cast(), buffer, bytes)
}

/// Continues a saved run, in a solver set up for the same problem: precision, method, grid,
/// operator, profiles and terms. On the same vector path it continues bit for bit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_restore(
    solver: *mut kg3_solver,
    buffer: *const c_void,
    bytes: usize,
) -> kg3_status {
    calls::restore::<f64>(solver.cast(), buffer, bytes)
}
