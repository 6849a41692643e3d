//! Making a solver, and asking what it is.

use core::ffi::c_void;

use crate::Error;
use crate::capi::config::{self, kg3_config};
use crate::capi::float_mode::quietly;
use crate::capi::handle::Handle;
use crate::capi::host::{CHost, kg3_host_operator};
use crate::capi::pointers::valid;
use crate::capi::status;
use crate::status::require;

export!(
    /// The bytes that kg3_init needs on this machine. They include slack: any alignment will do.
    fn workspace_size(config: *const kg3_config, bytes: *mut usize) -> kg3_status {
        status(valid(bytes).and_then(|bytes| {
            quietly(|| Handle::<T>::workspace_size(&config::read(config)?))
                .map(|size| bytes.write(size))
        }))
    }

    /// Builds a solver in workspace, whatever that holds. It starts at t = 0 with psi = dpsi = 0
    /// and m = 0.
    fn init(
        config: *const kg3_config,
        workspace: *mut c_void,
        bytes: usize,
        solver: *mut *mut Handle<T>,
    ) -> kg3_status {
        status(Handle::create(config, None, workspace, bytes, solver))
    }

    /// kg3_init for KG3_TRANSFORM_HOST. The struct and its tables are copied. The transforms are
    /// called here, to check them. It reads the struct up to `user`, in every release.
    fn init_host(
        config: *const kg3_config,
        host: *const kg3_host_operator<T>,
        workspace: *mut c_void,
        bytes: usize,
        solver: *mut *mut Handle<T>,
    ) -> kg3_status {
        let host = CHost::new(host, kg3_host_operator::<T>::FIRST_SIZE);
        status(host.and_then(|host| Handle::create(config, Some(host), workspace, bytes, solver)))
    }

    /// kg3_init_host that also reads the members which later releases add after `user`. Pass
    /// sizeof *host as size, and leave zero the members that you do not set.
    fn init_host_sized(
        config: *const kg3_config,
        host: *const kg3_host_operator<T>,
        size: usize,
        workspace: *mut c_void,
        bytes: usize,
        solver: *mut *mut Handle<T>,
    ) -> kg3_status {
        let host = CHost::new(host, size);
        status(host.and_then(|host| Handle::create(config, Some(host), workspace, bytes, solver)))
    }

    /// Frees a solver that a callback left by longjmp, and that has refused calls as busy since.
    /// It goes on from its last good state. On an idle solver this does nothing. A callback that
    /// calls it on its own solver and then returns has ended that solver.
    fn recover(solver: *mut Handle<T>) -> kg3_status {
        status(Handle::recover(solver))
    }

    /// The kg3_simd that runs, which is never KG3_SIMD_AUTO.
    fn get_simd(solver: *const Handle<T>, simd: *mut i32) -> kg3_status {
        Handle::report(solver, simd, |solver| solver.simd() as i32)
    }

    /// Where the shape[axis] points of an axis lie, measured from its start.
    fn get_coordinates(solver: *const Handle<T>, axis: u32, x: *mut f64, len: usize) -> kg3_status {
        status(Handle::inspect(solver).and_then(|solver| {
            let axis = *solver.config().axes().get(axis as usize).ok_or(Error::UnknownAxis)?;
            let x = valid(x)?;
            require(len == axis.points, Error::WrongLength)?;
            quietly(|| axis.coordinates().enumerate().for_each(|(j, at)| x.add(j).write(at)));
            Ok(())
        }))
    }
);
