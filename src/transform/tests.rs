//! The transforms against rustfft and against sums of standing waves, on every vector path.

use std::f64::consts::PI;
use std::format;
use std::vec::Vec;

use num_complex::Complex64;
use rustfft::FftPlanner;

use super::*;
use crate::simd::{Simd, Width, emulated::IS_FORCED};
use crate::testing::{buffer, random};
use crate::{Axis, Boundary, Method, Transform};

/// Applies f(λ) = cos(λ/λ_scale) along one line by rustfft. Walls are mirrors: the line is
/// extended to twice its length, evenly or oddly, and is then periodic.
fn filter_line(axis: Axis, line: &[Complex64], turn: f64) -> Vec<Complex64> {
    let sign = if axis.boundary == Boundary::Dirichlet { -1.0 } else { 1.0 };
    let mut data = line.to_vec();
    if axis.has_walls() {
        data.extend(line.iter().rev().map(|value| value * sign));
    }
    let (n, period) = (data.len(), axis.length * (data.len() / line.len()) as f64);
    let mut planner = FftPlanner::new();
    planner.plan_fft_forward(n).process(&mut data);
    for (k, mode) in data.iter_mut().enumerate() {
        let wavenumber = 2.0 * PI * k.min(n - k) as f64 / period;
        *mode *= Complex64::cis(turn * wavenumber * wavenumber) / n as f64;
    }
    planner.plan_fft_inverse(n).process(&mut data);
    data[..line.len()].to_vec()
}

/// cos(turn·λ) applied to `values`: the real part of a product of one filter for each axis.
fn filter(axes: &[Axis], values: &[f64], turn: f64) -> Vec<f64> {
    let mut data: Vec<_> = values.iter().map(|&value| Complex64::from(value)).collect();
    let mut stride = data.len();
    for &axis in axes {
        stride /= axis.points;
        for start in (0..data.len()).filter(|index| (index / stride).is_multiple_of(axis.points)) {
            let line: Vec<_> = (0..axis.points).map(|j| data[start + j * stride]).collect();
            for (j, value) in filter_line(axis, &line, turn).into_iter().enumerate() {
                data[start + j * stride] = value;
            }
        }
    }
    data.iter().map(|value| value.re).collect()
}

fn check<T: Float>(config: &Config, path: Path, values: &[f64], expected: &[f64], turn: f64) {
    let case = format!("{:?} on {path:?} with ε = {:e}", config.axes, T::EPSILON);
    IS_FORCED.set(path.width() == Width::Emulated);
    let simd = if IS_FORCED.get() { Simd::Avx512 } else { path.simd() };
    let design = &Design::choose::<T>(&config.simd(simd)).unwrap();
    IS_FORCED.set(false);
    let mut measure = Arena::measuring();
    let sizes = Transformer::<T>::new(&mut measure, config, design, 1, None).unwrap().sizes;
    let len = sizes.either();
    measure.array::<T>(len);
    let mut buffer = buffer(measure.required_bytes().unwrap());
    let mut arena = Arena::new(&mut buffer);
    let mut transformer = Transformer::<T>::new(&mut arena, config, design, 1, None).unwrap();
    let array = arena.array(len);

    let mut own: Vec<T> = values.iter().map(|&value| T::from_f64(value)).collect();
    transformer.import(&own, array);
    transformer.send_points(array);
    transformer.receive_modes(array);
    let (mut power, mut count) = (0.0, 0.0);
    transformer.census().for_each_mode(0..usize::MAX, |mode| {
        let value = array[mode.slot].to_f64();
        (power, count) = (power + mode.weight * value * value, count + mode.count);
        array[mode.slot] =
            T::from_f64(value * (turn * mode.eigenvalue * config.wavenumber_unit().pow(2)).cos());
    });
    let census = transformer.census();
    let by_blocks = transformer.pool.sweep(sizes.modes, &|block, tally| {
        census.for_each_mode(block.range(), |mode| tally.sums[0] += mode.count);
    });
    assert_eq!(by_blocks.sums[0], count, "{case}");
    transformer.send_modes(array);
    transformer.receive_points(array);

    let n = values.len() as f64;
    let mean_square = values.iter().map(|value| value * value).sum::<f64>() / n;
    transformer.export(array, &mut own);
    let error: f64 = own.iter().zip(expected).map(|(a, b)| (a.to_f64() - b).powi(2)).sum();
    let budget = T::EPSILON * (4.0 + n.log2());
    assert!((error / n / mean_square).sqrt() <= budget, "{case}: error {:e}", (error / n).sqrt());
    assert!((power / mean_square - 1.0).abs() <= budget + n * f64::EPSILON, "{case}: Parseval");
    assert_eq!(count, n, "{case}");
}

fn check_everywhere(axes: &[Axis]) {
    let config = Config::new(Method::Split4, axes);
    let values = random(config.total_points() as u64, config.total_points());
    let highest: f64 = axes.iter().map(|a| (PI * a.points as f64 / a.length).powi(2)).sum();
    let turn = 3.0 / highest;
    let expected = filter(axes, &values, turn);
    for path in Path::all() {
        check::<f64>(&config, path, &values, &expected, turn);
        check::<f32>(&config, path, &values, &expected, turn);
    }
    let microfft = config.transform(Transform::Microfft);
    if micro::supports::<f32>(&microfft, Path::PORTABLE) {
        check::<f32>(&microfft, Path::PORTABLE, &values, &expected, turn);
    }
}

const BOUNDARIES: [Boundary; 3] = [Boundary::Periodic, Boundary::Dirichlet, Boundary::Neumann];

#[test]
fn every_length_to_a_thousand() {
    for points in 1..=1000 {
        for boundary in BOUNDARIES {
            check_everywhere(&[Axis::new(points, 1.7, boundary)]);
        }
    }
}

#[test]
fn long_and_prime_lengths_keep_their_accuracy() {
    for points in [1024, 2048, 4096, 10_007, 2 * 10_007, 16 * 1009, 16_807, 65_536, 65_537, 100_000]
    {
        check_everywhere(&[Axis::periodic(points, 3.0)]);
        check_everywhere(&[Axis::new(points, 3.0, Boundary::Dirichlet)]);
    }
}

#[test]
fn random_grids_with_mixed_boundaries() {
    let mut rng = fastrand::Rng::with_seed(3);
    for case in 0..400 {
        let (ndim, most) = if case % 2 == 0 { (2, 70) } else { (3, 20) };
        let axis = |_| Axis::new(rng.usize(1..most), 1.0 + rng.f64(), BOUNDARIES[rng.usize(..3)]);
        check_everywhere(&(0..ndim).map(axis).collect::<Vec<_>>());
    }
}

#[test]
fn grids_larger_than_the_cache_blocks() {
    let small = [&[1, 3000, 1][..], &[700, 3]];
    let large = [&[256, 256][..], &[64, 48, 40], &[211, 173], &[11_000, 1, 3], &[37, 34, 33]];
    for shape in small.into_iter().chain(large) {
        for boundary in BOUNDARIES {
            let axes: Vec<_> = shape.iter().map(|&n| Axis::new(n, 2.0, boundary)).collect();
            check_everywhere(&axes);
        }
    }
}
