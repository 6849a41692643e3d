//! A restored run continues as if it had never stopped.

use kg3::Boundary::Periodic;
use kg3::Method::{Split4, Split6, Xi3};
use kg3::{Error, Method, ProfileId, Solver, Stop, TermId, Transform, Warning};

use crate::host::dense_solver;
use crate::support::*;

fn problems() -> impl Iterator<Item = Problem> {
    Grid::assortment().flat_map(|grid| cases::both_masses(&grid))
}

fn take_steps<T: Precision>(solver: &mut Solver<T>, steps: u32) {
    for _ in 0..steps {
        solver.step(0.07).unwrap();
    }
}

/// Restores `original` into `other`, which has a past of its own, and continues both.
fn check_restart<T: Precision>(original: &mut Solver<T>, other: &mut Solver<T>) {
    other.step(-0.02).unwrap();
    let checkpoint = saved(original);
    other.restore(&checkpoint).unwrap();
    assert!(saved(other) == checkpoint, "{other:?}");
    take_steps(original, 3);
    take_steps(other, 3);
    assert!(saved(other) == saved(original), "{other:?}");
}

fn check_fixed_steps<T: Precision>(problem: &Problem, method: Method) {
    for (simd, steps) in paths().flat_map(|simd| [0, 1, 3].map(|steps| (simd, steps))) {
        let mut original = problem.solver_with::<T>(&problem.config(method).simd(simd));
        take_steps(&mut original, steps);
        let other_capacities = problem.roomy_config(method).error_control(false).simd(simd);
        check_restart(&mut original, &mut problem.solver_with(&other_capacities));
    }
}

#[test]
fn fixed_steps_continue_bit_for_bit_whatever_the_capacities() {
    for problem in problems().chain([cases::noisy(Grid::periodic(8, 8.0)), cases::example2()]) {
        for method in METHODS {
            let problem = problem.suiting(method);
            check_fixed_steps::<f64>(&problem.clone().starting_at(1e3), method);
            check_fixed_steps::<f32>(&problem, method);
        }
    }
}

#[test]
fn microfft_and_a_host_operator_continue_bit_for_bit() {
    let problem = cases::every_kind(Grid::of_shape(&[(16, Periodic)]));
    for method in METHODS {
        let problem = problem.suiting(method);
        let micro = problem.config(method).transform(Transform::Microfft);
        let builds: [&dyn Fn() -> Solver<'static, f32>; 2] =
            [&|| problem.solver_with(&micro), &|| dense_solver(&problem, method)];
        for build in &builds[..if GENERAL_METHODS.contains(&method) { 2 } else { 1 }] {
            let mut original = build();
            take_steps(&mut original, 2);
            check_restart(&mut original, &mut build());
        }
    }
}

fn check_control<T: Precision>(problem: &Problem, method: Method, rtol: f64) {
    let problem = problem.suiting(method);
    let mut original = problem.solver::<T>(method);
    let mut checkpoints = vec![saved(&mut original)];
    let save = |solver: &mut Solver<T>| -> Result<(), Stop> {
        checkpoints.push(saved(solver));
        Ok(())
    };
    original.integrate_observed(1.0, rtol, 0.0, save).unwrap();
    let (expected, mut other) = (saved(&mut original), problem.solver::<T>(method));
    for checkpoint in checkpoints {
        other.restore(&checkpoint).unwrap();
        other.integrate(1.0, rtol, 0.0).unwrap();
        assert!(saved(&mut other) == expected, "{:?}", problem.grid);
    }
}

#[test]
fn error_control_continues_bit_for_bit_from_every_step() {
    for problem in problems() {
        for method in [Split4, Split6] {
            check_control::<f64>(&problem, method, 1e-6);
            check_control::<f32>(&problem, method, 1e-4);
        }
    }
}

#[test]
fn a_mass_that_was_just_changed_continues_bit_for_bit() {
    let before = cases::rough(Grid::periodic(12, 12.0));
    let check = |after: &Problem, change: &dyn Fn(&mut Solver)| {
        for method in METHODS.into_iter().filter(|&method| after.is_covered_by(method)) {
            let mut original = before.solver_with(&before.roomy_config(method));
            take_steps(&mut original, 2);
            change(&mut original);
            check_restart(&mut original, &mut after.solver(method));
        }
    };
    let mut after = before.clone();
    after.profiles[0].reverse();
    check(&after, &|solver| solver.set_profile(ProfileId(0), &after.profiles[0]).unwrap());
    let mut after = before.clone();
    after.terms[0].cos = 3.0;
    check(&after, &|solver| solver.set_coefficients(TermId(0), 3.0, 0.0).unwrap());
    let after = before.clone().profile(|[x, ..]| x);
    check(&after, &|solver| assert!(solver.add_profile(&after.profiles[2]).is_ok()));
    let after = before.clone().field(2.0, |[x, ..], t| [x.cos(), t]);
    check(&after, &|solver| after.terms[2].add_to(solver, &after.grid));
}

#[test]
fn another_vector_path_continues_to_round_off() {
    for (problem, method) in problems().flat_map(|p| METHODS.map(|method| (p.clone(), method))) {
        let problem = problem.suiting(method);
        let on = |simd| problem.solver_with::<f64>(&problem.config(method).simd(simd));
        for (from, to) in paths().flat_map(|from| paths().map(move |to| (from, to))) {
            let (mut original, mut other) = (on(from), on(to));
            take_steps(&mut original, 3);
            other.restore(&saved(&mut original)).unwrap();
            assert_eq!(State::of(&mut other), State::of(&mut original));
            take_steps(&mut original, 3);
            take_steps(&mut other, 3);
            let error = State::of(&mut other).error(&State::of(&mut original));
            assert_below(error, 1e-14, (method, from, to, &problem.grid));
        }
    }
}

#[test]
fn a_law_never_sees_the_modes_of_another_vector_path() {
    let law = Law::Custom(|u| {
        assert!((0.9..1.1).contains(&u), "the field is scrambled");
        Law::TANH.at(u)
    });
    for points in [64, 200, 1024] {
        let problem = Problem::new(Grid::periodic(points, 6.0), |[x, ..]| [1.0 + 0.01 * x, 0.0]);
        let problem = problem.profile(|_| -1.0).law(law).term(0.0, 1.0, 0.0);
        let on = |simd| problem.solver_with::<f64>(&problem.config(Split4).simd(simd));
        for (from, to) in paths().flat_map(|from| paths().map(move |to| (from, to))) {
            let (mut original, mut other) = (on(from), on(to));
            original.advance(0.01, 2).unwrap();
            assert_eq!(other.restore(&saved(&mut original)), Ok(()));
            assert_eq!(State::of(&mut other), State::of(&mut original));
        }
    }
}

#[test]
fn the_instability_warning_survives_a_restart() {
    let problem = cases::white_noise();
    let (mut original, mut other) = (problem.solver::<f64>(Xi3), problem.solver::<f64>(Xi3));
    assert_eq!(original.advance(2.0, 20), Ok(Some(Warning::Unstable)));
    other.restore(&saved(&mut original)).unwrap();
    assert_eq!(other.step(1e-4), Ok(Some(Warning::Unstable)));
}

#[test]
fn a_longer_buffer_is_accepted_and_a_shorter_one_is_untouched() {
    let mut solver = cases::rough(Grid::periodic(6, 6.0)).solver::<f64>(Split4);
    let (size, checkpoint) = (solver.checkpoint_size(), saved(&mut solver));
    let mut buffer = vec![7; size + 9];
    assert_eq!(solver.save(&mut buffer[..size - 1]), Err(Error::BufferTooSmall));
    assert!(buffer.iter().all(|&byte| byte == 7));
    assert_eq!(solver.save(&mut buffer), Ok(size));
    assert_eq!(buffer, [&checkpoint[..], &[7; 9]].concat());

    take_steps(&mut solver, 2);
    assert_eq!(solver.checkpoint_size(), size);
    solver.restore(&buffer).unwrap();
    assert_eq!(saved(&mut solver), checkpoint);
}

#[test]
fn the_lengths_of_step_that_a_checkpoint_brings_last_until_the_next() {
    let problem = cases::rough(Grid::periodic(6, 6.0));
    let with = |max_step, first_step| {
        let mut solver = problem.solver::<f64>(Split4);
        solver.set_max_step(max_step).and(solver.set_first_step(first_step)).unwrap();
        solver
    };
    let mut solver = with(0.0, 0.0);
    for mut original in [with(0.01, 1e-4), with(0.0, 0.0), with(0.02, 0.0)] {
        solver.restore(&saved(&mut original)).unwrap();
        assert!(saved(&mut solver) == saved(&mut original));
    }
    let mut own = with(0.5, 0.0);
    own.restore(&saved(&mut with(0.01, 1e-4))).unwrap();
    assert!(saved(&mut own) == saved(&mut with(0.5, 1e-4)));
}
