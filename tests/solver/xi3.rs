//! What is particular to Xi3: its history and its instability.

use kg3::Method::{Split4, Xi3};
use kg3::{ProfileId, Solver, TermId, Warning};

use crate::support::*;

/// The paper starts from ψ″ = Δψ − mψ where the equation has +mψ. That leaves the global order at
/// 3, but lowers the order of the first step's error from 4 to 3.
#[test]
fn the_first_step_has_the_sign_of_the_equation() {
    let oscillator = |t: f64| {
        Problem::new(Grid::periodic(4, 100.0), |_| [(2.0 * t).cos(), -2.0 * (2.0 * t).sin()])
    };
    let problem = oscillator(0.0).profile(|_| 1.0).term(0.0, -4.0, 0.0);
    let errors = [0.04, 0.02, 0.01].map(|h| problem.solved(Xi3, h, 1).error(&oscillator(h).start));
    assert_below(3.9, fitted_order(&errors), errors);
}

#[test]
fn setting_the_state_or_the_mass_restarts_the_history() {
    let problem = cases::rough(Grid::periodic(12, 12.0));
    let run = |restate: &dyn Fn(&mut Solver)| {
        let mut solver = problem.solver_with(&problem.roomy_config(Xi3));
        solver.advance(0.5, 4).unwrap();
        restate(&mut solver);
        solver.advance(1.0, 4).unwrap();
        State::of(&mut solver)
    };
    let afresh = problem.starting_from(problem.solved(Xi3, 0.5, 4)).solved(Xi3, 1.0, 4);
    assert_below(1e-5, run(&|_| ()).error(&afresh), "the history makes a difference");

    assert_eq!(run(&|solver| State::of(solver).load(solver)), afresh);
    assert_eq!(run(&|s| s.set_profile(ProfileId(0), &problem.profiles[0]).unwrap()), afresh);
    assert_eq!(run(&|s| s.set_coefficients(TermId(0), 1.0, 0.0).unwrap()), afresh);
    assert_eq!(run(&|s| assert!(s.add_term(ProfileId(0), 1.0, 0.0, 0.0).is_ok())), afresh);
}

fn warns_of_white_noise<T: Precision>() {
    let problem = cases::white_noise();
    let mut solver = problem.solver::<T>(Xi3);
    let start = solver.energy().unwrap().total;
    let mut steps = 1;
    while solver.step(0.1).unwrap().is_none() {
        steps += 1;
        assert!(steps < 100, "no warning");
    }
    // Round-off grows as this noise does, and must not have reached the size of a field yet.
    let growth = (solver.energy().unwrap().total / start).sqrt();
    assert_below(growth * T::ULP, 1e-3, steps);
    assert_eq!(solver.advance(solver.time() + 0.2, 2), Ok(Some(Warning::Unstable)));

    problem.start.load(&mut solver);
    assert_eq!(solver.advance(0.1, 250), Ok(None), "a new state, and hG below 1");
    assert_eq!(problem.solver::<T>(Split4).advance(10.0, 100), Ok(None));
}

#[test]
fn white_noise_raises_the_warning_in_time() {
    warns_of_white_noise::<f64>();
    warns_of_white_noise::<f32>();
}

#[test]
fn the_instability_that_it_warns_of_is_real() {
    let problem = cases::white_noise();
    let mut solver = problem.solver::<f64>(Xi3);
    let start = solver.energy().unwrap().total;
    assert_eq!(solver.advance(10.0, 100), Ok(Some(Warning::Unstable)));
    assert_below(1e30, solver.energy().unwrap().total / start, "growth of the energy");
}

#[test]
fn the_examples_of_the_paper_raise_no_warning_from_20_steps() {
    let first = [0.0, 1.0].into_iter().chain(cases::EXAMPLE1_FREQUENCIES).map(cases::example1);
    for problem in first.chain([cases::example2()]) {
        let (mut double, mut single) = (problem.solver::<f64>(Xi3), problem.solver::<f32>(Xi3));
        for steps in (20..=40).chain([80, 160, 1000]) {
            problem.start.load(&mut double);
            problem.start.load(&mut single);
            assert_eq!([double.advance(1.0, steps), single.advance(1.0, steps)], [Ok(None); 2]);
        }
    }
}
