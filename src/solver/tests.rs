//! Whole runs on vectors as wide as AVX-512's, whatever the CPU. The rest is in tests/solver.

use std::vec::Vec;

use crate::simd::emulated::IS_FORCED;
use crate::testing::{buffer, random};
use crate::{Axis, Boundary, Config, Method, Real, Simd, Solver};

fn run<T: Real>(config: Config) -> Vec<f64> {
    let len = config.total_points();
    let noise = |seed| random(seed, len).into_iter().map(T::from_f64).collect::<Vec<_>>();
    let amplitudes = noise(1);
    let field = |t: f64, cos: &mut [T], _: &mut [T]| {
        cos.iter_mut().zip(&amplitudes).for_each(|(cos, &a)| *cos = a * T::from_f64(t));
        Ok(())
    };
    let mut workspace = buffer(config.workspace_size::<T>().unwrap());
    let mut solver = Solver::new(&config, &mut workspace).unwrap();
    solver.set_state(0.0, &noise(2), &noise(3)).unwrap();
    for (seed, t_end) in [(4, 0.5), (5, 1.0)] {
        let profile = solver.add_profile(&noise(seed)).unwrap();
        solver.add_term(profile, 30.0 * t_end, 2.0, -1.0).unwrap();
        solver.advance(t_end, 4).unwrap();
    }
    solver.add_field_term(1e3, &field).unwrap();
    solver.advance(1.5, 4).unwrap();

    let mut psi = noise(0);
    solver.get_state(Some(&mut psi), None).unwrap();
    psi.into_iter().map(T::to_f64).chain([solver.energy().unwrap().total / len as f64]).collect()
}

#[test]
fn the_widest_vectors_agree_with_scalars() {
    IS_FORCED.set(true);
    for shape in [&[1][..], &[200], &[257], &[4096], &[9, 20], &[6, 11, 5]] {
        for boundary in [Boundary::Periodic, Boundary::Dirichlet] {
            for method in [Method::Xi3, Method::Split4] {
                let axes: Vec<_> =
                    shape.iter().map(|&n| Axis::new(n, n as f64, boundary)).collect();
                let config = Config::new(method, &axes).max_profiles(2).max_fields(1);
                let scalar = run::<f64>(config.simd(Simd::Portable));
                let config = config.simd(Simd::Avx512);
                for (wide, tolerance) in [(run::<f64>(config), 1e-13), (run::<f32>(config), 5e-5)] {
                    for (a, b) in wide.iter().zip(&scalar) {
                        assert!((a - b).abs() <= tolerance, "{a} is not {b}: {config:?}");
                    }
                }
            }
        }
    }
}
