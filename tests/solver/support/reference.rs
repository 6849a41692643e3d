//! Solutions that share nothing with kg3: extrapolated leapfrog steps on rustfft's transforms.
//!
//! The steps resolve every frequency below [`AVERAGED_FROM`]. A faster and weak mass, Re a·exp(iωt), is
//! averaged out: it leaves the mass −|a|²/2ω² and a ripple on the field, to within O(ω⁻³).

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use kg3::Boundary::{Dirichlet, Periodic};
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::problem::Term;
use super::{Grid, Problem, State, assert_below, cases};

const AVERAGED_FROM: f64 = 1e4;
/// Extrapolating from 1, 2, ... this many leapfrog steps gives twice this order.
const LEVELS: usize = 6;
/// The angle by which the fastest oscillation may turn in a step.
const RADIANS_PER_STEP: f64 = 1.5;

/// exp(iωt), with the product ωt taken exactly.
pub fn phase(omega: f64, t: f64) -> Complex64 {
    Complex64::cis(omega * t) * Complex64::cis(omega.mul_add(t, -(omega * t)))
}

impl Problem {
    /// The solution on the problem's own grid, so that kg3 differs by its time stepping alone.
    pub fn reference(&self, end: f64) -> State {
        let is_weak = |term: &Term| {
            term.omega.abs() < AVERAGED_FROM || term.cos.hypot(term.sin) < 1e-2 * term.omega.abs()
        };
        let can_average = self.is_linear() && self.damping == 0.0 && self.terms.iter().all(is_weak);
        self.reference_with(
            end,
            if can_average { AVERAGED_FROM } else { f64::INFINITY },
            RADIANS_PER_STEP,
        )
    }

    /// m(x, t) at every point.
    pub fn mass(&self, t: f64) -> Vec<f64> {
        self.averaged_mass(t, f64::INFINITY)
    }

    /// At every point, the force's antiderivative in ψ, the force or its slope, for `order` 0, 1 or 2.
    pub fn force(&self, t: f64, psi: &[f64], order: usize) -> Vec<f64> {
        let mut force = vec![0.0; psi.len()];
        for term in &self.terms {
            let wave = phase(term.omega, t);
            for ((force, a), &u) in force.iter_mut().zip(self.amplitude(term, t)).zip(psi) {
                *force += (a * wave).re * term.law.at(u)[order];
            }
        }
        force
    }

    fn reference_with(&self, end: f64, averaged_from: f64, radians: f64) -> State {
        let (fast, slow): (Vec<Term>, _) =
            self.terms.iter().partition(|term| term.omega.abs() >= averaged_from);
        let mut state = self.start.clone();
        // The ripple is small, so iteration finds the smooth field under it.
        for _ in 0..4 {
            state = self.add_ripple(&fast, &state, -1.0, self.start.clone());
        }

        let (start, span) = (state.time, end - state.time);
        let masses = (0..=64).flat_map(|i| self.mass(start + span * f64::from(i) / 64.0));
        // A nonlinear law makes harmonics.
        let radians = if self.is_linear() { radians } else { 0.4 * radians };
        let wavenumber = self.grid.0.iter().map(|&(n, length, _)| PI * n as f64 / length);
        let rate = slow.iter().map(|term| term.omega.abs()).fold(8.0, f64::max)
            + masses.map(f64::abs).fold(0.0, f64::max).sqrt()
            + self.rest_mass
            + self.damping
            + self.wave_speed * wavenumber.fold(0.0, f64::hypot);
        let steps = (span.abs() * rate / radians).ceil();

        let mut laplacian = Laplacian::new(&self.grid);
        let mut acceleration = |t: f64, psi: &[f64]| {
            let mut result = laplacian.of(psi);
            let force = match self.is_linear() {
                true => self
                    .averaged_mass(t, averaged_from)
                    .iter()
                    .zip(psi)
                    .map(|(m, u)| m * u)
                    .collect(),
                false => self.force(t, psi, 1),
            };
            for ((a, force), u) in result.iter_mut().zip(force).zip(psi) {
                *a = self.wave_speed.powi(2) * *a + force - self.rest_mass.powi(2) * u;
            }
            result
        };
        let state = integrated(&state, end, steps as u32, self.damping, &mut acceleration);
        self.add_ripple(&fast, &state, 1.0, state.clone())
    }

    /// a(x, t) = cos − i sin.
    fn amplitude(&self, term: &Term, t: f64) -> Vec<Complex64> {
        let complex = |[cos, sin]: [f64; 2]| Complex64::new(cos, -sin);
        if let Some(field) = term.field {
            return self.grid.points().map(|x| complex(field(x, t))).collect();
        }
        let scale = complex([term.cos, term.sin]) * term.envelope.map_or(1.0, |f| f(t));
        self.profiles[term.profile].iter().map(|b| b * scale).collect()
    }

    fn averaged_mass(&self, t: f64, averaged_from: f64) -> Vec<f64> {
        let mut mass = vec![0.0; self.grid.size()];
        for term in &self.terms {
            let points = mass.iter_mut().zip(self.amplitude(term, t));
            if term.omega.abs() < averaged_from {
                let wave = phase(term.omega, t);
                points.for_each(|(m, a)| *m += (a * wave).re);
            } else {
                points.for_each(|(m, a)| *m -= a.norm_sqr() * (0.5 / term.omega.powi(2)));
            }
        }
        mass
    }

    /// Adds to `sum` `sign` times the ripple that `terms` raise on the field `smooth`.
    fn add_ripple(&self, terms: &[Term], smooth: &State, sign: f64, mut sum: State) -> State {
        const DT: f64 = 1e-4;
        for term in terms {
            let [before, now, after] =
                [-DT, 0.0, DT].map(|dt| self.amplitude(term, smooth.time + dt));
            let (wave, rate) = (phase(term.omega, smooth.time), Complex64::new(0.0, term.omega));
            for (j, (u, v)) in smooth.psi.iter().zip(&smooth.dpsi).enumerate() {
                let force = now[j] * u;
                let change = (after[j] - before[j]) / (2.0 * DT) * u + now[j] * v;
                sum.psi[j] += sign * (wave * (force - 2.0 * change / rate) / (rate * rate)).re;
                sum.dpsi[j] += sign * (wave * (force - change / rate) / rate).re;
            }
        }
        sum
    }
}

/// The solution of ψ″ + `damping` ψ′ = `acceleration(t, ψ)`, by steps of order 12.
pub fn integrated(
    start: &State,
    end: f64,
    steps: u32,
    damping: f64,
    acceleration: &mut impl FnMut(f64, &[f64]) -> Vec<f64>,
) -> State {
    let (mut state, span, count) = (start.clone(), end - start.time, f64::from(steps));
    for step in 0..steps {
        state.time = start.time + span * f64::from(step) / count;
        damped_step(&mut state, span / count, damping, acceleration);
    }
    State { time: end, ..state }
}

/// Steps φ = ψ exp(γ(t − t₀)/2), whose equation has no damping.
fn damped_step(
    state: &mut State,
    span: f64,
    damping: f64,
    acceleration: &mut impl FnMut(f64, &[f64]) -> Vec<f64>,
) {
    if damping == 0.0 {
        return extrapolated_step(state, span, acceleration);
    }
    let (start, g) = (state.time, 0.5 * damping);
    state.dpsi.iter_mut().zip(&state.psi).for_each(|(v, u)| *v += g * u);
    extrapolated_step(state, span, &mut |t, phi: &[f64]| {
        let growth = (g * (t - start)).exp();
        let psi: Vec<f64> = phi.iter().map(|phi| phi / growth).collect();
        acceleration(t, &psi).iter().zip(phi).map(|(a, phi)| growth * a + g * g * phi).collect()
    });
    state.dpsi.iter_mut().zip(&state.psi).for_each(|(v, u)| *v -= g * u);
    *state = state.scaled((-g * span).exp());
}

/// Advances the field but not its time. It extrapolates increments, which keeps round-off small.
fn extrapolated_step(
    state: &mut State,
    span: f64,
    acceleration: &mut impl FnMut(f64, &[f64]) -> Vec<f64>,
) {
    let add = |sums: &mut [f64], factor: f64, terms: &[f64]| {
        sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
    };
    let zeros = || [(); 2].map(|()| vec![0.0; state.psi.len()]);
    let first = acceleration(state.time, &state.psi);
    let mut total = zeros();
    for level in 1..=LEVELS {
        let (h, [mut du, mut dv]) = (span / level as f64, zeros());
        add(&mut dv, 0.5 * h, &first);
        for step in 1..=level {
            add(&mut du, h, &state.dpsi);
            add(&mut du, h, &dv);
            let mut psi = state.psi.clone();
            add(&mut psi, 1.0, &du);
            let kick = if step < level { h } else { 0.5 * h };
            add(&mut dv, kick, &acceleration(state.time + step as f64 * h, &psi));
        }
        // The Lagrange polynomial in h² of this level, at h = 0.
        let others = (1..=LEVELS).filter(|&other| other != level);
        let weight = others.map(|other| 1.0 / (1.0 - (other as f64 / level as f64).powi(2)));
        let weight = weight.product();
        add(&mut total[0], weight, &du);
        add(&mut total[1], weight, &dv);
    }
    add(&mut state.psi, 1.0, &total[0]);
    add(&mut state.dpsi, 1.0, &total[1]);
}

/// Spectral, line by line. A line between walls is made periodic by its mirror image.
pub struct Laplacian(Vec<SecondDerivative>);

struct SecondDerivative {
    points: usize,
    /// The sign of the mirror image.
    parity: f64,
    transforms: [Arc<dyn Fft<f64>>; 2],
    multipliers: Vec<f64>,
    line: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl Laplacian {
    pub fn new(grid: &Grid) -> Self {
        let mut planner = FftPlanner::new();
        let axes = grid.0.iter().map(|&(points, length, boundary)| {
            let copies = if boundary == Periodic { 1 } else { 2 };
            let (n, period) = (copies * points, copies as f64 * length);
            let wavenumbers = (0..n).map(|j| j.min(n - j) as f64 * TAU / period);
            let transforms = [planner.plan_fft_forward(n), planner.plan_fft_inverse(n)];
            let scratch = transforms.iter().map(|fft| fft.get_inplace_scratch_len()).sum();
            SecondDerivative {
                points,
                parity: if boundary == Dirichlet { -1.0 } else { 1.0 },
                transforms,
                multipliers: wavenumbers.map(|k| -k * k / n as f64).collect(),
                line: vec![Complex64::ZERO; n],
                scratch: vec![Complex64::ZERO; scratch],
            }
        });
        Self(axes.collect())
    }

    pub fn of(&mut self, psi: &[f64]) -> Vec<f64> {
        let (mut result, mut stride) = (vec![0.0; psi.len()], psi.len());
        for axis in &mut self.0 {
            let block = stride;
            stride /= axis.points;
            for first in (0..psi.len()).step_by(block).flat_map(|start| start..start + stride) {
                axis.add(&psi[first..], stride, &mut result[first..]);
            }
        }
        result
    }
}

impl SecondDerivative {
    fn add(&mut self, psi: &[f64], stride: usize, sums: &mut [f64]) {
        let (line, image) = self.line.split_at_mut(self.points);
        line.iter_mut().zip(psi.iter().step_by(stride)).for_each(|(z, u)| *z = u.into());
        image.iter_mut().zip(line.iter().rev()).for_each(|(z, u)| *z = self.parity * u);
        self.transforms[0].process_with_scratch(&mut self.line, &mut self.scratch);
        self.line.iter_mut().zip(&self.multipliers).for_each(|(z, factor)| *z *= factor);
        self.transforms[1].process_with_scratch(&mut self.line, &mut self.scratch);
        sums.iter_mut()
            .step_by(stride)
            .zip(&self.line[..self.points])
            .for_each(|(s, z)| *s += z.re);
    }
}

#[test]
fn halving_its_step_changes_nothing() {
    for problem in [cases::example1(100.0), cases::travelling(30.0), cases::resonance()] {
        let finer = problem.reference_with(1.0, AVERAGED_FROM, RADIANS_PER_STEP / 2.0);
        assert_below(problem.reference(1.0).error(&finer), 5e-12, &problem.grid);
    }
}

#[test]
fn averaging_agrees_with_brute_force_where_it_takes_over() {
    let problem = cases::travelling(AVERAGED_FROM).starting_at(0.3);
    let resolved = problem.reference_with(1.0, f64::INFINITY, RADIANS_PER_STEP);
    assert_below(problem.reference(1.0).psi_error(&resolved), 1e-11, "ψ");
    assert_below(problem.reference(1.0).error(&resolved), 1e-10, "ψ and ψ′");
}
