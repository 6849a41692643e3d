//! Running Python from a thread that may outlive the interpreter, as a daemon does.

use std::{hint, mem, thread};

use pyo3::exceptions::PyRuntimeError;
use pyo3::ffi::{PyObject, PyObject_CallObject};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// Does `work` with the GIL, or fails if there is none any more.
pub fn attach<R>(work: impl FnOnce(Python) -> PyResult<R>) -> PyResult<R> {
    Python::try_attach(work).unwrap_or_else(|| Err(PyRuntimeError::new_err("Python is exiting.")))
}

/// Calls `function`. Before 3.14, an exiting Python ends other threads by unwinding them, which
/// aborts the process at the first Rust frame that catches panics. Such a thread is parked here.
pub fn call<'py>(
    function: &Bound<'py, PyAny>,
    arguments: impl IntoPyObject<'py, Output = Bound<'py, PyTuple>>,
) -> PyResult<Bound<'py, PyAny>> {
    type Plain = unsafe extern "C" fn(*mut PyObject, *mut PyObject) -> *mut PyObject;
    type Unwinding = unsafe extern "C-unwind" fn(*mut PyObject, *mut PyObject) -> *mut PyObject;
    struct Park;
    impl Drop for Park {
        fn drop(&mut self) {
            loop {
                thread::park();
            }
        }
    }

    let arguments = arguments.into_pyobject(function.py()).map_err(Into::into)?;
    // SAFETY: the two conventions differ only in allowing to unwind. The GIL is held, both objects
    // are alive, and the result is a new reference or null with an exception set.
    unsafe {
        let call = hint::black_box(mem::transmute::<Plain, Unwinding>(PyObject_CallObject));
        let park = Park;
        let result = call(function.as_ptr(), arguments.as_ptr());
        mem::forget(park);
        Bound::from_owned_ptr_or_err(function.py(), result)
    }
}
