//! An architecture without vectors.

use super::Simd;
pub(super) use super::{machine as narrow, machine as wide};

pub const SETS: &[Simd] = &[];

pub type Singles = f32;
pub type Doubles = f64;

pub fn supports(_: Simd) -> bool {
    true
}

pub fn has_full_rate() -> bool {
    true
}
