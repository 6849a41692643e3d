//! Statistics, resolution, energy, moments and spectra.

use crate::capi::handle::Handle;
use crate::capi::pointers::{Extensible, Output, items, optional};
use crate::capi::{kg3_status, status};
use crate::{Bin, Energy, Moments, Real, Resolution, Statistics};

/// The size of a kg3_bin for programs that do not state it.
const FIRST_BIN_SIZE: usize = size_of::<[f64; 5]>();

unsafe fn spectrum<T: Real>(
    solver: *mut Handle<T>,
    component: u32,
    width: f64,
    bins: *mut Bin,
    count: usize,
    size: usize,
) -> kg3_status {
    Handle::call(solver, |solver| {
        let bins = solver.accept(array(bins, count, size))?;
        solver.component_spectrum(component as usize, width, &mut *bins)
    })
}

unsafe fn spectrum_between<T: Real>(
    solver: *mut Handle<T>,
    component: u32,
    edges: *const f64,
    bins: *mut Bin,
    count: usize,
    size: usize,
) -> kg3_status {
    Handle::call(solver, |solver| {
        let edges = solver.accept(items(edges, count.saturating_add(1)))?;
        let bins = solver.accept(array(bins, count, size))?;
        solver.component_spectrum_between(component as usize, &*edges, &mut *bins)
    })
}

unsafe fn measure<T: Real>(
    solver: *mut Handle<T>,
    component: u32,
    moments: *mut Moments,
    size: usize,
) -> kg3_status {
    Handle::call(solver, |solver| {
        let out = solver.accept(Output::new(moments, size))?;
        solver.component_moments(component as usize).map(|moments| out.write(moments))
    })
}

fn array(bins: *mut Bin, count: usize, size: usize) -> crate::Result<*mut [Bin]> {
    items(Bin::check(bins, size)?, count)
}

export!(
    /// The work done so far.
    fn get_statistics(
        solver: *const Handle<T>,
        statistics: *mut Statistics,
        size: usize,
    ) -> kg3_status {
        status(Handle::inspect(solver).and_then(|solver| {
            Output::new(statistics, size).map(|out| out.write(solver.statistics()))
        }))
    }

    /// Returns KG3_WARNING_UNRESOLVED if steps of h do not resolve the field as it is now.
    ///
    /// A mode counts if the mass could change it within one step by more than rtol times the size
    /// of the field, or if it is above round-off and could be in parametric resonance. resolution
    /// may be NULL.
    fn check_step(
        solver: *mut Handle<T>,
        h: f64,
        rtol: f64,
        resolution: *mut Resolution,
        size: usize,
    ) -> kg3_status {
        Handle::call(solver, |solver| {
            let out = solver.accept(optional(resolution, |out| Output::new(out, size)))?;
            let (resolution, warning) = solver.check_step(h, rtol)?;
            out.into_iter().for_each(|out| out.write(resolution));
            Ok(warning)
        })
    }

    /// The energy of all components at the current time. It calls the terms' callbacks.
    fn get_energy(solver: *mut Handle<T>, energy: *mut Energy, size: usize) -> kg3_status {
        Handle::call(solver, |solver| {
            let out = solver.accept(Output::new(energy, size))?;
            solver.energy().map(|energy| out.write(energy))
        })
    }

    /// The mean and variance of the field and of its rate.
    fn get_moments(solver: *mut Handle<T>, moments: *mut Moments, size: usize) -> kg3_status {
        measure(solver, 0, moments, size)
    }

    /// The power spectrum and the occupation numbers. It calls the terms' callbacks.
    ///
    /// Bin j holds the modes whose |k| is nearest to j * width, and the last also holds all beyond
    /// it. A mode's occupation number is (w |psi_k|^2 + |dpsi_k|^2 / w) / 2, where psi_k is the
    /// integral of psi exp(-ikx) over sqrt(volume), and w^2 is G^2 minus the mean of m now. The
    /// vacuum has 1/2. Modes with w^2 <= 0 have none. If a sum overflows, the bins are left as
    /// zeros.
    ///
    /// A macro of the same name passes sizeof(kg3_bin). The function itself takes bins that end at
    /// `occupation`, in every release.
    fn get_spectrum(
        solver: *mut Handle<T>,
        width: f64,
        bins: *mut Bin,
        count: usize,
    ) -> kg3_status {
        spectrum(solver, 0, width, bins, count, FIRST_BIN_SIZE)
    }

    /// kg3_get_spectrum for bins of `size` bytes each.
    fn get_spectrum_sized(
        solver: *mut Handle<T>,
        width: f64,
        bins: *mut Bin,
        count: usize,
        size: usize,
    ) -> kg3_status {
        spectrum(solver, 0, width, bins, count, size)
    }

    /// kg3_get_spectrum between count + 1 edges of the caller's, which must rise. Bin j holds the
    /// modes with edges[j] <= |k| < edges[j + 1]. Pass sizeof *bins as size.
    fn get_spectrum_between(
        solver: *mut Handle<T>,
        edges: *const f64,
        bins: *mut Bin,
        count: usize,
        size: usize,
    ) -> kg3_status {
        spectrum_between(solver, 0, edges, bins, count, size)
    }

    /// kg3_get_moments, which is of the first component, for any. Components count from 0.
    fn get_component_moments(
        solver: *mut Handle<T>,
        component: u32,
        moments: *mut Moments,
        size: usize,
    ) -> kg3_status {
        measure(solver, component, moments, size)
    }

    /// kg3_get_spectrum_sized likewise.
    fn get_component_spectrum(
        solver: *mut Handle<T>,
        component: u32,
        width: f64,
        bins: *mut Bin,
        count: usize,
        size: usize,
    ) -> kg3_status {
        spectrum(solver, component, width, bins, count, size)
    }

    /// kg3_get_spectrum_between likewise.
    fn get_component_spectrum_between(
        solver: *mut Handle<T>,
        component: u32,
        edges: *const f64,
        bins: *mut Bin,
        count: usize,
        size: usize,
    ) -> kg3_status {
        spectrum_between(solver, component, edges, bins, count, size)
    }
);
