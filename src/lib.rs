//! Integrators for the Klein-Gordon equation
//!
//! ψ_tt + γψ_t = c²Δψ − m₀²ψ + Σ_n (c_n(x, t) cos ω_n t + s_n(x, t) sin ω_n t) f_n(ψ),
//!
//! whose steps need not resolve the frequencies ω_n. Each law f_n is ψ, which makes the sum a
//! mass m(x, t), until it is set otherwise. The crate is `no_std` and never allocates:
//! a [`Solver`] lives in a buffer that the caller provides.
//!
//! ```
//! use kg3::{Axis, Config, Method, Solver};
//!
//! // ψ_tt = ψ_xx − (1 + cos ωt) x² ψ on [−10, 10], with ω = 100,000.
//! let axis = Axis::periodic(200, 20.0);
//! let x = axis.coordinates().map(|x| x - 10.0);
//! let well: Vec<f64> = x.clone().map(|x| -x * x).collect();
//! let mut psi: Vec<f64> = x.map(|x| (-x * x / 2.0).exp()).collect();
//!
//! let config = Config::new(Method::Split4, &[axis]);
//! let mut workspace = Box::new_uninit_slice(config.workspace_size::<f64>()?);
//! let mut solver = Solver::new(&config, &mut workspace)?;
//! let well = solver.add_profile(&well)?;
//! solver.add_term(well, 0.0, 1.0, 0.0)?;
//! solver.add_term(well, 1e5, 1.0, 0.0)?;
//! solver.set_state(0.0, &psi, &[0.0; 200])?;
//!
//! solver.advance(1.0, 20)?; // 800 periods of the mass in each step
//! solver.get_state(Some(&mut psi), None)?;
//!
//! // So fast a mass averages out, which leaves a harmonic well's ground state: ψ(0, t) = cos t.
//! assert!((psi[100] - 1f64.cos()).abs() < 1e-7);
//! # Ok::<(), kg3::Error>(())
//! ```

#![no_std]

#[cfg(test)]
extern crate std;

mod bound;
#[cfg(feature = "capi")]
mod capi;
mod clock;
mod config;
mod control;
mod features;
mod fft;
mod filon;
#[cfg(target_has_atomic = "8")]
mod fixed;
mod force;
mod method;
mod number;
mod operator;
mod parallel;
mod real;
mod scheme;
mod simd;
mod slices;
mod solver;
mod status;
#[cfg(test)]
mod testing;
mod transform;
mod units;
mod workspace;

pub use config::{Axis, Boundary, Config, Transform};
#[cfg(target_has_atomic = "8")]
pub use fixed::FixedSolver;
pub use force::{CoupledLaw, Envelope, Field, Law, ProfileId, TermId};
pub use method::Method;
pub use parallel::ParallelFor;
pub use real::Real;
pub use simd::Simd;
pub use solver::{Bin, Energy, Moments, Resolution, Solver, Statistics};
pub use status::{Error, Result, Stop, Warning};
pub use transform::{HostOperator, Reduction};
