//! Numbers whose products cannot leave the range.

use core::ops::{Add, Div, Mul};

use super::Scale;

/// `digits` · `scale`.
#[derive(Clone, Copy, Default)]
pub struct Scaled {
    pub digits: f64,
    pub scale: Scale,
}

impl Scaled {
    pub const ZERO: Self = Self { digits: 0.0, scale: Scale::ZERO };

    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    pub fn new(value: f64) -> Self {
        let scale = Scale::of(value);
        Self { digits: value / scale, scale }
    }

    /// Of a number that is not negative.
    pub fn sqrt(self) -> Self {
        let scale = self.scale.sqrt();
        Self { digits: libm::sqrt(self.digits * (self.scale / scale.pow(2))), scale }
    }

    /// Of two numbers that are not negative.
    pub fn max(self, other: Self) -> Self {
        let common = self.magnitude().max(other.magnitude());
        if (self / common).value() > (other / common).value() { self } else { other }
    }

    /// The nearest `f64`, or about 2^1023 if it is too large.
    pub fn value(self) -> f64 {
        self.digits * self.scale
    }

    /// The largest power of two that is at most its magnitude.
    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    pub fn magnitude(self) -> Scale {
        (Scale::of(self.digits) * self.scale).max(Scale::ZERO)
    }
}

impl Add for Scaled {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let common = self.magnitude().max(other.magnitude());
        Self::new((self / common).value() + (other / common).value()) * common
    }
}

impl Mul for Scaled {
    type Output = Self;

    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    fn mul(self, other: Self) -> Self {
        Self { digits: self.digits * other.digits, ..self * other.scale }
    }
}

impl Mul<Scale> for Scaled {
    type Output = Self;

    fn mul(self, scale: Scale) -> Self {
        Self { scale: (self.scale * scale).max(Scale::ZERO), ..self }
    }
}

impl Mul<f64> for Scaled {
    type Output = Self;

    fn mul(self, number: f64) -> Self {
        self * Self::new(number)
    }
}

/// The `number` is not zero.
impl Div<f64> for Scaled {
    type Output = Self;

    fn div(self, number: f64) -> Self {
        let Self { digits, scale } = Self::new(number);
        Self { digits: self.digits / digits, scale: self.scale / scale }
    }
}
