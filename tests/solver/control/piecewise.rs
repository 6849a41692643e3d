//! Random masses that are constant in pieces, against their closed forms.

use std::f64::consts::TAU;

use fastrand::Rng;
use kg3::{Error, ProfileId};

use super::controlled;
use crate::support::*;

/// The times of the jumps, and the masses before, between and after them.
#[derive(Clone, Debug)]
struct Pieces(Vec<f64>, Vec<f64>);

impl Pieces {
    fn at(&self, t: f64) -> f64 {
        self.1[self.0.partition_point(|&jump| jump <= t)]
    }

    /// Carries (u, v) of the mode with G² = `squared` from one time to another.
    fn carry(&self, squared: f64, [mut u, mut v]: [f64; 2], from: f64, to: f64) -> [f64; 2] {
        let inner =
            self.0.iter().copied().filter(|&jump| from.min(to) < jump && jump < from.max(to));
        let mut times: Vec<f64> = inner.chain([from, to]).collect();
        times.sort_by(|a, b| if from < to { a.total_cmp(b) } else { b.total_cmp(a) });
        for pair in times.windows(2) {
            let (h, stiffness) = (pair[1] - pair[0], squared - self.at(pair[0].min(pair[1])));
            let w = stiffness.abs().sqrt().max(1e-100);
            let (c, s) = if stiffness > 0.0 {
                ((w * h).cos(), (w * h).sin())
            } else {
                ((w * h).cosh(), (w * h).sinh())
            };
            [u, v] = [c * u + s / w * v, c * v - stiffness * s / w * u];
        }
        [u, v]
    }
}

/// The worst error at any output, over the tolerance times the largest amplitude so far.
fn overshoot<T: Precision>(seed: u64) -> f64 {
    let rng = &mut Rng::with_seed(seed);
    let start = rng.choice([0.0, 0.3, -7.0, 1e3, 1.7e9]).unwrap();
    let span = 10f64.powf(2.0 * rng.f64() - 0.7).copysign(cases::noise(rng));
    let mut jumps: Vec<f64> = (0..rng.usize(..6)).map(|_| start + span * rng.f64()).collect();
    jumps.sort_by(f64::total_cmp);
    let mut mass =
        |_| [0.0, -10f64.powf(3.0 * rng.f64() - 1.5), -3.0, 1.0 / (span * span)][rng.usize(..4)];
    let pieces = Pieces(jumps.clone(), (0..=jumps.len()).map(&mut mass).collect());
    let mut outputs: Vec<f64> = (0..rng.usize(..8)).map(|_| start + span * rng.f64()).collect();
    for _ in 0..rng.usize(..4) {
        let near =
            rng.choice(outputs.iter().chain(&jumps).copied().collect::<Vec<_>>()).unwrap_or(start);
        outputs.push(near + rng.choice([0.0, 1e-15, 1e-12, 1e-7]).unwrap() * span);
    }
    outputs.push(start + span);
    outputs.sort_by(|a, b| (a * span).total_cmp(&(b * span)));
    let digits = if T::ULP > f64::EPSILON { 3.0 } else { 9.0 };
    let rtol = 10f64.powf(-2.0 - digits * rng.f64());

    let (points, k) = if rng.bool() { (1, 0.0) } else { (8, 1.0) };
    let (mut exact, mut time) = ([1.0, T::nearest(cases::noise(rng)).into()], start);
    let free = Problem::new(Grid::periodic(points, TAU), |[x, ..]| {
        exact.map(|value| value * (k * x).cos())
    });
    let problem = free.starting_at(start).profile(|_| 1.0);
    let method = rng.choice(controlled().collect::<Vec<_>>()).unwrap();
    let mut solver = problem.solver_with::<T>(&problem.roomy_config(method));
    let shared = &*leak(pieces.clone());
    let field = leak(|t, cos: &mut [T], _: &mut [T]| {
        cos.fill(T::nearest(shared.at(t)));
        Ok(())
    });
    if rng.u8(..4) > 0 || solver.add_field_term(0.0, field).is_err() {
        solver.add_envelope_term(ProfileId(0), 0.0, 1.0, 0.0, leak(|t| Ok(shared.at(t)))).unwrap();
    }
    // No sampling finds a piece that fits between its samples.
    let shortest = jumps.windows(2).map(|pair| pair[1] - pair[0]).fold(span.abs(), f64::min);
    solver.set_max_step(5.0 * shortest).unwrap();

    let (mut worst, mut amplitude, case) = (0f64, 1f64, (seed, method, rtol, &pieces, &outputs));
    for &output in &outputs {
        match solver.integrate(output, rtol, 0.0) {
            Err(Error::ToleranceUnreachable) if rtol < 1e3 * T::ULP => return worst,
            outcome => assert_eq!(outcome, Ok(()), "{case:?}"),
        }
        for tenth in 1..=10 {
            let [u, _] =
                pieces.carry(k * k, exact, time, time + (output - time) * f64::from(tenth) / 10.0);
            amplitude = amplitude.max(u.abs());
        }
        (exact, time) = (pieces.carry(k * k, exact, time, output), output);
        worst = worst.max((State::of(&mut solver).psi[0] - exact[0]).abs() / (rtol * amplitude));
        assert_below(worst, 10.0, case);
    }
    worst
}

#[test]
fn every_run_meets_its_tolerance_or_is_near_round_off() {
    for (name, overshoot) in
        [("f64", overshoot::<f64> as fn(u64) -> f64), ("f32", overshoot::<f32>)]
    {
        let worst = (0..1500).map(overshoot).fold(0.0, f64::max);
        println!("largest error over tolerance in {name}: {worst:.2}");
    }
}
