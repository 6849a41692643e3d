//! Damping is exact in the drift.

use std::f64::consts::TAU;

use kg3::Error;
use kg3::Method::Split4;
use rustfft::num_complex::Complex64;

use crate::support::*;

/// u″ + γu′ + G²u = 0 from (1, 1), by its two exponentials, or its double root.
fn mode(g: f64, damping: f64, t: f64) -> [f64; 2] {
    let half = 0.5 * damping;
    if g == half {
        let (decay, slope) = ((-half * t).exp(), 1.0 + half);
        return [decay * (1.0 + slope * t), decay * (1.0 - half * slope * t)];
    }
    let fast = -half - Complex64::from((half - g) * (half + g)).sqrt();
    let slow = g * g / fast;
    let parts = [
        (1.0 - fast) / (slow - fast) * (slow * t).exp(),
        (slow - 1.0) / (slow - fast) * (fast * t).exp(),
    ];
    [(parts[0] + parts[1]).re, (parts[0] * slow + parts[1] * fast).re]
}

fn check_modes<T: Precision>() {
    let frequencies = [0.0, 1e-3, 0.3, 0.99, 1.0, 1.01, 3.0];
    let steps = [1e-9, 1e-3, 0.5, 3.0, 30.0, -0.2, -4.0];
    for (g, h) in frequencies.into_iter().flat_map(|g| steps.map(|h| (g, h))) {
        let problem =
            Problem::new(Grid::periodic(3, 3.0), |_| [1.0; 2]).dispersion(g, 0.0).damped(2.0);
        for (problem, simd) in paths()
            .flat_map(|simd| [(problem.clone(), simd), (problem.clone().with_shortcut(), simd)])
        {
            let (found, [u, v]) =
                (problem.advanced::<T>(&problem.config(Split4).simd(simd), h, 1), mode(g, 2.0, h));
            let error = (found.psi[1] - u).hypot(found.dpsi[1] - v) / u.hypot(v);
            assert_below(error, 100.0 * T::ULP * (1.0 + h.abs()), (g, h, simd));
        }
    }
}

#[test]
fn under_over_and_critically_damped_modes_forward_and_backward() {
    check_modes::<f64>();
    check_modes::<f32>();
}

#[test]
fn a_huge_damping_leaves_diffusion() {
    let (damping, end) = (1e6, 1e6);
    let problem = Problem::new(Grid::periodic(16, TAU), |[x, ..]| [x.cos(); 2]).damped(damping);
    let (found, [u, v]) = (problem.solved(Split4, end, 2), mode(1.0, damping, end));
    assert_below(
        (found.psi[0] / u - 1.0).abs().max((found.dpsi[0] / v - 1.0).abs()),
        1e-12,
        "e^−1",
    );
    assert_eq!(problem.solver::<f64>(Split4).step(-1.0), Err(Error::DampingTooLarge));
}

#[test]
fn a_rate_keeps_its_digits_as_it_dies_away() {
    let problem = Problem::new(Grid::periodic(1, 1.0), |_| [1.0; 2]).damped(100.0);
    assert_below(
        (problem.solved(Split4, 1.0, 1).dpsi[0] / (-100f64).exp() - 1.0).abs(),
        1e-13,
        "ψ′",
    );
}

#[test]
fn a_damped_driven_mode_settles_on_its_steady_state() {
    // The error is of order h⁴ beside the force. A fast force has a response of only 1/ω² of it,
    // and beside that the same error is larger.
    let runs = [(0.5, 3200, 1e-6), (2.0, 3200, 1e-6), (1e3, 3200, 2e-5), (1e3, 12_800, 1e-6)];
    for (omega, steps, limit) in runs {
        let rest = Problem::new(Grid::periodic(8, TAU), |_| [0.0; 2]).damped(1.0);
        let problem =
            rest.profile(|[x, ..]| (2.0 * x).cos()).law(Law::Power(0)).term(omega, 3.0, 0.0);
        let amplitude = 3.0 / Complex64::new(4.0 - omega * omega, omega);
        let found = problem.solved(Split4, 80.0, steps).psi[0];
        assert_below(
            (found - (amplitude * phase(omega, 80.0)).re).abs(),
            limit * amplitude.norm(),
            omega,
        );
    }
}

#[test]
fn error_control_with_a_strong_damping() {
    for damping in [10.0, 300.0] {
        let problem = cases::five_laws(5.0, damping);
        let exact = problem.reference(3.0);
        for rtol in [1e-3, 1e-6, 1e-9] {
            let mut solver = problem.solver::<f64>(Split4);
            solver.integrate(3.0, rtol, 0.0).unwrap();
            assert_below(
                State::of(&mut solver).psi_error(&exact),
                3.0 * rtol * exact.psi_size(),
                (damping, rtol),
            );
        }
    }
}
