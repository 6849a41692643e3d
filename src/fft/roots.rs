//! Roots of unity, with their angles reduced as integers.

use core::f64::consts::FRAC_PI_2;

use num_complex::{Complex, Complex64};

use crate::real::Float;

/// `exp(−2πi·k/n)` to an ulp, and exact at the quarter turns.
pub fn root(k: u64, n: u64) -> Complex64 {
    let n = n.max(1);
    let quarters = 4 * (k % n);
    let nearest = (quarters + n / 2) / n;
    let rest = quarters as i64 - (nearest * n) as i64;
    let (sin, cos) = libm::sincos(FRAC_PI_2 * (rest as f64 / n as f64));
    match nearest % 4 {
        0 => Complex::new(cos, -sin),
        1 => Complex::new(-sin, -cos),
        2 => Complex::new(-cos, sin),
        _ => Complex::new(sin, cos),
    }
}

/// `exp(−πi·j²/n)`, for j below 2³².
pub fn chirp(j: usize, n: usize) -> Complex64 {
    root(j as u64 * j as u64, 2 * n as u64)
}

pub fn narrow<T: Float>(value: Complex64) -> Complex<T> {
    Complex::new(T::from_f64(value.re), T::from_f64(value.im))
}
