//! Absorbing layers.

use std::f64::consts::TAU;

use kg3::Boundary::{self, Dirichlet, Neumann, Periodic};
use kg3::{Error, Solver, Warning};

use crate::components::every_coupling;
use crate::support::*;

const WIDTH: f64 = 12.0;

fn absorbing<T: Precision>(system: &System, width: f64) -> Solver<'static, T> {
    let mut solver = system.solver_with(&system.config().absorber(true));
    solver.set_absorber(&vec![[width; 2]; system.grid.0.len()]).unwrap();
    solver
}

/// A packet of this `spread` at `centre`, with so many wavelengths in a layer, moving right.
fn packet(grid: Grid, wavelengths: f64, centre: f64, spread: f64) -> System {
    let k = TAU * wavelengths / WIDTH;
    let (omega, is_plane) = (k.hypot(1.0), grid.0.len() > 1);
    System::on(grid).component([1.0, 1.0], |[x, y, _]| {
        let [x, y] = [x - centre, if is_plane { y - centre } else { 0.0 }];
        let size = (-(x * x + y * y) / (2.0 * spread * spread)).exp();
        let slope = k / omega * x / (spread * spread);
        [size * (k * x).cos(), size * (omega * (k * x).sin() + slope * (k * x).cos())]
    })
}

#[test]
fn equal_steps_reflect_as_little_as_the_model_does() {
    for (wavelengths, expected) in [(1.0, 8e-2), (2.0, 4e-3), (3.0, 1e-4), (4.0, 5e-5), (8.0, 7e-6)]
    {
        let k = TAU * wavelengths / WIDTH;
        let (omega, end) = (k.hypot(1.0), 240.0 * k.hypot(1.0) / k);
        for (boundary, angle) in [(Periodic, 1.0), (Dirichlet, 2.0), (Neumann, 0.5)] {
            let system = packet(Grid(vec![(1024, 300.0, boundary)]), wavelengths, 170.0, 18.0);
            let mut solver = absorbing::<f64>(&system, WIDTH);
            let before = solver.energy().unwrap().total;
            assert_eq!(solver.advance(end, (end * omega / angle).ceil() as u64), Ok(None));
            let reflected = (solver.energy().unwrap().total / before).sqrt();
            println!("{wavelengths} wavelengths, {boundary:?}, hG = {angle}: {reflected:.1e}");
            assert_below(reflected, 2.0 * expected, (wavelengths, boundary));
        }
    }
}

/// The largest difference outside the layers from a box that is wide enough, and the steps
/// of both.
fn against_a_wide_box(
    axes: usize,
    boundary: Boundary,
    drive: &[(f64, f64)],
    rtol: f64,
) -> (f64, [u64; 2]) {
    let [(mut open, points), (mut wide, all)] = [96, 240].map(|points| {
        let length = 0.75 * points as f64;
        let system = packet(Grid(vec![(points, length, boundary); axes]), 4.0, 0.5 * length, 4.0);
        let mass = Coupling::Each(Law::Power(1));
        let system = if drive.is_empty() { system } else { system.force(|_| 1.0, mass, drive) };
        (if points < 100 { absorbing::<f64>(&system, WIDTH) } else { system.solver() }, points)
    });
    let mut worst = 0f64;
    for t in [20.0, 35.0, 50.0, 70.0] {
        let [found, exact] = [&mut open, &mut wide].map(|solver| {
            solver.integrate(t, rtol, 0.0).unwrap();
            State::of(solver).psi
        });
        let (inside, shift) = (16..points - 16, (all - points) / 2);
        for (row, wide_row) in
            if axes == 1 { vec![(0, 0)] } else { inside.clone().map(|i| (i, i + shift)).collect() }
        {
            let differences =
                inside.clone().map(|j| found[row * points + j] - exact[wide_row * all + j + shift]);
            worst = differences.fold(worst, |worst, difference| worst.max(difference.abs()));
        }
    }
    (worst, [open, wide].map(|solver| solver.statistics().steps))
}

#[test]
fn under_error_control_a_packet_leaves_as_from_a_wide_box() {
    for (axes, boundary, rtol) in
        [(1, Periodic, 1e-4), (1, Dirichlet, 1e-7), (2, Periodic, 1e-4), (2, Neumann, 1e-5)]
    {
        for drive in [&[][..], &[(1e5, 1e5)]] {
            let (difference, steps) = against_a_wide_box(axes, boundary, drive, rtol);
            println!(
                "{axes} axes at {rtol:e}, drive {drive:?}: {difference:.1e} in {steps:?} steps"
            );
            assert_below(difference, 1e-3, (axes, drive));
            // Beyond the limits of their own, layers must not shorten the steps.
            assert!(steps[0] < 600.max(steps[1] * 3 / 2), "{steps:?}");
        }
    }
}

/// σ of layers of `width` at every end, for c = 1.
fn rates(grid: &Grid, width: f64) -> Vec<f64> {
    let own = |(x, axis): (f64, &(usize, f64, Boundary))| {
        24.0 / width * (1.0 - x.min(axis.1 - x) / width).max(0.0).powi(3)
    };
    grid.points().map(|x| x.into_iter().zip(&grid.0).map(own).sum()).collect()
}

#[test]
fn a_step_is_half_a_decay_the_plain_step_and_half_a_decay() {
    let shapes: [&[_]; 4] = [
        &[(37, Periodic)],
        &[(64, Dirichlet)],
        &[(16, Neumann), (15, Periodic)],
        &[(12, Periodic), (14, Periodic), (10, Periodic)],
    ];
    for system in shapes.map(Grid::of_shape).map(every_coupling) {
        let rates = rates(&system.grid, 5.3);
        for (simd, h) in paths().zip([0.1f64, -0.1].into_iter().cycle()) {
            let decay = |mut state: State| {
                for (i, (u, v)) in state.psi.iter_mut().zip(&mut state.dpsi).enumerate() {
                    let rate = rates[i % rates.len()] * system.branches[i / rates.len()][1];
                    let factor = (-0.5 * rate * h.abs()).exp();
                    (*u, *v) = (factor * *u, factor * *v);
                }
                state
            };
            let step = |start| {
                let before = System { start: decay(start), ..system.clone() };
                decay(before.solved(before.start.time + h, 1))
            };
            let (expected, config) =
                (step(step(system.start.clone())), system.config().absorber(true).simd(simd));
            let (mut double, mut single) =
                (system.solver_with::<f64>(&config), system.solver_with::<f32>(&config));
            let widths = vec![[5.3; 2]; system.grid.0.len()];
            double.set_absorber(&widths).and(single.set_absorber(&widths)).unwrap();
            double.advance(2.0 * h, 2).unwrap();
            single.advance(2.0 * h, 2).unwrap();
            assert_below(State::of(&mut double).error(&expected), 1e-13, config);
            assert_below(State::of(&mut single).error(&expected), 1e-5, config);
            assert_eq!(double.statistics().transforms, 2 * 8 * 3);
        }
    }
}

#[test]
fn they_absorb_what_departs_from_the_background() {
    let system = System::on(Grid(vec![(128, 60.0, Neumann)]))
        .component([0.0, 1.0], |[x, ..]| {
            [-1.0 + 0.1 * (-(x - 30.0).powi(2) / 16.0).exp() * (3.0 * x).cos(), 0.0]
        })
        .potential(Coupling::polynomial(&[(0.5, [4]), (-1.0, [2])]));
    let mut solver = system.solver_with::<f64>(&system.config().absorber(true).background(true));
    solver.set_background(&[-1.0; 128], None).unwrap();
    solver.set_absorber(&[[WIDTH; 2]]).unwrap();
    solver.integrate(60.0, 1e-5, 0.0).unwrap();
    State::of(&mut solver)
        .psi
        .iter()
        .for_each(|psi| assert_below((psi + 1.0).abs(), 2e-3, "vacuum"));
}

#[test]
fn rates_serve_host_operators_and_checkpoints_and_threads_keep_the_bits() {
    let system =
        packet(Grid::periodic(60, 48.0), 3.0, 24.0, 3.0).potential(Coupling::Each(Law::Power(3)));
    let mut hosted =
        system.install(crate::host::dense_host(&system.grid, &system.config().absorber(true)));
    assert_eq!(hosted.set_absorber(&[[WIDTH; 2]]), Err(Error::LayersOnHost));
    hosted.set_absorber_rates(&rates(&system.grid, WIDTH)).unwrap();
    let [mut first, mut second] = [(); 2].map(|()| absorbing::<f64>(&system, WIDTH));
    first.advance(10.0, 50).unwrap();
    hosted.advance(10.0, 50).unwrap();
    let checkpoint = saved(&mut first);
    second.restore(&checkpoint).unwrap();
    for solver in [&mut first, &mut second, &mut hosted] {
        solver.integrate(20.0, 1e-4, 0.0).unwrap();
    }
    assert_eq!(saved(&mut first), saved(&mut second));
    assert_below(State::of(&mut hosted).error(&State::of(&mut first)), 1e-9, "host");
    for width in [0.0, 11.0] {
        assert_eq!(
            absorbing::<f64>(&system, width).restore(&checkpoint),
            Err(Error::CheckpointWrongProblem)
        );
    }

    let system = packet(Grid(vec![(192, 96.0, Periodic); 2]), 3.0, 80.0, 3.0)
        .potential(Coupling::Each(Law::Power(3)));
    let run = |threads| {
        let config = system.config().absorber(true).background(true).threads(threads);
        let mut solver = system.solver_with::<f64>(&config);
        solver.set_parallel_for(Some(&|count, task| {
            std::thread::scope(|scope| (0..count).for_each(|i| _ = scope.spawn(move || task(i))));
        }));
        solver.set_absorber(&[[WIDTH; 2]; 2]).unwrap();
        solver.set_background(&system.start.dpsi, None).unwrap();
        solver.integrate(0.5, 1e-3, 0.0).unwrap();
        (solver.energy(), saved(&mut solver))
    };
    assert!(run(1) == run(4));
}

#[test]
fn a_step_that_jumps_a_layer_is_warned_of() {
    let system = packet(Grid::periodic(256, 300.0), 1.0, 150.0, 18.0);
    let mut solver = absorbing::<f64>(&system, WIDTH);
    assert_eq!(solver.step(2.3), Ok(None));
    assert_eq!(solver.step(-2.5), Ok(Some(Warning::LayerJumped)));
    solver.set_dispersion(0, 1.0, 2.0).unwrap();
    assert_eq!(solver.advance(3.0, 2), Ok(Some(Warning::LayerJumped)));
    assert!(solver.check_step(0.1, 1e-6).unwrap().0.max_step <= 1.2);
    solver.set_absorber(&[[0.0; 2]]).unwrap();
    assert_eq!(solver.step(100.0), Ok(None));
}

#[test]
fn bad_layers_are_refused_by_name_and_change_nothing() {
    let system = packet(Grid(vec![(20, 40.0, Periodic), (10, 20.0, Dirichlet)]), 1.0, 10.0, 3.0);
    assert_eq!(system.solver::<f64>().set_absorber(&[[0.0; 2]; 2]), Err(Error::EdgesDisabled));
    let mut solver = absorbing::<f64>(&system, 8.0);
    solver.step(0.1).unwrap();
    let before = saved(&mut solver);
    let widths: [(&[[f64; 2]], _); 7] = [
        (&[[8.0; 2]], Error::WrongLength),
        (&[[8.0; 2], [f64::NAN, 0.0]], Error::NonFiniteInput),
        (&[[8.0; 2], [-8.0, 0.0]], Error::BadLayer),
        (&[[8.0, 0.0], [0.0; 2]], Error::BadLayer),
        (&[[8.0; 2], [0.0, 7.9]], Error::LayerUnresolved),
        (&[[20.0; 2], [0.0; 2]], Error::LayersOverlap),
        (&[[0.0; 2], [0.0, 25.0]], Error::LayersOverlap),
    ];
    for (widths, error) in widths {
        assert_eq!(solver.set_absorber(widths), Err(error));
    }
    for (rate, error) in
        [(-1.0, Error::BadLayer), (1.0, Error::LayersOverlap), (f64::NAN, Error::NonFiniteInput)]
    {
        assert_eq!(solver.set_absorber_rates(&[rate; 200]), Err(error));
    }
    assert_eq!(solver.set_absorber_rates(&[0.0; 199]), Err(Error::WrongLength));
    assert_eq!(saved(&mut solver), before);
}
