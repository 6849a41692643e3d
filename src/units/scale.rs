//! Powers of two of any size.

use core::ops::{Div, Mul};

use crate::number::Number;
use crate::parallel::{Pool, Shared};
use crate::simd::{Float, Vector};

/// A power of two, or next to zero. The default is 1.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scale(i32);

impl Scale {
    pub const ONE: Self = Self(0);
    /// It is below any product of a few dozen others, and as many of it can be multiplied.
    pub const ZERO: Self = Self(-(1 << 24));

    pub const fn two_to(exponent: i32) -> Self {
        Self(exponent)
    }

    /// The first that a `T` cannot hold, to the power `eighths`/8.
    pub const fn range<T: Number>(eighths: i32) -> Self {
        Self(T::MAX_EXPONENT * eighths / 8)
    }

    /// The largest that is at most |x|. It reads the bits, so a NaN fires no trap.
    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    pub fn of(x: f64) -> Self {
        let bits = x.to_bits() << 1;
        match bits >> 53 {
            0 if bits == 0 => Self::ZERO,
            0 => Self(-1012 - bits.leading_zeros() as i32),
            biased => Self(biased as i32 - 1023),
        }
    }

    pub fn exponent(self) -> i32 {
        self.0
    }

    /// Whether it is [`Self::ZERO`], times ordinary ones.
    pub fn is_zero(self) -> bool {
        self <= Self::ZERO.sqrt()
    }

    /// Itself, or `other` if it is zero.
    pub fn or(self, other: Self) -> Self {
        if self.is_zero() { other } else { self }
    }

    pub fn pow(self, power: i32) -> Self {
        Self(self.0 * power)
    }

    /// Rounded down.
    pub fn sqrt(self) -> Self {
        Self(self.0 >> 1)
    }

    pub fn recip(self) -> Self {
        Self(-self.0)
    }

    /// The nearest `f64`, or 2^1023 if it is too large.
    pub fn value(self) -> f64 {
        1.0 * self
    }

    /// Multiplies each of `values` by it.
    pub fn multiply<T: Float>(self, pool: &mut Pool, values: &mut [T]) {
        if self != Self::ONE {
            let (factor, len, values) = (Factor::new(self), values.len(), Shared::new(values));
            pool.sweep(len, &|block, _| {
                values.cells(block).iter().for_each(|value| value.set(factor.times(value.get())));
            });
        }
    }
}

#[expect(clippy::suspicious_arithmetic_impl, reason = "it holds a logarithm")]
impl Mul for Scale {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

/// The product stays finite, and so fires no trap: what would overflow is about 2^1023.
impl Mul<Scale> for f64 {
    type Output = Self;

    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    fn mul(self, Scale(by): Scale) -> Self {
        let biased = (self.to_bits() << 1 >> 53) as i32;
        if (1..2047).contains(&biased) && (1..2047).contains(&(biased + by)) {
            Self::from_bits(self.to_bits().wrapping_add_signed(i64::from(by) << 52))
        } else if self.to_bits() << 1 == 0 {
            self
        } else {
            product_at_the_ends(self, by)
        }
    }
}

#[cold]
fn product_at_the_ends(x: f64, by: i32) -> f64 {
    let power = |e: i32| f64::from_bits(((e + 1023) as u64) << 52);
    let by = by.min(1023 - Scale::of(x).0).clamp(-2200, 2200);
    x * power(by / 3) * power(by / 3) * power(by - by / 3 * 2)
}

macro_rules! divisible {
    ($($number:ty),*) => {$(
        #[expect(clippy::suspicious_arithmetic_impl, reason = "the reciprocal is exact")]
        impl Div<Scale> for $number {
            type Output = Self;

            fn div(self, scale: Scale) -> Self {
                self * scale.recip()
            }
        }
    )*};
}

divisible!(Scale, f64, super::Scaled);

/// A scale for the values of an array, in two parts since one might not fit in a `T`.
#[derive(Clone, Copy)]
pub struct Factor<T>([T; 2]);

impl<T: Float> Factor<T> {
    pub fn new(Scale(by): Scale) -> Self {
        let by = by.clamp(4 - 2 * T::MAX_EXPONENT, 2 * T::MAX_EXPONENT - 2);
        Self([by / 2, by - by / 2].map(|by| T::from_f64(Scale(by).value())))
    }

    #[inline(always)]
    pub fn times<V: Vector<Scalar = T>>(self, value: V) -> V {
        value * V::splat(self.0[0]) * V::splat(self.0[1])
    }
}
