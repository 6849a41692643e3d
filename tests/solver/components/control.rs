//! Error control, which holds each component to its own size.

use std::f64::consts::TAU;

use fastrand::Rng;

use super::{every_coupling, quartic, two_fields};
use crate::support::Coupling::{Along, Each};
use crate::support::cases::noise;
use crate::support::*;

/// The worst component's error in units of the tolerance, and the steps that were tried.
fn overshoot(system: &System, exact: &State, rtol: f64) -> (f64, u64) {
    let mut solver = system.solver::<f64>();
    assert_eq!(solver.integrate(exact.time, rtol, 0.0), Ok(()), "{rtol:e}");
    let (found, work) = (State::of(&mut solver), solver.statistics());
    let errors = (0..system.branches.len()).map(|j| {
        let exact = system.part(exact, j);
        system.part(&found, j).psi_error(&exact) / (rtol * exact.psi_size())
    });
    (errors.fold(0.0, f64::max), work.steps + work.rejections)
}

#[track_caller]
fn check(name: &str, system: &System, end: f64, most_steps: [u64; 2]) {
    let exact = system.reference(end);
    for system in [system.clone(), system.clone().hidden()] {
        for (rtol, most) in [1e-4, 1e-8].into_iter().zip(most_steps) {
            let (ratio, steps) = overshoot(&system, &exact, rtol);
            println!("{name} at {rtol:e}: {ratio:.2} tolerances in {steps} steps");
            assert!(ratio <= 3.0 && steps <= most, "{name}: {ratio} in {steps} steps");
        }
    }
}

fn pump() -> System {
    System::on(Grid::periodic(16, TAU)).component([0.0, 1.0], |[x, ..]| [1.0 + 0.1 * x.cos(), 0.0])
}

#[test]
fn a_faint_field_that_a_large_one_pumps() {
    let faint =
        |mass| pump().component([mass, 1.0], |[x, ..]| [1e-7 * (1.0 + (3.0 * x).sin()), 0.0]);
    check("pumped", &faint(0.0).potential(quartic()), 10.0, [200, 1500]);
    // Only the faint one needs short steps.
    let heavy = Coupling::polynomial(&[(0.25, [4, 0]), (50.0, [2, 2])]);
    check("heavy", &faint(0.0).potential(heavy), 3.0, [300, 2500]);
    let shaken = faint(1.0).force(|_| 1.0, Along(Law::Power(1), vec![0.0, 1.0]), &[(300.0, 600.0)]);
    check("shaken", &shaken.potential(quartic()), 1.0, [400, 4000]);
}

#[test]
fn components_that_start_at_zero() {
    let nothing = |_| [0.0; 2];
    let links =
        [(0.25, [4, 0, 0, 0]), (0.5, [1, 1, 0, 0]), (0.5, [0, 1, 1, 0]), (0.5, [0, 0, 1, 1])];
    let three = pump().component([1.0, 1.0], nothing).component([1.0, 0.5], nothing);
    let chain = three.component([1.5, 1.0], nothing).potential(Coupling::polynomial(&links));
    check("chain", &chain, 3.0, [400, 4000]);

    let idle = pump().component([1.0, 1.0], nothing).potential(quartic());
    let mut solver = idle.solver::<f64>();
    solver.integrate(3.0, 1e-8, 0.0).unwrap();
    assert_eq!(idle.part(&State::of(&mut solver), 1).psi, [0.0; 16]);
    assert!(solver.statistics().steps < 200);
}

#[test]
fn a_source_that_switches_on_in_a_component_of_zeros() {
    let source = Along(Law::Power(0), vec![0.0, 1e-6]);
    let system =
        pump().component([2.0, 1.0], |_| [0.0; 2]).potential(Along(Law::Power(3), vec![1.0, 0.0]));
    let system = system.force(|_| 1.0, source, &[(0.0, 4.0)]).envelope(|t| f64::from(t >= 0.7));
    let mut solver = system.solver::<f64>();
    solver.integrate(2.0, 1e-6, 0.0).unwrap();
    let found = system.part(&State::of(&mut solver), 1).psi[0];
    assert_below((found / (1e-6 * (1.0 - 2.6f64.cos())) - 1.0).abs(), 3e-6, solver.statistics());
}

#[test]
fn a_component_that_is_only_round_off_costs_nothing() {
    // The forces on it cancel, but for their rounding.
    let pushes = [(3.0, 1.0 / 3.0), (-7.0, 1.0 / 7.0)];
    let system = pump().component([1.0, 1.0], |_| [0.0; 2]).potential(quartic());
    let steps = |system: &System| {
        let mut solver = system.solver::<f64>();
        solver.integrate(5.0, 1e-8, 0.0).unwrap();
        solver.statistics().steps + solver.statistics().rejections
    };
    let noisy = pushes.into_iter().fold(system.clone(), |system, (a, b)| {
        system.force(|_| 1.0, Coupling::polynomial(&[(a, [1, 1])]), &[(0.0, b)])
    });
    assert_below(steps(&noisy) as f64, 1.5 * steps(&system) as f64, "noise");
}

#[test]
fn drives_and_every_law() {
    check("weak", &two_fields(1.0, 500.0), 1.0, [30, 200]);
    check("strong", &two_fields(1000.0, 1000.0), 1.0, [400, 5000]);
    check("every law", &every_coupling(Grid::periodic(12, 12.0)), 2.0, [60, 500]);
}

#[test]
fn random_systems_meet_their_tolerances() {
    let mut rng = Rng::with_seed(9);
    for case in 0..60 {
        let count = rng.usize(1..5);
        let grid = Grid(vec![(rng.usize(4..14), TAU, BOUNDARIES[rng.usize(..3)])]);
        let mut system = System::on(grid).damped(if rng.bool() { 0.0 } else { rng.f64() });
        let sizes: Vec<f64> =
            (0..count).map(|j| if j > 0 && rng.bool() { 1e-5 } else { 1.0 }).collect();
        for size in &sizes {
            let (branch, [a, b, c]) =
                ([2.0 * rng.f64(), rng.f64()], [(); 3].map(|()| noise(&mut rng)));
            system = system
                .component(branch, |[x, ..]| [size * (a + x.sin()), size * (b + c * x.cos())]);
        }
        for _ in 0..rng.usize(1..4) {
            let direction = (0..count).map(|_| noise(&mut rng) * f64::from(rng.bool())).collect();
            let mut powers = vec![0; count];
            (0..2).for_each(|_| powers[rng.usize(..count)] += 2);
            let laws = [
                Each(Law::Power(1)),
                Each(Law::Power(3)),
                Along(Law::Sine(1.5), direction),
                Coupling::Polynomial(vec![(0.3, powers)]),
            ];
            let (omega, phase) =
                ([3.0, 30.0, 300.0][rng.usize(..3)] * (0.5 + rng.f64()), rng.f64());
            let drive = if rng.bool() { 0.3 * omega } else { 0.5 };
            let (law, waves) =
                (laws[rng.usize(..4)].clone(), [(0.0, -rng.f64()), (omega, drive * rng.f64())]);
            system = system.force(|[x, ..]| 0.6 + 0.4 * (x + phase).cos(), law, &waves);
        }
        let system = if case % 4 == 0 { system.hidden() } else { system };
        let rtol = 10f64.powi(-rng.i32(3..9));
        assert_below(overshoot(&system, &system.reference(1.0), rtol).0, 5.0, (case, rtol));
    }
}
