//! The 128-bit vectors of AArch64.

use core::arch::aarch64::*;

use super::{Simd, transpose_by_zips};
pub(super) use super::{machine as narrow, machine as wide};

pub const SETS: &[Simd] = &[Simd::Neon];

vector! {
    Doubles(float64x2_t) = [f64; 2] of 8 bytes with "neon";
    splat: vdupq_n_f64,
    add: vaddq_f64, sub: vsubq_f64, mul: vmulq_f64, div: vdivq_f64,
    add_product: |a, b, c| vfmaq_f64(c, a, b), sub_product: |a, b, c| vfmsq_f64(c, a, b),
    abs: vabsq_f64, sqrt: vsqrtq_f64, round: vrndnq_f64, max: vmaxq_f64,
    transpose: |rows| transpose_by_zips(rows, |a, b| [vzip1q_f64(a, b), vzip2q_f64(a, b)]),
}

vector! {
    Singles(float32x4_t) = [f32; 4] of 4 bytes with "neon";
    splat: vdupq_n_f32,
    add: vaddq_f32, sub: vsubq_f32, mul: vmulq_f32, div: vdivq_f32,
    add_product: |a, b, c| vfmaq_f32(c, a, b), sub_product: |a, b, c| vfmsq_f32(c, a, b),
    abs: vabsq_f32, sqrt: vsqrtq_f32, round: vrndnq_f32, max: vmaxq_f32,
    transpose: |rows| transpose_by_zips(rows, |a, b| [vzip1q_f32(a, b), vzip2q_f32(a, b)]),
}

pub fn supports(_: Simd) -> bool {
    true
}

pub fn has_full_rate() -> bool {
    true
}
