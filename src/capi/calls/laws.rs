//! Laws: the function of psi that multiplies a term.

use core::ffi::c_void;
use core::ptr;

use crate::capi::callbacks::kg3_law;
use crate::capi::handle::Handle;
use crate::capi::kg3_status;
use crate::capi::slots::Owner;
use crate::{Error, Law, ProfileId, Real, Result, Solver, TermId};

unsafe fn adopt_law<T: Real>(
    solver: *mut Handle<T>,
    owner: Owner,
    law: kg3_law<T>,
    user: *mut c_void,
    set: impl FnOnce(&mut Solver<'static, T>, Law<'static, T>) -> Result,
) -> kg3_status {
    Handle::adopt(solver, user, |solver, slots, caller| {
        let law = solver.accept(law.ok_or(Error::NullPointer))?;
        let closure = move |psi: &[T], jet: [&mut [T]; 3], potential: Option<&mut [T]>| {
            let [f, df, d2f] = jet.map(<[T]>::as_mut_ptr);
            let potential = potential.map_or(ptr::null_mut(), <[T]>::as_mut_ptr);
            caller.ask(|user| law(psi.as_ptr(), f, df, d2f, potential, psi.len(), user))
        };
        slots.offer(owner, closure, |law| set(solver, law))
    })
}

export!(
    /// A profile's terms are multiplied by its law, which is psi until a call changes it. This one
    /// makes it psi^power, up to 15. The power 0 makes a source.
    fn set_power_law(solver: *mut Handle<T>, profile: u32, power: u32) -> kg3_status {
        Handle::call(solver, |solver| solver.set_power_law(ProfileId(profile), power))
    }

    /// Makes a profile's law sin(scale psi).
    fn set_sine_law(solver: *mut Handle<T>, profile: u32, scale: f64) -> kg3_status {
        Handle::call(solver, |solver| solver.set_sine_law(ProfileId(profile), scale))
    }

    /// Makes a profile's law the caller's own.
    fn set_callback_law(
        solver: *mut Handle<T>,
        profile: u32,
        law: kg3_law<T>,
        user: *mut c_void,
    ) -> kg3_status {
        adopt_law(solver, Owner::LawOfProfile(profile as u16), law, user, |solver, law| {
            solver.set_callback_law(ProfileId(profile), law)
        })
    }

    /// kg3_set_power_law for a field term, which has no profile.
    fn set_field_power_law(solver: *mut Handle<T>, term: u32, power: u32) -> kg3_status {
        Handle::call(solver, |solver| solver.set_field_power_law(TermId(term), power))
    }

    /// kg3_set_sine_law for a field term.
    fn set_field_sine_law(solver: *mut Handle<T>, term: u32, scale: f64) -> kg3_status {
        Handle::call(solver, |solver| solver.set_field_sine_law(TermId(term), scale))
    }

    /// kg3_set_callback_law for a field term.
    fn set_field_callback_law(
        solver: *mut Handle<T>,
        term: u32,
        law: kg3_law<T>,
        user: *mut c_void,
    ) -> kg3_status {
        adopt_law(solver, Owner::LawOfTerm(term as u16), law, user, |solver, law| {
            solver.set_field_callback_law(TermId(term), law)
        })
    }
);
