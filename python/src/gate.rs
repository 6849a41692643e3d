//! The lock of a solver. It is native, so that Ctrl-C cannot come between taking it and `with`.

use std::sync::Mutex;
use std::thread::{self, ThreadId};

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::bridge::lock;

pyo3::import_exception!(kg3._errors, BusyError);

/// The thread that is inside, and how many times it has entered.
#[pyclass(frozen, module = "kg3._native")]
#[derive(Default)]
pub struct Gate(Mutex<(Option<ThreadId>, usize)>);

#[pymethods]
impl Gate {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    #[getter]
    fn depth(&self) -> usize {
        lock(&self.0).1
    }

    fn __enter__(&self) -> PyResult<()> {
        let (mut inside, this) = (lock(&self.0), Some(thread::current().id()));
        if inside.1 > 0 && inside.0 != this {
            return Err(BusyError::new_err("The solver is busy: another thread is using it."));
        }
        *inside = (this, inside.1 + 1);
        Ok(())
    }

    #[pyo3(signature = (*_exception))]
    fn __exit__(&self, _exception: &Bound<PyTuple>) {
        let mut inside = lock(&self.0);
        inside.1 = inside.1.saturating_sub(1);
    }
}
