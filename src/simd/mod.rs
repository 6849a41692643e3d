//! The vector layer: one arithmetic trait, its instruction sets, and the choice among them.
//!
//! A kernel is an `#[inline(always)]` function that is generic over [`Vector`], and it is called
//! through [`dispatch!`], which compiles it once for each instruction set. Nothing else names a
//! concrete vector type, so no vector exists on a CPU that cannot run it.

#[macro_use]
mod intrinsics;

mod columns;
mod complex;
#[cfg(test)]
pub mod emulated;
mod lookup;
/// The architecture's instruction `SETS`, and the vectors of its `narrow` and its `wide` one.
#[cfg_attr(all(target_arch = "x86_64", target_feature = "sse2"), path = "machine/x86.rs")]
#[cfg_attr(all(target_arch = "aarch64", target_feature = "neon"), path = "machine/neon.rs")]
mod machine;
mod path;
mod scalar;
#[cfg(test)]
mod tests;
mod trig;
mod vector;

pub use columns::{Column, Columns};
pub use complex::Pair;
pub use lookup::{Group, Lookup};
pub use machine::SETS;
pub(crate) use path::Widths;
pub use path::{Path, Simd, Width};
pub use trig::{quarter_turns, sin_cos_half_turns, sin_cos_quarter_turns};
pub use vector::{Float, Packed, Vector};

/// The most lanes that any vector has.
pub const MAX_LANES: usize = MAX_VECTOR_BYTES.div_ceil(size_of::<f32>());

/// The widest vector of this architecture; 1 if it has scalars only.
pub const MAX_VECTOR_BYTES: usize = match SETS {
    _ if cfg!(test) => 64,
    [] => 1,
    _ => size_of::<machine::wide::Singles>(),
};

/// `dispatch!(path, kernel::<T>(arguments))` runs `kernel::<V>(arguments)`, where `V` is the
/// vector of `T` on `path`. Further generic arguments may follow `T`.
///
/// A kernel for a special case ends with `else general`. Scalars then take `general`, which saves
/// flash on small targets and time to compile on the others.
macro_rules! dispatch {
    ($path:expr, $kernel:ident::<$scalar:ty $(, $generic:tt)*>($($argument:expr),* $(,)?)
        $(else $general:expr)?) => {{
        use $crate::simd::{SETS, Width, Widths};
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
        match $crate::simd::Path::width($path) {
            Width::Narrow if const { !SETS.is_empty() } => run!(<$scalar as Widths>::Narrow),
            Width::Wide if const { SETS.len() > 1 } => run!(<$scalar as Widths>::Wide),
            #[cfg(test)]
            Width::Emulated => run!(<$scalar as Widths>::Emulated),
            _ => $crate::simd::first!($($general,)? run!($scalar)),
        }
    }};
}

macro_rules! first {
    ($first:expr $(, $second:expr)?) => {
        $first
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
#[allow(dead_code, reason = "some targets have no vector instructions")]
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
