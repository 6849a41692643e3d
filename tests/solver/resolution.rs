//! The diagnostic that tells whether a fixed step resolves the field.

use std::f64::consts::TAU;

use kg3::{Method, Warning};

use crate::support::*;

#[test]
fn it_warns_of_a_resonant_mode_and_names_a_step_that_works() {
    let problem = cases::resonance();
    for method in METHODS {
        let mut solver = problem.solver::<f64>(method);
        let (resolution, warning) = solver.check_step(0.25, 1e-6).unwrap();
        assert_eq!(warning, Some(Warning::Unresolved));
        assert_below((resolution.max_step - 0.01).abs(), 1e-15, "1/G");
        assert_below((resolution.unresolved - 1.0).abs(), 1e-12, "all of it");
        assert_eq!(solver.check_step(-0.25, 1e-6), Ok((resolution, warning)));
        assert_eq!(solver.check_step(resolution.max_step, 1e-6).unwrap().1, None);
    }
    let error = problem.solved(Method::Split4, 1.0, 100).error(&problem.reference(1.0));
    assert_below(error, 1e-2, "at the step that it names");
}

#[test]
fn a_weak_mode_counts_only_if_it_can_resonate() {
    let start = |[x, ..]: [f64; 3]| [x.cos() + 1e-9 * (100.0 * x).cos(), 0.0];
    for (omega, expected) in [(200.0, Some(Warning::Unresolved)), (0.0, None), (1e6, None)] {
        let problem = Problem::new(Grid::periodic(256, TAU), start).profile(|_| 1.0);
        let mut solver = problem.term(omega, -4.0, 0.0).solver::<f64>(Method::Split4);
        let (resolution, warning) = solver.check_step(0.1, 1e-6).unwrap();
        assert_eq!(warning, expected, "{omega}");
        assert_below((resolution.unresolved / 1e-9 - 1.0).abs(), 1e-4, omega);
    }
}

#[test]
fn smooth_free_and_zero_fields_raise_no_warning() {
    for omega in cases::EXAMPLE1_FREQUENCIES {
        let problem = cases::example1(omega);
        assert_eq!(problem.solver::<f64>(Method::Split4).check_step(0.05, 1e-8).unwrap().1, None);
        assert_eq!(problem.solver::<f32>(Method::Split4).check_step(0.05, 1e-5).unwrap().1, None);
    }
    let resonance = cases::resonance();
    let zero = resonance.starting_from(resonance.start.scaled(0.0));
    for problem in [cases::noisy(Grid::periodic(64, 1.0)), zero] {
        let (resolution, warning) =
            problem.solver::<f64>(Method::Xi3).check_step(1.0, 0.0).unwrap();
        assert_eq!((resolution.max_step, warning), (f64::MAX, None));
    }
}
