//! Random textbook problems, against the classical Runge-Kutta method with short steps.

use std::f64::consts::{FRAC_PI_6, SQRT_2, TAU};

use fastrand::Rng;
use kg3::Method::{Split4, Split6};

use crate::support::Law::{Custom, Power, Sine};
use crate::support::*;

const KINKED: Law =
    Custom(|u| [u.abs().powi(3) / 3.0, u * u.abs(), 2.0 * u.abs(), 2.0 * u.signum()]);

/// The terms of each, and a value of ψ at which it is stable.
const POTENTIALS: [(&[(f64, Law)], f64); 9] = [
    (&[], 0.0),
    (&[(-1.0, Power(1))], 0.0),
    (&[(-1.0, Power(1)), (1.0, Power(0))], 1.0),
    (&[(-1.0, Power(3))], 0.0),
    (&[(2.0, Power(1)), (-1.0, Power(3))], SQRT_2),
    (&[(-1.0, Sine(1.0))], TAU),
    (&[(-1.0, Sine(1.0)), (0.5, Power(0))], FRAC_PI_6),
    (&[(-1.0, Law::TANH)], 0.0),
    (&[(-1.0, KINKED)], 0.0),
];

/// They are smooth between whole numbers of [`PERIOD`], and those from the third on start at zero.
const ENVELOPES: [fn(f64) -> f64; 7] = [
    |t| (-(t - 4.0).powi(2)).exp(),
    |t| 1.0 / (1.0 + (12.0 - 3.0 * t).exp()),
    |t| f64::from(t >= PERIOD),
    |t| (t / PERIOD - 1.0).clamp(0.0, 1.0),
    |t| (t / 10.0).sqrt(),
    |t| (t - PERIOD).max(0.0).sqrt() / 3.0,
    |t| (t / PERIOD).floor() % 2.0,
];
const PERIOD: f64 = 3.0;

fn pick<X: Copy>(rng: &mut Rng, choices: &[X]) -> X {
    choices[rng.usize(..choices.len())]
}

fn draw(rng: &mut Rng) -> Problem {
    let (terms, rest) = pick(rng, &POTENTIALS);
    let bump = |[x, ..]: [f64; 3]| (2.0 * ((x * TAU / 12.0 - 1.0).cos() - 1.0)).exp();
    let [level, lift, push] = pick(
        rng,
        &[[0.0; 3], [rest, 0.0, 0.0], [rest, 1e-6, 0.0], [rest, 0.0, 0.6], [rest, 0.8, 0.0]],
    );
    let grid = Grid::periodic(pick(rng, &[1, 1, 6]), 12.0);
    let mut problem = Problem::new(grid, |x| [level + lift * bump(x), push * bump(x)])
        .damped(pick(rng, &[0.0, 0.0, 0.0, 0.05, 0.5, 4.0]))
        .dispersion(if rest == 0.0 { pick(rng, &[0.0, 1.0]) } else { 0.0 }, 1.0)
        .with_shortcut();
    for &(coefficient, law) in terms {
        problem = problem.profile(|_| 1.0).law(law).term(0.0, coefficient, 0.0);
    }

    let (slow, fast) = (0.4 + 2.0 * rng.f64(), 20.0 + 20.0 * rng.f64());
    let drives =
        [(0.2, 0, 0.0), (0.2, 0, slow), (0.2, 1, slow), (2.0, 0, fast), (0.7 * fast, 1, fast)];
    let Some(&(size, power, omega)) = drives.get(rng.usize(..7)) else { return problem };
    let (sin, cos) = if omega > 0.0 { (TAU * rng.f64()).sin_cos() } else { (0.0, 1.0) };
    problem = problem.profile(bump).law(Power(power)).term(omega, size * cos, size * sin);
    match ENVELOPES.get(rng.usize(..10)) {
        Some(&envelope) => problem.envelope(envelope),
        None => problem,
    }
}

/// ψ at each of `times`.
fn runge_kutta(problem: &Problem, start: &State, times: &[f64]) -> Vec<Vec<f64>> {
    let (modes, len) = (problem.grid.modes(), problem.grid.size());
    let rate = |t: f64, y: &[f64]| {
        let (u, v) = y.split_at(len);
        let mut force = problem.force(t, u, 1);
        for mode in &modes {
            let pull =
                (mode.eigenvalue + problem.rest_mass.powi(2)) * mean_product(&mode.values, u);
            force.iter_mut().zip(&mode.values).for_each(|(force, value)| *force -= pull * value);
        }
        let damped = force.iter().zip(v).map(|(force, v)| force - problem.damping * v);
        v.iter().copied().chain(damped).collect::<Vec<f64>>()
    };
    let moved = |y: &[f64], h: f64, k: &[f64]| -> Vec<f64> {
        y.iter().zip(k).map(|(y, k)| y + h * k).collect()
    };

    let fastest = problem.terms.iter().map(|term| term.omega).fold(5.0, f64::max);
    let (mut y, mut t, mut found) = ([&start.psi[..], &start.dpsi].concat(), 0.0, vec![]);
    for &end in times {
        while t < end {
            // Short steps follow each break, where a root has no derivatives.
            let last_break = (t / PERIOD).floor() * PERIOD;
            let longest = (0.03 / fastest).min(1e-7 + 0.05 * (t - last_break));
            let next = (t + longest).min(end).min(last_break + PERIOD);
            let h = next - t;
            let first = rate(t, &y);
            let second = rate(t + 0.5 * h, &moved(&y, 0.5 * h, &first));
            let third = rate(t + 0.5 * h, &moved(&y, 0.5 * h, &second));
            let fourth = rate(next.next_down(), &moved(&y, h, &third));
            for (weight, k) in [(1.0, first), (2.0, second), (2.0, third), (1.0, fourth)] {
                y = moved(&y, weight * h / 6.0, &k);
            }
            t = next;
        }
        found.push(y[..len].to_vec());
    }
    found
}

/// The largest root mean square at any time.
fn distance(a: &[Vec<f64>], b: &[Vec<f64>]) -> f64 {
    let gap = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<f64>>();
    let gaps = a.iter().zip(b).map(|(a, b)| gap(a, b));
    gaps.map(|gap| mean_product(&gap, &gap).sqrt()).fold(0.0, f64::max)
}

/// ψ at each of `times`, and the steps that were tried.
fn integrated<T: Precision>(
    mut solver: kg3::Solver<T>,
    times: &[f64],
    rtol: f64,
) -> kg3::Result<(Vec<Vec<f64>>, u64)> {
    let mut found = vec![];
    for &time in times {
        solver.integrate(time, rtol, 0.0)?;
        found.push(State::of(&mut solver).psi);
    }
    Ok((found, solver.statistics().steps + solver.statistics().rejections))
}

/// The worst error, over the tolerance or over the effect of moving the start by that much.
fn overshoot(seed: u64) -> Option<f64> {
    let rng = &mut Rng::with_seed(seed);
    let (problem, end) = (draw(rng), pick(rng, &[2.0, 8.0, 14.0]) + rng.f64());
    let times: Vec<f64> = (1..=200).map(|index| end * f64::from(index) / 200.0).collect();
    let exact = runge_kutta(&problem, &problem.start, &times);
    let size = distance(&exact, &vec![vec![0.0; problem.grid.size()]; times.len()]);

    let mut moved = problem.start.clone();
    for value in moved.psi.iter_mut().chain(&mut moved.dpsi) {
        *value += 1e-6 * size * (1.5 + cases::noise(rng));
    }
    let effect = distance(&runge_kutta(&problem, &moved, &times), &exact) / 1e-6;
    if effect > 100.0 * size {
        return None;
    }

    let stride = pick(rng, &[200, 200, 25, 1]);
    let outputs: Vec<f64> = times.iter().copied().skip(stride - 1).step_by(stride).collect();
    let exact: Vec<_> = exact.into_iter().skip(stride - 1).step_by(stride).collect();
    let mut worst = 0f64;
    for method in [Split4, Split6].into_iter().filter(|&method| problem.is_covered_by(method)) {
        for rtol in [1e-3, 1e-4, 1e-7] {
            let (found, tries) = match rtol == 1e-4 {
                true => integrated(problem.solver::<f32>(method), &outputs, rtol),
                false => integrated(problem.solver::<f64>(method), &outputs, rtol),
            }
            .unwrap_or_else(|error| panic!("{error:?} for {:?}", (seed, method, rtol)));
            let error = distance(&found, &exact);
            worst = worst.max(if error > 0.0 { error / (rtol * size.max(effect)) } else { 0.0 });
            assert_below(worst, 3.0, (seed, method, rtol));
            assert_below(tries as f64, 6000.0, (seed, method, rtol));
        }
    }
    Some(worst)
}

#[test]
fn none_is_wrong_refused_or_slow() {
    let overshoots: Vec<f64> = (0..250).filter_map(overshoot).collect();
    assert!(overshoots.len() > 200, "only {} are stable enough to judge", overshoots.len());
    println!("largest error over tolerance: {:.2}", overshoots.into_iter().fold(0.0, f64::max));
}
