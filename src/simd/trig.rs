//! Sine and cosine of whole vectors, so that a new step size costs less than a step.

use core::f64::consts::PI;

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
    let angle = (x - x.round()) * V::constant(PI);
    let square = angle * angle;
    let terms = if V::Scalar::EPSILON > 1e-10 { 7 } else { 12 };
    let (mut sinc, mut cosine) = (V::default(), V::default());
    for j in (0..terms).rev() {
        sinc = V::constant(SINC[j]).add_product(sinc, square);
        cosine = V::constant(COSINE[j]).add_product(cosine, square);
    }
    (angle * sinc, cosine)
}
