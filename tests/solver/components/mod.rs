//! Fields of several components.

mod control;
mod interface;
mod physics;

use std::f64::consts::{PI, TAU};

use fastrand::Rng;

use crate::support::Coupling::{Along, Each, Hidden};
use crate::support::cases::noise;
use crate::support::*;

fn quartic() -> Coupling {
    Coupling::polynomial(&[(0.25, [4, 0]), (1.0, [2, 2])])
}

/// Two fields under a potential, a driven polynomial and a driven sine, with the amplitude `a`.
fn two_fields(a: f64, omega: f64) -> System {
    let mixing = Coupling::polynomial(&[(1.0, [1, 1]), (0.3, [2, 0])]);
    let junction = Along(Law::Sine(1.0), vec![1.0, -1.0]);
    System::on(Grid::periodic(32, TAU))
        .component([1.0, 1.0], |[x, ..]| [1.0 + 0.3 * x.cos(), 0.2 * x.sin()])
        .component([0.5, 0.7], |[x, ..]| [0.5 * x.sin() + 0.2 * (2.0 * x).cos(), 0.4])
        .potential(quartic())
        .force(|[x, ..]| 1.0 + 0.5 * x.cos(), mixing, &[(0.0, 0.3), (omega, a)])
        .force(|[x, ..]| x.sin(), junction, &[(0.0, 0.5), (1.7 * omega, 0.7 * a)])
}

/// Three noisy components with damping and a law of every kind.
pub fn every_coupling(grid: Grid) -> System {
    let mut rng = Rng::with_seed(7);
    let mut start = |_| [noise(&mut rng), noise(&mut rng)];
    let cubic = Coupling::polynomial(&[(0.3, [1, 1, 1]), (0.1, [0, 2, 4]), (-0.2, [0, 1, 0])]);
    let bent = Hidden(Box::new(Along(Law::TANH, vec![0.5, 1.0, -1.0])));
    System::on(grid)
        .component([0.7, 0.8], &mut start)
        .component([0.0, 1.1], &mut start)
        .component([0.7, 0.8], &mut start)
        .damped(0.3)
        .potential(cubic)
        .force(|[x, y, z]| (x + y - z).cos(), Each(Law::Power(2)), &[(6.0, 0.5)])
        .force(|[x, ..]| x.sin(), Along(Law::Power(0), vec![0.0, 3.0, -1.0]), &[(3.0, 1.0)])
        .force(|_| -0.1, Along(Law::TANH, vec![3.0, 0.0, 0.5]), &[(0.0, 1.0)])
        .force(|[x, y, _]| (x - y).cos(), Along(Law::Power(3), vec![0.1, 0.2, 0.0]), &[(0.0, -9.0)])
        .force(|_| 1.0, bent, &[(4.0, -1.0)])
        .envelope(f64::cos)
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    println!("{}", row(found));
    for (found, expected) in found.iter().zip(expected) {
        assert_below((found / expected - 1.0).abs(), 0.05, (found, expected));
    }
}

/// The expected errors are those of an independent NumPy model of the scheme.
#[test]
fn the_order_is_4_at_every_frequency() {
    let tables = [(0.0, [6.9e-6, 3.8e-7, 2.4e-8, 1.5e-9]), (0.7, [5.4e-6, 3.2e-7, 2.0e-8, 1.2e-9])];
    for (damping, expected) in tables {
        let errors = [5, 10, 20, 40].map(|steps| {
            let angles = [0.0, 1.0, 2.0, PI, 5.0, TAU, 9.0, 2.0 * TAU, 20.0];
            angles.into_iter().fold([0f64; 2], |worst, angle| {
                let system = two_fields(1.0, angle * steps as f64).damped(damping);
                let exact = system.reference(1.0);
                let [own, hidden] = [system.clone(), system.hidden()].map(|s| s.solved(1.0, steps));
                [worst[0].max(own.psi_error(&exact)), worst[1].max(hidden.psi_error(&exact))]
            })
        });
        assert_close(&errors.map(|both| both[0]), &expected);
        assert_close(&errors.map(|both| both[1]), &expected);
    }
}

#[test]
fn a_strong_drive_has_its_correction() {
    let system = two_fields(3000.0, 3000.0);
    let exact = system.reference(1.0);
    for system in [system.clone(), system.hidden()] {
        let errors = [4, 8, 16, 32, 64].map(|steps| system.solved(1.0, steps).psi_error(&exact));
        assert_close(&errors, &[9.8e-6, 1.6e-6, 7.3e-7, 4.6e-7, 2.2e-7]);
    }
}

#[test]
fn every_law_on_every_grid_and_path() {
    for grid in Grid::assortment() {
        let system = every_coupling(grid);
        let exact = system.reference(0.5);
        for config in paths().map(|simd| system.config().simd(simd)) {
            assert_below(system.advanced::<f64>(&config, 0.5, 40).error(&exact), 2e-8, config);
            assert_below(system.advanced::<f32>(&config, 0.5, 40).error(&exact), 2e-5, config);
        }
    }
}

#[test]
fn two_fields_under_one_quartic_potential_on_every_grid_and_path() {
    let even =
        [(0.2, [4, 0]), (0.5, [2, 2]), (0.1, [0, 4]), (0.7, [2, 0]), (-0.3, [0, 2]), (9.0, [0, 0])];
    for (grid, extra) in Grid::assortment().zip([[2, 2], [0, 2], [1, 3]].into_iter().cycle()) {
        let mut system = every_coupling(grid);
        let len = 2 * system.grid.size();
        system.branches.pop();
        system.start.psi.truncate(len);
        system.start.dpsi.truncate(len);
        system.forces.clear();
        let law = Coupling::polynomial(&[&even[..], &[(0.1, extra)]].concat());
        let system = system.force(|[x, ..]| 2.0 + x.cos(), law, &[(0.0, -1.0)]);
        let exact = system.reference(0.5);
        for config in paths().map(|simd| system.config().simd(simd)) {
            assert_below(system.advanced::<f64>(&config, 0.5, 40).error(&exact), 3e-8, config);
            assert_below(system.advanced::<f32>(&config, 0.5, 40).error(&exact), 2e-5, config);
        }
    }
}

#[test]
fn components_that_nothing_couples_run_as_they_do_alone() {
    let branches = [[0.7, 0.8], [0.0, 1.0], [2.0, 0.0]];
    for grid in Grid::assortment() {
        let uniform =
            cases::noisy(grid.clone()).profile(|_| -1.0).term(5.0, 1.0, 2.0).with_shortcut();
        for problem in [cases::every_law(grid.clone()), cases::every_kind(grid), uniform] {
            let config = problem.config(kg3::Method::Split4);
            let mut all = problem.clone();
            (all.start.psi, all.start.dpsi) = (all.start.psi.repeat(3), all.start.dpsi.repeat(3));
            let mut solver = all.solver_with::<f64>(&config.components(3));
            for (j, [mass, speed]) in branches.into_iter().enumerate() {
                solver.set_dispersion(j, mass, speed).unwrap();
            }
            solver.advance(0.5, 5).unwrap();
            let together = State::of(&mut solver);
            for (j, [mass, speed]) in branches.into_iter().enumerate() {
                let alone =
                    problem.clone().dispersion(mass, speed).solved(kg3::Method::Split4, 0.5, 5);
                let own = System::on(problem.grid.clone()).part(&together, j);
                assert_below(own.error(&alone), 1e-14, (j, &problem.grid));
            }
        }
    }
}

#[test]
fn sixteen_components_take_sixteen_laws() {
    let (mut system, mut rng) = (System::on(Grid::periodic(40, 40.0)), Rng::with_seed(8));
    for j in 0..16 {
        let mut direction = vec![0.0; 16];
        (direction[j], direction[(j + 1) % 16]) = (1.0, -1.0);
        let law = Along(Law::Sine(1.0), direction);
        system = system
            .component([0.1 * j as f64, 1.0], |_| [noise(&mut rng), noise(&mut rng)])
            .force(|_| 1.0, if j == 3 { Hidden(Box::new(law)) } else { law }, &[(j as f64, -1.0)]);
    }
    let exact = system.reference(0.5);
    for config in paths().map(|simd| system.config().simd(simd)) {
        let mut solver = system.solver_with::<f64>(&config);
        solver.integrate(0.5, 1e-7, 0.0).unwrap();
        assert_below(State::of(&mut solver).psi_error(&exact), 1e-7, config);
    }
}
