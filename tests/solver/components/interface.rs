//! Refusals, changes between steps, threads, host operators and checkpoints.

use kg3::Boundary::{Dirichlet, Periodic};
use kg3::{Bin, Error, Method, ProfileId, Solver, Stop, TermId};

use super::{every_coupling, quartic, two_fields};
use crate::support::*;

#[test]
fn bad_configurations_are_refused_by_name() {
    let config = |method| kg3::Config::new(method, &Grid::periodic(8, 1.0).axes());
    let size = |config: kg3::Config| config.workspace_size::<f64>();
    for count in [17, 257, usize::MAX] {
        assert_eq!(size(config(Method::Split4).components(count)), Err(Error::BadComponents));
    }
    for method in [Method::Xi3, Method::Split6] {
        assert_eq!(size(config(method).components(2)), Err(Error::MethodWithoutComponents));
    }
    assert_eq!(size(config(Method::Split4).max_monomials(4097)), Err(Error::BadCapacity));
    assert_eq!(config(Method::Split4).components(0), config(Method::Split4));
}

#[test]
fn bad_input_is_refused_by_name_and_changes_nothing() {
    let system = two_fields(1.0, 9.0);
    let mut solver = system.solver_with::<f64>(&system.config().max_monomials(5));
    solver.advance(0.2, 2).unwrap();
    let (before, [polynomial, sine], bins) =
        (saved(&mut solver), [0, 2].map(ProfileId), &mut [Bin::default()]);
    let refusals = [
        (solver.set_state(0.0, &[0.0; 32], &[0.0; 32]), Error::WrongLength),
        (solver.get_state(Some(&mut [0.0; 32]), None), Error::WrongLength),
        (solver.set_profile(sine, &[0.0; 64]), Error::WrongLength),
        (solver.set_dispersion(2, 1.0, 1.0), Error::UnknownComponent),
        (solver.set_dispersion(1, -1.0, 1.0), Error::BadDispersion),
        (solver.set_dispersion(1, 1.0, f64::NAN), Error::BadDispersion),
        (solver.component_moments(2).map(drop), Error::UnknownComponent),
        (solver.component_spectrum(2, 1.0, bins), Error::UnknownComponent),
        (solver.set_direction(sine, &[1.0]), Error::WrongLength),
        (solver.set_direction(sine, &[1.0, f64::NAN]), Error::BadDirection),
        (solver.set_direction(ProfileId(3), &[1.0, 0.0]), Error::UnknownProfile),
        (solver.set_field_direction(TermId(0), &[1.0, 0.0]), Error::UnknownFieldTerm),
        (solver.set_direction(polynomial, &[1.0, 0.0]), Error::DirectionWithCoupling),
        (solver.set_polynomial_law(sine, &[1.0], &[1, 1]), Error::DirectionWithCoupling),
        (solver.set_polynomial_law(polynomial, &[1.0], &[1]), Error::WrongLength),
        (solver.set_polynomial_law(polynomial, &[1.0], &[9, 8]), Error::BadPolynomial),
        (solver.set_polynomial_law(polynomial, &[1.0], &[u32::MAX, 2]), Error::BadPolynomial),
        (solver.set_polynomial_law(polynomial, &[f64::INFINITY], &[1, 1]), Error::NonFiniteInput),
        (solver.set_polynomial_law(polynomial, &[1.0; 4], &[1; 8]), Error::MonomialsFull),
    ];
    for (outcome, error) in refusals {
        assert_eq!(outcome, Err(error));
    }
    assert_eq!(saved(&mut solver), before);
}

#[test]
fn a_coupled_callback_that_fails_loses_nothing() {
    let system = two_fields(1.0, 9.0);
    let laws: [(kg3::CoupledLaw<f64>, _); 2] = [
        (&|_, _, _, _| Err(Stop), Error::CallbackFailed),
        (&|_, _, _, _| Ok(()), Error::CallbackNonFinite),
    ];
    for (law, error) in laws {
        let mut solver = system.solver::<f64>();
        solver.set_coupled_law(ProfileId(0), law).unwrap();
        assert_eq!(solver.step(0.1), Err(error));
        assert_eq!(State::of(&mut solver), system.start);
    }
    let mut solver = system.solver::<f64>();
    solver
        .set_coupled_law(ProfileId(0), &|_, psi, f, _| {
            f.copy_from_slice(psi);
            Ok(())
        })
        .unwrap();
    assert_eq!(solver.energy(), Err(Error::NoPotential));
}

#[test]
fn laws_and_masses_can_change_between_steps_any_number_of_times() {
    let mut system = two_fields(1.0, 9.0);
    let mut solver = system.solver_with::<f64>(&system.config().max_monomials(4));
    for round in 1..20 {
        let strength = 0.05 * f64::from(round);
        let law = Coupling::polynomial(&[(0.25, [4, 0]), (strength, [2, 2])]);
        let index = round as usize % 2;
        law.give_to(&mut solver, ProfileId(index as u32));
        solver.set_dispersion(index, strength, 1.0).unwrap();
        (system.forces[index].law, system.branches[index]) = (law, [strength, 1.0]);
        solver.advance(strength, 5).unwrap();
        system.start = system.reference(strength);
    }
    assert_below(State::of(&mut solver).error(&system.start), 1e-8, "changes");
}

#[test]
fn field_terms_take_every_coupling() {
    let system = two_fields(1.0, 9.0);
    let config = system.config().max_fields(3).max_terms(3);
    let mut solver = System { forces: vec![], ..system.clone() }.solver_with::<f64>(&config);
    for force in system.forces.clone() {
        let fill = move |t: f64, cos: &mut [f64], _: &mut [f64]| {
            let wave: f64 = force.waves.iter().map(|(omega, a)| a * (omega * t).cos()).sum();
            cos.iter_mut().zip(&force.profile).for_each(|(cos, b)| *cos = wave * b);
            Ok(())
        };
        solver.add_field_term(0.0, leak(fill)).unwrap();
    }
    solver.set_field_polynomial_law(TermId(0), &[0.25, 1.0], &[4, 0, 2, 2]).unwrap();
    solver.set_field_coupled_law(TermId(1), system.forces[1].law.callback()).unwrap();
    solver.set_field_sine_law(TermId(2), 1.0).unwrap();
    solver.set_field_direction(TermId(2), &[1.0, -1.0]).unwrap();
    solver.advance(0.25, 20).unwrap();
    let checkpoint = saved(&mut solver);
    solver.advance(0.5, 20).unwrap();
    let first = State::of(&mut solver);
    assert_below(first.error(&system.reference(0.5)), 1e-8, "field terms");
    solver.restore(&checkpoint).unwrap();
    solver.advance(0.5, 20).unwrap();
    assert_eq!(State::of(&mut solver), first);
}

fn check_restart<T: Precision>(system: &System, rtol: f64) {
    let (mut first, mut second) = (system.solver::<T>(), system.solver::<T>());
    first.integrate(0.2, rtol, 0.0).unwrap();
    first.step(0.05).unwrap();
    let checkpoint = saved(&mut first);
    second.restore(&checkpoint).unwrap();
    for solver in [&mut first, &mut second] {
        solver.step(0.05).unwrap();
        solver.integrate(0.5, rtol, 0.0).unwrap();
    }
    assert_eq!(saved(&mut first), saved(&mut second));
    for simd in paths() {
        let mut other = system.solver_with::<T>(&system.config().simd(simd));
        other.restore(&checkpoint).unwrap();
        other.integrate(0.5, rtol, 0.0).unwrap();
        assert_below(State::of(&mut other).error(&State::of(&mut first)), rtol, simd);
    }
}

#[test]
fn a_checkpoint_goes_on_with_the_same_bits_and_knows_its_problem() {
    for system in Grid::assortment().map(every_coupling) {
        check_restart::<f64>(&system, 1e-6);
        check_restart::<f32>(&system, 1e-3);
    }
    let system = two_fields(1.0, 9.0);
    let checkpoint = saved(&mut system.solver::<f64>());
    let changes: [fn(&mut Solver) -> kg3::Result; 4] = [
        |solver| solver.set_dispersion(1, 0.5, 0.8),
        |solver| solver.set_direction(ProfileId(2), &[1.0, 1.0]),
        |solver| solver.set_polynomial_law(ProfileId(0), &[0.25, 1.1], &[4, 0, 2, 2]),
        |solver| solver.set_polynomial_law(ProfileId(0), &[0.25, 1.0], &[0, 4, 2, 2]),
    ];
    for change in changes {
        let mut other = system.solver::<f64>();
        change(&mut other).unwrap();
        assert_eq!(other.restore(&checkpoint), Err(Error::CheckpointWrongProblem));
    }
}

#[test]
fn threads_give_the_same_bits() {
    let system = System::on(Grid(vec![(200, 200.0, Dirichlet), (180, 200.0, Periodic)]))
        .component([1.0, 1.0], |[x, y, _]| [(0.1 * x).sin() * (0.1 * y).cos(), 0.0])
        .component([0.5, 0.7], |[x, y, _]| [0.1, (0.2 * (x + y)).sin()])
        .force(|[x, ..]| 1.0 + 0.001 * x, quartic(), &[(0.0, -1.0), (40.0, 1.0)]);
    let run = |threads| {
        let mut solver = system.solver_with::<f64>(&system.config().threads(threads));
        solver.set_parallel_for(Some(&|count, task| {
            std::thread::scope(|scope| (0..count).for_each(|i| _ = scope.spawn(move || task(i))));
        }));
        solver.integrate(0.3, 1e-3, 0.0).unwrap();
        (solver.energy(), saved(&mut solver))
    };
    assert!(run(1) == run(5));
}

#[test]
fn a_host_operator_gives_what_the_built_in_one_does() {
    let system = every_coupling(Grid::of_shape(&[(5, Dirichlet), (7, Periodic)]));
    let hosted = system.install(crate::host::dense_host(&system.grid, &system.config()));
    let [hosted, own] = [hosted, system.solver()].map(|mut solver| {
        solver.advance(0.2, 2).unwrap();
        solver.integrate(1.0, 1e-5, 0.0).unwrap();
        (State::of(&mut solver), solver.energy().unwrap().total)
    });
    assert_below(hosted.0.error(&own.0).max((hosted.1 / own.1 - 1.0).abs()), 1e-10, "host");
}

#[test]
fn any_units_give_the_same_digits() {
    let system = two_fields(1.0, 9.0);
    let system = System { forces: system.forces[..2].into(), ..system };
    let expected = system.advanced::<f32>(&system.config(), 1.0, 10);
    for factor in [2f64.powi(-90), 2f64.powi(90)] {
        let mut scaled = System { start: system.start.scaled(factor), ..system.clone() };
        let weight = factor.powi(-2);
        scaled.forces[0].law = Coupling::polynomial(&[(0.25 * weight, [4, 0]), (weight, [2, 2])]);
        let found = scaled.advanced::<f32>(&system.config(), 1.0, 10);
        assert_below(found.scaled(1.0 / factor).error(&expected), 1e-6, factor);
    }
}
