//! Checkpoints of each format version, which every later release must open and continue.
//!
//! The files in tests/fixtures and the problems here must never change.

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;

use kg3::Boundary::{Dirichlet, Periodic};
use kg3::Method::{Split4, Split6, Xi3};
use kg3::{Error, Method, Simd, Solver, Stop};

use super::format::parse;
use crate::support::*;

const STEP: f64 = 0.05;
const STEPS: u64 = 6;
const RTOL: f64 = 1e-8;

struct Fixture {
    name: &'static str,
    method: Method,
    is_single: bool,
    is_controlled: bool,
    problem: Problem,
}

fn fixtures() -> [Fixture; 14] {
    let line = Problem::new(Grid::periodic(10, 10.0), |[x, ..]| [x.sin(), 0.5 * x.cos()])
        .starting_at(0.1)
        .profile(|[x, ..]| -1.0 - 0.1 * x)
        .term(0.0, 1.0, 0.0)
        .term(25.0, 2.0, -1.0);
    let grid = Grid(vec![(3, 3.5, Dirichlet), (4, 5.0, Periodic)]);
    let plane = Problem::new(grid, |[x, y, _]| [(x + y).sin(), (x - 2.0 * y).cos()])
        .dispersion(0.5, 0.75)
        .profile(|[x, y, _]| 0.25 * x * y - 2.0)
        .term(0.0, 1.0, 0.0)
        .term(12.0, 1.0, 0.5)
        .envelope(|t| 1.0 / (1.0 + t))
        .field(5.0, |[x, y, _], t| [(x - t).cos(), (y + t).sin()]);
    let forced = line.clone().damped(0.25).profile(|_| -0.5).law(Law::Power(3)).term(0.0, 1.0, 0.0);
    let forced = forced.profile(|[x, ..]| 0.1 * x).law(Law::Sine(2.0)).term(25.0, 1.0, 0.0);
    let fixture = |name: &'static str, method, problem: &Problem| Fixture {
        name,
        method,
        is_single: name.ends_with("f32"),
        is_controlled: name.contains("controlled"),
        problem: problem.clone(),
    };
    [
        fixture("v1-xi3-f64", Xi3, &plane),
        fixture("v1-xi3-f32", Xi3, &line),
        fixture("v1-split4-f64", Split4, &plane),
        fixture("v1-split4-f32", Split4, &line),
        fixture("v1-split4-controlled-f64", Split4, &line),
        fixture("v2-xi3-f64", Xi3, &plane),
        fixture("v2-split4-f32", Split4, &forced),
        fixture("v2-split4-f64", Split4, &plane),
        fixture("v2-split4-controlled-f64", Split4, &forced),
        fixture("v2-split6-f32", Split6, &line),
        fixture("v2-split6-controlled-f64", Split6, &plane.suiting(Split6)),
        fixture("v3-xi3-f32", Xi3, &plane),
        fixture("v3-split4-controlled-f64", Split4, &forced),
        fixture("v3-split6-controlled-f64", Split6, &plane.suiting(Split6)),
    ]
}

impl Fixture {
    fn path(&self) -> PathBuf {
        format!("{}/tests/fixtures/{}.kg3", env!("CARGO_MANIFEST_DIR"), self.name).into()
    }

    fn solver<T: Precision>(&self, simd: Simd) -> Solver<'static, T> {
        self.problem.solver_with(&self.problem.config(self.method).simd(simd))
    }

    /// The run up to the checkpoint, on the path that every machine has.
    fn first_part<T: Precision>(&self) -> Solver<'static, T> {
        let mut solver = self.solver(Simd::Portable);
        if self.is_controlled {
            let stop = |s: &mut Solver<T>| (s.statistics().steps < STEPS).then_some(()).ok_or(Stop);
            assert_eq!(solver.integrate_observed(1.0, RTOL, 0.0, stop), Err(Error::Stopped));
        } else {
            (0..STEPS).for_each(|_| assert_eq!(solver.step(STEP), Ok(None)));
        }
        solver
    }

    fn second_part<T: Precision>(&self, solver: &mut Solver<T>) -> State {
        if self.is_controlled {
            solver.integrate(1.0, RTOL, 0.0).unwrap();
        } else {
            solver.advance(1.0, 14).unwrap();
        }
        State::of(solver)
    }

    fn check<T: Precision>(&self) {
        let bytes = fs::read(self.path()).unwrap();
        let run = parse::<T>(&bytes, &self.problem, self.method);
        assert_eq!((run.statistics[0], run.has_control), (STEPS, self.is_controlled));
        let uninterrupted = self.second_part::<T>(&mut self.first_part());
        for simd in paths() {
            let mut solver = self.solver::<T>(simd);
            assert_eq!(solver.restore(&bytes), Ok(()), "{}", self.name);
            assert_eq!(State::of(&mut solver), run.state, "{}", self.name);
            let counts = solver.statistics();
            assert_eq!([counts.steps, counts.rejections, counts.transforms], run.statistics);

            let end = self.second_part(&mut solver);
            let truncation = if self.method == Xi3 { 2e-3 } else { 5e-6 };
            assert_below(end.error(&self.problem.reference(1.0)), truncation, self.name);
            // A later release may choose other steps, or make a step more accurate.
            let limit = if self.is_controlled { 10.0 * RTOL } else { 100.0 * T::ULP };
            let limit = if self.method == Split4 { limit.max(1e-10) } else { limit };
            assert_below(end.error(&uninterrupted), limit, self.name);
        }
    }
}

#[test]
fn every_version_opens_and_continues() {
    for fixture in fixtures() {
        if fixture.is_single { fixture.check::<f32>() } else { fixture.check::<f64>() }
    }
}

#[test]
fn version_1_opens_with_a_subnormal_profile() {
    let bytes = include_bytes!("../../fixtures/v1-subnormal-profile.kg3");
    let restore = |wave: fn(f64) -> f64| {
        let problem = Problem::new(Grid::periodic(16, 6.0), |_| [0.0; 2]);
        let mut values = (0..).map(|j| 1e-308 * wave(j.into()));
        let problem = problem.profile(|_| values.next().unwrap()).term(0.0, 1.0, 0.0);
        problem.solver::<f64>(Split4).restore(bytes)
    };
    assert_eq!(restore(f64::cos), Ok(()));
    assert_eq!(restore(|j| (2.0 * j).cos()), Err(Error::CheckpointWrongProblem));
}

/// It has every optional part of the format.
fn with_components_and_edges(simd: Simd) -> Solver<'static> {
    let system = System::on(Grid(vec![(12, 12.0, Dirichlet)]))
        .component([0.5, 1.0], |[x, ..]| [x.sin(), 0.5])
        .component([1.0, 0.5], |[x, ..]| [0.1 * x, x.cos()])
        .potential(Coupling::polynomial(&[(0.25, [4, 0]), (1.0, [2, 2])]))
        .force(|[x, ..]| x.cos(), Coupling::Along(Law::Sine(1.0), vec![1.0, -1.0]), &[(25.0, 2.0)])
        .potential(Coupling::Hidden(Box::new(Coupling::Each(Law::TANH))));
    let config = system.config().stencil(2).background(true).absorber(true).simd(simd);
    let mut solver = system.solver_with(&config);
    solver.set_background(&system.start.psi, Some(&system.start.dpsi)).unwrap();
    solver.set_absorber(&[[0.0, 4.0]]).unwrap();
    solver
}

const COMPONENTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/v3-components.kg3");

#[test]
fn version_3_opens_with_components_and_edges() {
    let mut uninterrupted = with_components_and_edges(Simd::Portable);
    uninterrupted.advance(1.0, 20).unwrap();
    for mut solver in paths().map(with_components_and_edges) {
        assert_eq!(solver.restore(&fs::read(COMPONENTS).unwrap()), Ok(()));
        solver.advance(1.0, 10).unwrap();
        assert_below(State::of(&mut solver).error(&State::of(&mut uninterrupted)), 1e-10, "v3");
    }
}

#[test]
#[ignore = "writes the fixtures that are missing; it is how they were made"]
fn write_missing_fixtures() {
    if let Ok(mut file) = File::create_new(COMPONENTS) {
        let mut solver = with_components_and_edges(Simd::Portable);
        solver.advance(0.5, 10).unwrap();
        file.write_all(&saved(&mut solver)).unwrap();
    }
    for fixture in fixtures().into_iter().filter(|fixture| !fixture.path().exists()) {
        let bytes = match fixture.is_single {
            true => saved::<f32>(&mut fixture.first_part()),
            false => saved::<f64>(&mut fixture.first_part()),
        };
        assert!(fixture.name.starts_with(&format!("v{}-", bytes[8])), "of another version");
        File::create_new(fixture.path()).unwrap().write_all(&bytes).unwrap();
    }
}
