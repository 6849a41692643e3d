//! Bad checkpoints are refused by name, and change nothing.

use fastrand::Rng;
use kg3::Boundary::{Dirichlet, Neumann, Periodic};
use kg3::Method::{Split4, Xi3};
use kg3::{Error, Method, Solver};

use super::format::{body, framed};
use crate::host::dense_solver;
use crate::support::*;

fn problem() -> Problem {
    cases::every_kind(Grid::of_shape(&[(3, Dirichlet), (4, Periodic)]))
}

fn checkpoint_of<T: Precision>(mut solver: Solver<T>) -> Vec<u8> {
    solver.advance(0.3, 2).unwrap();
    saved(&mut solver)
}

/// Offers each piece of data to a solver in mid-run.
fn check_refused(method: Method, offers: impl IntoIterator<Item = (Vec<u8>, Error)>) {
    let [mut solver, mut twin] = [(); 2].map(|()| problem().suiting(method).solver::<f64>(method));
    assert_eq!(solver.step(0.1), twin.step(0.1));
    let before = saved(&mut solver);
    for (index, (data, error)) in offers.into_iter().enumerate() {
        assert_eq!(solver.restore(&data), Err(error), "{method:?}, offer {index}");
        assert!(saved(&mut solver) == before, "{method:?}, offer {index}");
    }
    assert_eq!(solver.step(0.1), twin.step(0.1));
    assert!(saved(&mut solver) == saved(&mut twin));
}

#[test]
fn every_truncation() {
    for method in METHODS {
        let good = checkpoint_of::<f64>(problem().suiting(method).solver(method));
        let cut = |len| (good[..len].to_vec(), Error::CheckpointTruncated);
        check_refused(method, (0..good.len()).map(cut));
    }
}

#[test]
fn a_flipped_bit_in_every_byte() {
    for method in METHODS {
        let good = checkpoint_of::<f64>(problem().suiting(method).solver(method));
        let flipped = |index: usize| {
            let mut data = good.clone();
            data[index] ^= 1 << (index % 7);
            (data, if index < 8 { Error::NotACheckpoint } else { Error::CheckpointDamaged })
        };
        check_refused(method, (0..good.len()).map(flipped));
    }
}

#[test]
fn other_versions_and_bodies_of_the_wrong_length() {
    let good = checkpoint_of::<f64>(problem().solver(Split4));
    let body = body(&good);
    let offers = [
        (framed(4, body), Error::CheckpointTooNew),
        (framed(u32::MAX, b"anything"), Error::CheckpointTooNew),
        (framed(0, body), Error::CheckpointDamaged),
        (framed(3, &[]), Error::CheckpointDamaged),
        (framed(3, &body[..body.len() - 1]), Error::CheckpointDamaged),
        (framed(3, &[body, &[0]].concat()), Error::CheckpointDamaged),
        (b"t,psi\n0,1\n".to_vec(), Error::NotACheckpoint),
    ];
    check_refused(Split4, offers);
}

#[test]
fn every_difference_in_the_problem() {
    let changes: [fn(&mut Problem); 17] = [
        |p| p.grid.0.swap(0, 1),
        |p| p.grid.0.push((1, 1.0, Periodic)),
        |p| p.grid.0[0].2 = Neumann,
        |p| p.grid.0[1].1 *= 1.0 + 1e-12,
        |p| *p = cases::every_kind(Grid::of_shape(&[(3, Dirichlet), (5, Periodic)])),
        |p| p.rest_mass = 0.0,
        |p| p.wave_speed = 1.0,
        |p| *p = p.clone().profile(|_| 0.0),
        |p| p.profiles[0][7] += 1e-10,
        |p| p.profiles[1].swap(2, 3),
        |p| p.profiles[1].iter_mut().for_each(|value| *value *= 2.0),
        |p| p.terms.truncate(3),
        |p| p.terms[0].profile = 1,
        |p| p.terms[1].omega += 1e-11,
        |p| p.terms[1].cos = 0.0,
        |p| p.terms[1].sin *= -1.0,
        |p| p.terms[2].envelope = None,
    ];
    for (method, other_method) in [(Xi3, Split4), (Split4, Xi3)] {
        let changed = changes.map(|change| {
            let mut other = problem();
            change(&mut other);
            checkpoint_of::<f64>(other.solver(method))
        });
        let set_up_otherwise = [
            checkpoint_of::<f64>(problem().solver(other_method)),
            checkpoint_of::<f32>(problem().suiting(method).solver(method)),
            checkpoint_of::<f64>(dense_solver(&problem(), method)),
        ];
        let offers = changed.into_iter().chain(set_up_otherwise);
        check_refused(method, offers.map(|data| (data, Error::CheckpointWrongProblem)));
    }
}

#[test]
fn another_platform_s_rounding_is_the_same_problem() {
    let mut nudged = problem();
    nudged.profiles.iter_mut().flatten().for_each(|value| *value = value.next_up());
    nudged.terms[1].omega = nudged.terms[1].omega.next_down();
    nudged.grid.0[0].1 = nudged.grid.0[0].1.next_up();
    for method in METHODS {
        let mut solver = nudged.suiting(method).solver::<f64>(method);
        solver.restore(&checkpoint_of::<f64>(problem().suiting(method).solver(method))).unwrap();
        assert_eq!(State::of(&mut solver), problem().suiting(method).solved(method, 0.3, 2));
    }
}

/// Changes a body as a faulty writer might.
fn mutate(rng: &mut Rng, body: &mut Vec<u8>) {
    let numbers = [-1.0, 1e-310, 1e30, f64::MAX, f64::INFINITY, f64::NAN].map(f64::to_bits);
    let integers = [0, 1, 2, 3, 4, 1 << 32, 1 << 61, u64::MAX];
    let at = rng.usize(..body.len() - 8);
    // The fields that steer the reader come first.
    let field = 8 * rng.usize(..(body.len() / 8).min(64));
    let value = if rng.bool() { rng.choice(numbers) } else { rng.choice(integers) };
    match rng.u8(..8) {
        0 => body[at] = rng.u8(..),
        1 => body.insert(at, rng.u8(..)),
        2 => drop(body.drain(at..at + 8)),
        3 => body[at & !7..][..8].copy_from_slice(&value.unwrap().to_le_bytes()),
        _ => body[field..][..8].copy_from_slice(&value.unwrap().to_le_bytes()),
    }
}

fn check_mutants<T: Precision>(method: Method) {
    let (rng, good) =
        (&mut Rng::with_seed(5), checkpoint_of::<T>(problem().suiting(method).solver(method)));
    let (mut solver, mut accepted) = (problem().suiting(method).solver::<T>(method), 0);
    solver.set_step_limit(5).unwrap();
    for round in 0..3000 {
        let mut mutant = body(&good).to_vec();
        (0..rng.u8(1..3)).for_each(|_| mutate(rng, &mut mutant));
        let before = saved(&mut solver);
        match solver.restore(&framed(3, &mutant)) {
            Err(Error::CheckpointDamaged | Error::CheckpointWrongProblem) => {
                assert!(saved(&mut solver) == before, "{method:?}, round {round}");
            }
            outcome => {
                assert_eq!(outcome, Ok(()), "{method:?}, round {round}");
                accepted += 1;
                // Absurd values may fail a step, but must leave a state that can be saved.
                let _ = (solver.step(0.1), solver.integrate(1.0, 1e-3, 0.0));
                let after = saved(&mut solver);
                assert_eq!(solver.restore(&after), Ok(()), "{method:?}, round {round}");
            }
        }
    }
    assert!((100..2900).contains(&accepted), "{accepted} mutants were accepted");
}

#[test]
fn mutated_bodies_with_good_checksums_are_refused_or_harmless() {
    for method in METHODS {
        check_mutants::<f64>(method);
        check_mutants::<f32>(method);
    }
}
