//! The errors that the two methods are known to make on the standard problems.

use kg3::Method::{Split4, Xi3};

use crate::support::cases::{Case, EXAMPLE1_FREQUENCIES, STANDARD};
use crate::support::*;

/// The L² error in ψ of Xi3 at 20 and 80 steps, then of Split4. They come from a separate
/// implementation of the formulas, and so pin the schemes down where an order would not.
const ERRORS: [[f64; 4]; 12] = [
    [1.80e-05, 1.29e-07, 1.165e-08, 4.565e-11],
    [1.01e-04, 9.45e-06, 6.967e-09, 4.494e-11],
    [1.15e-05, 5.58e-06, 1.843e-09, 7.098e-11],
    [1.06e-05, 1.22e-06, 3.054e-09, 9.110e-12],
    [1.80e-05, 2.82e-07, 3.137e-09, 1.481e-11],
    [2.02e-05, 2.97e-07, 3.076e-09, 1.201e-11],
    [2.03e-05, 3.05e-07, 3.076e-09, 1.201e-11],
    [2.03e-05, 3.08e-07, 3.076e-09, 1.201e-11],
    [1.71e-03, 2.60e-05, 1.915e-07, 8.672e-10],
    [1.53e-03, 2.66e-05, 2.882e-08, 1.126e-10],
    [3.82e-03, 6.74e-05, 8.807e-08, 3.452e-10],
    [4.42e+00, 8.13e-01, 1.581e+00, 4.522e-03],
];

fn l2_error(case: &Case, state: &State) -> f64 {
    case.problem.grid.volume().sqrt() * state.psi_error(&case.exact)
}

#[test]
fn the_known_errors_are_met() {
    assert_eq!(STANDARD.len(), ERRORS.len());
    for (case, expected) in STANDARD.iter().zip(ERRORS) {
        let runs = [(Xi3, 20), (Xi3, 80), (Split4, 20), (Split4, 80)];
        let errors = runs.map(|(m, n)| l2_error(case, &case.problem.solved(m, case.exact.time, n)));
        println!("{:24} {}", case.name, row(&errors));
        for ((error, expected), run) in errors.iter().zip(expected).zip(runs) {
            assert_below((error / expected - 1.0).abs(), 0.01, (&case.name, run));
        }
    }
}

#[test]
fn single_precision_reaches_1e_minus_5_on_example_1_at_every_frequency() {
    for case in &STANDARD[..EXAMPLE1_FREQUENCIES.len()] {
        let errors = [(Xi3, 160), (Split4, 10)].map(|(method, steps)| {
            let configs = paths().map(|simd| case.problem.config(method).simd(simd));
            let states = configs.map(|config| case.problem.advanced::<f32>(&config, 1.0, steps));
            states.map(|state| l2_error(case, &state)).fold(0.0, f64::max)
        });
        println!("{:24} f32, Xi3 at 160 steps and Split4 at 10: {}", case.name, row(&errors));
        assert_below(errors[0], 1e-5, (Xi3, &case.name));
        assert_below(errors[1], 1e-5, (Split4, &case.name));
    }
}
