//! The caller's own operator.

use std::f64::consts::TAU;

use kg3::Boundary::{Dirichlet, Neumann, Periodic};
use kg3::{Bin, Error, HostOperator, Method, ProfileId, Reduction, Solver, Stop};
use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;

use crate::support::*;
use crate::{diagnostics, failures};

/// Transforms by dense matrices of eigenfunctions.
struct Dense<T> {
    basis: Vec<Vec<f64>>,
    eigenvalues: Vec<T>,
    weights: Option<Vec<T>>,
    inverse_scale: f64,
    fuse: &'static Fuse,
}

impl<T: Precision> Dense<T> {
    fn new(grid: &Grid) -> Self {
        let modes = grid.modes().into_iter();
        let (basis, eigenvalues) = modes.map(|m| (m.values, T::nearest(m.eigenvalue))).unzip();
        Self { basis, eigenvalues, weights: None, inverse_scale: 1.0, fuse: leak(Fuse::default()) }
    }

    fn outcome(&self) -> Result<(), Stop> {
        if self.fuse.blows() { Err(Stop) } else { Ok(()) }
    }
}

impl<T: Precision> HostOperator<T> for Dense<T> {
    fn eigenvalues(&self) -> &[T] {
        &self.eigenvalues
    }

    fn weights(&self) -> Option<&[T]> {
        self.weights.as_deref()
    }

    fn forward(&mut self, points: &mut [T], modes: &mut [T]) -> Result<(), Stop> {
        let values: Vec<f64> = points.iter().map(|&point| point.into()).collect();
        for (mode, function) in modes.iter_mut().zip(&self.basis) {
            *mode = T::nearest(mean_product(&values, function));
        }
        // The contract lets it overwrite its input.
        points.fill(T::nearest(f64::NAN));
        self.outcome()
    }

    fn inverse(&mut self, modes: &mut [T], points: &mut [T]) -> Result<(), Stop> {
        for (j, point) in points.iter_mut().enumerate() {
            let terms = modes.iter().zip(&self.basis).map(|(&mode, f)| mode.into() * f[j]);
            *point = T::nearest(self.inverse_scale * terms.sum::<f64>());
        }
        modes.fill(T::nearest(f64::NAN));
        self.outcome()
    }

    fn reduce(&mut self, _: Reduction, _: &mut [f64]) -> Result<(), Stop> {
        self.outcome()
    }
}

/// A real-to-complex FFT on a periodic line, which has more coefficients than points.
struct HalfSpectrum {
    planner: FftPlanner<f64>,
    eigenvalues: Vec<f64>,
    weights: Vec<f64>,
}

impl HalfSpectrum {
    fn new(points: usize, eigenvalue: impl Fn(f64) -> f64) -> Self {
        let indices = || (0..=points / 2).flat_map(|j| [j, j]);
        Self {
            planner: FftPlanner::new(),
            eigenvalues: indices().map(|j| eigenvalue(j as f64)).collect(),
            weights: indices().map(|j| if 2 * j % points == 0 { 1.0 } else { 2.0 }).collect(),
        }
    }
}

impl HostOperator<f64> for HalfSpectrum {
    fn eigenvalues(&self) -> &[f64] {
        &self.eigenvalues
    }

    fn weights(&self) -> Option<&[f64]> {
        Some(&self.weights)
    }

    fn forward(&mut self, points: &mut [f64], modes: &mut [f64]) -> Result<(), Stop> {
        let mut line: Vec<Complex64> = points.iter().map(Complex64::from).collect();
        self.planner.plan_fft_forward(line.len()).process(&mut line);
        modes.chunks_mut(2).zip(line).for_each(|(mode, z)| mode.copy_from_slice(&[z.re, z.im]));
        Ok(())
    }

    fn inverse(&mut self, modes: &mut [f64], points: &mut [f64]) -> Result<(), Stop> {
        let mut line = vec![Complex64::ZERO; points.len()];
        for (j, z) in line.iter_mut().enumerate().take(modes.len() / 2) {
            *z = self.weights[2 * j] * Complex64::new(modes[2 * j], modes[2 * j + 1]);
        }
        self.planner.plan_fft_inverse(line.len()).process(&mut line);
        points.iter_mut().zip(&line).for_each(|(point, z)| *point = z.re / line.len() as f64);
        Ok(())
    }
}

fn hosted<T: Precision>(
    problem: &Problem,
    method: Method,
    operator: impl HostOperator<T> + 'static,
) -> kg3::Result<Solver<'static, T>> {
    let config = problem.config(method).host(problem.grid.size(), operator.eigenvalues().len());
    let solver = Solver::with_host(&config, leak(operator), workspace::<T>(&config))?;
    Ok(problem.install(solver))
}

pub fn dense_solver<T: Precision>(problem: &Problem, method: Method) -> Solver<'static, T> {
    hosted(problem, method, Dense::new(&problem.grid)).unwrap()
}

/// An empty solver for any configuration of this `grid`.
pub fn dense_host(grid: &Grid, config: &kg3::Config) -> Solver<'static> {
    let config = config.host(grid.size(), grid.size());
    Solver::with_host(&config, leak(Dense::new(grid)), workspace::<f64>(&config)).unwrap()
}

/// Steps, diagnostics and error control.
fn check_against_built_in<T: Precision>(problem: &Problem, mut solver: Solver<T>, method: Method) {
    let (mut built_in, case) = (problem.solver::<T>(method), (method, &problem.grid));
    assert_eq!(solver.advance(0.5, 5), built_in.advance(0.5, 5));
    let limit = (300.0 * T::ULP).max(1e-12);
    assert_below(State::of(&mut solver).error(&State::of(&mut built_in)), limit, case);
    diagnostics::check(problem, &mut solver);
    assert_eq!(solver.integrate(2.0, 1e-4, 0.0), built_in.integrate(2.0, 1e-4, 0.0));
    assert_below(State::of(&mut solver).error(&State::of(&mut built_in)), limit, case);
    // The round-off of f32 is enough to sway the choice of steps.
    if T::ULP == f64::EPSILON {
        assert_eq!(solver.statistics(), built_in.statistics(), "{case:?}");
    }
}

#[test]
fn dense_matrices_agree_with_the_built_in_operator() {
    for problem in Grid::assortment().map(cases::every_kind) {
        for method in GENERAL_METHODS {
            check_against_built_in::<f64>(&problem, dense_solver(&problem, method), method);
            check_against_built_in::<f32>(&problem, dense_solver(&problem, method), method);
        }
    }
}

#[test]
fn a_weighted_half_spectrum_agrees_with_the_built_in_operator() {
    for (points, method) in
        [15, 16].into_iter().flat_map(|n| GENERAL_METHODS.map(|method| (n, method)))
    {
        let problem = cases::every_kind(Grid::periodic(points, 17.0));
        let operator = HalfSpectrum::new(points, |j| (j * TAU / 17.0).powi(2));
        check_against_built_in(&problem, hosted(&problem, method, operator).unwrap(), method);
    }
}

#[test]
fn a_lattice_laplacian_gives_the_lattice_dispersion() {
    let frequency = |j: f64| 2.0 * (0.5 * j * TAU / 12.0).sin();
    let wave = |t: f64| {
        let angle = |x: f64| 5.0 * x * TAU / 12.0 - frequency(5.0) * t;
        Problem::new(Grid::periodic(12, 12.0), |[x, ..]| {
            [angle(x).cos(), frequency(5.0) * angle(x).sin()]
        })
    };
    for method in GENERAL_METHODS {
        let operator = HalfSpectrum::new(12, |j| frequency(j).powi(2));
        let mut solver = hosted(&wave(0.0), method, operator).unwrap();
        solver.advance(9.0, 4).unwrap();
        assert_below(State::of(&mut solver).error(&wave(9.0).start), 1e-13, method);
    }
}

#[test]
fn broken_operators_are_refused() {
    let problem = cases::noisy(Grid::of_shape(&[(8, Dirichlet)]));
    let refusal = |damage: fn(&mut Dense<f64>)| {
        let mut operator = Dense::new(&problem.grid);
        damage(&mut operator);
        hosted(&problem, Method::Split4, operator).err()
    };
    let broken = Some(Error::BadHostOperator);
    assert_eq!(refusal(|host| host.weights = Some(vec![3.0; 8])), None);
    assert_eq!(refusal(|host| host.eigenvalues[3] = -1.0), broken);
    assert_eq!(refusal(|host| host.inverse_scale = 8.0), broken);
    assert_eq!(refusal(|host| host.inverse_scale = f64::NAN), broken);
    assert_eq!(refusal(|host| host.basis[2].fill(0.0)), broken);
    assert_eq!(refusal(|host| host.weights = Some([1.0, 2.0].repeat(4))), broken);
    assert_eq!(refusal(|host| host.weights = Some(vec![0.0; 8])), broken);
    assert_eq!(refusal(|host| host.weights = Some(vec![1.0; 7])), Some(Error::WrongLength));
    assert_eq!(refusal(|host| host.eigenvalues[0] = f64::NAN), Some(Error::NonFiniteInput));
    assert_eq!(refusal(|host| host.fuse.arm(2)), Some(Error::CallbackFailed));
}

#[test]
fn the_configuration_and_the_constructor_must_agree() {
    let problem = cases::noisy(Grid::periodic(8, 8.0));
    let (plain, host) = (problem.config(Method::Xi3), problem.config(Method::Xi3).host(8, 8));
    let without = Solver::<f64>::new(&host, workspace::<f64>(&host));
    let operator = leak(Dense::<f64>::new(&problem.grid));
    let unasked = Solver::with_host(&plain, operator, workspace::<f64>(&plain));
    assert_eq!([without.err(), unasked.err()], [Some(Error::TransformUnsupported); 2]);
}

#[test]
fn a_failing_transform_or_reduction_stops_the_call() {
    let (problem, fuse) = (cases::rough(Grid::of_shape(&[(4, Periodic)])), &*leak(Fuse::default()));
    let build = |m| hosted(&problem, m, Dense { fuse, ..Dense::new(&problem.grid) }).unwrap();
    failures::check_recovery_of_all(&GENERAL_METHODS, &build, fuse, Error::CallbackFailed);

    for method in GENERAL_METHODS {
        let stepped = || {
            let mut solver = build(method);
            solver.step(0.1).unwrap();
            solver
        };
        let check = |call: &dyn Fn(&mut Solver) -> kg3::Result| {
            failures::check_recovery(&stepped, fuse, Error::CallbackFailed, call);
        };
        let mut ahead = stepped();
        ahead.step(0.1).unwrap();
        let checkpoint = saved(&mut ahead);
        check(&|solver| solver.restore(&checkpoint));
        check(&|solver| solver.set_profile(ProfileId(0), &[1.0; 4]));
        check(&|solver| solver.set_state(2.0, &[1.0; 4], &[2.0; 4]));
        check(&|solver| solver.moments().map(drop));
    }
}

type Row = Box<dyn Fn([f64; 3]) -> f64>;

/// Transforms by any rows that determine a field, each with its own scale and weight.
struct Frame {
    rows: Vec<Vec<f64>>,
    eigenvalues: Vec<f64>,
    weights: Vec<f64>,
}

impl Frame {
    /// From the eigenvalue, the weight and the function of each row.
    fn new(grid: &Grid, rows: Vec<(f64, f64, Row)>) -> Self {
        Self {
            rows: rows.iter().map(|row| grid.points().map(&row.2).collect()).collect(),
            eigenvalues: rows.iter().map(|row| row.0).collect(),
            weights: rows.iter().map(|row| row.1).collect(),
        }
    }
}

impl HostOperator<f64> for Frame {
    fn eigenvalues(&self) -> &[f64] {
        &self.eigenvalues
    }

    fn weights(&self) -> Option<&[f64]> {
        Some(&self.weights)
    }

    fn forward(&mut self, points: &mut [f64], modes: &mut [f64]) -> Result<(), Stop> {
        modes.iter_mut().zip(&self.rows).for_each(|(mode, row)| *mode = mean_product(points, row));
        Ok(())
    }

    fn inverse(&mut self, modes: &mut [f64], points: &mut [f64]) -> Result<(), Stop> {
        for (j, point) in points.iter_mut().enumerate() {
            *point = (0..modes.len()).map(|k| self.weights[k] * modes[k] * self.rows[k][j]).sum();
        }
        Ok(())
    }
}

fn check_spectrum(grid: Grid, operator: Frame) {
    let problem = cases::noisy(grid).dispersion(1.0, 1.0);
    let spectra =
        [hosted(&problem, Method::Split4, operator).unwrap(), problem.solver(Method::Split4)];
    let [found, expected] = spectra.map(|mut solver| {
        let mut bins = [Bin::default(); 9];
        solver.spectrum(1.0, &mut bins).unwrap();
        bins.map(|bin| [bin.modes, bin.wavenumber, bin.power, bin.oscillating, bin.occupation])
    });
    for (a, b) in found.as_flattened().iter().zip(expected.as_flattened()) {
        assert_below((a - b).abs(), 1e-12, (&problem.grid, found, expected));
    }
}

#[test]
fn a_weight_is_not_a_multiplicity() {
    let wave = |[k, l]: [f64; 2], is_sine: bool, scale: f64| -> Row {
        Box::new(move |[x, y, _]| {
            scale * if is_sine { (k * x + l * y).sin() } else { (k * x + l * y).cos() }
        })
    };
    // FFTW's R2HC.
    let line = Grid::periodic(16, TAU);
    let halfcomplex = (0..16).map(|j: i32| {
        let k = f64::from(j.min(16 - j));
        (k * k, if j % 8 == 0 { 1.0 } else { 2.0 }, wave([k, 0.0], j > 8, 1.0))
    });
    check_spectrum(line.clone(), Frame::new(&line, halfcomplex.collect()));

    // Its REDFT10.
    let walls = Grid(vec![(8, 0.5 * TAU, Neumann)]);
    let cosines = (0..8)
        .map(f64::from)
        .map(|k| (k * k, if k == 0.0 { 0.25 } else { 0.5 }, wave([k, 0.0], false, 2.0)));
    check_spectrum(walls.clone(), Frame::new(&walls, cosines.collect()));

    // A real-to-complex transform of a plane, as it is and scaled so that all weights are equal.
    let plane = Grid(vec![(4, TAU, Periodic), (6, TAU, Periodic)]);
    for is_scaled in [false, true] {
        let wavenumbers =
            [0.0, 1.0, 2.0, -1.0].into_iter().flat_map(|k| [0.0, 1.0, 2.0, 3.0].map(|l| [k, l]));
        let rows = wavenumbers.flat_map(|[k, l]: [f64; 2]| {
            let weight: f64 = if l % 3.0 == 0.0 { 1.0 } else { 2.0 };
            let (weight, scale) = if is_scaled { (1.0, weight.sqrt()) } else { (weight, 1.0) };
            [false, true].map(|is_sine| (k * k + l * l, weight, wave([k, l], is_sine, scale)))
        });
        check_spectrum(plane.clone(), Frame::new(&plane, rows.collect()));
    }
}

#[test]
fn laws_and_damping_agree_with_the_built_in_operator() {
    for problem in Grid::assortment().map(cases::every_law) {
        check_against_built_in::<f64>(
            &problem,
            dense_solver(&problem, Method::Split4),
            Method::Split4,
        );
    }
}
