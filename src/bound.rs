//! A bound on the workspace's size that the compiler can evaluate.
//!
//! The exact size comes from the planner's search. This closed form rests on the limit that the
//! search puts on padding. src/capi/preamble.h has it as a C macro, and both are tested against
//! the exact size.

use crate::config::{Boundary, Config, Transform};
use crate::method::{Method, SPLIT6_PROFILES};
use crate::real::Real;
use crate::simd::MAX_VECTOR_BYTES;

/// 3¹³·5⁹·7⁷. An odd number that divides it has only small factors.
const SMALL_FACTORS: u128 = 3u128.pow(13) * 5u128.pow(9) * 7u128.pow(7);

impl Config {
    /// At least [`Self::workspace_size`] on any CPU of the target architecture, for a
    /// [`FixedSolver`](crate::FixedSolver) or any other array whose size must be a constant.
    /// It is tightest for one periodic axis of a power of two points, without error control.
    pub const fn workspace_bound<T: Real>(&self) -> usize {
        let lanes = MAX_VECTOR_BYTES.div_ceil(size_of::<T>()) as u128;
        let (mut points, mut padded, mut edges, mut long_axes) = (1, 1, 0, 0);
        let (mut walls, mut index) = (matches!(self.transform, Transform::Host), 0);
        while index < self.axes.len() {
            let len = clamp(self.axes[index].points, 1 << 32);
            if len > 1 {
                (points, padded) = (points * len, padded * (len + 2 * lanes));
                (edges, long_axes) = (edges + len, long_axes + 1);
            }
            walls |= !matches!(self.axes[index].boundary, Boundary::Periodic);
            index += 1;
        }

        let (array, tables) = if matches!(self.transform, Transform::Host) {
            let most =
                if self.host_points > self.host_modes { self.host_points } else { self.host_modes };
            let array = most as u128 + 2 * lanes;
            (array, 2 * array)
        } else if long_axes > 1 {
            (padded, 80 * lanes * edges)
        } else {
            let slack = lanes * lanes * if points.is_power_of_two() { 20 } else { 48 };
            let array = points + points / 8 + slack;
            let is_smooth = SMALL_FACTORS.is_multiple_of(points >> points.trailing_zeros());
            if is_smooth { (array, 0) } else { (2 * array, 16 * array) }
        };

        let fields = clamp(self.max_fields, 1 << 16);
        // A background takes less than three profiles and a term, and layers less than five profiles.
        let (background, layers) = (self.takes_background() as u128, self.takes_layers() as u128);
        let shapes = clamp(self.max_profiles, 1 << 16) + 11 * fields + 3 * background + 5 * layers;
        let terms = clamp(self.max_terms, 1 << 16) + background;
        // Damping doubles the drifts' tables.
        let is_damped = self.damping.to_bits() << 1 != 0;
        let decay = is_damped as u128 * (2 + 2 * walls as u128);
        let arrays = 10 + self.error_control as u128 + 3 * walls as u128 + decay + shapes;
        let uniform = clamp(self.max_uniform_profiles, 1 << 16);
        let shapes = shapes + uniform;
        let weights = 32 * (1 + self.error_control as u128) * terms * (terms + 2);
        let records = (320 + 12 * size_of::<usize>() as u128) * terms + 512 * fields;
        let bytes = (arrays * array + tables) * size_of::<T>() as u128
            + weights
            + records
            + 32 * shapes * (shapes + 4)
            + 64 * uniform
            + 320 * size_of::<usize>() as u128;
        // The tasks' scratch space for tiles and for modes, and their tallies.
        let threads = 4 * array * size_of::<T>() as u128 + (48 << 10);
        let bytes = bytes + if self.threads > 1 { threads } else { 0 };
        // Split6 has a second work array and the products of gradients, and its cubics.
        let profiles = clamp(self.max_profiles, SPLIT6_PROFILES as u128);
        let split6 = (3 + profiles * (profiles + 1) / 2) * array * size_of::<T>() as u128
            + 64 * (profiles + 3).pow(3)
            + 640 * terms;
        let bytes = bytes + if matches!(self.method, Method::Split6) { split6 } else { 0 };
        let bytes = bytes * self.component_count() as u128 + 24 * self.monomial_count() as u128;
        if bytes > usize::MAX as u128 { usize::MAX } else { bytes as usize }
    }
}

/// Keeps the arithmetic above from overflowing on sizes that no solver accepts.
const fn clamp(value: usize, most: u128) -> u128 {
    if value as u128 > most { most } else { value as u128 }
}

#[cfg(test)]
mod tests {
    use crate::simd::emulated::IS_FORCED;
    use crate::{Axis, Boundary, Config, Method, Real, Simd};

    fn check<T: Real>(config: Config) {
        for simd in [Simd::Portable, Simd::Avx2, Simd::Avx512, Simd::Neon] {
            if simd.is_available() {
                let size = config.simd(simd).workspace_size::<T>().unwrap();
                assert!(size <= config.workspace_bound::<T>(), "{size} on {simd:?}: {config:?}");
            }
        }
    }

    #[test]
    fn the_bound_covers_the_size_on_every_path() {
        IS_FORCED.set(true);
        let mut rng = fastrand::Rng::with_seed(5);
        for case in 1..12_000 {
            let shape = match case % 6 {
                0..3 => [case / 2 + 1, 1, 1],
                3 => [(0..case % 11).map(|_| rng.usize(2..9)).product(), 1, 1],
                4 => [rng.usize(1..2000), rng.usize(1..=1 << (case % 11)), 1],
                _ => [(); 3].map(|()| rng.usize(1..100)),
            };
            let boundary = [Boundary::Periodic, Boundary::Neumann][rng.usize(..2)];
            let method = [Method::Xi3, Method::Split4, Method::Split6][rng.usize(..3)];
            // Large capacities would hide a bound that is too small for the grid, so they are rare.
            let most = if case % 7 == 0 { 70 } else { 2 };
            let terms = rng.usize(..=most);
            let config = Config::new(method, &shape.map(|n| Axis::new(n, 1.0, boundary)))
                .max_profiles(rng.usize(..=most / 2))
                .max_terms(terms)
                .max_fields(rng.usize(..=terms / 3))
                .error_control(rng.bool())
                .damping(f64::from(method == Method::Split4 && case % 4 == 1))
                .max_uniform_profiles(if case % 11 == 0 { rng.usize(..=most) } else { 0 })
                .components(if method == Method::Split4 && case % 3 == 0 { case % 17 } else { 1 })
                .background(method == Method::Split4 && rng.bool())
                .absorber(method == Method::Split4 && rng.bool())
                .max_monomials(if case % 13 == 0 { rng.usize(..4096) } else { 0 })
                .threads(if case % 5 == 0 { rng.usize(2..200) } else { 1 });
            let is_hosted = case % 50 == 0 && method != Method::Split6;
            let config = if is_hosted { config.host(shape[0], case) } else { config };
            check::<f32>(config);
            check::<f64>(config);
        }
    }
}
