//! Complex numbers with vector parts.

use core::ops::{Add, Mul, Sub};

use num_complex::Complex;

use super::{Packed, Vector};

/// A vector of real parts beside a vector of imaginary parts, so that complex arithmetic needs
/// no shuffles. All transformed data are arrays of these.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Pair<V> {
    pub re: V,
    pub im: V,
}

// SAFETY: two packed values of one type, side by side.
unsafe impl<V: Vector> Packed for Pair<V> {
    type Scalar = V::Scalar;
}

impl<V: Vector> Pair<V> {
    #[inline(always)]
    pub fn new(re: V, im: V) -> Self {
        Self { re, im }
    }

    #[inline(always)]
    pub fn splat(value: Complex<V::Scalar>) -> Self {
        Self::new(V::splat(value.re), V::splat(value.im))
    }

    #[inline(always)]
    pub fn both(part: V) -> Self {
        Self::new(part, part)
    }

    /// `i·conj(self)`. Swapping before and after a transform reverses its direction at no cost.
    #[inline(always)]
    pub fn swapped(self) -> Self {
        Self::new(self.im, self.re)
    }

    #[inline(always)]
    pub fn swapped_if(self, condition: bool) -> Self {
        if condition { self.swapped() } else { self }
    }

    /// `self + i·other`.
    #[inline(always)]
    pub fn plus_i(self, other: Self) -> Self {
        Self::new(self.re - other.im, self.im + other.re)
    }

    /// `self − i·other`.
    #[inline(always)]
    pub fn minus_i(self, other: Self) -> Self {
        Self::new(self.re + other.im, self.im - other.re)
    }

    #[inline(always)]
    pub fn scaled(self, factor: V) -> Self {
        Self::new(self.re * factor, self.im * factor)
    }

    /// `self + factor·other`.
    #[inline(always)]
    pub fn add_scaled(self, factor: V, other: Self) -> Self {
        Self::new(self.re.add_product(factor, other.re), self.im.add_product(factor, other.im))
    }

    /// `self − factor·other`.
    #[inline(always)]
    pub fn sub_scaled(self, factor: V, other: Self) -> Self {
        Self::new(self.re.sub_product(factor, other.re), self.im.sub_product(factor, other.im))
    }

    /// `self + i·factor·other`.
    #[inline(always)]
    pub fn add_i_scaled(self, factor: V, other: Self) -> Self {
        Self::new(self.re.sub_product(factor, other.im), self.im.add_product(factor, other.re))
    }

    /// `self − i·factor·other`.
    #[inline(always)]
    pub fn sub_i_scaled(self, factor: V, other: Self) -> Self {
        Self::new(self.re.add_product(factor, other.im), self.im.sub_product(factor, other.re))
    }

    /// For pairs that are two vectors of points: the lane-wise product.
    #[inline(always)]
    pub fn times_each(self, other: Self) -> Self {
        Self::new(self.re * other.re, self.im * other.im)
    }

    /// `self + a·b`, lane-wise.
    #[inline(always)]
    pub fn add_each(self, a: Self, b: Self) -> Self {
        Self::new(self.re.add_product(a.re, b.re), self.im.add_product(a.im, b.im))
    }

    /// `self − a·b`, lane-wise.
    #[inline(always)]
    pub fn sub_each(self, a: Self, b: Self) -> Self {
        Self::new(self.re.sub_product(a.re, b.re), self.im.sub_product(a.im, b.im))
    }

    /// Their magnitudes.
    #[inline(always)]
    pub fn abs_each(self) -> Self {
        Self::new(self.re.abs(), self.im.abs())
    }

    /// Each, or `limit` if that is less.
    #[inline(always)]
    pub fn at_most(self, limit: V) -> Self {
        Self::new(-(-self.re).max(-limit), -(-self.im).max(-limit))
    }

    /// `self·conj(other)`.
    #[inline(always)]
    pub fn mul_conj(self, other: Self) -> Self {
        (self.swapped() * other).swapped()
    }
}

impl<V: Vector> Add for Pair<V> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.re + other.re, self.im + other.im)
    }
}

impl<V: Vector> Sub for Pair<V> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.re - other.re, self.im - other.im)
    }
}

impl<V: Vector> Mul for Pair<V> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::new(
            (self.re * other.re).sub_product(self.im, other.im),
            (self.im * other.re).add_product(self.re, other.im),
        )
    }
}
