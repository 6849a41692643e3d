//! Powers of two, which change the units of a number and none of its digits.
//!
//! A product such as h² · coefficient · envelope · profile is of order one whatever the user's
//! units, but its factors and partial products need not be. So magnitudes are split off as
//! exponents, added as integers, and put back last.
//!
//! These small functions are used in many places, so small targets keep them out of line.

use core::ops::{Add, Div, Mul};

use crate::number::Number;

/// The exponent of zero. It is below any sum of a few dozen others, and as many of it fit an `i32`.
pub const NOTHING: i32 = -(1 << 24);

/// The integer e with 2^e ≤ |x| < 2^(e+1).
#[cfg_attr(target_pointer_width = "64", inline)]
#[cfg_attr(not(target_pointer_width = "64"), inline(never))]
pub fn exponent(x: f64) -> i32 {
    let bits = x.to_bits() << 1;
    match bits >> 53 {
        0 if bits == 0 => NOTHING,
        0 => -1012 - bits.leading_zeros() as i32,
        biased => biased as i32 - 1023,
    }
}

/// x · 2^`by`. It stays finite, and so fires no trap: what would overflow is about 2^1023.
#[cfg_attr(target_pointer_width = "64", inline)]
#[cfg_attr(not(target_pointer_width = "64"), inline(never))]
pub fn shifted(x: f64, by: i32) -> f64 {
    let biased = (x.to_bits() << 1 >> 53) as i32;
    if (1..2047).contains(&biased) && (1..2047).contains(&(biased + by)) {
        f64::from_bits(x.to_bits().wrapping_add_signed(i64::from(by) << 52))
    } else if x.to_bits() << 1 == 0 {
        x
    } else {
        shifted_at_the_ends(x, by)
    }
}

#[cold]
fn shifted_at_the_ends(x: f64, by: i32) -> f64 {
    let power = |e: i32| f64::from_bits(((e + 1023) as u64) << 52);
    let by = by.min(1023 - exponent(x)).clamp(-2200, 2200);
    x * power(by / 3) * power(by / 3) * power(by - by / 3 * 2)
}

/// Two factors that make 2^`by` where one alone would not fit in a `T`.
pub fn factors<T: Number>(by: i32) -> [T; 2] {
    let by = by.clamp(4 - 2 * T::MAX_EXPONENT, 2 * T::MAX_EXPONENT - 2);
    [by / 2, by - by / 2].map(|by| T::from_f64(shifted(1.0, by)))
}

/// Multiplies by 2^`by`.
pub fn rescale<T: Number + Mul<Output = T>>(values: &mut [T], by: i32) {
    if by != 0 {
        let [first, second] = factors(by);
        values.iter_mut().for_each(|value| *value = *value * first * second);
    }
}

/// `digits` · 2^`exponent`: a number whose products cannot leave the range.
#[derive(Clone, Copy, Default)]
pub struct Scaled {
    pub digits: f64,
    pub exponent: i32,
}

impl Scaled {
    #[cfg_attr(target_pointer_width = "64", inline)]
    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    pub fn new(value: f64) -> Self {
        let exponent = exponent(value);
        Self { digits: shifted(value, -exponent), exponent }
    }

    /// Times 2^`by`.
    #[inline]
    pub fn shift(self, by: i32) -> Self {
        Self { exponent: (self.exponent + by).max(NOTHING), ..self }
    }

    /// Of a number that is not negative.
    pub fn sqrt(self) -> Self {
        let digits = libm::sqrt(shifted(self.digits, self.exponent & 1));
        Self { digits, exponent: self.exponent >> 1 }
    }

    /// The nearest `f64`, or about 2^1023 if it is too large.
    #[inline]
    pub fn value(self) -> f64 {
        shifted(self.digits, self.exponent)
    }

    /// The integer part of its logarithm to base 2.
    #[cfg_attr(target_pointer_width = "64", inline)]
    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    pub fn magnitude(self) -> i32 {
        (exponent(self.digits) + self.exponent).max(NOTHING)
    }
}

impl Add for Scaled {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let common = self.magnitude().max(other.magnitude());
        Self::new(self.shift(-common).value() + other.shift(-common).value()).shift(common)
    }
}

impl Mul for Scaled {
    type Output = Self;

    #[cfg_attr(target_pointer_width = "64", inline)]
    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    fn mul(self, other: Self) -> Self {
        let exponent = (self.exponent + other.exponent).max(NOTHING);
        Self { digits: self.digits * other.digits, exponent }
    }
}

impl Div for Scaled {
    type Output = Self;

    /// `other` is not zero.
    #[inline]
    fn div(self, other: Self) -> Self {
        Self { digits: self.digits / other.digits, exponent: self.exponent - other.exponent }
    }
}

/// A state's arrays hold ψ / 2^`field` and ψ′ / 2^`rate`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Units {
    pub field: i32,
    pub rate: i32,
}

impl Units {
    /// The exponents in the user's units of a field and a rate that are `held` with these.
    #[inline]
    pub fn sizes(self, held: [i32; 2]) -> Self {
        let size = |held: i32, unit| if held > NOTHING / 2 { held + unit } else { NOTHING };
        Self { field: size(held[0], self.field), rate: size(held[1], self.rate) }
    }

    /// The exponent of the unit of time that they imply.
    #[inline]
    pub fn time(self) -> i32 {
        self.field - self.rate
    }
}
