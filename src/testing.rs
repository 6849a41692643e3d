//! What the unit tests share.

use core::mem::MaybeUninit;
use std::vec::Vec;

/// A workspace that reads as NaN wherever it is used without being written.
pub fn buffer(bytes: usize) -> Vec<MaybeUninit<u8>> {
    std::vec![MaybeUninit::new(0xff); bytes]
}

/// Uniform in (−1, 1).
pub fn random(seed: u64, len: usize) -> Vec<f64> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..len).map(|_| 2.0 * rng.f64() - 1.0).collect()
}
