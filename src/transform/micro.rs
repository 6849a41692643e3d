//! The microfft crate as a transform: in place, with its sine table in flash.
//!
//! It has no inverse real transform. The Hartley transform, H_k = Re X_k − Im X_k, is its own
//! inverse, so the forward one serves both ways. Its output pairs point j with point n − j, and
//! the points are simply stored in that order.

use core::f32::consts::FRAC_1_SQRT_2;

use crate::config::Config;
use crate::features;
use crate::fft::Direction;
use crate::simd::{Float, Path};
use crate::slices::{part_mut, set_item};

const MAX_POINTS: usize = if features::MICROFFT_4096 { 4096 } else { 256 };

pub fn supports<T: Float>(config: &Config, path: Path) -> bool {
    let axis = config.axes[0];
    let fits = axis.points.is_power_of_two() && (4..=MAX_POINTS).contains(&axis.points);
    let single = T::as_f32(&mut []).is_some();
    fits && single && config.ndim == 1 && !axis.has_walls() && path == Path::PORTABLE
}

/// Which of `n` points is stored in `slot`.
pub fn point(slot: usize, n: usize) -> usize {
    match slot {
        1 => n / 2,
        _ if slot.is_multiple_of(2) => slot / 2,
        _ => n - slot / 2,
    }
}

/// Modes 0 to n/2 are complex, and scaled as the built-in transform scales them.
pub fn transform<T: Float>(direction: Direction, points: &mut [T], modes: &mut [T]) {
    let (Some(points), Some(modes)) = (T::as_f32(points), T::as_f32(modes)) else { return };
    let n = points.len();
    let scale = libm::sqrtf(2.0 / n as f32);
    if direction == Direction::Forward {
        for (slot, value) in points.iter().enumerate() {
            set_item(modes, point(slot, n), scale * value);
        }
        real_fft(part_mut(modes, 0, n));
        // microfft keeps the Nyquist mode in the imaginary part of mode 0.
        if let [mean, packed, .., nyquist, last] = part_mut(modes, 0, n + 2) {
            [*mean, *packed, *nyquist, *last] =
                [*mean * FRAC_1_SQRT_2, 0.0, *packed * FRAC_1_SQRT_2, 0.0];
        }
    } else {
        for (k, &[re, im]) in part_mut(modes, 0, n + 2).as_chunks().0.iter().enumerate() {
            if k == 0 || 2 * k == n {
                set_item(points, k, scale * FRAC_1_SQRT_2 * re);
            } else {
                set_item(points, k, 0.5 * scale * (re - im));
                set_item(points, n - k, 0.5 * scale * (re + im));
            }
        }
        real_fft(points);
        for [re, im] in points.as_chunks_mut().0.iter_mut().skip(1) {
            (*re, *im) = (*re - *im, *re + *im);
        }
    }
}

#[cfg_attr(not(feature = "microfft"), expect(unused_variables, unused_macros))]
fn real_fft(data: &mut [f32]) {
    macro_rules! first_that_fits {
        ($($transform:ident)*) => {$(
            if let Ok(data) = (&mut *data).try_into() {
                let _ = microfft::real::$transform(data);
            }
        )*};
    }
    #[cfg(feature = "microfft")]
    first_that_fits!(rfft_4 rfft_8 rfft_16 rfft_32 rfft_64 rfft_128 rfft_256);
    #[cfg(feature = "microfft-4096")]
    first_that_fits!(rfft_512 rfft_1024 rfft_2048 rfft_4096);
}
