//! Sine and cosine of angles that are given in turns, for scalars and for whole vectors.

use core::f64::consts::{FRAC_PI_2, PI};

use num_complex::Complex64;

use super::Vector;
use crate::real::Float;

/// `(−1)^j / (2j + offset)!`: the Taylor series of cos x (offset 0) or sin(x)/x (offset 1) in x².
const fn series(offset: usize) -> [f64; 12] {
    let mut terms = [1.0; 12];
    let mut j = 1;
    while j < terms.len() {
        let n = 2 * j + offset;
        terms[j] = -terms[j - 1] / (n * (n - 1)) as f64;
        j += 1;
    }
    terms
}

const COSINE: [f64; 12] = series(0);
const SINC: [f64; 12] = series(1);

/// `(sin πx, cos πx)`, up to a common sign that products of the two do not see.
///
/// Removing the nearest integer from x is exact, and leaves an angle within ±π/2. The error is
/// a few ε, relative for the sine of a small x and absolute otherwise.
#[inline(always)]
pub fn sin_cos_half_turns<V: Vector>(x: V) -> (V, V) {
    let terms = if V::Scalar::EPSILON > f64::EPSILON { 7 } else { 12 };
    sin_cos((x - x.round()) * V::constant(PI), terms)
}

/// `exp(iπ/2 · (quarters + rest))`, for a `rest` within ±½.
///
/// Every angle in the kernel is already reduced exactly, as turns. libm's `sincos` would add
/// nothing but its own reduction, which is a tenth of the flash that firmware needs.
#[inline(never)]
pub fn quarter_turns(quarters: i64, rest: f64) -> Complex64 {
    let (sin, cos) = sin_cos(FRAC_PI_2 * rest, 9);
    match quarters & 3 {
        0 => Complex64::new(cos, sin),
        1 => Complex64::new(-sin, cos),
        2 => Complex64::new(-cos, -sin),
        _ => Complex64::new(sin, -cos),
    }
}

#[inline(always)]
fn sin_cos<V: Vector>(angle: V, terms: usize) -> (V, V) {
    let square = angle * angle;
    let (mut sinc, mut cosine) = (V::default(), V::default());
    for j in (1..terms).rev() {
        sinc = V::constant(SINC[j]).add_product(sinc, square);
        cosine = V::constant(COSINE[j]).add_product(cosine, square);
    }
    (angle.add_product(angle * square, sinc), V::constant(1.0).add_product(square, cosine))
}
