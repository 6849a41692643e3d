//! Waves whose solution is known exactly.

use kg3::Boundary::{Dirichlet, Neumann, Periodic};
use kg3::Method;
use rustfft::num_complex::Complex64;

use crate::support::*;

/// The solution under the uniform mass `m`, mode by mode.
fn exact(problem: &Problem, m: f64, end: f64) -> State {
    let (start, t) = (&problem.start, end - problem.start.time);
    let mut sum = State { time: end, ..start.scaled(0.0) };
    for Mode { eigenvalue, values } in problem.grid.modes() {
        let squared = problem.wave_speed.powi(2) * eigenvalue + problem.rest_mass.powi(2) - m;
        let omega = Complex64::from(squared).sqrt();
        let cos = (omega * t).cos().re;
        let sinc = if squared == 0.0 { t } else { ((omega * t).sin() / omega).re };
        let (u, v) = (mean_product(&start.psi, &values), mean_product(&start.dpsi, &values));
        for (j, value) in values.iter().enumerate() {
            sum.psi[j] += value * (cos * u + sinc * v);
            sum.dpsi[j] += value * (cos * v - squared * sinc * u);
        }
    }
    sum
}

/// Without a mass both schemes are exact, however long the steps.
fn check_free(problem: &Problem) {
    let exact = exact(problem, 0.0, 7.3);
    for (method, simd) in METHODS.into_iter().flat_map(|m| paths().map(move |simd| (m, simd))) {
        let (config, case) = (problem.config(method).simd(simd), (method, simd, &problem.grid));
        assert_below(problem.advanced::<f64>(&config, 7.3, 3).error(&exact), 2e-13, case);
        assert_below(problem.advanced::<f32>(&config, 7.3, 3).error(&exact), 2e-5, case);
    }
}

#[test]
fn every_mode_of_every_small_grid_oscillates_at_its_own_frequency() {
    for boundary in BOUNDARIES {
        for points in 1..=33 {
            let free = cases::noisy(Grid::of_shape(&[(points, boundary)]));
            for Mode { values, .. } in free.grid.modes() {
                let dpsi = values.iter().map(|value| 0.5 * value).collect();
                check_free(&free.starting_from(State { time: 0.0, psi: values, dpsi }));
            }
        }
    }
}

#[test]
fn free_waves_on_longer_lines() {
    for boundary in BOUNDARIES {
        for points in (34..=130).chain([200, 256, 257]) {
            check_free(&cases::noisy(Grid::of_shape(&[(points, boundary)])));
        }
    }
}

#[test]
fn standing_waves_in_a_plane_with_any_boundaries() {
    for [x, y] in BOUNDARIES.into_iter().flat_map(|x| BOUNDARIES.map(|y| [x, y])) {
        for [nx, ny] in [[1, 1], [1, 6], [7, 1], [2, 2], [4, 6], [5, 9], [11, 8], [3, 13], [16, 18]]
        {
            check_free(&cases::noisy(Grid::of_shape(&[(nx, x), (ny, y)])));
        }
    }
}

#[test]
fn standing_waves_in_a_box_with_any_boundaries() {
    for code in 0..27 {
        let [x, y, z] = [code / 9, code / 3 % 3, code % 3].map(|digit| BOUNDARIES[digit]);
        for [nx, ny, nz] in [[4, 6, 5], [3, 1, 8], [2, 11, 3], [5, 4, 1], [1, 2, 17]] {
            check_free(&cases::noisy(Grid::of_shape(&[(nx, x), (ny, y), (nz, z)])));
        }
    }
}

#[test]
fn a_uniform_field_moves_in_a_straight_line() {
    for method in METHODS {
        for shape in [&[(1, Periodic)][..], &[(12, Periodic)], &[(5, Neumann), (4, Periodic)]] {
            let problem = Problem::new(Grid::of_shape(shape), |_| [2.0, -0.5]);
            let line = Problem::new(Grid::of_shape(shape), |_| [-48.0, -0.5]).start;
            assert_below(problem.solved(method, 100.0, 4).error(&line), 1e-14, (method, shape));
        }
    }
}

#[test]
fn rest_mass_and_wave_speed_are_exact_at_any_step() {
    for grid in Grid::assortment() {
        for (rest_mass, wave_speed) in [(3.0, 1.0), (0.0, 2.5), (1.5, 0.2), (2.0, 0.0)] {
            check_free(&cases::noisy(grid.clone()).dispersion(rest_mass, wave_speed));
        }
    }
}

#[test]
fn a_constant_mass_of_either_sign_converges_at_the_order_of_the_scheme() {
    for (method, order, limit) in [(Method::Xi3, 3.0, 1e-5), (Method::Split4, 4.0, 1e-8)] {
        for (m, boundary) in [(-4.0, Periodic), (2.0, Periodic), (-4.0, Dirichlet)] {
            let free = cases::noisy(Grid::of_shape(&[(12, boundary)]));
            let problem = free.profile(|_| 1.0).term(0.0, m, 0.0);
            let exact = exact(&problem, m, 2.0);
            let errors = [80, 160, 320].map(|n| problem.solved(method, 2.0, n).error(&exact));
            assert_below(errors[2], limit, (method, m));
            assert_below((fitted_order(&errors) - order).abs(), 0.1, (method, m, errors));
        }
    }
}

#[test]
fn the_reference_integrator_finds_these_solutions_too() {
    for grid in Grid::assortment() {
        let problem = cases::noisy(grid).dispersion(0.5, 1.2).profile(|_| 1.0).term(0.0, -2.0, 0.0);
        let error = problem.reference(-1.5).error(&exact(&problem, -2.0, -1.5));
        assert_below(error, 5e-13, &problem.grid);
    }
}

/// Mathieu's equation, ψ″ + (a − 2q cos 2t) ψ = 0, has the solution ce₀ = Σ A_r cos 2rt when
/// a = q A₁/A₀. The ratios A_r/A_(r−1) are a continued fraction.
#[test]
fn mathieu_function() {
    let (q, mut a, mut ratios) = (1.0, 0.0, [0.0; 12]);
    for _ in 0..100 {
        for r in (1..11).rev() {
            let coupling = if r == 1 { 2.0 * q } else { q };
            ratios[r] = coupling / (a - 4.0 * (r * r) as f64 - q * ratios[r + 1]);
        }
        a = q * ratios[1];
    }
    let ce0 = |t: f64| {
        let (mut sums, mut coefficient) = ([1.0, 0.0], 1.0);
        for (r, ratio) in ratios.iter().enumerate().skip(1) {
            coefficient *= ratio;
            let k = 2.0 * r as f64;
            sums[0] += coefficient * (k * t).cos();
            sums[1] -= coefficient * k * (k * t).sin();
        }
        Problem::new(Grid::periodic(1, 1.0), |_| sums).starting_at(t)
    };
    let problem = ce0(0.4).profile(|_| 1.0).term(0.0, -a, 0.0).term(2.0, 2.0 * q, 0.0);
    for (method, limit) in [(Method::Xi3, 1e-5), (Method::Split4, 1e-9)] {
        assert_below(problem.solved(method, 5.0, 500).error(&ce0(5.0).start), limit, method);
    }
    assert_below(problem.reference(5.0).error(&ce0(5.0).start), 1e-12, "the reference");
}
