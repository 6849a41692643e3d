//! Checks on the pointers that C passes, and structs that come with their size.

use core::ptr;

use crate::status::require;
use crate::{Bin, Energy, Error, Moments, Real, Resolution, Result, Solver, Statistics};

/// Refuses a pointer that cannot be followed.
pub fn valid<X>(pointer: *const X) -> Result<*mut X> {
    let usable = !pointer.is_null() && pointer.is_aligned();
    if usable { Ok(pointer.cast_mut()) } else { Err(Error::NullPointer) }
}

/// `check` for a pointer that may be null.
pub fn optional<X, Y>(
    pointer: *mut X,
    check: impl FnOnce(*mut X) -> Result<Y>,
) -> Result<Option<Y>> {
    (!pointer.is_null()).then(|| check(pointer)).transpose()
}

/// `len` items, at most as many as a slice can have. With none, the pointer may be null.
pub fn items<X>(pointer: *const X, len: usize) -> Result<*mut [X]> {
    let start = if len == 0 { ptr::dangling_mut() } else { valid(pointer)? };
    Ok(ptr::slice_from_raw_parts_mut(start, len.min(isize::MAX as usize / size_of::<X>())))
}

/// One of the solver's grid arrays.
pub fn grid<T: Real>(solver: &Solver<T>, values: *const T, len: usize) -> Result<*mut [T]> {
    let array = items(values, len)?;
    require(len == solver.array_len(), Error::WrongLength).map(|()| array)
}

/// One of those for each component.
pub fn state<T: Real>(solver: &Solver<T>, values: *const T, len: usize) -> Result<*mut [T]> {
    let array = items(values, len)?;
    require(len == solver.state_len(), Error::WrongLength).map(|()| array)
}

/// A struct that gains fields at its end. Callers say how much of it their header had.
pub trait Extensible: Sized {
    /// The size in each earlier release. No new field may start in the padding at such an end.
    const EARLIER_SIZES: &[usize] = &[];

    fn check(pointer: *const Self, size: usize) -> Result<*mut Self> {
        let pointer = valid(pointer)?;
        let is_known = size == size_of::<Self>() || Self::EARLIER_SIZES.contains(&size);
        require(is_known, Error::BadStructSize).map(|()| pointer)
    }
}

impl Extensible for Bin {}
impl Extensible for Energy {}
impl Extensible for Moments {}
impl Extensible for Statistics {}

impl Extensible for Resolution {
    const EARLIER_SIZES: &[usize] = &[size_of::<[f64; 2]>()];
}

/// The caller's struct of `size` bytes, with the fields that it lacks from `defaults`.
pub unsafe fn read_sized<X: Extensible>(
    pointer: *const X,
    size: usize,
    mut defaults: X,
) -> Result<X> {
    X::check(pointer, size)?.cast::<u8>().copy_to_nonoverlapping((&raw mut defaults).cast(), size);
    Ok(defaults)
}

/// Where the caller wants a struct, or as much of it as fits.
pub struct Output<X> {
    pointer: *mut X,
    size: usize,
}

impl<X: Extensible> Output<X> {
    pub fn new(pointer: *mut X, size: usize) -> Result<Self> {
        X::check(pointer, size).map(|pointer| Self { pointer, size })
    }

    pub unsafe fn write(self, value: X) {
        self.pointer.cast::<u8>().copy_from_nonoverlapping((&raw const value).cast(), self.size);
    }
}
