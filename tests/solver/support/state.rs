//! A field and its rate at one time, and distances between them.

use kg3::Solver;

use super::{Precision, rounded};

#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub time: f64,
    pub psi: Vec<f64>,
    pub dpsi: Vec<f64>,
}

impl State {
    pub fn of<T: Precision>(solver: &mut Solver<T>) -> Self {
        let mut arrays = [(); 2].map(|()| vec![T::nearest(f64::NAN); solver.state_len()]);
        let [psi, dpsi] = &mut arrays;
        solver.get_state(Some(psi), Some(dpsi)).unwrap();
        let [psi, dpsi] = arrays.map(|array| array.into_iter().map(T::into).collect::<Vec<f64>>());
        assert!(psi.iter().chain(&dpsi).all(|value| value.is_finite()), "{solver:?} is not finite");
        Self { time: solver.time(), psi, dpsi }
    }

    pub fn load<T: Precision>(&self, solver: &mut Solver<T>) {
        solver.set_state(self.time, &rounded(&self.psi), &rounded(&self.dpsi)).unwrap();
    }

    pub fn scaled(&self, factor: f64) -> Self {
        let scale = |array: &[f64]| array.iter().map(|value| factor * value).collect();
        Self { time: self.time, psi: scale(&self.psi), dpsi: scale(&self.dpsi) }
    }

    /// The root mean square of ψ.
    pub fn psi_size(&self) -> f64 {
        mean_product(&self.psi, &self.psi).sqrt()
    }

    /// The root mean square of the error in ψ.
    pub fn psi_error(&self, exact: &Self) -> f64 {
        distance(&self.psi, &exact.psi)
    }

    /// The error in ψ and ψ′ together, relative to their size.
    pub fn error(&self, exact: &Self) -> f64 {
        let size = exact.psi_size().hypot(mean_product(&exact.dpsi, &exact.dpsi).sqrt());
        self.psi_error(exact).hypot(distance(&self.dpsi, &exact.dpsi)) / size
    }
}

pub fn mean_product(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>() / a.len() as f64
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    (a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>() / a.len() as f64).sqrt()
}
