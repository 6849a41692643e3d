//! The errors of Split4 with forces, against a brute-force integrator.

use std::f64::consts::PI;
use std::sync::LazyLock;

use kg3::Method::Split4;

use crate::support::cases::Case;
use crate::support::*;

pub static FORCED: LazyLock<[Case; 4]> = LazyLock::new(|| {
    let problems = [
        ("strong drive", cases::strong_drive(1e4)),
        ("Kapitza chain", cases::kapitza_chain(1e4)),
        ("five laws", cases::five_laws(40.0 * PI, 0.7)),
        ("overdamped plane", cases::overdamped_plane()),
    ];
    problems.map(|(name, problem)| Case {
        name: name.into(),
        exact: problem.reference(1.0),
        problem,
    })
});

fn l2_error(problem: &Problem, exact: &State, steps: u64) -> f64 {
    problem.grid.volume().sqrt() * problem.solved(Split4, 1.0, steps).psi_error(exact)
}

/// The expected errors come from a separate model of the formulas.
#[track_caller]
fn check_known<const N: usize>(name: &str, errors: [f64; N], expected: [f64; N]) {
    println!("{name:24} {}", row(&errors));
    for (error, expected) in errors.iter().zip(expected) {
        assert_below((error / expected - 1.0).abs(), 0.01, (name, errors));
    }
}

#[test]
fn the_known_errors_are_met() {
    let known = [[2.59e-7, 1.60e-7], [2.07e-7, 3.11e-8], [4.34e-8, 1.71e-10], [3.26e-7, 2.10e-7]];
    for (case, expected) in FORCED.iter().zip(known) {
        check_known(
            &case.name,
            [20, 80].map(|steps| l2_error(&case.problem, &case.exact, steps)),
            expected,
        );
    }
}

#[test]
fn a_strong_drive_has_order_4_down_to_its_plateau() {
    let errors =
        [4, 8, 16, 32, 64, 128].map(|steps| l2_error(&FORCED[0].problem, &FORCED[0].exact, steps));
    check_known("strong drive", errors, [2.83e-5, 7.71e-6, 5.28e-7, 1.32e-7, 1.52e-7, 4.57e-8]);
    // Four steps are too few to show the order, and from 32 on the plateau leads.
    assert_below(3.8, fitted_order(&errors[1..3]), errors);
}

#[test]
fn mixed_laws_have_order_4_in_the_worst_case() {
    let angles = [0.0, 0.5, 1.0, 2.0, PI, 4.0, 2.0 * PI, 8.0, 3.0 * PI, 4.0 * PI, 20.0];
    for (damping, expected) in
        [(0.0, [2.74e-5, 1.19e-6, 7.58e-8, 4.80e-9]), (0.7, [1.96e-5, 7.37e-7, 4.37e-8, 2.75e-9])]
    {
        let worst = [5, 10, 20, 40].map(|steps| {
            let problems = angles.map(|angle| cases::five_laws(angle * steps as f64, damping));
            problems
                .iter()
                .map(|problem| l2_error(problem, &problem.reference(1.0), steps))
                .fold(0.0, f64::max)
        });
        check_known(&format!("five laws, γ = {damping}"), worst, expected);
        assert_below(3.9, fitted_order(&worst), damping);
    }
}

#[test]
fn every_law_on_every_grid_and_path() {
    for problem in Grid::assortment().map(cases::every_law) {
        let exact = problem.reference(1.0);
        let errors = [10, 20, 40].map(|steps| problem.solved(Split4, 1.0, steps).error(&exact));
        assert_below(3.7, fitted_order(&errors), (&problem.grid, errors));
        for config in paths().map(|simd| problem.config(Split4).simd(simd)) {
            assert_below(problem.advanced::<f64>(&config, 1.0, 40).error(&exact), 1e-7, config);
            assert_below(problem.advanced::<f32>(&config, 1.0, 40).error(&exact), 5e-6, config);
        }
    }
}

/// A few profiles take kernels of their own, and so does each law.
#[test]
fn one_two_and_three_profiles_with_each_law() {
    let laws = (0..=7).chain([15]).map(Law::Power).chain([Law::Sine(2.5), Law::TANH]);
    for (law, others) in laws.flat_map(|law| (0..3).map(move |others| (law, others))) {
        let free = cases::noisy(Grid::periodic(10, 10.0));
        let free = free.starting_from(free.start.scaled(0.7));
        let first =
            free.profile(|[x, ..]| x.cos() - 2.0).law(law).term(0.0, 0.3, 0.0).term(30.0, 2.0, 1.0);
        let problem = (0..others).fold(first, |problem, power| {
            problem.profile(|[x, ..]| x.sin()).law(Law::Power(2 * power + 1)).term(30.0, 1.0, -3.0)
        });
        let exact = problem.reference(1.0);
        for config in paths().map(|simd| problem.config(Split4).simd(simd)) {
            assert_below(
                problem.advanced::<f64>(&config, 1.0, 80).error(&exact),
                2e-8,
                (law, others),
            );
            assert_below(
                problem.advanced::<f32>(&config, 1.0, 40).error(&exact),
                5e-6,
                (law, others),
            );
        }
    }
}

#[test]
fn error_control_is_not_fooled_by_the_plateau() {
    let harmonics = cases::strong_drive(1e3).term(2e3, 1e3, 500.0);
    let more = [
        ("ω = 1e3", cases::strong_drive(1e3)),
        ("ω = 100", cases::kapitza_chain(100.0)),
        ("ω and 2ω", harmonics),
    ];
    let more = more.map(|(name, problem)| Case {
        name: name.into(),
        exact: problem.reference(1.0),
        problem,
    });
    // For so many of the tolerances, the steps stay below so many. Up to 30 ignore the drive; the
    // slower drives have their plateaus higher, and take a few steps to each of their periods.
    let limits = [(2, 30), (3, 130), (1, 700)];
    for (case, (loose, most)) in FORCED.iter().zip([(4, 30); 4]).chain(more.iter().zip(limits)) {
        let runs = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8].map(|rtol| {
            let mut solver = case.problem.solver::<f64>(Split4);
            solver.integrate(1.0, rtol, 0.0).unwrap();
            let error = State::of(&mut solver).psi_error(&case.exact) / case.exact.psi_size();
            (error / rtol, solver.statistics().steps)
        });
        println!(
            "{:24} {} in {:?} steps",
            case.name,
            row(&runs.map(|run| run.0)),
            runs.map(|run| run.1)
        );
        runs.iter().for_each(|run| assert_below(run.0, 3.0, (&case.name, runs)));
        assert!(runs[..loose].iter().all(|run| run.1 < most), "{}: {runs:?}", case.name);
    }
}

#[test]
fn error_control_with_every_law() {
    for problem in Grid::assortment().map(cases::every_law) {
        let exact = problem.reference(2.0);
        for rtol in [1e-4, 1e-7, 1e-10] {
            let mut solver = problem.solver::<f64>(Split4);
            solver.integrate(2.0, rtol, 0.0).unwrap();
            assert_below(State::of(&mut solver).error(&exact), 3.0 * rtol, (&problem.grid, rtol));
        }
    }
}

#[test]
fn error_control_from_rest_under_a_source() {
    let envelopes: [fn(f64) -> f64; 4] = [
        |_| 1.0,
        |t| t.powi(3),
        |t| (-4.0 * (t - 2.0).powi(2)).exp(),
        |t| (t - 0.5).max(0.0).powi(8),
    ];
    for (index, envelope) in envelopes.into_iter().enumerate() {
        let rest = Problem::new(Grid::periodic(16, 2.0 * PI), |_| [0.0; 2]).profile(|_| -1.0);
        let rest = rest.law(Law::Sine(1.0)).term(0.0, 1.0, 0.0).profile(|[x, ..]| x.cos().exp());
        let problem = rest.law(Law::Power(0)).term(0.0, 0.1, 0.0).envelope(envelope);
        let (exact, mut solver) = (problem.reference(2.0), problem.solver::<f64>(Split4));
        assert_eq!(solver.integrate(2.0, 1e-7, 0.0), Ok(()), "{index}");
        assert_below(State::of(&mut solver).error(&exact), 3e-7, index);
        // The relative error of the last falls like t⁻⁵, and the held error lags behind it.
        assert!(solver.statistics().steps < 2000, "{index}: {:?}", solver.statistics());
    }
}
