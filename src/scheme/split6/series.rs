//! Power series in the strength of the mass, without a constant term and cut off after degree 3.
//!
//! The arithmetic must be inlined to use a kernel's vectors. Smaller targets have none, and little flash.

use core::ops::{Add, Mul, Sub};

use crate::simd::Vector;

/// Keeping degree 4 would make the error about ten times larger.
pub const DEGREE: usize = 3;

/// A series whose terms can only have the degrees `LOW..=HIGH`. The others cost no work.
#[derive(Clone, Copy, Default)]
pub struct Series<V, const LOW: usize = 1, const HIGH: usize = DEGREE>([V; DEGREE]);

/// An impulse of Split4 is linear and quadratic in the mass.
pub type Impulse<V> = Series<V, 1, 2>;

impl<V: Vector, const LOW: usize, const HIGH: usize> Series<V, LOW, HIGH> {
    #[inline(always)]
    pub fn from_terms(term: impl Fn(usize) -> V) -> Self {
        let mut series = Self::default();
        for degree in LOW..HIGH + 1 {
            series.0[degree - 1] = term(degree);
        }
        series
    }

    #[inline(always)]
    pub fn term(&self, degree: usize) -> V {
        self.0[degree - 1]
    }

    /// The same, with room for every degree.
    #[inline(always)]
    pub fn whole(self) -> Series<V> {
        Series(self.0)
    }

    /// `self + factor · other`.
    #[cfg_attr(target_pointer_width = "64", inline(always))]
    pub fn add_scaled<const L: usize, const H: usize>(
        mut self,
        factor: f64,
        other: Series<V, L, H>,
    ) -> Self {
        const { assert!(LOW <= L && H <= HIGH) };
        for degree in L..H + 1 {
            self.0[degree - 1] =
                self.term(degree).add_product(V::constant(factor), other.term(degree));
        }
        self
    }

    /// `self + a · b`.
    #[cfg_attr(target_pointer_width = "64", inline(always))]
    pub fn add_product<const A: usize, const B: usize>(
        mut self,
        a: Series<V, 1, A>,
        b: Series<V, 1, B>,
    ) -> Self {
        const { assert!(LOW <= 2 && HIGH == DEGREE) };
        let ([a1, a2, _], [b1, b2, _]) = (a.0, b.0);
        self.0[1] = self.0[1].add_product(a1, b1);
        self.0[2] = self.0[2].add_product(a1, b2).add_product(a2, b1);
        self
    }
}

impl<V: Vector, const LOW: usize, const HIGH: usize> Add for Series<V, LOW, HIGH> {
    type Output = Self;

    #[cfg_attr(target_pointer_width = "64", inline(always))]
    fn add(self, other: Self) -> Self {
        Self::from_terms(
            #[inline(always)]
            |degree| self.term(degree) + other.term(degree),
        )
    }
}

impl<V: Vector, const LOW: usize, const HIGH: usize> Sub for Series<V, LOW, HIGH> {
    type Output = Self;

    #[cfg_attr(target_pointer_width = "64", inline(always))]
    fn sub(self, other: Self) -> Self {
        Self::from_terms(
            #[inline(always)]
            |degree| self.term(degree) - other.term(degree),
        )
    }
}

impl<V: Vector, const LOW: usize, const HIGH: usize> Mul<Series<V, LOW, HIGH>> for f64 {
    type Output = Series<V, LOW, HIGH>;

    #[cfg_attr(target_pointer_width = "64", inline(always))]
    fn mul(self, series: Self::Output) -> Self::Output {
        Series::from_terms(
            #[inline(always)]
            |degree| V::constant(self) * series.term(degree),
        )
    }
}

impl<V: Vector> Series<V, 1, 2> {
    #[inline(always)]
    pub fn new(linear: V, quadratic: V) -> Self {
        Self([linear, quadratic, V::default()])
    }
}
