//! 256-bit vectors with fused multiply-add.

use core::arch::x86_64::*;

use crate::simd::transpose_by_zips;

const NEAREST: i32 = _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC;

vector! {
    Doubles(__m256d) = [f64; 4] of 8 bytes with "avx2,fma";
    splat: _mm256_set1_pd,
    add: _mm256_add_pd, sub: _mm256_sub_pd, mul: _mm256_mul_pd, div: _mm256_div_pd,
    add_product: _mm256_fmadd_pd, sub_product: _mm256_fnmadd_pd,
    abs: abs_doubles, sqrt: _mm256_sqrt_pd, round: _mm256_round_pd::<NEAREST>, max: _mm256_max_pd,
    transpose: transpose_doubles,
}

vector! {
    Singles(__m256) = [f32; 8] of 4 bytes with "avx2,fma";
    splat: _mm256_set1_ps,
    add: _mm256_add_ps, sub: _mm256_sub_ps, mul: _mm256_mul_ps, div: _mm256_div_ps,
    add_product: _mm256_fmadd_ps, sub_product: _mm256_fnmadd_ps,
    abs: abs_singles, sqrt: _mm256_sqrt_ps, round: _mm256_round_ps::<NEAREST>, max: _mm256_max_ps,
    transpose: transpose_singles,
}

#[inline]
#[target_feature(enable = "avx2")]
fn abs_doubles(a: __m256d) -> __m256d {
    _mm256_andnot_pd(_mm256_set1_pd(-0.0), a)
}

#[inline]
#[target_feature(enable = "avx2")]
fn abs_singles(a: __m256) -> __m256 {
    _mm256_andnot_ps(_mm256_set1_ps(-0.0), a)
}

/// Transposes within each 128-bit half, then exchanges the halves.
#[inline]
#[target_feature(enable = "avx2")]
fn transpose_doubles([a, b, c, d]: [__m256d; 4]) -> [__m256d; 4] {
    let top = [_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b)];
    let bottom = [_mm256_unpacklo_pd(c, d), _mm256_unpackhi_pd(c, d)];
    [
        _mm256_permute2f128_pd::<0x20>(top[0], bottom[0]),
        _mm256_permute2f128_pd::<0x20>(top[1], bottom[1]),
        _mm256_permute2f128_pd::<0x31>(top[0], bottom[0]),
        _mm256_permute2f128_pd::<0x31>(top[1], bottom[1]),
    ]
}

#[inline]
#[target_feature(enable = "avx2")]
fn transpose_singles([a, b, c, d, e, f, g, h]: [__m256; 8]) -> [__m256; 8] {
    let zip_halves = |a, b| [_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b)];
    let top = transpose_by_zips([a, b, c, d], zip_halves);
    let bottom = transpose_by_zips([e, f, g, h], zip_halves);
    let mut columns = [a; 8];
    for i in 0..4 {
        columns[i] = _mm256_permute2f128_ps::<0x20>(top[i], bottom[i]);
        columns[i + 4] = _mm256_permute2f128_ps::<0x31>(top[i], bottom[i]);
    }
    columns
}
