//! The scalar side of the two precisions, and small functions of numbers.

/// What the kernel needs to know of `f32` and `f64` besides their arithmetic.
pub trait Number: Copy + PartialOrd + Send + Sync + core::fmt::Debug {
    const ZERO: Self;
    const EPSILON: f64;
    const MAX: f64;
    const MIN_POSITIVE: f64;
    /// `MAX` is just below two to this power.
    const MAX_EXPONENT: i32;

    fn from_f64(value: f64) -> Self;
    fn to_f64(self) -> f64;
    fn is_finite(self) -> bool;
    /// The bit pattern, extended with zeros.
    fn to_raw(self) -> u64;
    fn from_raw(bits: u64) -> Self;
    /// The same slice if `Self` is `f32`.
    fn as_f32(values: &mut [Self]) -> Option<&mut [f32]>;
}

macro_rules! number {
    ($scalar:ty, $bits:ty, $as_f32:expr) => {
        impl Number for $scalar {
            const ZERO: Self = 0.0;
            const EPSILON: f64 = <$scalar>::EPSILON as f64;
            const MAX: f64 = <$scalar>::MAX as f64;
            const MIN_POSITIVE: f64 = <$scalar>::MIN_POSITIVE as f64;
            const MAX_EXPONENT: i32 = <$scalar>::MAX_EXP;

            fn from_f64(value: f64) -> Self {
                value as Self
            }
            fn to_f64(self) -> f64 {
                self as f64
            }
            fn is_finite(self) -> bool {
                // On the bits, so that a NaN does not fire the host's trap for invalid operations.
                let exponent = Self::INFINITY.to_bits();
                self.to_bits() & exponent != exponent
            }
            fn to_raw(self) -> u64 {
                self.to_bits() as u64
            }
            fn from_raw(bits: u64) -> Self {
                Self::from_bits(bits as $bits)
            }
            fn as_f32(values: &mut [Self]) -> Option<&mut [f32]> {
                $as_f32(values)
            }
        }
    };
}

number!(f32, u32, Some);
number!(f64, u64, |_| None);

/// `part / whole` for a `whole` that is not negative, and zero if both are. The optimiser may
/// divide before it tests, so a guard would still fire the host's trap for 0/0.
pub fn ratio(part: f64, whole: f64) -> f64 {
    part / whole.max(f64::MIN_POSITIVE)
}

pub fn power(base: f64, exponent: i32) -> f64 {
    (0..exponent).fold(1.0, |power, _| power * base)
}

/// Of a `value` that is not negative.
pub fn root(value: f64, degree: i32) -> f64 {
    libm::exp(libm::log(value) / f64::from(degree))
}

/// The largest magnitude among `values`, which is not finite if one of them is not.
#[cfg_attr(not(target_pointer_width = "64"), inline(never))]
pub fn peak<T: Number>(values: &[T]) -> f64 {
    // As integers, which order magnitudes alike, put NaN last and fire no trap.
    let magnitude = u64::MAX >> (65 - 8 * size_of::<T>());
    let largest = T::from_raw(values.iter().fold(0, |peak, x| peak.max(x.to_raw() & magnitude)));
    if largest.is_finite() { largest.to_f64() } else { f64::INFINITY }
}

/// A fixed pseudo-random number in (−1, 1) for each index, the same on every platform.
pub fn scatter(index: usize) -> f64 {
    let mut bits = (index as u32).wrapping_add(1).wrapping_mul(0x9e37_79b9);
    bits = (bits ^ (bits >> 16)).wrapping_mul(0x85eb_ca6b);
    bits ^= bits >> 13;
    f64::from((bits | 1) as i32) / 2_147_483_648.0
}
