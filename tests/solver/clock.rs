//! Time and phase over long runs and at late times.

use kg3::Method;

use crate::support::*;

const OMEGA: f64 = 1e6;
/// One rounding of this time moves the phase by 1e-4.
const LATE: f64 = 1_000_000.1;

/// Under a very weak mass ε cos ωt, ψ stays 1 and ψ′ is ε (sin ωt − sin ωt₀)/ω: it shows the phase.
fn phase_error<T: Precision>(method: Method) -> f64 {
    let (weak, h, steps) = (1e-12, 0.001, 1_000_000);
    let free = Problem::new(Grid::periodic(1, 1e9), |_| [1.0, 0.0]).starting_at(LATE);
    let mut solver = free.profile(|_| 1.0).term(OMEGA, weak, 0.0).solver::<T>(method);
    let (first, mut worst) = (phase(OMEGA, LATE), 0f64);
    for step in 1..=steps {
        solver.step(h).unwrap();
        if step % 50_000 == 0 {
            let exact = (first * phase(OMEGA * f64::from(step), h) - first).im;
            worst = worst.max((State::of(&mut solver).dpsi[0] * OMEGA / weak - exact).abs());
        }
    }
    assert_eq!(solver.time(), h.mul_add(steps.into(), LATE));
    println!("{method:?}, {}: phase error {worst:.1e}", std::any::type_name::<T>());
    worst
}

#[test]
fn a_million_steps_from_a_late_start_keep_the_phase() {
    for method in METHODS {
        assert_below(phase_error::<f64>(method), 1e-11, method);
    }
}

#[test]
fn a_million_steps_keep_the_phase_in_single_precision() {
    for method in METHODS {
        assert_below(phase_error::<f32>(method), 1e-3, method);
    }
}

#[test]
fn a_late_start_equals_an_early_one_with_the_phase_shifted() {
    let base = cases::noisy(Grid::periodic(12, 12.0)).profile(|[x, ..]| 1e6 * x.cos());
    for start in [LATE, -LATE, 1e9 + 0.1] {
        let shift = phase(OMEGA, start);
        let early = base.clone().term(OMEGA, shift.re, -shift.im);
        let late = base.clone().term(OMEGA, 1.0, 0.0).starting_at(start);
        let span = (start + 0.01) - start;
        for method in METHODS {
            let (config, expected) = (late.config(method), early.solved(method, span, 100));
            let error = late.advanced::<f64>(&config, start + span, 100).error(&expected);
            assert_below(error, 1e-12, (method, start));
            let error = late.advanced::<f32>(&config, start + span, 100).error(&expected);
            assert_below(error, 2e-5, (method, start));
        }
    }
}
