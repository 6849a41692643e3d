//! Wall values and twists.

use std::f64::consts::{PI, TAU};

use kg3::Boundary::{Dirichlet, Neumann, Periodic};
use kg3::{Config, Error, Method, ProfileId, Solver, TermId};

use crate::components::every_coupling;
use crate::support::*;

/// ℓ and Δℓ.
type Background = [Vec<f64>; 2];

fn sine_gordon(grid: Grid, start: impl FnMut([f64; 3]) -> [f64; 2]) -> System {
    System::on(grid).component([0.0, 1.0], start).potential(Coupling::Each(Law::Sine(1.0)))
}

fn sample(grid: &Grid, f: impl Fn(f64) -> [f64; 2]) -> Background {
    let (level, laplacian) = grid.points().map(|[x, ..]| f(x).into()).unzip();
    [level, laplacian]
}

fn posed<T: Precision>(
    system: &System,
    config: Config,
    [level, bend]: &Background,
) -> Solver<'static, T> {
    let mut solver = system.solver_with::<T>(&config.background(true));
    solver.set_background(&rounded(level), Some(&rounded(bend))).unwrap();
    solver
}

fn largest_error(solver: &mut Solver, exact: &State) -> f64 {
    State::of(solver).psi.iter().zip(&exact.psi).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

/// Jacobi's amplitude and the quarter period, by the arithmetic-geometric mean.
fn amplitude(u: f64, m: f64) -> (f64, f64) {
    let (mut a, mut b, mut ratios) = (1.0, (1.0 - m).sqrt(), vec![]);
    for _ in 0..8 {
        ratios.push((a - b) / (a + b));
        (a, b) = (0.5 * (a + b), (a * b).sqrt());
    }
    let descend = |angle: f64, ratio: &f64| 0.5 * (angle + (ratio * angle.sin()).asin());
    (ratios.iter().rev().fold(256.0 * a * u, descend), 0.5 * PI / a)
}

#[test]
fn a_train_of_kinks_on_a_ring_has_order_4() {
    let (m, speed) = (0.9f64, 0.5f64);
    let k = (m * (1.0 - speed * speed)).sqrt().recip();
    let length = 2.0 * amplitude(0.0, m).1 / k;
    let at = |t: f64| {
        sine_gordon(Grid::periodic(64, length), move |[x, ..]| {
            let angle = amplitude(k * (x - speed * t), m).0;
            [PI + 2.0 * angle, -2.0 * speed * k * (1.0 - m * angle.sin().powi(2)).sqrt()]
        })
    };
    let twist = sample(&at(0.0).grid, |x| [TAU * x / length, 0.0]);
    let errors = [80, 160, 320].map(|steps| {
        let mut solver = posed(&at(0.0), at(0.0).config(), &twist);
        solver.advance(20.0, steps).unwrap();
        largest_error(&mut solver, &at(20.0).start)
    });
    println!("a train of kinks in 80, 160 and 320 steps: {}", row(&errors));
    assert_below(
        (errors[0] / 5.9e-6 - 1.0).abs().max((errors[2] / 2.3e-8 - 1.0).abs()),
        0.05,
        errors,
    );
    assert_below((fitted_order(&errors) - 4.0).abs(), 0.05, errors);
}

/// The kink at x = 1, its slope and its second derivative.
fn kink(x: f64) -> [f64; 3] {
    let psi = 4.0 * (x - 1.0).exp().atan();
    [psi, 2.0 / (x - 1.0).cosh(), psi.sin()]
}

#[test]
fn a_static_kink_between_walls_has_order_2_in_space() {
    let ([a, slope_a, _], [b, slope_b, _]) = (kink(0.0), kink(10.0));
    let values = |x: f64| [a + (b - a) * x / 10.0, 0.0];
    let slopes =
        |x: f64| [slope_a * x + (slope_b - slope_a) * x * x / 20.0, (slope_b - slope_a) / 10.0];
    let cases: [(_, &dyn Fn(f64) -> [f64; 2], _); 2] =
        [(Neumann, &slopes, [4.4e-4, 2.8e-5]), (Dirichlet, &values, [1.4e-3, 8.9e-5])];
    for (boundary, background, expected) in cases {
        for (points, expected) in [64, 256].into_iter().zip(expected) {
            let system =
                sine_gordon(Grid(vec![(points, 10.0, boundary)]), |[x, ..]| [kink(x)[0], 0.0]);
            let mut solver = posed(&system, system.config(), &sample(&system.grid, background));
            solver.advance(2.0, 400).unwrap();
            let error = largest_error(&mut solver, &system.start);
            println!("a kink between {boundary:?} walls on {points} points: {error:.2e}");
            assert_below((error / expected - 1.0).abs(), 0.05, (boundary, points));
        }
    }
}

#[test]
fn a_kink_that_is_its_own_background_stays_and_costs_few_steps() {
    for boundary in BOUNDARIES {
        let system = sine_gordon(Grid(vec![(32, 10.0, boundary)]), |[x, ..]| [kink(x)[0], 0.0]);
        let own = sample(&system.grid, |x| [kink(x)[0], kink(x)[2]]);
        let mut solver = posed(&system, system.config(), &own);
        solver.integrate(5.0, 1e-10, 0.0).unwrap();
        assert_below(largest_error(&mut solver, &system.start), 1e-12, boundary);
        assert!(solver.statistics().steps < 12, "{:?}", solver.statistics());
    }
}

/// A smooth background that differs among the components.
fn hills(system: &System) -> Background {
    let parts = (1..=system.branches.len()).map(|j| j as f64);
    let level = parts
        .clone()
        .flat_map(|j| system.grid.points().map(move |[x, y, _]| (j + 0.3 * x - 0.2 * y).sin()));
    let bend = parts.flat_map(|j| {
        system.grid.points().map(move |[x, y, _]| -0.13 * (j + 0.3 * x - 0.2 * y).sin())
    });
    [level.collect(), bend.collect()]
}

/// ψ_tt = c² (Δ(ψ − ℓ) + Δℓ) − m₀²ψ + F(ψ).
fn reference(system: &System, [level, bend]: &Background, end: f64) -> State {
    let (points, mut laplacian) = (system.grid.size(), Laplacian::new(&system.grid));
    let mut acceleration = |t, psi: &[f64]| {
        let u: Vec<f64> = psi.iter().zip(level).map(|(psi, level)| psi - level).collect();
        let own: Vec<f64> = u.chunks(points).flat_map(|u| laplacian.of(u)).collect();
        let mut sums = system.evaluate(t, psi).1;
        for (i, sum) in sums.iter_mut().enumerate() {
            let [m, c] = system.branches[i / points];
            *sum += c * c * (own[i] + bend[i]) - m * m * psi[i];
        }
        sums
    };
    integrated(&system.start, end, 20, system.damping, &mut acceleration)
}

/// Coupled, separate and linear laws, and none.
fn systems(grid: Grid) -> [System; 4] {
    let coupled = every_coupling(grid);
    let free = System { forces: vec![], ..coupled.clone() };
    let linear =
        free.clone().force(|[x, ..]| x.cos(), Coupling::Each(Law::Power(1)), &[(5.0, 2.0)]);
    let separate = linear.clone().potential(Coupling::Each(Law::Power(3)));
    [coupled, separate, linear, free]
}

#[test]
fn it_works_with_every_law_on_every_grid() {
    for system in Grid::assortment().flat_map(systems) {
        let background = hills(&system);
        let exact = reference(&system, &background, 0.5);
        for config in paths().map(|simd| system.config().simd(simd)) {
            let (mut double, mut single) = (
                posed::<f64>(&system, config, &background),
                posed::<f32>(&system, config, &background),
            );
            double.advance(0.5, 40).unwrap();
            single.advance(0.5, 40).unwrap();
            assert_below(State::of(&mut double).error(&exact), 3e-8, config);
            assert_below(State::of(&mut single).error(&exact), 2e-5, config);
        }
        let mut solver = posed::<f64>(&system, system.config(), &background);
        solver.integrate(0.5, 1e-7, 0.0).unwrap();
        assert_below(
            State::of(&mut solver).psi_error(&exact),
            1e-7 * exact.psi_size(),
            &system.grid,
        );
    }
}

#[test]
fn users_set_and_read_psi_in_any_order_and_the_energy_is_kept() {
    let grid = Grid(vec![(24, 12.0, Dirichlet), (6, 9.0, Periodic)]);
    let start =
        |[x, y, _]: [f64; 3]| [(1.0 + 0.3 * x - 0.2 * y).sin(), 0.3 * (PI * x / 12.0).sin()];
    let system =
        System::on(grid).component([0.8, 1.2], start).potential(Coupling::Each(Law::Power(3)));
    let [level, bend] = hills(&system);
    let config = system.config().background(true);
    let mut first = Solver::<f64>::new(&config, workspace::<f64>(&config)).unwrap();
    first.set_background(&level, Some(&bend)).unwrap();
    assert_eq!((first.terms(), State::of(&mut first).psi_size()), (0, 0.0));
    let (mut first, mut last) =
        (system.install(first), posed::<f64>(&system, config, &hills(&system)));
    assert_eq!(first.set_coefficients(TermId(1), 1.0, 0.0), Err(Error::UnknownTerm));
    assert_eq!(first.add_term(ProfileId(0), 0.0, 1.0, 0.0), Err(Error::TermsFull));

    let mean = system.start.psi.iter().sum::<f64>() / 144.0;
    let energy = first.energy().unwrap().total;
    for solver in [&mut first, &mut last] {
        assert_below(State::of(solver).error(&system.start), 1e-15, "the state");
        assert_below((solver.moments().unwrap().mean - mean).abs(), 1e-15, "the mean");
        solver.advance(2.0, 200).unwrap();
        assert_below((solver.energy().unwrap().total / energy - 1.0).abs(), 1e-9, "the energy");
    }
    assert_below(State::of(&mut first).error(&State::of(&mut last)), 1e-13, "the order");

    // Zeros take it away, and leave ψ.
    let now = System { start: State::of(&mut first), ..system };
    first.set_background(&[0.0; 144], None).unwrap();
    first.advance(2.5, 10).unwrap();
    assert_below(State::of(&mut first).error(&now.solved(2.5, 10)), 1e-13, "none");
}

#[test]
fn the_bits_of_a_step_do_not_depend_on_earlier_backgrounds() {
    let system = every_coupling(Grid::of_shape(&[(9, Dirichlet)]));
    let (background, profile) = (hills(&system), [0.3, 0.1, 0.4, 0.1, 0.5, 0.9, 0.2, 0.6, 0.5]);
    let config = system.config().background(true).max_profiles(16).max_terms(32);
    let add_term = |solver: &mut Solver| {
        let id = solver.add_profile(&profile).unwrap();
        solver.add_term(id, 9.0, 1.0, 0.0).unwrap();
    };
    for is_kept in [true, false] {
        let mut first = posed::<f64>(&system, config, &background);
        first.step(0.1).unwrap();
        if !is_kept {
            first.set_background(&vec![0.0; first.state_len()], None).unwrap();
        }
        add_term(&mut first);
        first.step(0.1).unwrap();

        let mut second = system.solver_with::<f64>(&config);
        add_term(&mut second);
        if is_kept {
            second.set_background(&background[0], Some(&background[1])).unwrap();
        }
        second.restore(&saved(&mut first)).unwrap();
        for solver in [&mut first, &mut second] {
            solver.step(0.1).unwrap();
        }
        assert_eq!(saved(&mut first), saved(&mut second));
    }
}

#[test]
fn checkpoints_and_host_operators_take_it() {
    let system = every_coupling(Grid::of_shape(&[(5, Dirichlet), (7, Periodic)]));
    let (background, config) = (hills(&system), system.config().background(true));
    let mut hosted = system.install(crate::host::dense_host(&system.grid, &config));
    hosted.set_background(&background[0], Some(&background[1])).unwrap();
    let [mut first, mut second] = [(); 2].map(|()| posed::<f64>(&system, config, &background));
    first.advance(0.2, 2).unwrap();
    hosted.advance(0.2, 2).unwrap();
    let checkpoint = saved(&mut first);
    second.restore(&checkpoint).unwrap();
    for solver in [&mut first, &mut second, &mut hosted] {
        solver.step(0.1).unwrap();
        solver.integrate(1.0, 1e-5, 0.0).unwrap();
    }
    assert_eq!(saved(&mut first), saved(&mut second));
    assert_below(State::of(&mut hosted).error(&State::of(&mut first)), 1e-10, "host");

    second.set_background(&background[0], None).unwrap();
    for mut other in [second, system.solver_with(&config)] {
        assert_eq!(other.restore(&checkpoint), Err(Error::CheckpointWrongProblem));
    }
}

#[test]
fn bad_input_is_refused_by_name_and_changes_nothing() {
    let system = sine_gordon(Grid::periodic(8, 8.0), |[x, ..]| [x, 0.0]);
    assert_eq!(system.solver::<f64>().set_background(&[0.0; 8], None), Err(Error::EdgesDisabled));
    for method in [Method::Xi3, Method::Split6] {
        let config = Config::new(method, &system.grid.axes());
        for config in [config.background(true), config.absorber(true)] {
            assert_eq!(config.workspace_size::<f64>(), Err(Error::MethodWithoutEdges));
        }
    }
    let mut solver = posed::<f64>(&system, system.config(), &hills(&system));
    solver.step(0.1).unwrap();
    let (before, good) = (saved(&mut solver), [1.0; 8]);
    assert_eq!(solver.set_background(&[0.0; 7], None), Err(Error::WrongLength));
    assert_eq!(solver.set_background(&good, Some(&[0.0; 9])), Err(Error::WrongLength));
    assert_eq!(solver.set_background(&[f64::NAN; 8], None), Err(Error::NonFiniteInput));
    assert_eq!(solver.set_background(&good, Some(&[f64::INFINITY; 8])), Err(Error::NonFiniteInput));
    assert_eq!(saved(&mut solver), before);
}
