//! Problems, their solutions found without kg3, and the means to compare.

pub mod cases;
mod fuse;
mod grid;
mod law;
mod problem;
mod reference;
mod state;
mod system;

use std::fmt::Debug;
use std::mem::MaybeUninit;

pub use fuse::Fuse;
pub use grid::{BOUNDARIES, Grid, Mode};
use kg3::{Config, Method, Real, Simd, Solver};
pub use law::Law;
pub use problem::Problem;
pub use reference::{Laplacian, integrated, phase};
pub use state::{State, mean_product};
pub use system::{Coupling, System};

pub const METHODS: [Method; 3] = [Method::Xi3, Method::Split4, Method::Split6];
/// Those that take field terms and host operators.
pub const GENERAL_METHODS: [Method; 2] = [Method::Xi3, Method::Split4];

pub trait Precision: Real + Into<f64> + 'static {
    /// The spacing of numbers near 1.
    const ULP: f64;

    fn nearest(value: f64) -> Self;
}

impl Precision for f64 {
    const ULP: f64 = f64::EPSILON;

    fn nearest(value: f64) -> Self {
        value
    }
}

impl Precision for f32 {
    const ULP: f64 = f32::EPSILON as f64;

    fn nearest(value: f64) -> Self {
        value as f32
    }
}

pub fn rounded<T: Precision>(values: &[f64]) -> Vec<T> {
    values.iter().map(|&value| T::nearest(value)).collect()
}

/// The vector paths that this CPU has.
pub fn paths() -> impl Iterator<Item = Simd> {
    let all = [Simd::Portable, Simd::Avx2, Simd::Avx512, Simd::Neon];
    all.into_iter().filter(|simd| simd.is_available())
}

/// Tests leak what a solver borrows, so that a function can return one.
pub fn leak<X>(value: X) -> &'static mut X {
    Box::leak(Box::new(value))
}

pub fn workspace<T: Real>(config: &Config) -> &'static mut [MaybeUninit<u8>] {
    Box::leak(Box::new_uninit_slice(config.workspace_size::<T>().unwrap()))
}

/// A checkpoint: all that a solver will remember, so equal bytes mean that nothing has changed.
pub fn saved<T: Real>(solver: &mut Solver<T>) -> Vec<u8> {
    let mut bytes = vec![0xa5; solver.checkpoint_size()];
    assert_eq!(solver.save(&mut bytes), Ok(bytes.len()));
    bytes
}

/// The least-squares order of errors whose step is halved from each to the next.
pub fn fitted_order(errors: &[f64]) -> f64 {
    let offsets = || (0..errors.len()).map(|i| i as f64 - (errors.len() - 1) as f64 / 2.0);
    let covariance: f64 = offsets().zip(errors).map(|(x, error)| x * error.log2()).sum();
    -covariance / offsets().map(|x| x * x).sum::<f64>()
}

/// Fails on a NaN too.
#[track_caller]
pub fn assert_below(value: f64, limit: f64, case: impl Debug) {
    assert!(value <= limit, "{value:e} is above {limit:e} for {case:?}");
}

pub fn row(figures: &[f64]) -> String {
    figures.iter().map(|figure| format!("{figure:9.2e}")).collect::<Vec<_>>().join(" ")
}
