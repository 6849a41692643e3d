//! Equilibria, fields that start from nothing or fade to it, and forces that are not smooth.

use std::f64::consts::{E, FRAC_PI_6, SQRT_2};

use kg3::Error;
use kg3::Method::Split4;

use super::controlled;
use crate::support::Law::{Custom, Power, Sine};
use crate::support::*;

/// One point that starts at rest, under steady terms.
fn point(psi: f64, terms: &[(f64, Law)]) -> Problem {
    let free = Problem::new(Grid::periodic(1, 1.0), |_| [psi, 0.0]);
    terms.iter().fold(free, |problem, &(coefficient, law)| {
        problem.profile(|_| 1.0).law(law).term(0.0, coefficient, 0.0)
    })
}

/// ψ″ = −ψ + source(t), from this ψ.
fn fed(psi: f64, source: fn(f64) -> f64) -> Problem {
    point(psi, &[(1.0, Power(0))]).envelope(source).dispersion(1.0, 1.0)
}

#[track_caller]
fn check_in<T: Precision>(problem: &Problem, end: f64, rtol: f64, exact: f64) -> u64 {
    let methods = controlled().filter(|&method| problem.is_covered_by(method));
    let tries = methods.map(|method| {
        let mut solver = problem.solver::<T>(method);
        assert_eq!(solver.integrate(end, rtol, 0.0), Ok(()), "{method:?}, {rtol:e}");
        let error = (State::of(&mut solver).psi[0] - exact).abs();
        assert_below(error, 3.0 * rtol * exact.abs().max(1.0), (method, rtol));
        solver.statistics().steps + solver.statistics().rejections
    });
    tries.max().unwrap()
}

/// In both precisions. Returns the most steps that a run tried.
#[track_caller]
fn check(problem: &Problem, end: f64, exact: f64) -> u64 {
    check_in::<f64>(problem, end, 1e-6, exact).max(check_in::<f32>(problem, end, 1e-4, exact))
}

#[test]
fn an_equilibrium_stays_stable() {
    assert!(check(&point(SQRT_2, &[(2.0, Power(1)), (-1.0, Power(3))]), 100.0, SQRT_2) < 300);
    let washboard = point(0.1, &[(-1.0, Sine(1.0)), (0.5, Power(0))]).damped(0.05);
    assert!(check(&washboard, 3000.0, FRAC_PI_6) < 10_000);
}

#[test]
fn a_law_that_jumps() {
    let problem = point(1.0, &[(-1.0, Custom(|u| [u.abs(), u.signum(), 0.0, 0.0]))]);
    // Parabolas, of which the third peaks at t = 4√2.
    let exact = 1.0 - 0.5 * (4.0 * SQRT_2 - 5.0).powi(2);
    assert_below((exact - 0.784_271_25).abs(), 1e-8, "the closed form");
    check(&problem, 5.0, exact);
    check_in::<f64>(&problem, 5.0, 1e-9, exact);
}

#[test]
fn a_steep_wall_beyond_a_flat_floor() {
    let mut problem = point(0.0, &[(-1.0, Power(15))]);
    problem.start.dpsi[0] = 0.01;
    let exact = problem.solved(Split4, 500.0, 100_000).psi[0];
    for rtol in [1e-3, 1e-6] {
        check_in::<f64>(&problem, 500.0, rtol, exact);
    }
}

#[test]
fn a_field_that_a_source_makes_from_nothing() {
    check(&point(0.0, &[(-1.0, Power(1)), (0.5, Power(0))]), 20.0, 0.5 - 0.5 * 20f64.cos());
    for psi in [0.0, 1e-30] {
        // These two are from quadrature of the source against sin(40 − t).
        check(&fed(psi, |t| 0.5 * (1.0 + (t - 10.0).tanh())), 40.0, 0.894_712_67);
        check(&fed(psi, f64::sqrt), 40.0, 6.276_552_26);
        check(&fed(psi, |t| f64::from(t >= 5.0)), 10.0, 1.0 - 5f64.cos());
        check_in::<f64>(&fed(psi, |t| (t - 5.0).max(0.0)), 10.0, 1e-10, 5.0 - 5f64.sin());
        check(&fed(psi, |t| 1e7 * (-1e7 * t).exp()), 1.0, 1f64.sin() - 1e-7 * 1f64.cos());
    }
    // A callback's law may be a source too.
    let spring = point(0.0, &[(1.0, Custom(|u| [u - 0.5 * u * u, 1.0 - u, -1.0, 0.0]))]);
    check(&spring.envelope(|t| f64::from(t >= 3.0)), 10.0, 1.0 - 7f64.cos());
}

#[test]
fn a_source_that_is_singular_at_the_start_is_refused() {
    let mut solver = fed(0.0, |t| t.powf(-0.5)).solver::<f64>(Split4);
    assert_eq!(solver.integrate(1.0, 1e-6, 0.0), Err(Error::StepsTooShort));
}

#[test]
fn a_field_of_rounding_noise_asks_for_an_atol() {
    let problem = fed(0.0, |t| 0.5 * (1.0 + libm::erf(t - 8.0)));
    let mut solver = problem.solver::<f64>(Split4);
    let error = solver.integrate(40.0, 1e-6, 0.0).unwrap_err();
    assert!(error.to_string().contains("give an atol"), "{error}");
    assert!(solver.statistics().steps + solver.statistics().rejections < 20_000);

    assert_eq!(solver.integrate(40.0, 1e-6, 1e-12), Ok(()));
    let exact = 1.0 - (-0.25f64).exp() * 32f64.cos();
    assert_below((State::of(&mut solver).psi[0] - exact).abs(), 1e-6, "with one");
}

#[test]
fn a_field_that_fades_below_the_least_number() {
    for law in [Power(1), Custom(|u| Power(1).at(u))] {
        check(&point(1.0, &[(-1.0, law)]).damped(0.4), 5000.0, 0.0);
    }
    check(&fed(1.0, |t| f64::from(t >= 3000.0)).damped(0.4), 3100.0, 1.0);

    let mut solver = point(1.0, &[]).dispersion(1.0, 1.0).damped(1.0).solver::<f64>(Split4);
    solver.advance(1e6, 10_000).unwrap();
    let checkpoint = saved(&mut solver);
    assert_eq!(solver.restore(&checkpoint), Ok(()));
}

#[test]
fn the_steps_under_a_fast_source_do_not_grow_with_its_frequency() {
    for omega in [1e4, 1e6, 1e8] {
        let rest = Problem::new(Grid::periodic(64, 20.0), |_| [0.0; 2]).dispersion(1.0, 1.0);
        let problem = rest.profile(|_| 1.0).law(Power(0)).term(omega, 1.0, 0.0);
        let (wave, scale) = (phase(omega, 10.0), omega * omega - 1.0);
        let exact = State {
            time: 10.0,
            psi: vec![(10f64.cos() - wave.re) / scale; 64],
            dpsi: vec![(omega * wave.im - 10f64.sin()) / scale; 64],
        };
        let (mut double, mut single) = (problem.solver::<f64>(Split4), problem.solver(Split4));
        assert_eq!(
            double.integrate(10.0, 1e-6, 0.0).and(single.integrate(10.0, 1e-4, 0.0)),
            Ok(())
        );
        assert_below(State::of(&mut double).error(&exact), 3e-6, omega);
        assert_below(State::of::<f32>(&mut single).error(&exact), 3e-4, omega);
        assert!(double.statistics().steps.max(single.statistics().steps) < 40, "{omega}");
    }
}

#[test]
fn a_free_field_creeps_in_one_step_under_any_damping() {
    for damping in [1e9, 1e30, 1e100] {
        let problem = point(1.0, &[]).dispersion(1.0, 1.0).damped(damping);
        let end = damping.min(1e9);
        let problem = problem.dispersion((damping / end).sqrt(), 1.0);
        assert_eq!(check(&problem, end, 1.0 / E), 1, "{damping:e}");
    }
}

#[test]
fn a_long_run_in_single_precision_is_better_than_its_checks_can_see() {
    check_in::<f32>(&point(1.0, &[(-1.0, Power(1))]).damped(1e-30), 1e4, 1e-4, 1e4f64.cos());
}

#[test]
fn a_jump_between_two_calls_and_a_tighter_tolerance_are_checked() {
    let problem = point(1.0, &[(-1.0, Power(1))]).envelope(|t| if t < 2.0 { 1.0 } else { 400.0 });
    let mut solver = problem.solver::<f64>(Split4);
    (1..=128).for_each(|output| solver.integrate(f64::from(output) / 32.0, 1e-7, 0.0).unwrap());
    let exact = 2f64.cos() * 40f64.cos() - 2f64.sin() * 40f64.sin() / 20.0;
    assert_below((State::of(&mut solver).psi[0] - exact).abs(), 3e-7, "the jump");

    let problem = point(1.0, &[(-1.0, Power(1))]);
    let mut solver = problem.solver::<f64>(Split4);
    solver.integrate(5.0, 1e-4, 0.0).unwrap();
    let exact = problem.starting_from(State::of(&mut solver)).reference(6.0);
    solver.integrate(6.0, 1e-11, 0.0).unwrap();
    assert_below(State::of(&mut solver).error(&exact), 1e-11, "the tolerance");
}

#[test]
fn the_size_before_fixed_steps_does_not_count_after_them() {
    let problem = point(1.0, &[(-1.0, Power(1))]).damped(1.0);
    let mut solver = problem.solver::<f64>(Split4);
    solver.integrate(1.0, 1e-3, 0.0).unwrap();
    solver.advance(60.0, 600).unwrap();
    let exact = problem.starting_from(State::of(&mut solver)).reference(61.0);
    solver.integrate(61.0, 1e-10, 0.0).unwrap();
    assert_below(State::of(&mut solver).error(&exact), 1e-10, "a field that has faded");
}
