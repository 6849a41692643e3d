//! Parametric resonance: growth rates against Floquet exponents.

use std::f64::consts::{PI, TAU};

use kg3::{Method, Solver};

use crate::support::*;

const OMEGA: f64 = 200.0;
const PERIOD: f64 = TAU / OMEGA;
/// Mathieu's parameter, for the mass −(qω²/2) cos ωt.
const Q: f64 = 0.5;

/// A wave with Mathieu's parameter a = (2k/ω)², which is the longest on its grid.
fn wave(a: f64, [u, v]: [f64; 2]) -> Problem {
    let k = 0.5 * OMEGA * a.sqrt();
    let grid = Grid(vec![(2, PI / k, kg3::Boundary::Dirichlet)]);
    Problem::new(grid, |[x, ..]| [u, v].map(|amplitude| amplitude * (k * x).sin()))
        .profile(|_| 1.0)
        .term(OMEGA, -0.5 * Q * OMEGA * OMEGA, 0.0)
}

/// From the trace of the map over one period, which the reference gives.
fn floquet_exponent(a: f64) -> f64 {
    let (first, second) = (wave(a, [1.0, 0.0]), wave(a, [0.0, 1.0]));
    let trace = first.reference(PERIOD).psi[0] / first.start.psi[0]
        + second.reference(PERIOD).dpsi[0] / second.start.dpsi[0];
    (0.5 * trace.abs()).acosh() / PERIOD
}

/// Over `periods` periods, after as many in which the decaying solution dies away.
fn growth_rate(a: f64, periods: u64, method: Method, run: impl Fn(&mut Solver, f64)) -> f64 {
    let (mut solver, span) = (wave(a, [1.0, 0.0]).solver(method), periods as f64 * PERIOD);
    let [early, late] = [span, 2.0 * span].map(|end| {
        run(&mut solver, end);
        State::of(&mut solver).psi_size()
    });
    (late / early).ln() / span
}

#[test]
fn the_first_two_bands_grow_at_their_floquet_exponents() {
    for (band, a, periods) in [(1, 1.0, 10), (2, 4.04, 100)] {
        let fixed = |method, per_period: u64| {
            growth_rate(a, periods, method, |solver, end| {
                solver.advance(end, per_period * periods).unwrap();
            })
        };
        let controlled = |solver: &mut Solver, end| solver.integrate(end, 1e-6, 0.0).unwrap();
        let rates = [
            ("Xi3, 200 steps a period", fixed(Method::Xi3, 200)),
            ("Split4, 16 steps a period", fixed(Method::Split4, 16)),
            ("error control at 1e-6", growth_rate(a, periods, Method::Split4, controlled)),
        ];
        let exact = floquet_exponent(a);
        for (how, rate) in rates {
            println!("band {band}, a = {a}, {how}: {rate:.5} against {exact:.5}");
            assert_below((rate / exact - 1.0).abs(), 0.01, (band, how));
        }
    }
}
