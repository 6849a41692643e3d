//! The vector layer: one arithmetic trait, its instruction sets, and the choice among them.
//!
//! A kernel is an `#[inline(always)]` function that is generic over [`Vector`], and it is called
//! through [`dispatch!`], which compiles it once for each instruction set. Nothing else names a
//! concrete vector type, so no vector exists on a CPU that cannot run it.

#[macro_use]
mod intrinsics;

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
mod columns;
mod complex;
#[cfg(test)]
pub mod emulated;
mod lookup;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
mod path;
mod scalar;
#[cfg(test)]
mod tests;
mod trig;
mod vector;

pub use columns::{Column, Columns};
pub use complex::Pair;
pub use lookup::{Group, Lookup};
pub use path::{Isa, Path, Simd};
pub use trig::{quarter_turns, sin_cos_half_turns, sin_cos_quarter_turns};
pub(crate) use vector::Widths;
pub use vector::{Float, Packed, Vector};

/// The most lanes that any vector has.
pub const MAX_LANES: usize = MAX_VECTOR_BYTES.div_ceil(size_of::<f32>());

/// The widest vector of this architecture; 1 if it has scalars only.
pub const MAX_VECTOR_BYTES: usize =
    if cfg!(any(test, all(target_arch = "x86_64", target_feature = "sse2"))) {
        64
    } else if cfg!(target_arch = "aarch64") {
        16
    } else {
        1
    };

/// `dispatch!(path, kernel::<T>(arguments))` runs `kernel::<V>(arguments)`, where `V` is the
/// vector of `T` on `path`. Further generic arguments may follow `T`.
///
/// A kernel for a special case ends with `else general`. Scalars then take `general`, which saves
/// flash on small targets and time to compile on the others.
macro_rules! dispatch {
    ($path:expr, $kernel:ident::<$scalar:ty $(, $generic:tt)*>($($argument:expr),* $(,)?)
        $(else $general:expr)?) => {{
        use $crate::simd::Isa;
        #[allow(unused_macros)]
        macro_rules! run {
            ($vector:ty) => {{
                let kernel = $crate::simd::inlined(
                    #[inline(always)]
                    || $kernel::<$vector $(, $generic)*>($($argument),*),
                );
                // SAFETY: a `Path` only ever holds an instruction set that was detected.
                unsafe { <$vector as $crate::simd::Vector>::enable(kernel) }
            }};
        }
        match $crate::simd::Path::isa($path) {
            Isa::Scalar => $crate::simd::first!($($general,)? run!($scalar)),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Isa::Avx2 => run!(<$scalar as $crate::simd::Widths>::Avx2),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Isa::Avx512 => run!(<$scalar as $crate::simd::Widths>::Avx512),
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            Isa::Neon => run!(<$scalar as $crate::simd::Widths>::Neon),
            #[cfg(test)]
            Isa::Emulated => run!(<$scalar as $crate::simd::Widths>::Emulated),
        }
    }};
}

/// A second is named but not compiled, so that it is no dead code on a target without vectors.
macro_rules! first {
    ($first:expr) => {
        $first
    };
    ($first:expr, $second:expr) => {
        if true { $first } else { $second }
    };
}
pub(crate) use {dispatch, first};

/// Stable Rust takes `#[inline(always)]` on a closure only where it is an argument.
#[inline(always)]
pub fn inlined<R, F: FnOnce() -> R>(kernel: F) -> F {
    kernel
}

/// Transposes by log2(N) perfect shuffles. `zip` interleaves the low halves of two vectors, and
/// their high halves.
#[cfg(any(
    test,
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon")
))]
#[inline(always)]
fn transpose_by_zips<V: Copy, const N: usize>(
    rows: [V; N],
    zip: impl Fn(V, V) -> [V; 2] + Copy,
) -> [V; N] {
    #[inline(always)]
    fn shuffle<V: Copy, const N: usize>(rows: [V; N], zip: impl Fn(V, V) -> [V; 2]) -> [V; N] {
        let mut shuffled = rows;
        for i in 0..N / 2 {
            [shuffled[2 * i], shuffled[2 * i + 1]] = zip(rows[i], rows[i + N / 2]);
        }
        shuffled
    }
    // Written out, because the optimiser gives up unrolling a loop this large.
    let rows = shuffle(rows, zip);
    let rows = if const { N > 2 } { shuffle(rows, zip) } else { rows };
    let rows = if const { N > 4 } { shuffle(rows, zip) } else { rows };
    if const { N > 8 } { shuffle(rows, zip) } else { rows }
}
