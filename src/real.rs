//! The two precisions in which fields can be held.

use crate::simd::Float;

/// The type of a field's values: `f32` or `f64`. Times, steps and frequencies are always `f64`.
///
/// The vector types behind it are private, since they must exist only on CPUs that have them:
///
/// ```compile_fail,E0624
/// fn widest<T: kg3::Real>() -> usize {
///     size_of::<T::Wide>()
/// }
/// ```
///
/// ```compile_fail,E0624
/// fn narrower<T: kg3::Real>() {
///     let _ = T::Narrow::default();
/// }
/// ```
pub trait Real: Float {}

impl Real for f32 {}
impl Real for f64 {}
