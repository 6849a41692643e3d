//! Ordinary inputs that are hard on a controller: late clocks, tiny calls, jumps, kinks and pulses.

use std::f64::consts::TAU;

use kg3::Method::Split4;
use kg3::{Error, Method, Solver};

use super::controlled;
use crate::support::*;

fn oscillator(mass: f64, rate: f64) -> Problem {
    Problem::new(Grid::periodic(1, 1.0), |_| [1.0, rate]).profile(|_| 1.0).term(0.0, mass, 0.0)
}

fn wave(points: usize, mass: f64, envelope: fn(f64) -> f64) -> Problem {
    let free = Problem::new(Grid::periodic(points, TAU), |[x, ..]| [x.cos(), 0.0]);
    free.profile(|_| 1.0).term(0.0, mass, 0.0).envelope(envelope)
}

/// Returns the most attempts that any scheme took, on either path.
#[track_caller]
fn check<T: Precision>(
    problem: &Problem,
    ends: &[f64],
    rtol: f64,
    max_step: f64,
    exact: f64,
) -> u64 {
    let runs = controlled()
        .flat_map(|method| [(problem.clone(), method), (problem.clone().with_shortcut(), method)]);
    let has_field = problem.terms.iter().any(|term| term.field.is_some());
    let attempts = runs.filter(|run| !has_field || run.1 == Split4).map(|(problem, method)| {
        let mut solver = problem.solver::<T>(method);
        solver.set_max_step(max_step).unwrap();
        for &end in ends {
            assert_eq!(solver.integrate(end, rtol, 0.0), Ok(()), "{method:?} to {end}");
        }
        assert_below((State::of(&mut solver).psi[0] - exact).abs(), 3.0 * rtol, (method, ends));
        solver.statistics().steps + solver.statistics().rejections
    });
    attempts.max().unwrap()
}

#[test]
fn a_late_clock_lands_on_the_end_with_both_its_words() {
    let (start, end) = (1.7e9, 1.7e9 + 1e-4);
    let exact = f64::cos(1e6 * (end - start));
    assert_below((exact - 0.805_913).abs(), 1e-6, "the closed form");
    check::<f64>(&oscillator(-1e12, 0.0).starting_at(start), &[end], 1e-8, 0.0, exact);
}

#[test]
fn a_tiny_first_call_does_not_hold_the_step_down() {
    let exact = |t: f64| (3f64.sqrt() * t).cos() + 0.7 / 3f64.sqrt() * (3f64.sqrt() * t).sin();
    assert_below((exact(1.0) - 0.238_346).abs(), 1e-6, "the closed form");
    for (start, first) in [(0.0, 1e-14), (0.3, 0.1 + 0.2), (0.0, 1e-300), (0.0, -1e-9)] {
        let problem = oscillator(-3.0, 0.7).starting_at(start);
        assert!(check::<f64>(&problem, &[first, 1.0], 1e-6, 0.0, exact(1.0 - start)) < 40);
        assert!(check::<f32>(&problem, &[first, 1.0], 1e-4, 0.0, exact(1.0 - start)) < 40);
        assert!(
            check::<f64>(&problem.envelope(|_| 1.0), &[first, 1.0], 1e-6, 0.0, exact(1.0 - start))
                < 60
        );
    }
}

#[test]
fn a_mass_that_is_switched_on() {
    let exact = |on: f64, end: f64| {
        on.cos() * (2.0 * (end - on)).cos() - 0.5 * on.sin() * (2.0 * (end - on)).sin()
    };
    let known = [
        exact(1.0, 2.0) + 0.607_419,
        exact(33.3, 100.0) + 0.508_559,
        exact(100.0, 101.0) + 0.128_633,
    ];
    known.iter().for_each(|difference| assert_below(difference.abs(), 1e-6, "the closed form"));

    // Checks alone find the jump: the step shrinks a millionfold, and regrows threefold at a time.
    assert!(
        check::<f64>(&wave(16, -3.0, |t| f64::from(t >= 1.0)), &[2.0], 1e-6, 0.0, exact(1.0, 2.0))
            < 100
    );
    check::<f64>(
        &wave(16, -3.0, |t| f64::from(t >= 33.3)),
        &[100.0],
        1e-2,
        0.0,
        exact(33.3, 100.0),
    );
    check::<f32>(
        &wave(16, -3.0, |t| f64::from(t >= 33.3)),
        &[100.0],
        1e-4,
        0.0,
        exact(33.3, 100.0),
    );
    for envelope in [|t| f64::from(t >= 100.0), |t| f64::from(t > 100.0)] {
        for rtol in [1e-3, 1e-11] {
            check::<f64>(
                &wave(16, -3.0, envelope),
                &[100.0, 101.0],
                rtol,
                0.0,
                exact(100.0, 101.0),
            );
        }
    }
    let field = wave(16, 0.0, |_| 0.0).field(0.0, |_, t| [if t >= 1.0 { -3.0 } else { 0.0 }, 0.0]);
    check::<f64>(&field, &[2.0], 1e-9, 0.0, exact(1.0, 2.0));
    check::<f32>(&field, &[2.0], 1e-5, 0.0, exact(1.0, 2.0));
    let at_zero = wave(16, -3.0, |t| f64::from(t > 0.0)).starting_at(-1.0);
    check::<f64>(&at_zero, &[1.0], 1e-10, 0.0, exact(1.0, 2.0));
}

/// The reference, in pieces that end where the problem is not smooth.
fn through(problem: &Problem, times: &[f64]) -> State {
    times.iter().fold(problem.start.clone(), |state, &end| {
        // It samples the ends of its steps, so it stops just short of each and starts just after.
        let state = State { time: state.time + 2e-14, ..state };
        State { time: end, ..problem.starting_from(state).reference(end - 2e-14) }
    })
}

#[test]
fn kinks_and_a_fast_term_that_is_switched() {
    let ramp = wave(8, -5.0, |t| (t - 0.7).clamp(0.0, 1.0));
    let burst = wave(8, -1.0, |_| 1.0)
        .term(300.0, 200.0, 0.0)
        .envelope(|t| f64::from((0.7..1.7).contains(&t)));
    for problem in [ramp, burst] {
        let exact = through(&problem, &[0.7, 1.7, 3.0]).psi[0];
        for rtol in [1e-4, 1e-7, 1e-10] {
            check::<f64>(&problem, &[3.0], rtol, 0.0, exact);
        }
    }
}

#[test]
fn a_front_that_crosses_the_grid() {
    let free = cases::noisy(Grid::periodic(6, 6.0));
    let problem = free.field(0.0, |[x, ..], t| [if x + 0.5 < 2.0 * t { -4.0 } else { 0.0 }, 0.0]);
    let exact = through(&problem, &[0.25, 0.75, 1.25, 1.75, 2.25, 2.75, 3.0]).psi[0];
    check::<f64>(&problem, &[3.0], 1e-8, 0.0, exact);
}

#[test]
fn envelopes_that_die_away_do_not_stall_it() {
    let fading: [fn(f64) -> f64; 2] = [|t| (-30.0 * t).exp(), |t| (-t * t).exp()];
    for envelope in fading {
        let problem = wave(8, -3.0, envelope);
        let early = problem.solved(Split4, 10.0, 20_000);
        let exact = early.psi[0] * 990f64.cos() + early.dpsi[0] * 990f64.sin();
        assert!(check::<f64>(&problem, &[1000.0], 1e-8, 0.0, exact) < 3000);
        assert!(check::<f32>(&problem, &[1000.0], 1e-3, 0.0, exact) < 3000);
    }
}

#[test]
fn fifty_thousand_outputs_in_single_precision_cost_a_step_each() {
    let start = |[x, ..]: [f64; 3]| [(-0.5 * (x - 10.0).powi(2)).exp(), 0.0];
    let well = Problem::new(Grid::periodic(64, 20.0), start).profile(|[x, ..]| -(x - 10.0).powi(2));
    let mut solver = well.term(0.0, 1.0, 0.0).solver::<f32>(Split4);
    for output in 1..=50_000 {
        assert_eq!(solver.integrate(f64::from(output) * 2e-4, 1e-5, 0.0), Ok(()), "{output}");
    }
    assert_below((State::of(&mut solver).psi[32] - 10f64.cos()).abs(), 1e-5, "ψ(0)");
    assert_below(solver.statistics().transforms as f64 / 50_000.0, 6.5, "transforms for each");
}

#[test]
fn a_limit_on_the_step_finds_a_pulse() {
    let problem = wave(4, -1.0, |t| (-0.5 * ((t - 78.0) / 0.3).powi(2)).exp());
    let exact = problem.solved(Split4, 100.0, 20_000).psi[0];
    assert_below((exact - 0.873_634).abs(), 1e-6, "equal steps");
    check::<f64>(&problem, &[100.0], 1e-8, 0.5, exact);

    let (mut solver, mut times) = (problem.solver::<f64>(Split4), vec![0.0]);
    solver.set_max_step(0.5).unwrap();
    solver.set_first_step(0.125).unwrap();
    let record = |solver: &mut Solver| {
        times.push(solver.time());
        Ok(())
    };
    solver.integrate_observed(100.0, 1e-8, 0.0, record).unwrap();
    assert_eq!(times[1], 0.125);
    assert!(times.windows(2).all(|pair| pair[1] - pair[0] <= 0.5 + 1e-13));
    assert_eq!(
        [solver.set_max_step(-1.0), solver.set_first_step(-1.0)],
        [Err(Error::NegativeStep); 2]
    );
}

#[test]
fn a_packet_that_meets_a_barrier() {
    let packet = |[x, ..]: [f64; 3]| {
        let bump = (-(x - 8.0).powi(2)).exp();
        [bump, 2.0 * (x - 8.0) * bump]
    };
    for (background, width) in [(0.0, 1.0), (0.1, 0.5), (1.0, 0.25)] {
        let barrier = |[x, ..]: [f64; 3]| -background - 8.0 * (-((x - 20.0) / width).powi(2)).exp();
        let problem =
            Problem::new(Grid::periodic(256, 32.0), packet).profile(barrier).term(0.0, 1.0, 0.0);
        super::check(&problem, 16.0, 3.0);
    }
}

#[test]
fn a_run_that_cannot_go_on_says_so_soon() {
    let hopeless: [fn(f64) -> f64; 3] = [
        |t| (1.0 - t).powi(-2),
        |t| (1.0 - t).powi(-4),
        |t| fastrand::Rng::with_seed(t.to_bits()).f64(),
    ];
    // Under the second, the field truly turns through 1/(1 − t) radians, and those are followed.
    let attempts = [60_000, 125_000, 60_000];
    for (index, (envelope, most)) in hopeless.into_iter().zip(attempts).enumerate() {
        let mut solver = oscillator(-3.0, 0.0).envelope(envelope).solver::<f64>(Method::Split4);
        let (outcome, counts) = (solver.integrate(2.1, 1e-8, 0.0), solver.statistics());
        assert!(
            matches!(outcome, Err(Error::StepsTooShort | Error::ToleranceUnreachable)),
            "{index}: {outcome:?}"
        );
        assert!(counts.steps + counts.rejections < most, "{index}: {counts:?}");
    }
}
