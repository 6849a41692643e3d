//! The law sin(ky), vectorised.
//!
//! k/2π is held in two parts, and its product with y is exact where the whole turns drop out. So
//! the error is about ε + ε²|ky|, and relative for small arguments.

use crate::clock::Frequency;
use crate::number::Number;
use crate::simd::{Float, Vector};
use crate::units::{Scale, Scaled};

/// sin(πr)/r and cos(πr) as polynomials in r² for |r| ≤ ½: their interpolants at Chebyshev's points.
const DOUBLE: [&[f64]; 2] = [
    &[
        3.141_592_653_589_792_7,
        -5.167_712_780_049_785_5,
        2.550_164_039_861_867_7,
        -0.599_264_528_825_224,
        0.082_145_878_816_310_43,
        -0.007_370_364_326_530_415_5,
        4.659_870_158_043_378e-4,
        -2.113_362_735_205_297e-5,
    ],
    &[
        0.999_999_999_999_998_1,
        -4.934_802_200_543_686,
        4.058_712_126_333_295,
        -1.335_262_766_181_763_5,
        0.235_330_588_313_178_74,
        -0.025_806_531_975_921_563,
        0.001_927_870_052_698_133_3,
        -1.004_164_642_205_389e-4,
    ],
];
const SINGLE: [&[f64]; 2] = [
    &[3.141_592_640_1, -5.167_710_076_7, 2.550_077_386_5, -0.598_290_411_3, 0.077_655_912_3],
    &[0.999_999_953_0, -4.934_792_802_5, 4.058_410_790_8, -1.331_872_972_8, 0.219_682_423_6],
];

#[derive(Clone, Copy)]
pub struct Sine<T> {
    /// k/2π, as a sum.
    turns: [T; 2],
    /// What multiplies the sine, the cosine, and the first of those products.
    factors: [T; 3],
}

impl<T: Float> Sine<T> {
    /// sin(`scale` · `unit` · y), divided by its [gain](super::AnyLaw::gain).
    pub fn new(scale: f64, unit: Scale) -> Self {
        // Below this range the sine is a straight line, and above it y has no digit to give a phase.
        let k = Scaled::new(scale) * unit;
        let size = k.scale.clamp(Scale::range::<T>(-3), Scale::range::<T>(3));
        let (k, amplitude) = (k.digits * size, 1.0 / size.min(Scale::ONE));
        let turns = Frequency::new(k).turns();
        let high = T::from_f64(turns.high);
        Self {
            turns: [high, T::from_f64(turns.high - high.to_f64() + turns.low)],
            factors: [amplitude, amplitude * k, -k * k].map(T::from_f64),
        }
    }

    /// `factor` times the sine and its two derivatives.
    #[inline(always)]
    pub fn at<V: Vector<Scalar = T>>(&self, factor: V, y: V) -> [V; 3] {
        let turns = fraction(y, V::splat(self.turns[0])).add_product(y, V::splat(self.turns[1]));
        let half_turns = (turns - turns.round()) * V::constant(2.0);
        let nearest = half_turns.round();
        let (r, signed) =
            (half_turns - nearest, factor.sub_product(factor + factor, nearest.abs()));

        let [odd, even] = if T::EPSILON > f64::EPSILON { SINGLE } else { DOUBLE };
        let value = signed * V::splat(self.factors[0]) * r * horner(odd, r * r);
        let slope = signed * V::splat(self.factors[1]) * horner(even, r * r);
        [value, slope, value * V::splat(self.factors[2])]
    }
}

/// a·b less a whole number near it, with only the result rounded.
#[inline(always)]
fn fraction<V: Vector>(a: V, b: V) -> V {
    let whole = (a * b).round();
    if const { V::LANES > 1 } {
        return (-whole).add_product(a, b);
    }
    // Scalars have no fused product, so the factors are cut into halves whose products are exact.
    let halves = |x: V| {
        let low_bits = if V::Scalar::EPSILON > f64::EPSILON { 12 } else { 27 };
        let top = V::splat(Number::from_raw(x.sum().to_raw() >> low_bits << low_bits));
        (top, x - top)
    };
    let ((a, a_rest), (b, b_rest)) = (halves(a), halves(b));
    (a * b - whole) + a * b_rest + a_rest * b + a_rest * b_rest
}

#[inline(always)]
fn horner<V: Vector>(coefficients: &[f64], x: V) -> V {
    let Some((&last, rest)) = coefficients.split_last() else { return V::default() };
    let mut sum = V::constant(last);
    for &coefficient in rest.iter().rev() {
        sum = V::constant(coefficient).add_product(sum, x);
    }
    sum
}
