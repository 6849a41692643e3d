//! 512-bit vectors. Only AVX-512F is needed.

use core::arch::x86_64::*;
use core::sync::atomic::{AtomicU32, Ordering};

use crate::simd::transpose_by_zips;

const NEAREST: i32 = _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC;

vector! {
    Doubles(__m512d) = [f64; 8] of 8 bytes with "avx512f";
    splat: _mm512_set1_pd,
    add: _mm512_add_pd, sub: _mm512_sub_pd, mul: _mm512_mul_pd, div: _mm512_div_pd,
    add_product: _mm512_fmadd_pd, sub_product: _mm512_fnmadd_pd,
    abs: _mm512_abs_pd, sqrt: _mm512_sqrt_pd, round: _mm512_roundscale_pd::<NEAREST>,
    max: _mm512_max_pd,
    transpose: transpose_doubles,
}

vector! {
    Singles(__m512) = [f32; 16] of 4 bytes with "avx512f";
    splat: _mm512_set1_ps,
    add: _mm512_add_ps, sub: _mm512_sub_ps, mul: _mm512_mul_ps, div: _mm512_div_ps,
    add_product: _mm512_fmadd_ps, sub_product: _mm512_fnmadd_ps,
    abs: _mm512_abs_ps, sqrt: _mm512_sqrt_ps, round: _mm512_roundscale_ps::<NEAREST>,
    max: _mm512_max_ps,
    transpose: transpose_singles,
}

/// Whether this is one of the Zen 5 cores for servers and desktops, whose units are 512 bits wide.
/// CPUID has a flag for that, but hypervisors hide it.
pub fn has_full_rate() -> bool {
    // In a virtual machine, CPUID takes longer than building a small solver.
    static SIGNATURE: AtomicU32 = AtomicU32::new(0);
    if SIGNATURE.load(Ordering::Relaxed) == 0 {
        #[allow(unused_unsafe, reason = "older compilers need it")]
        // SAFETY: it is only asked once CPUID has reported AVX-512.
        SIGNATURE.store(unsafe { __cpuid(1) }.eax, Ordering::Relaxed);
    }
    // Family 1Ah, with models 00h to 1Fh or 40h to 4Fh.
    matches!(SIGNATURE.load(Ordering::Relaxed) & 0x0fff_0f00, 0xb0_0f00 | 0xb1_0f00 | 0xb4_0f00)
}

/// # Safety
/// The CPU has AVX-512F. (`target_feature` would say so, but it rules out `inline(always)`, and
/// a call would pass all the rows through memory.)
#[inline(always)]
unsafe fn transpose_doubles(rows: [__m512d; 8]) -> [__m512d; 8] {
    transpose_by_zips(
        rows,
        #[inline(always)]
        // SAFETY: the caller vouches for the CPU.
        |a, b| unsafe {
            let low = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11);
            let high = _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15);
            [_mm512_permutex2var_pd(a, low, b), _mm512_permutex2var_pd(a, high, b)]
        },
    )
}

/// # Safety
/// As for `transpose_doubles`.
#[inline(always)]
unsafe fn transpose_singles(rows: [__m512; 16]) -> [__m512; 16] {
    transpose_by_zips(
        rows,
        #[inline(always)]
        // SAFETY: the caller vouches for the CPU.
        |a, b| unsafe {
            let low = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
            let high = _mm512_add_epi32(low, _mm512_set1_epi32(8));
            [_mm512_permutex2var_ps(a, low, b), _mm512_permutex2var_ps(a, high, b)]
        },
    )
}
