//! The moments m_k = ∫ u^k cos θu du for even k, and ∫ u^k sin θu du for odd k.
//!
//! Integration by parts links neighbours, with c + is = exp(iθ/2):
//!
//! θ m_k = 2^(1−k) s − k m_(k−1) for even k,   θ m_k = k m_(k−1) − 2^(1−k) c for odd k.
//!
//! Upwards from m_0 this is the closed form, which cancels for small θ. Downwards from zero it
//! sums the power series instead, and never divides by θ. Either way the first four moments are
//! within a few ε of their envelope. Later ones lose digits upwards, as k!/θ^k, and are only
//! ever multiplied by Taylor coefficients that shrink faster.

use num_complex::Complex64;

use crate::clock::{Frequency, Wide};

/// Below this θ the recurrence runs downwards, from this moment.
const SERIES_BELOW: f64 = 4.0;
const SERIES_START: usize = 26;

/// An oscillation over one step, with its first `N` moments.
#[derive(Clone, Copy)]
pub struct Oscillation<const N: usize> {
    pub theta: f64,
    /// exp(iθ/2).
    pub half_phase: Complex64,
    pub moments: [f64; N],
}

impl<const N: usize> Default for Oscillation<N> {
    fn default() -> Self {
        Self { theta: 0.0, half_phase: Complex64::ONE, moments: [0.0; N] }
    }
}

impl<const N: usize> Oscillation<N> {
    pub fn new(theta: f64) -> Self {
        Self::with_phase(theta, Frequency::new(theta).phase(Wide::new(0.5)))
    }

    /// For a θ that is a rounded sum, whose phase is known better than θ itself.
    pub fn with_phase(theta: f64, half_phase: Complex64) -> Self {
        let mut moments = [0.0; N];
        recur(theta, half_phase, &mut moments);
        Self { theta, half_phase, moments }
    }
}

fn recur(theta: f64, Complex64 { re: cos, im: sin }: Complex64, moments: &mut [f64]) {
    let mut moment = 0.0;
    if theta.abs() < SERIES_BELOW {
        let mut edge = 1.0 / (1u32 << (SERIES_START - 1)) as f64;
        for k in (0..SERIES_START).rev() {
            let (boundary, slope) = if k % 2 == 0 { (cos, theta) } else { (sin, -theta) };
            let inverse = 1.0 / (k + 1) as f64;
            moment = inverse * edge * boundary + inverse * slope * moment;
            if let Some(slot) = moments.get_mut(k) {
                *slot = moment;
            }
            edge *= 2.0;
        }
    } else {
        let (mut edge, inverse) = (2.0, 1.0 / theta);
        for (k, slot) in moments.iter_mut().enumerate() {
            let lower = k as f64 * moment;
            moment = inverse * if k % 2 == 0 { edge * sin - lower } else { lower - edge * cos };
            (*slot, edge) = (moment, 0.5 * edge);
        }
    }
}
