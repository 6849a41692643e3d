//! The lattice Laplacian, against the differences themselves.

use kg3::Boundary::{Dirichlet, Periodic};
use kg3::{Error, Method};

use crate::support::*;

/// Central differences. Beyond a wall the field is its own mirror image.
fn differences(grid: &Grid, psi: &[f64]) -> Vec<f64> {
    let (mut result, mut stride) = (vec![0.0; psi.len()], psi.len());
    for &(points, length, boundary) in &grid.0 {
        stride /= points;
        for (index, sum) in result.iter_mut().enumerate() {
            let j = index / stride % points;
            let at = |other: usize| psi[index - j * stride + other * stride];
            let beyond = |wrapped| match boundary {
                Periodic => at(wrapped),
                Dirichlet => -at(j),
                _ => at(j),
            };
            let before = if j > 0 { at(j - 1) } else { beyond(points - 1) };
            let after = if j + 1 < points { at(j + 1) } else { beyond(0) };
            *sum += (before - 2.0 * at(j) + after) * (points as f64 / length).powi(2);
        }
    }
    result
}

fn on_lattice(problem: &Problem, end: f64) -> State {
    let mut acceleration = |t, psi: &[f64]| {
        let terms = differences(&problem.grid, psi).into_iter().zip(problem.force(t, psi, 1));
        let [c, m] = [problem.wave_speed, problem.rest_mass];
        terms.zip(psi).map(|((bend, force), u)| c * c * bend + force - m * m * u).collect()
    };
    integrated(&problem.start, end, 100, 0.0, &mut acceleration)
}

#[test]
fn every_scheme_follows_the_lattice_on_every_grid() {
    for grid in Grid::assortment() {
        let problem = cases::rough(grid);
        let exact = on_lattice(&problem, 1.0);
        for (method, simd) in METHODS.into_iter().flat_map(|m| paths().map(move |s| (m, s))) {
            let config = problem.config(method).stencil(2).simd(simd);
            let limit = if method == Method::Xi3 { 1e-5 } else { 1e-8 };
            assert_below(problem.advanced::<f64>(&config, 1.0, 200).error(&exact), limit, config);
            assert_below(problem.advanced::<f32>(&config, 1.0, 200).error(&exact), 2e-4, config);
        }
    }
}

#[test]
fn split6_has_order_4_there_and_error_control_knows() {
    let problem = cases::rough(Grid::periodic(12, 12.0));
    let (config, exact) = (problem.config(Method::Split6).stencil(2), on_lattice(&problem, 1.0));
    let errors = [24, 48, 96].map(|n| problem.advanced::<f64>(&config, 1.0, n).error(&exact));
    println!("Split6 on a lattice of 12 points: {}", row(&errors));
    assert_below((fitted_order(&errors) - 4.0).abs(), 0.2, errors);

    let mut solver = problem.solver_with::<f64>(&config);
    solver.integrate(1.0, 1e-10, 0.0).unwrap();
    assert_below(State::of(&mut solver).psi_error(&exact), 1e-10 * exact.psi_size(), "control");
}

#[test]
fn other_stencils_and_other_checkpoints_are_refused() {
    let problem = cases::rough(Grid::periodic(8, 8.0));
    let config = problem.config(Method::Split4);
    for bad in [config.stencil(1), config.stencil(258), config.stencil(2).host(8, 8)] {
        assert_eq!(bad.workspace_size::<f64>(), Err(Error::BadStencil));
    }
    let spectral = saved(&mut problem.solver_with::<f64>(&config));
    let mut lattice = problem.solver_with::<f64>(&config.stencil(2));
    assert_eq!(lattice.restore(&spectral), Err(Error::CheckpointWrongProblem));
}
