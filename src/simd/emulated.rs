//! The widest vector in plain Rust, so that any CPU can test the layouts that AVX-512 uses.

#![allow(unused_unsafe)]

use core::array::from_fn;
use core::cell::Cell;

use super::{Vector, transpose_by_zips};

std::thread_local! {
    /// Makes this thread's solvers take the emulation for AVX-512.
    pub static IS_FORCED: Cell<bool> = const { Cell::new(false) };
}

fn each<T: Copy, const N: usize>(f: fn(T, T) -> T) -> impl Fn([T; N], [T; N]) -> [T; N] {
    move |a, b| from_fn(|lane| f(a[lane], b[lane]))
}

fn zip<T: Copy, const N: usize>(a: [T; N], b: [T; N]) -> [[T; N]; 2] {
    [0, N / 2].map(|half| from_fn(|i| [a, b][i % 2][half + i / 2]))
}

macro_rules! emulate {
    ($name:ident = [$t:ty; $lanes:literal] of $size:literal) => {
        vector! {
            $name([$t; $lanes]) = [$t; $lanes] of $size bytes;
            splat: |value| [value; $lanes],
            add: each(|a: $t, b| a + b), sub: each(|a: $t, b| a - b),
            mul: each(|a: $t, b| a * b), div: each(|a: $t, b| a / b),
            add_product: |a, b, c| (Self(c) + Self(a) * Self(b)).0,
            sub_product: |a, b, c| (Self(c) - Self(a) * Self(b)).0,
            abs: |a: [$t; $lanes]| a.map(Vector::abs), sqrt: |a: [$t; $lanes]| a.map(Vector::sqrt),
            round: |a: [$t; $lanes]| a.map(Vector::round), max: each(<$t as Vector>::max),
            transpose: |rows| transpose_by_zips(rows, zip),
        }
    };
}

emulate!(Singles = [f32; 16] of 4);
emulate!(Doubles = [f64; 8] of 8);
