//! What a C solver pointer points to, at the start of the caller's workspace.

use core::ffi::c_void;
use core::mem::{MaybeUninit, replace};
use core::{ptr, slice};

use super::callbacks::{Caller, kg3_observer};
use super::config::{self, kg3_config};
use super::float_mode::FloatMode;
use super::host::CHost;
use super::pointers::valid;
use super::slots::Slots;
use super::{Success, kg3_status, status};
use crate::simd::inlined;
use crate::status::require;
use crate::transform::{Design, agree};
use crate::workspace::Arena;
use crate::{Config, Error, HostOperator, Real, Result, Solver, Transform};

/// In C order, so that the seal has the same place in both precisions.
#[repr(C)]
pub struct Handle<T: Real> {
    /// Made from the address and the precision, to catch a copied workspace or a wrong prefix.
    seal: usize,
    is_busy: bool,
    pub is_integrating: bool,
    /// The one in which the running call was made.
    float_mode: FloatMode,
    pub observer: (kg3_observer, *mut c_void),
    slots: Slots,
    pub solver: Solver<'static, T>,
}

/// The C layer's own share of the workspace.
struct Rooms<T: Real> {
    handle: &'static mut [MaybeUninit<Handle<T>>],
    host: &'static mut [MaybeUninit<CHost<T>>],
    slots: Slots,
}

impl<T: Real> Rooms<T> {
    fn new(arena: &mut Arena<'static>, config: &Config) -> Self {
        Self {
            handle: arena.reserve(1),
            host: arena.reserve(usize::from(config.transform == Transform::Host)),
            slots: Slots::new(arena, config),
        }
    }
}

impl<T: Real> Handle<T> {
    pub fn workspace_size(config: &Config) -> Result<usize> {
        Self::measure(config, &config.design::<T>()?)
    }

    fn measure(config: &Config, design: &Design) -> Result<usize> {
        let mut arena = Arena::measuring();
        Rooms::<T>::new(&mut arena, config);
        Solver::<T>::measure(config, design, arena)
    }

    // Inlined, so that kg3_init does not link the host operator.
    #[inline(always)]
    pub unsafe fn create(
        config: *const kg3_config,
        host: Option<CHost<T>>,
        workspace: *mut c_void,
        bytes: usize,
        out: *mut *mut Self,
    ) -> Result {
        let mode = FloatMode::current();
        mode.quiet().during(
            #[inline(always)]
            || Self::build(mode, config, host, workspace, bytes, out),
        )
    }

    #[inline(always)]
    unsafe fn build(
        mode: FloatMode,
        config: *const kg3_config,
        mut host: Option<CHost<T>>,
        workspace: *mut c_void,
        bytes: usize,
        out: *mut *mut Self,
    ) -> Result {
        let prepare = inlined(
            #[inline(always)]
            || {
                let (config, _) = (config::read(config)?, valid(out)?);
                let is_hosted = config.transform == Transform::Host;
                require(is_hosted == host.is_some(), Error::TransformUnsupported)?;
                host.as_mut().map_or(Ok(()), |host| host.complete(config.host_modes))?;
                let design = valid(workspace).and(config.design::<T>())?;
                let needed = Self::measure(&config, &design)?;
                require(bytes >= needed, Error::WorkspaceTooSmall)
                    .map(|()| (config, design, needed))
            },
        );
        let prepared = prepare();
        if let Some(host) = &mut host {
            host.float_mode = &raw const mode;
            agree(host, prepared.map(drop))?;
        }
        let &(ref config, ref design, needed) = prepared.as_ref().map_err(|&error| error)?;

        let mut arena = Arena::new(slice::from_raw_parts_mut(workspace.cast(), needed));
        let rooms = Rooms::<T>::new(&mut arena, config);
        let handle = rooms.handle.first_mut().ok_or(Error::WorkspaceTooSmall)?.as_mut_ptr();
        (&raw mut (*handle).float_mode).write(mode);
        host.iter_mut().for_each(|host| host.float_mode = &raw const (*handle).float_mode);
        let host = rooms.host.first_mut().zip(host);
        let host = host.map(|(room, host)| room.write(host) as &mut dyn HostOperator<T>);
        // Field by field, since a whole handle is much for a small stack. A solver that lived
        // here before is gone, even if the host's operator is refused.
        (&raw mut (*handle).seal).write(0);
        Solver::build_in(
            &mut *(&raw mut (*handle).solver).cast(),
            config,
            design,
            &mut arena,
            host,
        )?;
        (&raw mut (*handle).is_busy).write(false);
        (&raw mut (*handle).is_integrating).write(false);
        (&raw mut (*handle).observer).write((None, ptr::null_mut()));
        (&raw mut (*handle).slots).write(rooms.slots);
        (*handle).seal = Self::seal(handle);
        out.write(handle);
        Ok(())
    }

    fn seal(handle: *const Self) -> usize {
        handle.addr() ^ (0x6b67_3301 + 2 * size_of::<T>())
    }

    unsafe fn genuine(handle: *const Self) -> Result<*mut Self> {
        require(!handle.is_null(), Error::NullPointer)?;
        let is_sealed = handle.is_aligned() && (*handle).seal == Self::seal(handle);
        require(is_sealed, Error::InvalidSolver).map(|()| handle.cast_mut())
    }

    /// The handle, if it is genuine and no call is running on it.
    pub unsafe fn idle(handle: *const Self) -> Result<*mut Self> {
        let handle = Self::genuine(handle)?;
        require(!(*handle).is_busy, Error::Busy).map(|()| handle)
    }

    /// Forgets a call that never returned. The solver is valid whenever a callback runs, and no
    /// frame of the library has a destructor, so nothing else is left to undo.
    pub unsafe fn recover(handle: *mut Self) -> Result {
        let handle = Self::genuine(handle)?;
        ((*handle).is_busy, (*handle).is_integrating) = (false, false);
        Ok(())
    }

    /// Lends out the solver alone, so that a callback can still see `is_busy`.
    pub unsafe fn lend<R>(
        handle: *mut Self,
        call: impl FnOnce(&mut Solver<'static, T>) -> Result<R>,
    ) -> Result<R> {
        let handle = Self::idle(handle)?;
        let mode = FloatMode::current();
        ((*handle).is_busy, (*handle).float_mode) = (true, mode);
        let result = mode.quiet().during(|| call(&mut (*handle).solver));
        Self::take_back(handle).and(result)
    }

    /// Ends a solver that a callback recovered in mid-call, since it may have been changed too.
    unsafe fn take_back(handle: *mut Self) -> Result {
        let is_undisturbed = replace(&mut (*handle).is_busy, false);
        if !is_undisturbed {
            (*handle).seal = 0;
        }
        require(is_undisturbed, Error::InvalidSolver)
    }

    pub unsafe fn call<R: Success>(
        handle: *mut Self,
        call: impl FnOnce(&mut Solver<'static, T>) -> Result<R>,
    ) -> kg3_status {
        status(Self::lend(handle, call))
    }

    /// Writes to `out` what `read` finds in an idle solver.
    pub unsafe fn report<X>(
        handle: *const Self,
        out: *mut X,
        read: impl FnOnce(&Solver<'static, T>) -> X,
    ) -> kg3_status {
        status(
            Self::inspect(handle).and_then(|solver| valid(out).map(|out| out.write(read(solver)))),
        )
    }

    pub unsafe fn inspect<'s>(handle: *const Self) -> Result<&'s Solver<'static, T>> {
        Self::idle(handle).map(|handle| &(*handle).solver)
    }

    /// Makes a `call` that adopts a callback, and so needs the slots and what goes with it.
    pub unsafe fn adopt(
        handle: *mut Self,
        user: *mut c_void,
        call: impl FnOnce(&mut Solver<'static, T>, Slots, Caller) -> Result,
    ) -> kg3_status {
        Self::call(handle, |solver| {
            call(solver, (*handle).slots, Caller { user, mode: &raw const (*handle).float_mode })
        })
    }
}

impl<T: Real> Solver<'_, T> {
    /// Passes on an argument that was checked. A refusal takes the place of the call's first
    /// agreement, so that a host's other processes stop too.
    pub(super) fn accept<A>(&mut self, argument: Result<A>) -> Result<A> {
        argument.or_else(|error| self.agree(Err(error)).and(Err(error)))
    }
}
