//! Profiles and terms.

use core::ffi::c_void;

use crate::capi::callbacks::{kg3_envelope, kg3_field};
use crate::capi::handle::Handle;
use crate::capi::pointers::{grid, valid};
use crate::capi::slots::Owner;
use crate::status::require;
use crate::{Error, ProfileId, TermId};

export!(
    /// Copies in a function of space for terms to share, and gives its id. Ids count from 0.
    fn add_profile(
        solver: *mut Handle<T>,
        values: *const T,
        len: usize,
        profile: *mut u32,
    ) -> kg3_status {
        Handle::call(solver, |solver| {
            let values = solver.accept(valid(profile).and(grid(solver, values, len)))?;
            solver.add_profile(&*values).map(|id| profile.write(id.0))
        })
    }

    /// Replaces a profile's values.
    fn set_profile(
        solver: *mut Handle<T>,
        profile: u32,
        values: *const T,
        len: usize,
    ) -> kg3_status {
        Handle::call(solver, |solver| {
            let values = solver.accept(grid(solver, values, len))?;
            solver.set_profile(ProfileId(profile), &*values)
        })
    }

    /// kg3_add_profile for one that is the same everywhere. It takes no grid array if there is room
    /// from max_uniform_profiles, and else the room of an ordinary profile.
    fn add_uniform_profile(solver: *mut Handle<T>, value: f64, profile: *mut u32) -> kg3_status {
        Handle::call(solver, |solver| {
            let profile = solver.accept(valid(profile))?;
            solver.add_uniform_profile(value).map(|id| profile.write(id.0))
        })
    }

    /// Gives a profile the same value everywhere.
    fn set_uniform_profile(solver: *mut Handle<T>, profile: u32, value: f64) -> kg3_status {
        Handle::call(solver, |solver| solver.set_uniform_profile(ProfileId(profile), value))
    }

    /// m(x, t) += profile(x) * (cos_coeff cos(omega t) + sin_coeff sin(omega t)).
    ///
    /// A physical mass has m < 0. Terms of all kinds are numbered from 0 in the order of their
    /// adding.
    fn add_term(
        solver: *mut Handle<T>,
        profile: u32,
        omega: f64,
        cos_coeff: f64,
        sin_coeff: f64,
    ) -> kg3_status {
        Handle::call(solver, |solver| {
            solver.add_term(ProfileId(profile), omega, cos_coeff, sin_coeff)
        })
    }

    /// kg3_add_term times envelope(t), which must be smooth on the scale of a step.
    fn add_envelope_term(
        solver: *mut Handle<T>,
        profile: u32,
        omega: f64,
        cos_coeff: f64,
        sin_coeff: f64,
        envelope: kg3_envelope,
        user: *mut c_void,
    ) -> kg3_status {
        Handle::adopt(solver, user, |solver, slots, caller| {
            let envelope = solver.accept(envelope.ok_or(Error::NullPointer))?;
            let closure = move |t| {
                // A callback that forgets to set it is then caught.
                let mut value = f64::NAN;
                caller.ask(|user| envelope(t, &mut value, user)).map(|()| value)
            };
            slots.offer(Owner::Term(solver.terms() as u16), closure, |envelope| {
                solver.add_envelope_term(ProfileId(profile), omega, cos_coeff, sin_coeff, envelope)
            })
        })
    }

    /// m(x, t) += c(x, t) cos(omega t) + s(x, t) sin(omega t), with c and s from a callback.
    /// It needs room from max_fields.
    fn add_field_term(
        solver: *mut Handle<T>,
        omega: f64,
        field: kg3_field<T>,
        user: *mut c_void,
    ) -> kg3_status {
        Handle::adopt(solver, user, |solver, slots, caller| {
            let field = solver.accept(field.ok_or(Error::NullPointer))?;
            solver.accept(require(solver.terms() < solver.config().max_terms, Error::TermsFull))?;
            let closure = move |t, cos: &mut [T], sin: &mut [T]| {
                caller.ask(|user| field(t, cos.as_mut_ptr(), sin.as_mut_ptr(), cos.len(), user))
            };
            let owner = Owner::Term(solver.terms() as u16);
            slots.offer(owner, closure, |field| solver.add_field_term(omega, field))
        })
    }

    /// Replaces the coefficients of a term that has a profile.
    fn set_coefficients(
        solver: *mut Handle<T>,
        term: u32,
        cos_coeff: f64,
        sin_coeff: f64,
    ) -> kg3_status {
        Handle::call(solver, |solver| solver.set_coefficients(TermId(term), cos_coeff, sin_coeff))
    }
);
