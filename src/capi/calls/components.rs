//! Several components, and the laws that couple them.

use core::ffi::c_void;
use core::ptr;

use crate::capi::callbacks::kg3_coupled_law;
use crate::capi::handle::Handle;
use crate::capi::kg3_status;
use crate::capi::pointers::items;
use crate::capi::slots::Owner;
use crate::{CoupledLaw, Error, ProfileId, Real, Result, Solver, TermId};

unsafe fn adopt_law<T: Real>(
    solver: *mut Handle<T>,
    owner: Owner,
    law: kg3_coupled_law<T>,
    user: *mut c_void,
    set: impl FnOnce(&mut Solver<'static, T>, CoupledLaw<'static, T>) -> Result,
) -> kg3_status {
    Handle::adopt(solver, user, |solver, slots, caller| {
        let law = solver.accept(law.ok_or(Error::NullPointer))?;
        let closure = move |len, psi: &[T], force: &mut [T], potential: Option<&mut [T]>| {
            let potential = potential.map_or(ptr::null_mut(), <[T]>::as_mut_ptr);
            caller.ask(|user| law(psi.as_ptr(), force.as_mut_ptr(), potential, len, user))
        };
        slots.offer(owner, closure, |law| set(solver, law))
    })
}

export!(
    /// Gives one component its own rest mass and wave speed, in place of those in the
    /// configuration. Components count from 0.
    fn set_dispersion(
        solver: *mut Handle<T>,
        component: u32,
        rest_mass: f64,
        wave_speed: f64,
    ) -> kg3_status {
        Handle::call(solver, |solver| {
            solver.set_dispersion(component as usize, rest_mass, wave_speed)
        })
    }

    /// Makes a profile's law the gradient of a polynomial U, so a physical potential is a term with
    /// the coefficient -1. It needs room from max_monomials.
    ///
    /// U has count monomials. Each has a coefficient, and a row of powers, one for each component,
    /// that add up to at most 16. So len is count times the number of components.
    fn set_polynomial_law(
        solver: *mut Handle<T>,
        profile: u32,
        coefficients: *const f64,
        count: usize,
        powers: *const u32,
        len: usize,
    ) -> kg3_status {
        Handle::call(solver, |solver| {
            let coefficients = solver.accept(items(coefficients, count))?;
            let powers = solver.accept(items(powers, len))?;
            solver.set_polynomial_law(ProfileId(profile), &*coefficients, &*powers)
        })
    }

    /// Makes a profile's law the caller's own forces on all components.
    fn set_coupled_law(
        solver: *mut Handle<T>,
        profile: u32,
        law: kg3_coupled_law<T>,
        user: *mut c_void,
    ) -> kg3_status {
        adopt_law(solver, Owner::LawOfProfile(profile as u16), law, user, |solver, law| {
            solver.set_coupled_law(ProfileId(profile), law)
        })
    }

    /// Makes a profile's power, sine or callback law act along a direction d, as d f(d . psi). With
    /// len = 0 it acts on each component by itself, as it does at first.
    fn set_direction(
        solver: *mut Handle<T>,
        profile: u32,
        direction: *const f64,
        len: usize,
    ) -> kg3_status {
        Handle::call(solver, |solver| {
            let direction = solver.accept(items(direction, len))?;
            solver.set_direction(ProfileId(profile), &*direction)
        })
    }

    /// kg3_set_polynomial_law for a field term.
    fn set_field_polynomial_law(
        solver: *mut Handle<T>,
        term: u32,
        coefficients: *const f64,
        count: usize,
        powers: *const u32,
        len: usize,
    ) -> kg3_status {
        Handle::call(solver, |solver| {
            let coefficients = solver.accept(items(coefficients, count))?;
            let powers = solver.accept(items(powers, len))?;
            solver.set_field_polynomial_law(TermId(term), &*coefficients, &*powers)
        })
    }

    /// kg3_set_coupled_law for a field term.
    fn set_field_coupled_law(
        solver: *mut Handle<T>,
        term: u32,
        law: kg3_coupled_law<T>,
        user: *mut c_void,
    ) -> kg3_status {
        adopt_law(solver, Owner::LawOfTerm(term as u16), law, user, |solver, law| {
            solver.set_field_coupled_law(TermId(term), law)
        })
    }

    /// kg3_set_direction for a field term.
    fn set_field_direction(
        solver: *mut Handle<T>,
        term: u32,
        direction: *const f64,
        len: usize,
    ) -> kg3_status {
        Handle::call(solver, |solver| {
            let direction = solver.accept(items(direction, len))?;
            solver.set_field_direction(TermId(term), &*direction)
        })
    }
);
