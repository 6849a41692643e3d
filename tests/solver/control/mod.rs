//! Error control.

mod hard_inputs;
mod ordinary;
mod piecewise;
mod textbook;

use std::f64::consts::TAU;

use kg3::Method::{Split4, Xi3};
use kg3::{Error, Solver, Stop};

use crate::support::cases::{EXAMPLE1_FREQUENCIES, STANDARD};
use crate::support::*;

const TOLERANCES: [f64; 4] = [1e-4, 1e-6, 1e-8, 1e-10];

/// The schemes that have error control.
fn controlled() -> impl Iterator<Item = kg3::Method> {
    METHODS.into_iter().filter(|&method| method != Xi3)
}

/// The error in ψ at the time of `exact`, in units of the relative tolerance.
fn overshoot<T: Precision>(solver: &mut Solver<T>, exact: &State, rtol: f64) -> f64 {
    assert_eq!(solver.integrate(exact.time, rtol, 0.0), Ok(()), "{rtol:e}, {solver:?}");
    assert_eq!(solver.time(), exact.time);
    State::of(solver).psi_error(exact) / (rtol * exact.psi_size())
}

/// The worst among the schemes that take the problem.
fn overshoots(problem: &Problem, exact: &State) -> [f64; 4] {
    TOLERANCES.map(|rtol| {
        let solvers = controlled()
            .filter(|&method| problem.is_covered_by(method))
            .map(|method| problem.solver::<f64>(method));
        solvers.map(|mut solver| overshoot(&mut solver, exact, rtol)).fold(0.0, f64::max)
    })
}

#[track_caller]
fn check(problem: &Problem, end: f64, limit: f64) {
    let ratios = overshoots(problem, &problem.reference(end));
    for ratio in ratios {
        assert_below(ratio, limit, (&problem.grid, ratios));
    }
}

fn example() -> Solver<'static> {
    cases::example1(100.0).solver(Split4)
}

#[test]
fn the_standard_problems_meet_their_tolerances() {
    println!("{:24} {}", "error over tolerance at", row(&TOLERANCES));
    for case in STANDARD.iter() {
        let ratios = overshoots(&case.problem, &case.exact);
        println!("{:24} {}", case.name, row(&ratios));
        ratios.into_iter().for_each(|ratio| assert_below(ratio, 3.0, &case.name));
    }
}

#[test]
fn the_cost_does_not_grow_with_the_frequency() {
    let costs = EXAMPLE1_FREQUENCIES.map(|omega| {
        let mut solver = cases::example1(omega).solver::<f64>(Split4);
        solver.integrate(1.0, 1e-8, 1e-8).unwrap();
        solver.statistics().transforms
    });
    println!("transforms at 1e-8 for ω = {EXAMPLE1_FREQUENCIES:?}: {costs:?}");
    assert!(costs.iter().all(|&cost| cost <= 2 * costs[0]), "{costs:?}");
}

#[test]
fn envelopes_fields_and_walls() {
    for grid in Grid::assortment() {
        check(&cases::every_kind(grid), 2.0, 10.0);
    }
    for omega in [0.0, 50.0, 1e3, 1e6] {
        check(&cases::travelling(omega), 1.0, 10.0);
    }
}

#[test]
fn a_mass_that_starts_from_nothing() {
    let free = cases::noisy(Grid::periodic(8, 8.0)).profile(|[x, ..]| 2.0 + x.cos());
    check(&free.clone().term(30.0, -40.0, 0.0).envelope(|t| t.powi(4)), 1.0, 10.0);
    check(&free.term(0.0, -9.0, 0.0).envelope(|t| (-50.0 * (t - 0.6).powi(2)).exp()), 1.0, 10.0);
}

#[test]
fn a_mass_that_switches_on_within_a_long_step() {
    let free = Problem::new(Grid::periodic(1, 1.0), |_| [1.0, 0.0]).profile(|_| 1.0);
    let problem = free.term(0.0, -1e4, 0.0).envelope(|t| 1.0 + (60.0 * (t - 0.7)).tanh());
    let mut solver = problem.solver::<f64>(Split4);
    assert_eq!(solver.integrate(1.0, 0.0, 1e-7), Ok(()));
    assert_below(State::of(&mut solver).psi_error(&problem.reference(1.0)), 1e-6, "switch");
}

#[test]
fn an_absolute_tolerance_holds_over_many_periods() {
    let free = cases::noisy(Grid::periodic(4, 8.0)).profile(|[x, ..]| 2.0 + x.cos());
    let problem = free.term(0.0, -1.0, 0.0);
    let mut solver = problem.solver::<f32>(Split4);
    assert_eq!(solver.integrate(1000.0, 0.0, 1e-3), Ok(()));
    assert_below(State::of(&mut solver).psi_error(&problem.reference(1000.0)), 1e-2, "f32");
}

#[test]
fn backward_in_time() {
    check(&cases::example1(100.0).starting_at(0.4), -0.6, 10.0);
    let (problem, mut solver) = (cases::example1(100.0), example());
    solver.integrate(1.0, 1e-8, 0.0).unwrap();
    assert_below(overshoot(&mut solver, &problem.start, 1e-8), 10.0, "there and back");
}

#[test]
fn a_long_run_and_a_growing_one() {
    let free = cases::noisy(Grid::periodic(4, 8.0)).profile(|[x, ..]| 2.0 + x.cos());
    check(&free.clone().term(0.0, -1.0, 0.0).term(40.0, 3.0, 0.0), 50.0, 10.0);
    check(&free.term(0.0, 4.0, 0.0), 10.0, 10.0);
}

/// A smooth field, and `amplitude` of the wave that the mass amplifies e^(drive/400) times.
fn weak_resonance(amplitude: f64, drive: f64) -> Problem {
    let start = |[x, ..]: [f64; 3]| [1.0 + x.cos() + amplitude * (100.0 * x).cos(), 0.0];
    Problem::new(Grid::periodic(256, TAU), start).profile(|_| 1.0).term(200.0, -drive, 0.0)
}

#[test]
fn a_weak_resonant_mode_beside_a_smooth_field() {
    for (amplitude, drive) in [(1e-2, 400.0), (1e-5, 400.0), (1e-8, 400.0), (1e-4, 4000.0)] {
        let problem = weak_resonance(amplitude, drive);
        let ratios = overshoots(&problem, &problem.reference(1.0));
        println!("weak mode of {amplitude:e}, drive {drive}: {}", row(&ratios));
        ratios.into_iter().for_each(|ratio| assert_below(ratio, 3.0, (amplitude, drive)));
    }
}

#[test]
fn frequent_output_is_cheap_and_as_accurate() {
    let exact = cases::example1(100.0).reference(1.0);
    let mut at_once = example();
    at_once.integrate(1.0, 1e-10, 0.0).unwrap();
    for outputs in [10, 37, 1000] {
        let mut solver = example();
        for output in 1..outputs {
            let t = output as f64 / outputs as f64;
            solver.integrate(t, 1e-10, 0.0).unwrap();
            assert_eq!(State::of(&mut solver).time, t);
        }
        assert_below(overshoot(&mut solver, &exact, 1e-10), 10.0, outputs);
        let [tried, needed] = [&solver, &at_once].map(|solver| {
            let statistics = solver.statistics();
            statistics.steps + statistics.rejections
        });
        assert_below(tried as f64, 1.25 * needed as f64 + outputs as f64, outputs);
    }
}

#[test]
fn the_observer_sees_every_step_and_can_stop_the_run() {
    let (mut solver, mut times) = (example(), vec![]);
    let record = |solver: &mut Solver| {
        times.push(State::of(solver).time);
        Ok(())
    };
    solver.integrate_observed(1.0, 1e-8, 0.0, record).unwrap();
    assert_eq!(times.len() as u64, solver.statistics().steps);
    assert!(times.is_sorted_by(|a, b| a < b) && times.ends_with(&[1.0]), "{times:?}");

    let mut stopped = example();
    for &time in &times {
        let outcome = stopped.integrate_observed(1.0, 1e-8, 0.0, |_| Err(Stop));
        let expected = if time < 1.0 { Err(Error::Stopped) } else { Ok(()) };
        assert_eq!((outcome, stopped.time()), (expected, time));
    }
    assert_eq!(saved(&mut stopped), saved(&mut solver));
}

#[test]
fn a_run_that_meets_the_step_limit_can_be_resumed() {
    let (mut limited, mut free) = (example(), example());
    limited.set_step_limit(3).unwrap();
    let mut calls = 0;
    while let Err(error) = limited.integrate(1.0, 1e-8, 0.0) {
        calls += 1;
        let statistics = limited.statistics();
        assert_eq!(error, Error::StepLimit);
        assert_eq!(statistics.steps + statistics.rejections, 3 * calls);
    }
    free.integrate(1.0, 1e-8, 0.0).unwrap();
    assert!(calls > 1);
    assert_eq!(saved(&mut limited), saved(&mut free));
}

#[test]
fn an_unreachable_tolerance_is_an_error_that_changes_nothing() {
    let mut solver = example();
    let before = saved(&mut solver);
    for (rtol, atol) in [(1e-16, 0.0), (0.0, 1e-20), (1e-300, 1e-300)] {
        assert_eq!(solver.integrate(1.0, rtol, atol), Err(Error::ToleranceUnreachable));
        assert_eq!(saved(&mut solver), before);
    }
    let mut single = cases::example1(100.0).solver::<f32>(Split4);
    assert_eq!(single.integrate(1.0, 1e-8, 0.0), Err(Error::ToleranceUnreachable));
}

#[test]
fn xi3_and_a_solver_without_the_memory_refuse() {
    let problem = cases::example1(10.0);
    let lean = problem.config(Split4).error_control(false);
    let refusal = |config| problem.solver_with::<f64>(&config).integrate(1.0, 1e-6, 0.0);
    assert_eq!(refusal(problem.config(Xi3)), Err(Error::MethodWithoutControl));
    assert_eq!(refusal(lean), Err(Error::ControlDisabled));
}

#[test]
fn an_absolute_tolerance_alone() {
    for case in STANDARD.iter() {
        let mut solver = case.problem.solver::<f64>(Split4);
        solver.integrate(case.exact.time, 0.0, 1e-7).unwrap();
        assert_below(State::of(&mut solver).psi_error(&case.exact), 1e-6, &case.name);
    }
}

fn check_scales<T: Precision>(rtol: f64, scales: [f64; 2]) {
    let problem = cases::example1(100.0);
    let exact = problem.reference(1.0);
    let run = |scale: f64| {
        let mut solver = problem.starting_from(problem.start.scaled(scale)).solver::<T>(Split4);
        assert_eq!(solver.integrate(1.0, rtol, 0.0), Ok(()), "{scale:e}");
        let error = State::of(&mut solver).scaled(1.0 / scale).psi_error(&exact);
        assert_below(error, 10.0 * rtol * exact.psi_size(), scale);
        solver.statistics().steps
    };
    assert_eq!(scales.map(run), [run(1.0); 2]);
}

#[test]
fn huge_and_tiny_fields_take_the_same_steps() {
    check_scales::<f64>(1e-8, [1e-280, 1e280]);
    check_scales::<f32>(1e-4, [1e-25, 1e25]);
}

#[test]
fn a_zero_field_stays_zero_and_a_free_one_takes_one_step() {
    let problem = cases::example1(100.0);
    let zero = problem.start.scaled(0.0);
    let mut solver = problem.starting_from(zero.clone()).solver::<f64>(Split4);
    solver.integrate(1.0, 1e-10, 0.0).unwrap();
    assert_eq!(State::of(&mut solver), State { time: 1.0, ..zero });

    let free = cases::noisy(Grid::periodic(16, 16.0));
    let mut solver = free.solver::<f64>(Split4);
    assert_below(overshoot(&mut solver, &free.reference(20.0), 1e-10), 1.0, "free");
    assert_eq!(solver.statistics().steps, 1);
    solver.integrate(20.0, 1e-10, 0.0).unwrap();
    assert_eq!(solver.statistics().steps, 1, "it was there already");
}

#[test]
fn single_precision() {
    for case in STANDARD.iter() {
        let ratios = [1e-3, 1e-4, 1e-5]
            .map(|rtol| overshoot::<f32>(&mut case.problem.solver(Split4), &case.exact, rtol));
        println!("{:24} f32 at 1e-3, 1e-4, 1e-5: {}", case.name, row(&ratios));
        ratios.into_iter().for_each(|ratio| assert_below(ratio, 10.0, &case.name));
    }
}

#[test]
fn fixed_and_controlled_steps_can_alternate() {
    let problem = cases::every_kind(Grid::periodic(12, 12.0));
    let mut solver = problem.solver::<f64>(Split4);
    solver.advance(0.2, 40).unwrap();
    solver.integrate(0.5, 1e-9, 0.0).unwrap();
    solver.advance(0.7, 40).unwrap();
    assert_below(overshoot(&mut solver, &problem.reference(1.0), 1e-9), 10.0, "alternating");
}
