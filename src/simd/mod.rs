//! The vector layer: one arithmetic trait, its instruction sets, and the choice among them.
//!
//! A kernel is an `#[inline(always)]` function that is generic over [`Vector`], and it is called
//! through [`dispatch!`], which compiles it once for each instruction set. Nothing else names a
//! concrete vector type, so no vector exists on a CPU that cannot run it.

#[macro_use]
mod intrinsics;

#[cfg(target_arch = "x86_64")]
pub mod avx2;
#[cfg(target_arch = "x86_64")]
pub mod avx512;
mod columns;
mod complex;
#[cfg(test)]
pub mod emulated;
mod lookup;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
pub mod neon;
mod path;
mod scalar;
#[cfg(test)]
mod tests;
mod trig;

use core::cell::Cell;
use core::ops::{Add, Div, Mul, Neg, Sub};
use core::ptr;

pub use columns::{Column, Columns};
pub use complex::Pair;
pub use lookup::{Group, Lookup};
pub use path::{Isa, Path, Simd};
pub use trig::{quarter_turns, sin_cos_half_turns};

use crate::real::Float;

/// The most lanes that any vector has.
pub const MAX_LANES: usize = MAX_VECTOR_BYTES.div_ceil(size_of::<f32>());

/// The widest vector of this architecture; 1 if it has scalars only.
pub const MAX_VECTOR_BYTES: usize = if cfg!(any(test, target_arch = "x86_64")) {
    64
} else if cfg!(target_arch = "aarch64") {
    16
} else {
    1
};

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
    /// To the nearest integer.
    fn round(self) -> Self;
    /// The larger of two numbers, neither of them NaN.
    fn max(self, other: Self) -> Self;
    fn transpose(rows: Self::Square) -> Self::Square;

    #[inline(always)]
    fn constant(value: f64) -> Self {
        Self::splat(Float::from_f64(value))
    }

    #[inline(always)]
    fn lanes(&self) -> &[Self::Scalar] {
        // SAFETY: a `Packed` value is an array of scalars.
        unsafe { core::slice::from_raw_parts(ptr::from_ref(self).cast(), Self::LANES) }
    }

    #[inline(always)]
    fn sum(self) -> Self::Scalar {
        self.lanes().iter().fold(Float::ZERO, |sum, &lane| sum + lane)
    }
}

/// `dispatch!(path, kernel::<T>(arguments))` runs `kernel::<V>(arguments)`, where `V` is the
/// vector of `T` on `path`. Further generic arguments may follow `T`.
macro_rules! dispatch {
    ($path:expr, $kernel:ident::<$scalar:ty $(, $generic:tt)*>($($argument:expr),* $(,)?)) => {{
        use $crate::simd::Isa;
        macro_rules! run {
            ($vector:ty) => {{
                let kernel = $crate::simd::inlined(
                    #[inline(always)]
                    || $kernel::<$vector $(, $generic)*>($($argument),*),
                );
                // SAFETY: a `Path` only ever holds an instruction set that was detected.
                unsafe { <$vector as $crate::simd::Vector>::enable(kernel) }
            }};
        }
        match $crate::simd::Path::isa($path) {
            Isa::Scalar => run!($scalar),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2 => run!(<$scalar as $crate::real::Float>::Avx2),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512 => run!(<$scalar as $crate::real::Float>::Avx512),
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            Isa::Neon => run!(<$scalar as $crate::real::Float>::Neon),
            #[cfg(test)]
            Isa::Emulated => run!(<$scalar as $crate::real::Float>::Emulated),
        }
    }};
}
pub(crate) use dispatch;

/// Stable Rust takes `#[inline(always)]` on a closure only where it is an argument.
#[inline(always)]
pub fn inlined<R, F: FnOnce() -> R>(kernel: F) -> F {
    kernel
}

/// Transposes by log2(N) perfect shuffles. `zip` interleaves the low halves of two vectors, and
/// their high halves.
#[cfg(any(test, target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
#[inline(always)]
fn transpose_by_zips<V: Copy, const N: usize>(
    rows: [V; N],
    zip: impl Fn(V, V) -> [V; 2] + Copy,
) -> [V; N] {
    #[inline(always)]
    fn shuffle<V: Copy, const N: usize>(rows: [V; N], zip: impl Fn(V, V) -> [V; 2]) -> [V; N] {
        let mut shuffled = rows;
        for i in 0..N / 2 {
            [shuffled[2 * i], shuffled[2 * i + 1]] = zip(rows[i], rows[i + N / 2]);
        }
        shuffled
    }
    // Written out, because the optimiser gives up unrolling a loop this large.
    let rows = shuffle(rows, zip);
    let rows = if N > 2 { shuffle(rows, zip) } else { rows };
    let rows = if N > 4 { shuffle(rows, zip) } else { rows };
    if N > 8 { shuffle(rows, zip) } else { rows }
}
