//! The traits of vectors, and of the scalars that fill them.

use core::cell::Cell;
use core::ops::{Add, Div, Mul, Neg, Sub};
use core::ptr;

use super::Widths;
use crate::number::Number;

/// A scalar, which is also the vector of one lane. It cannot be named outside the crate.
#[expect(private_bounds, reason = "safe code outside must not reach a vector type")]
pub trait Float: Number + Vector<Scalar = Self> + Widths {}

impl<T: Number + Vector<Scalar = T> + Widths> Float for T {}

/// A type that is nothing but an array of `Scalar`s.
///
/// # Safety
/// It has no padding, and any scalars make a valid value.
pub unsafe trait Packed: Copy + Default + 'static {
    type Scalar: Float;

    /// Views scalars as whole values of this type.
    #[inline(always)]
    fn view(scalars: &[Self::Scalar]) -> &[Self] {
        // SAFETY: the values lie within the slice, and are valid by the trait's contract.
        unsafe { &*regroup(scalars.as_ptr().cast_mut(), scalars.len()) }
    }

    #[inline(always)]
    fn view_mut(scalars: &mut [Self::Scalar]) -> &mut [Self] {
        // SAFETY: as in `view`.
        unsafe { &mut *regroup(scalars.as_mut_ptr(), scalars.len()) }
    }

    #[inline(always)]
    fn view_cells(scalars: &[Cell<Self::Scalar>]) -> &[Cell<Self>] {
        // SAFETY: as in `view`; a cell has the layout of its content.
        unsafe { &*regroup(scalars.as_ptr().cast_mut(), scalars.len()) }
    }
}

/// The whole `Y`s that `len` `X`s make.
#[inline(always)]
fn regroup<X, Y>(start: *mut X, len: usize) -> *mut [Y] {
    const { assert!(align_of::<X>() == align_of::<Y>()) };
    ptr::slice_from_raw_parts_mut(start.cast(), len / (size_of::<Y>() / size_of::<X>()))
}

/// `LANES` numbers with lane-wise arithmetic. The default value is zero.
pub trait Vector:
    Packed
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    const LANES: usize = size_of::<Self>() / size_of::<Self::Scalar>();

    /// `[Self; LANES]`.
    type Square: Copy + AsRef<[Self]> + AsMut<[Self]>;
    const ZERO_SQUARE: Self::Square;

    /// Runs `kernel` with this vector's instruction set enabled.
    ///
    /// # Safety
    /// The CPU and the operating system support that instruction set.
    unsafe fn enable<R>(kernel: impl FnOnce() -> R) -> R;

    fn splat(value: Self::Scalar) -> Self;
    /// `self + a·b`, fused where the instruction set can.
    fn add_product(self, a: Self, b: Self) -> Self;
    /// `self − a·b`, fused where the instruction set can.
    fn sub_product(self, a: Self, b: Self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    /// To the nearest integer, in any rounding mode.
    fn round(self) -> Self;
    /// The larger of two numbers, neither of them NaN.
    fn max(self, other: Self) -> Self;
    fn transpose(rows: Self::Square) -> Self::Square;

    #[inline(always)]
    fn constant(value: f64) -> Self {
        Self::splat(Number::from_f64(value))
    }

    #[inline(always)]
    fn lanes(&self) -> &[Self::Scalar] {
        // SAFETY: a `Packed` value is an array of scalars.
        unsafe { core::slice::from_raw_parts(ptr::from_ref(self).cast(), Self::LANES) }
    }

    #[inline(always)]
    fn sum(self) -> Self::Scalar {
        self.lanes().iter().fold(Number::ZERO, |sum, &lane| sum + lane)
    }
}
