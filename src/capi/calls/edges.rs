//! Backgrounds and absorbing layers.

use crate::Error;
use crate::capi::handle::Handle;
use crate::capi::pointers::{grid, items, optional, state};
use crate::status::require;

export!(
    /// Makes the boundary conditions hold for psi minus a background, given as its values and its
    /// Laplacian, which may be NULL for zero. Both are as long as psi, which stays as it is. It
    /// needs config.background.
    fn set_background(
        solver: *mut Handle<T>,
        values: *const T,
        laplacian: *const T,
        len: usize,
    ) -> kg3_status {
        Handle::call(solver, |solver| {
            let values = solver.accept(state(solver, values, len))?;
            let laplacian = optional(laplacian.cast_mut(), |array| state(solver, array, len));
            let laplacian = solver.accept(laplacian)?;
            solver.set_background(&*values, laplacian.map(|array| &*array))
        })
    }

    /// Puts absorbing layers inside the ends of the axes. widths holds one for the start and one for
    /// the end of each axis in turn, so len is 2 ndim, and 0 is no layer. It needs config.absorber.
    ///
    /// They absorb what departs from the background, also in a backward run. A layer that holds
    /// four wavelengths sends back about 1e-4 of a wave. The field within it has no meaning.
    fn set_absorber(solver: *mut Handle<T>, widths: *const f64, len: usize) -> kg3_status {
        Handle::call(solver, |solver| {
            let fits = require(len == 2 * solver.config().ndim, Error::WrongLength);
            let widths = solver.accept(fits.and(items(widths, len)))?;
            solver.set_absorber((*widths).as_chunks().0)
        })
    }

    /// The same with the rate of decay at each point, as a host operator needs it. It must be
    /// exactly 0 outside the layers. For a layer of width W, 24 c depth^3 / W does well, with the
    /// depth from 0 to 1.
    fn set_absorber_rates(solver: *mut Handle<T>, rates: *const T, len: usize) -> kg3_status {
        Handle::call(solver, |solver| {
            let rates = solver.accept(grid(solver, rates, len))?;
            solver.set_absorber_rates(&*rates)
        })
    }
);
