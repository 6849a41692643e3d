//! Calls from the kernel back into Python.
//!
//! The kernel's closures hold only a key. The callables are in dicts, where the garbage
//! collector sees them, and where one that is replaced is let go.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use kg3::{Real, Stop};
use numpy::{Element, PyArray1, PyReadonlyArrayDyn};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::interpreter::{attach, call};
use crate::options::Room;

/// One more than the laws that may differ, since one that is replaced still serves the last step.
pub const LAW_SLOTS: usize = 17;

pub fn to_exception(error: kg3::Error) -> PyErr {
    let exception = attach(|py| {
        let from_status = py.import("kg3._errors")?.getattr("from_status")?;
        call(&from_status, (format!("{error:?}"), error.to_string())).map(PyErr::from_value)
    });
    exception.unwrap_or_else(|failure| failure)
}

/// No lock here guards anything that a panic could leave half done.
pub fn lock<X>(mutex: &Mutex<X>) -> MutexGuard<'_, X> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Bridge {
    /// The problem as it stands: see `kg3._record`.
    pub record: Py<PyDict>,
    /// The callable laws, by their slots.
    pub laws: Py<PyDict>,
    /// The first exception since the current call began.
    failure: Mutex<Option<PyErr>>,
}

impl Bridge {
    pub fn new(py: Python) -> Self {
        let [record, laws] = [(); 2].map(|()| PyDict::new(py).unbind());
        Self { record, laws, failure: Mutex::new(None) }
    }

    pub fn take_failure(&self) -> Option<PyErr> {
        lock(&self.failure).take()
    }

    /// Does `work` with the GIL, on whichever thread this is, unless some has failed already.
    pub fn attempt<R>(&self, work: impl FnOnce(Python) -> PyResult<R>) -> Result<R, Stop> {
        if lock(&self.failure).is_some() {
            return Err(Stop);
        }
        attach(work).map_err(|failure| {
            // A later one is dropped with the lock released, since that may run Python.
            let mut later = Some(failure);
            let mut first = lock(&self.failure);
            if first.is_none() {
                *first = later.take();
            }
            Stop
        })
    }

    fn sample<'py>(&self, py: Python<'py>, term: usize, t: f64) -> PyResult<Bound<'py, PyAny>> {
        call(&self.record.bind(py).as_any().get_item(("term", term))?.getattr("sample")?, (t,))
    }

    fn law<T: Element + Copy>(
        &self,
        slot: usize,
        psi: &[T],
        derivatives: [&mut [T]; 3],
        antiderivative: Option<&mut [T]>,
    ) -> Result<(), Stop> {
        self.attempt(|py| {
            let law = self.laws.bind(py).as_any().get_item(slot)?;
            let evaluate = |method| call(&law.getattr(method)?, (PyArray1::from_slice(py, psi),));
            copy_out(&evaluate("derivatives")?, derivatives)?;
            antiderivative.map_or(Ok(()), |out| copy_out(&evaluate("integral")?, [out]))
        })
    }

    fn coupled_law<T: Element + Copy>(
        &self,
        slot: usize,
        points: usize,
        psi: &[T],
        force: &mut [T],
        potential: Option<&mut [T]>,
    ) -> Result<(), Stop> {
        self.attempt(|py| {
            let law = self.laws.bind(py).as_any().get_item(slot)?;
            let evaluate =
                |method| call(&law.getattr(method)?, (PyArray1::from_slice(py, psi), points));
            copy_out(&evaluate("forces")?, [force])?;
            potential.map_or(Ok(()), |out| copy_out(&evaluate("potential")?, [out]))
        })
    }
}

/// Copies a sequence of clean arrays.
fn copy_out<T: Element + Copy, const N: usize>(
    arrays: &Bound<PyAny>,
    out: [&mut [T]; N],
) -> PyResult<()> {
    for (index, out) in out.into_iter().enumerate() {
        out.copy_from_slice(
            arrays.get_item(index)?.extract::<PyReadonlyArrayDyn<T>>()?.as_slice()?,
        );
    }
    Ok(())
}

type Envelope = Box<dyn Fn(f64) -> Result<f64, Stop> + Send + Sync>;
type Field<T> = Box<dyn Fn(f64, &mut [T], &mut [T]) -> Result<(), Stop> + Send + Sync>;
type Law<T> = Box<dyn Fn(&[T], [&mut [T]; 3], Option<&mut [T]>) -> Result<(), Stop> + Send + Sync>;
type CoupledLaw<T> =
    Box<dyn Fn(usize, &[T], &mut [T], Option<&mut [T]>) -> Result<(), Stop> + Send + Sync>;

/// A closure for each id that a solver can come to have, so that none is made while it borrows.
pub struct Callbacks<T> {
    pub envelopes: Vec<Envelope>,
    pub fields: Vec<Field<T>>,
    pub laws: Vec<Law<T>>,
    pub coupled_laws: Vec<CoupledLaw<T>>,
}

impl<T: Real + Element> Callbacks<T> {
    pub fn new(bridge: &Arc<Bridge>, room: &Room) -> Self {
        let ids = |count| (0..count).map(|id| (id, Arc::clone(bridge)));
        let envelope = |(id, bridge): (usize, Arc<Bridge>)| -> Envelope {
            Box::new(move |t| bridge.attempt(|py| bridge.sample(py, id, t)?.extract()))
        };
        let field = |(id, bridge): (usize, Arc<Bridge>)| -> Field<T> {
            Box::new(move |t, cos, sin| {
                bridge.attempt(|py| copy_out(&bridge.sample(py, id, t)?, [cos, sin]))
            })
        };
        let law = |(slot, bridge): (usize, Arc<Bridge>)| -> Law<T> {
            Box::new(move |psi, out, integral| bridge.law(slot, psi, out, integral))
        };
        let coupled_law = |(slot, bridge): (usize, Arc<Bridge>)| -> CoupledLaw<T> {
            Box::new(move |points, psi, out, potential| {
                bridge.coupled_law(slot, points, psi, out, potential)
            })
        };
        Self {
            // One more than there is room for, so that it is the kernel that refuses the next.
            envelopes: ids(room.terms + 1).map(envelope).collect(),
            fields: ids(room.terms + 1).map(field).collect(),
            laws: ids(LAW_SLOTS).map(law).collect(),
            coupled_laws: ids(LAW_SLOTS).map(coupled_law).collect(),
        }
    }
}
