//! Closed forms and invariants.

use std::f64::consts::TAU;

use kg3::Bin;

use super::{every_coupling, quartic};
use crate::support::*;

/// The potential of −|ψ|²ψ `cubic` − |ψ|⁴ψ `quintic`, for ψ = φ + iχ.
fn modulus(cubic: f64, quintic: f64) -> Coupling {
    let (a, b) = (cubic / 4.0, quintic / 6.0);
    let fourth = [(a, [4, 0]), (2.0 * a, [2, 2]), (a, [0, 4])];
    let sixth = [(b, [6, 0]), (3.0 * b, [4, 2]), (3.0 * b, [2, 4]), (b, [0, 6])];
    Coupling::polynomial(&[&fourth[..], &sixth].concat())
}

/// The field r(x) exp(i(kx − ωt)) at the time `t`, with a rest mass of 1.
fn turning(grid: Grid, r: impl Fn(f64) -> f64, [k, omega, t]: [f64; 3]) -> System {
    let wave = |x: f64| (k * x - omega * t).sin_cos();
    System::on(grid)
        .component([1.0, 1.0], |[x, ..]| [r(x) * wave(x).1, omega * r(x) * wave(x).0])
        .component([1.0, 1.0], |[x, ..]| [r(x) * wave(x).0, -omega * r(x) * wave(x).1])
}

#[test]
fn a_mass_matrix_has_its_normal_modes() {
    // The eigenvalues of [[5, 2], [2, 2]] are 6, along (2, 1), and 1, along (1, −2).
    let at = |t: f64| {
        let part = move |weights: [f64; 2]| {
            move |[x, ..]: [f64; 3]| {
                let [fast, slow] = [(6.0 + 1f64).sqrt(), (1.0 + 4f64).sqrt()];
                let [a, b] = [weights[0] * x.cos(), weights[1] * (2.0 * x).sin()];
                [
                    a * (fast * t).cos() + b * (slow * t).cos(),
                    -a * fast * (fast * t).sin() - b * slow * (slow * t).sin(),
                ]
            }
        };
        let system = System::on(Grid::periodic(8, TAU)).component([0.0, 1.0], part([2.0, 1.0]));
        system.component([0.0, 1.0], part([1.0, -2.0]))
    };
    let matrix = Coupling::polynomial(&[(2.5, [2, 0]), (2.0, [1, 1]), (1.0, [0, 2])]);
    assert_below(at(0.0).potential(matrix).solved(3.0, 600).error(&at(3.0).start), 1e-10, "matrix");
}

#[test]
fn a_complex_plane_wave_has_its_shifted_frequency() {
    let omega = (9.0 + 1.0 + 2.0 * 0.64f64).sqrt();
    let at = |t| turning(Grid::periodic(16, TAU), |_| 0.8, [3.0, omega, t]);
    let found = at(0.0).potential(modulus(2.0, 0.0)).solved(2.0, 400);
    assert_below(found.error(&at(2.0).start), 1e-10, "plane wave");
}

#[test]
fn a_q_ball_turns_and_keeps_its_charge() {
    // r″ = (1 − ω²) r − 2r³ + 3βr⁵.
    let (omega, beta) = (0.8f64, 0.5);
    let e = 1.0 - omega * omega;
    let r = |x: f64| {
        (2.0 * e / (1.0 + (1.0 - 4.0 * beta * e).sqrt() * (2.0 * e.sqrt() * (x - 40.0)).cosh()))
            .sqrt()
    };
    let at = |t| turning(Grid::periodic(512, 80.0), r, [0.0, omega, t]);
    let ball = at(0.0).potential(modulus(-2.0, 3.0 * beta));
    assert_below(ball.solved(10.0, 400).error(&at(10.0).start), 1e-8, "Q-ball");

    let charge = |state: &State| {
        let [re, im] = [0, 1].map(|j| ball.part(state, j));
        mean_product(&re.dpsi, &im.psi) - mean_product(&im.dpsi, &re.psi)
    };
    let shaken = ball.clone().force(|[x, ..]| x.cos(), modulus(0.1, 0.0), &[(50.0, 50.0)]);
    for system in [&ball, &shaken] {
        let change = charge(&system.solved(10.0, 40)) / charge(&ball.start) - 1.0;
        assert_below(change.abs(), 1e-13, "charge");
    }
}

#[test]
fn a_rotation_commutes_with_the_run() {
    let rotated = |state: &State| {
        let turn = |array: &[f64]| {
            let pairs = || array[..32].iter().zip(&array[32..]);
            pairs()
                .map(|(a, b)| 0.6 * a - 0.8 * b)
                .chain(pairs().map(|(a, b)| 0.8 * a + 0.6 * b))
                .collect()
        };
        State { time: state.time, psi: turn(&state.psi), dpsi: turn(&state.dpsi) }
    };
    let system = System::on(Grid::periodic(32, TAU))
        .component([0.5, 0.9], |[x, ..]| [x.cos(), 0.3])
        .component([0.5, 0.9], |[x, ..]| [0.4, (2.0 * x).sin()])
        .force(|[x, ..]| 1.5 + x.sin(), modulus(1.0, 0.2), &[(0.0, -1.0), (200.0, 100.0)])
        .force(|[x, ..]| x.cos(), Coupling::Each(Law::Power(1)), &[(7.0, 2.0)]);
    let turned = System { start: rotated(&system.start), ..system.clone() };
    assert_below(turned.solved(1.0, 8).error(&rotated(&system.solved(1.0, 8))), 1e-14, "rotation");
}

#[test]
fn the_diagnostics_match_their_definitions() {
    for grid in Grid::assortment() {
        let system = every_coupling(grid.clone());
        let mut solver = system.solver::<f64>();
        solver.advance(0.3, 3).unwrap();
        let (state, cell) = (State::of(&mut solver), grid.volume() / grid.size() as f64);
        let mut expected = -cell * system.evaluate(0.3, &state.psi).0;
        assert_below((solver.energy().unwrap().potential - expected).abs(), 1e-11, &grid);
        for (j, [m, c]) in system.branches.iter().enumerate() {
            let State { psi, dpsi, .. } = system.part(&state, j);
            let (square, bend) = (mean_product(&psi, &psi), Laplacian::new(&grid).of(&psi));
            let density =
                mean_product(&dpsi, &dpsi) + m * m * square - c * c * mean_product(&psi, &bend);
            expected += 0.5 * grid.volume() * density;

            let moments = solver.component_moments(j).unwrap();
            assert_below((moments.variance + moments.mean.powi(2) - square).abs(), 1e-13, &grid);
            let mut bins = [Bin::default()];
            solver.component_spectrum(j, 1.0, &mut bins).unwrap();
            assert_below((bins[0].power - square).abs(), 1e-13, &grid);
        }
        assert_below((solver.energy().unwrap().total - expected).abs(), 1e-10, &grid);
    }
}

#[test]
fn occupation_numbers_count_the_mass_that_the_other_field_gives() {
    let system = System::on(Grid::periodic(16, TAU))
        .component([0.0, 1.0], |_| [2.0, 0.0])
        .component([1.0, 0.5], |[x, ..]| [1e-3 * (4.0 * x).cos(), 0.0])
        .potential(quartic());
    // ω² = c²k² + m₀² + 2φ², and |ψ_k|² = V a²/4.
    let expected = 0.5 * (4.0 + 1.0 + 8f64).sqrt() * TAU * 1e-6 / 4.0;
    for system in [system.clone(), system.hidden()] {
        let mut bins = [Bin::default()];
        system.solver::<f64>().component_spectrum_between(1, &[3.5, 4.5], &mut bins).unwrap();
        assert_below((bins[0].occupation / expected - 1.0).abs(), 1e-7, bins);
    }
}
