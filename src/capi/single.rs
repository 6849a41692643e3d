//! The entry points in single precision.

use core::ffi::{c_int, c_void};

use super::calls::{self, kg3_envelope};
use super::config::kg3f_config;
use super::handle::{Handle, kg3_observer};
use super::host::kg3f_host_operator;
use super::{kg3_status, valid, valid_struct};
use crate::{Bin, Energy, Moments, ProfileId, Resolution, Solver, Statistics, TermId};

/// A solver in single precision.
pub struct kg3f_solver;

/// kg3_field in single precision.
pub type kg3f_field = Option<
    unsafe extern "C" fn(
        t: f64,
        cos_amplitude: *mut f32,
        sin_amplitude: *mut f32,
        len: usize,
        user: *mut c_void,
    ) -> c_int,
>;

/// kg3_workspace_size in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_workspace_size(
    config: *const kg3f_config,
    bytes: *mut usize,
) -> kg3_status {
    calls::workspace_size::<f32>(config, bytes)
}

/// kg3_init in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_init(
    config: *const kg3f_config,
    workspace: *mut c_void,
    bytes: usize,
    solver: *mut *mut kg3f_solver,
) -> kg3_status {
    calls::init::<f32>(config, None, workspace, bytes, solver.cast())
}

/// kg3_init_host in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_init_host(
    config: *const kg3f_config,
    host: *const kg3f_host_operator,
    workspace: *mut c_void,
    bytes: usize,
    solver: *mut *mut kg3f_solver,
) -> kg3_status {
    calls::init::<f32>(config, Some(host.cast()), workspace, bytes, solver.cast())
}

/// kg3_get_simd in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_get_simd(solver: *const kg3f_solver, simd: *mut i32) -> kg3_status {
    Handle::<f32>::query(solver.cast(), valid(simd), |solver| solver.simd() as i32)
}

/// kg3_get_coordinates in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_get_coordinates(
    solver: *const kg3f_solver,
    axis: u32,
    x: *mut f64,
    len: usize,
) -> kg3_status {
    calls::get_coordinates::<f32>(solver.cast(), axis, x, len)
}

/// kg3_add_profile in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_add_profile(
    solver: *mut kg3f_solver,
    values: *const f32,
    len: usize,
    profile: *mut u32,
) -> kg3_status {
    calls::add_profile(solver.cast(), values, len, profile)
}

/// kg3_set_profile in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_set_profile(
    solver: *mut kg3f_solver,
    profile: u32,
    values: *const f32,
    len: usize,
) -> kg3_status {
    calls::set_profile(solver.cast(), profile, values, len)
}

/// kg3_add_term in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_add_term(
    solver: *mut kg3f_solver,
    profile: u32,
    omega: f64,
    cos_coeff: f64,
    sin_coeff: f64,
) -> kg3_status {
    Handle::<f32>::call(solver.cast(), |solver| {
        solver.add_term(ProfileId(profile), omega, cos_coeff, sin_coeff).map(drop)
    })
}

/// kg3_add_envelope_term in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_add_envelope_term(
    solver: *mut kg3f_solver,
    profile: u32,
    omega: f64,
    cos_coeff: f64,
    sin_coeff: f64,
    envelope: kg3_envelope,
    user: *mut c_void,
) -> kg3_status {
    calls::add_envelope_term::<f32>(
        solver.cast(),
        profile,
        [omega, cos_coeff, sin_coeff],
        envelope,
        user,
    )
}

/// kg3_add_field_term in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_add_field_term(
    solver: *mut kg3f_solver,
    omega: f64,
    field: kg3f_field,
    user: *mut c_void,
) -> kg3_status {
    calls::add_field_term(solver.cast(), omega, field, user)
}

/// kg3_set_coefficients in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_set_coefficients(
    solver: *mut kg3f_solver,
    term: u32,
    cos_coeff: f64,
    sin_coeff: f64,
) -> kg3_status {
    Handle::<f32>::call(solver.cast(), |solver| {
        solver.set_coefficients(TermId(term), cos_coeff, sin_coeff)
    })
}

/// kg3_set_state in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_set_state(
    solver: *mut kg3f_solver,
    t: f64,
    psi: *const f32,
    dpsi: *const f32,
    len: usize,
) -> kg3_status {
    calls::set_state(solver.cast(), t, psi, dpsi, len)
}

/// kg3_get_state in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_get_state(
    solver: *mut kg3f_solver,
    t: *mut f64,
    psi: *mut f32,
    dpsi: *mut f32,
    len: usize,
) -> kg3_status {
    calls::get_state(solver.cast(), t, psi, dpsi, len)
}

/// kg3_step in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_step(solver: *mut kg3f_solver, h: f64) -> kg3_status {
    Handle::<f32>::call(solver.cast(), |solver| solver.step(h))
}

/// kg3_advance in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_advance(
    solver: *mut kg3f_solver,
    t_end: f64,
    steps: u64,
) -> kg3_status {
    Handle::<f32>::call(solver.cast(), |solver| solver.advance(t_end, steps))
}

/// kg3_integrate in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_integrate(
    solver: *mut kg3f_solver,
    t_end: f64,
    rtol: f64,
    atol: f64,
) -> kg3_status {
    calls::integrate::<f32>(solver.cast(), t_end, rtol, atol)
}

/// kg3_set_observer in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_set_observer(
    solver: *mut kg3f_solver,
    observer: kg3_observer,
    user: *mut c_void,
) -> kg3_status {
    calls::set_observer::<f32>(solver.cast(), observer, user)
}

/// kg3_set_step_limit in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_set_step_limit(solver: *mut kg3f_solver, limit: u64) -> kg3_status {
    Handle::<f32>::call(solver.cast(), |solver| solver.set_step_limit(limit))
}

/// kg3_get_statistics in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_get_statistics(
    solver: *const kg3f_solver,
    statistics: *mut Statistics,
    size: usize,
) -> kg3_status {
    Handle::<f32>::query(solver.cast(), valid_struct(statistics, size), Solver::statistics)
}

/// kg3_check_step in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_check_step(
    solver: *mut kg3f_solver,
    h: f64,
    rtol: f64,
    resolution: *mut Resolution,
    size: usize,
) -> kg3_status {
    calls::check_step::<f32>(solver.cast(), h, rtol, resolution, size)
}

/// kg3_get_energy in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_get_energy(
    solver: *mut kg3f_solver,
    energy: *mut Energy,
    size: usize,
) -> kg3_status {
    calls::diagnose(solver.cast(), energy, size, Solver::<f32>::energy)
}

/// kg3_get_moments in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_get_moments(
    solver: *mut kg3f_solver,
    moments: *mut Moments,
    size: usize,
) -> kg3_status {
    calls::diagnose(solver.cast(), moments, size, Solver::<f32>::moments)
}

/// kg3_get_spectrum in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_get_spectrum(
    solver: *mut kg3f_solver,
    width: f64,
    bins: *mut Bin,
    count: usize,
) -> kg3_status {
    calls::get_spectrum::<f32>(solver.cast(), width, bins, count)
}

/// kg3_checkpoint_size in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_checkpoint_size(
    solver: *const kg3f_solver,
    bytes: *mut usize,
) -> kg3_status {
    Handle::<f32>::query(solver.cast(), valid(bytes), Solver::checkpoint_size)
}

/// kg3_save in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_save(
    solver: *mut kg3f_solver,
    buffer: *mut c_void,
    bytes: usize,
) -> kg3_status {
    calls::save::<f32>(solver.cast(), buffer, bytes)
}

/// kg3_restore in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_restore(
    solver: *mut kg3f_solver,
    buffer: *const c_void,
    bytes: usize,
) -> kg3_status {
    calls::restore::<f32>(solver.cast(), buffer, bytes)
}
