//! The two precisions in which fields can be held, and small functions of numbers.

use crate::simd::Vector;

/// The type of a field's values: `f32` or `f64`. Times, steps and frequencies are always `f64`.
pub trait Real: Float {}

impl Real for f32 {}
impl Real for f64 {}

/// What the kernel needs of a scalar. It cannot be named outside the crate, which seals [`Real`].
pub trait Float: Vector<Scalar = Self> + PartialOrd + Send + Sync + core::fmt::Debug {
    const ZERO: Self;
    const EPSILON: f64;
    const MAX: f64;

    #[cfg(target_arch = "x86_64")]
    type Avx2: Vector<Scalar = Self>;
    #[cfg(target_arch = "x86_64")]
    type Avx512: Vector<Scalar = Self>;
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    type Neon: Vector<Scalar = Self>;
    #[cfg(test)]
    type Emulated: Vector<Scalar = Self>;

    fn from_f64(value: f64) -> Self;
    fn to_f64(self) -> f64;
    fn is_finite(self) -> bool;
    /// The bit pattern, extended with zeros.
    fn to_raw(self) -> u64;
    fn from_raw(bits: u64) -> Self;
    /// The same slice if `Self` is `f32`.
    fn as_f32(values: &mut [Self]) -> Option<&mut [f32]>;
}

macro_rules! float {
    ($scalar:ty, $bits:ty, $vector:ident, $as_f32:expr) => {
        impl Float for $scalar {
            const ZERO: Self = 0.0;
            const EPSILON: f64 = <$scalar>::EPSILON as f64;
            const MAX: f64 = <$scalar>::MAX as f64;

            #[cfg(target_arch = "x86_64")]
            type Avx2 = crate::simd::avx2::$vector;
            #[cfg(target_arch = "x86_64")]
            type Avx512 = crate::simd::avx512::$vector;
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            type Neon = crate::simd::neon::$vector;
            #[cfg(test)]
            type Emulated = crate::simd::emulated::$vector;

            #[inline(always)]
            fn from_f64(value: f64) -> Self {
                value as Self
            }
            #[inline(always)]
            fn to_f64(self) -> f64 {
                self as f64
            }
            #[inline(always)]
            fn is_finite(self) -> bool {
                // On the bits, so that a NaN does not fire the host's trap for invalid operations.
                let exponent = Self::INFINITY.to_bits();
                self.to_bits() & exponent != exponent
            }
            #[inline(always)]
            fn to_raw(self) -> u64 {
                self.to_bits() as u64
            }
            #[inline(always)]
            fn from_raw(bits: u64) -> Self {
                Self::from_bits(bits as $bits)
            }
            #[inline(always)]
            fn as_f32(values: &mut [Self]) -> Option<&mut [f32]> {
                $as_f32(values)
            }
        }
    };
}

float!(f32, u32, Singles, Some);
float!(f64, u64, Doubles, |_| None);

/// `part / whole` for a `whole` that is not negative, and zero if both are. The optimiser may
/// divide before it tests, so a guard would still fire the host's trap for 0/0.
pub fn ratio(part: f64, whole: f64) -> f64 {
    part / whole.max(f64::MIN_POSITIVE)
}

/// The largest magnitude among finite `values`.
pub fn peak<T: Float>(values: &[T]) -> f64 {
    values.iter().fold(T::ZERO, |peak, value| peak.max(value.abs())).to_f64()
}

/// A fixed pseudo-random number in (−1, 1) for each index, the same on every platform.
pub fn scatter(index: usize) -> f64 {
    let mut bits = (index as u32).wrapping_add(1).wrapping_mul(0x9e37_79b9);
    bits = (bits ^ (bits >> 16)).wrapping_mul(0x85eb_ca6b);
    bits ^= bits >> 13;
    f64::from((bits | 1) as i32) / 2_147_483_648.0
}
