//! `kg3._native`: the Rust interface, for arguments that `kg3.Solver` has already made clean.

// Python's classes cannot be generic, so solver/ is compiled once for each precision.
#![allow(clippy::duplicate_mod)]

mod bridge;
mod gate;
mod interpreter;
mod options;
mod pool;

#[path = "solver"]
mod single {
    type Scalar = f32;
    pub mod class;
    mod engine;
}

#[path = "solver"]
mod double {
    type Scalar = f64;
    pub mod class;
    mod engine;
}

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("LAW_SLOTS", bridge::LAW_SLOTS)?;
    module.add_class::<gate::Gate>()?;
    module.add("Single", module.py().get_type::<single::class::Kernel>())?;
    module.add("Double", module.py().get_type::<double::class::Kernel>())
}
