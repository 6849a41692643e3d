//! A grid's points and the eigenfunctions of its Laplacian, from their definitions.

use std::f64::consts::PI;

use kg3::Boundary::{self, Dirichlet, Neumann, Periodic};

use super::mean_product;

pub const BOUNDARIES: [Boundary; 3] = [Periodic, Dirichlet, Neumann];

/// The number of points, the length and the boundary of each axis.
#[derive(Clone, Debug)]
pub struct Grid(pub Vec<(usize, f64, Boundary)>);

/// A real eigenfunction of −Δ with a mean square of 1.
pub struct Mode {
    pub eigenvalue: f64,
    pub values: Vec<f64>,
}

impl Grid {
    pub fn periodic(points: usize, length: f64) -> Self {
        Self(vec![(points, length, Periodic)])
    }

    /// Cells of about unit size, with unequal sides, so that one step suits every shape.
    pub fn of_shape(shape: &[(usize, Boundary)]) -> Self {
        let axes = shape.iter().zip([1.1, 0.9, 1.3]);
        Self(axes.map(|(&(n, boundary), spacing)| (n, n as f64 * spacing, boundary)).collect())
    }

    /// One of each kind that the transforms treat differently.
    pub fn assortment() -> impl Iterator<Item = Self> {
        let shapes: [&[_]; 10] = [
            &[(1, Periodic)],
            &[(64, Periodic)],
            &[(45, Periodic)],
            &[(37, Periodic)],
            &[(24, Dirichlet)],
            &[(13, Neumann)],
            &[(16, Periodic), (12, Periodic)],
            &[(9, Neumann), (11, Dirichlet)],
            &[(4, Periodic), (6, Periodic), (5, Periodic)],
            &[(5, Dirichlet), (4, Periodic), (6, Neumann)],
        ];
        shapes.into_iter().map(Self::of_shape)
    }

    pub fn axes(&self) -> Vec<kg3::Axis> {
        self.0.iter().map(|&(n, length, boundary)| kg3::Axis::new(n, length, boundary)).collect()
    }

    pub fn size(&self) -> usize {
        self.0.iter().map(|axis| axis.0).product()
    }

    pub fn volume(&self) -> f64 {
        self.0.iter().map(|axis| axis.1).product()
    }

    /// In C order.
    pub fn points(&self) -> impl Iterator<Item = [f64; 3]> {
        (0..self.size()).map(|mut index| {
            let mut point = [0.0; 3];
            for (x, &(n, length, boundary)) in point.iter_mut().zip(&self.0).rev() {
                let offset = if boundary == Periodic { 0.0 } else { 0.5 };
                *x = ((index % n) as f64 + offset) * length / n as f64;
                index /= n;
            }
            point
        })
    }

    /// An orthonormal basis.
    pub fn modes(&self) -> Vec<Mode> {
        let mut modes = vec![Mode { eigenvalue: 0.0, values: vec![1.0] }];
        for &axis in &self.0 {
            let inner = axis_modes(axis);
            modes = modes.iter().flat_map(|a| inner.iter().map(|b| product(a, b))).collect();
        }
        modes
    }
}

fn axis_modes(axis @ (n, length, boundary): (usize, f64, Boundary)) -> Vec<Mode> {
    let mode = |j: usize| {
        let (half_waves, is_sine) = match boundary {
            Periodic => (2 * j.min(n - j), 2 * j > n),
            Dirichlet => (j + 1, true),
            _ => (j, false),
        };
        let k = half_waves as f64 * PI / length;
        let wave = |[x, ..]: [f64; 3]| if is_sine { (k * x).sin() } else { (k * x).cos() };
        let values: Vec<f64> = Grid(vec![axis]).points().map(wave).collect();
        let size = mean_product(&values, &values).sqrt();
        Mode { eigenvalue: k * k, values: values.iter().map(|value| value / size).collect() }
    };
    (0..n).map(mode).collect()
}

fn product(outer: &Mode, inner: &Mode) -> Mode {
    Mode {
        eigenvalue: outer.eigenvalue + inner.eigenvalue,
        values: outer.values.iter().flat_map(|a| inner.values.iter().map(move |b| a * b)).collect(),
    }
}
