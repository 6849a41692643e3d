//! Forward DFTs of 2, 3, 4, 5, 7 and 8 points, in registers.

use core::f64::consts::FRAC_1_SQRT_2;

use crate::simd::{Pair, Vector};

/// The DFT of `R` points.
#[inline(always)]
pub fn dft<V: Vector, const R: usize>(x: [Pair<V>; R]) -> [Pair<V>; R] {
    let mut y = x;
    match (x.as_slice(), y.as_mut_slice()) {
        (&[a, b], [sum, difference]) => (*sum, *difference) = (a + b, a - b),
        (&[a, b, c, d], y) => y.copy_from_slice(&dft4([a, b, c, d])),
        (&[a, b, c, d, e, f, g, h], y) => y.copy_from_slice(&dft8([a, b, c, d, e, f, g, h])),
        _ => return dft_odd(x),
    }
    y
}

#[inline(always)]
fn dft4<V: Vector>([a, b, c, d]: [Pair<V>; 4]) -> [Pair<V>; 4] {
    let (even_sum, even_difference) = (a + c, a - c);
    let (odd_sum, odd_difference) = (b + d, b - d);
    [
        even_sum + odd_sum,
        even_difference.minus_i(odd_difference),
        even_sum - odd_sum,
        even_difference.plus_i(odd_difference),
    ]
}

#[inline(always)]
fn dft8<V: Vector>(x: [Pair<V>; 8]) -> [Pair<V>; 8] {
    let even = dft4([x[0], x[2], x[4], x[6]]);
    let odd = dft4([x[1], x[3], x[5], x[7]]);
    // The eighth roots are (1 − i)/√2 and −(1 + i)/√2; the √2 rides on a fused multiply-add.
    let half_root = V::constant(FRAC_1_SQRT_2);
    let (first, third) = (odd[1].minus_i(odd[1]), odd[3].plus_i(odd[3]));
    [
        even[0] + odd[0],
        even[1].add_scaled(half_root, first),
        even[2].minus_i(odd[2]),
        even[3].sub_scaled(half_root, third),
        even[0] - odd[0],
        even[1].sub_scaled(half_root, first),
        even[2].plus_i(odd[2]),
        even[3].add_scaled(half_root, third),
    ]
}

/// Pairs x_j with x_(R−j): their sums meet only cosines, and their differences only sines.
#[inline(always)]
fn dft_odd<V: Vector, const R: usize>(mut x: [Pair<V>; R]) -> [Pair<V>; R] {
    let mut y = x;
    for j in 1..R / 2 + 1 {
        (x[j], x[R - j]) = (x[j] + x[R - j], x[j] - x[R - j]);
        y[0] = y[0] + x[j];
    }
    for k in 1..R / 2 + 1 {
        let (cos, sin) = cos_sin::<V, R>(k);
        let mut even = x[0].add_scaled(cos, x[1]);
        let mut odd = x[R - 1].scaled(sin);
        for j in 2..R / 2 + 1 {
            let (cos, sin) = cos_sin::<V, R>(j * k % R);
            even = even.add_scaled(cos, x[j]);
            odd = odd.add_scaled(sin, x[R - j]);
        }
        (y[k], y[R - k]) = (even.minus_i(odd), even.plus_i(odd));
    }
    y
}

/// The cosine and sine of 2πk/R, for 0 < k < R.
#[inline(always)]
fn cos_sin<V: Vector, const R: usize>(k: usize) -> (V, V) {
    let (cos, sin) = match (R, k.min(R - k)) {
        (3, _) => (-0.5, 0.866_025_403_784_438_6),
        (5, 1) => (0.309_016_994_374_947_45, 0.951_056_516_295_153_5),
        (5, _) => (-0.809_016_994_374_947_5, 0.587_785_252_292_473_1),
        (_, 1) => (0.623_489_801_858_733_5, 0.781_831_482_468_029_8),
        (_, 2) => (-0.222_520_933_956_314_4, 0.974_927_912_181_823_6),
        _ => (-0.900_968_867_902_419_1, 0.433_883_739_117_558_1),
    };
    (V::constant(cos), V::constant(if 2 * k < R { sin } else { -sin }))
}
