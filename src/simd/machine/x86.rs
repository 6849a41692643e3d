//! x86-64, with AVX2 and AVX-512.

#[path = "avx2.rs"]
pub mod narrow;
#[path = "avx512.rs"]
pub mod wide;

pub use wide::has_full_rate;

use super::Simd;

pub const SETS: &[Simd] = &[Simd::Avx2, Simd::Avx512];

// Unlike a bare CPUID test, these also check that the operating system saves the registers.
cpufeatures::new!(has_avx2, "avx2", "fma");
cpufeatures::new!(has_avx512, "avx512f", "avx2", "fma");

pub fn supports(set: Simd) -> bool {
    if set == Simd::Avx2 { has_avx2::get() } else { has_avx512::get() }
}
