//! The host's operator as C callbacks.

use core::ffi::{c_int, c_void};

use super::{items, valid};
use crate::{Error, HostOperator, Reduction, Result, Stop};

/// Combines `count` values over all processes, in place, by a kg3_reduction. Every process must
/// get the same bits.
pub type kg3_reduce = Option<
    unsafe extern "C" fn(
        values: *mut f64,
        count: usize,
        reduction: i32,
        user: *mut c_void,
    ) -> c_int,
>;

/// Any symmetric discretisation of -Laplacian, given by the transforms that diagonalise it.
///
/// A mode is one real coefficient, so a complex mode counts as two. Their order and scale are the
/// host's choice. All processes must make the same calls on their solvers in the same order.
#[repr(C)]
pub struct kg3_host_operator {
    /// The eigenvalue of -Laplacian for each mode. G^2 is c^2 times it, plus m0^2.
    pub eigenvalues: *const f64,
    /// Each mode's weight in Parseval's identity, up to a common factor, or NULL if all are equal.
    /// For a real-to-complex FFT: 2, but 1 where the halved axis's wavenumber is 0 or Nyquist.
    pub weights: *const f64,
    /// Fills modes. It may overwrite points.
    pub forward:
        Option<unsafe extern "C" fn(points: *mut f64, modes: *mut f64, user: *mut c_void) -> c_int>,
    /// Undoes forward exactly, scale included. It may overwrite modes.
    pub inverse:
        Option<unsafe extern "C" fn(modes: *mut f64, points: *mut f64, user: *mut c_void) -> c_int>,
    /// NULL for a single process.
    pub reduce: kg3_reduce,
    /// Passed to all three.
    pub user: *mut c_void,
}

/// kg3_host_operator in single precision.
#[repr(C)]
pub struct kg3f_host_operator {
    pub eigenvalues: *const f32,
    pub weights: *const f32,
    pub forward:
        Option<unsafe extern "C" fn(points: *mut f32, modes: *mut f32, user: *mut c_void) -> c_int>,
    pub inverse:
        Option<unsafe extern "C" fn(modes: *mut f32, points: *mut f32, user: *mut c_void) -> c_int>,
    pub reduce: kg3_reduce,
    pub user: *mut c_void,
}

type Transform<T> = unsafe extern "C" fn(*mut T, *mut T, *mut c_void) -> c_int;

/// The layout of both structs above, which cbindgen needs written out.
#[repr(C)]
pub struct RawHost<T> {
    eigenvalues: *const T,
    weights: *const T,
    forward: Option<Transform<T>>,
    inverse: Option<Transform<T>>,
    reduce: kg3_reduce,
    user: User,
}

const _: () = assert!(size_of::<RawHost<f64>>() == size_of::<kg3_host_operator>());
const _: () = assert!(size_of::<RawHost<f32>>() == size_of::<kg3f_host_operator>());

/// A callback's `user` pointer.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct User(pub *mut c_void);

// SAFETY: it is only handed back to the caller's own function, on the thread that is calling.
unsafe impl Send for User {}
// SAFETY: as above.
unsafe impl Sync for User {}

impl User {
    /// A method, so that a closure captures the wrapper and not the bare pointer.
    pub fn get(self) -> *mut c_void {
        self.0
    }
}

pub fn verdict(code: c_int) -> Result<(), Stop> {
    if code == 0 { Ok(()) } else { Err(Stop) }
}

pub struct CHost<T> {
    /// The tables are only read while the solver is built; the caller may free them afterwards.
    eigenvalues: *const [T],
    weights: Option<*const [T]>,
    forward: Transform<T>,
    inverse: Transform<T>,
    reduce: kg3_reduce,
    user: User,
}

// SAFETY: the tables are not read once the solver exists to be sent.
unsafe impl<T> Send for CHost<T> {}

impl<T> CHost<T> {
    pub unsafe fn new(host: *const RawHost<T>, modes: usize) -> Result<Self> {
        let host = &*valid(host)?;
        let table = |values| items(values, modes).map(<*mut [T]>::cast_const);
        Ok(Self {
            eigenvalues: table(host.eigenvalues)?,
            weights: (!host.weights.is_null()).then(|| table(host.weights)).transpose()?,
            forward: host.forward.ok_or(Error::NullPointer)?,
            inverse: host.inverse.ok_or(Error::NullPointer)?,
            reduce: host.reduce,
            user: host.user,
        })
    }
}

impl<T> HostOperator<T> for CHost<T> {
    fn eigenvalues(&self) -> &[T] {
        // SAFETY: only called during init, while the caller's table is alive.
        unsafe { &*self.eigenvalues }
    }

    fn weights(&self) -> Option<&[T]> {
        // SAFETY: as above.
        self.weights.map(|weights| unsafe { &*weights })
    }

    fn forward(&mut self, points: &mut [T], modes: &mut [T]) -> Result<(), Stop> {
        // SAFETY: the arrays have the lengths that the caller configured.
        verdict(unsafe { (self.forward)(points.as_mut_ptr(), modes.as_mut_ptr(), self.user.0) })
    }

    fn inverse(&mut self, modes: &mut [T], points: &mut [T]) -> Result<(), Stop> {
        // SAFETY: as above.
        verdict(unsafe { (self.inverse)(modes.as_mut_ptr(), points.as_mut_ptr(), self.user.0) })
    }

    fn reduce(&mut self, reduction: Reduction, values: &mut [f64]) -> Result<(), Stop> {
        let Some(reduce) = self.reduce else { return Ok(()) };
        // SAFETY: the length goes with the array.
        verdict(unsafe { reduce(values.as_mut_ptr(), values.len(), reduction as i32, self.user.0) })
    }
}
