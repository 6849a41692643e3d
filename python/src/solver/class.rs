//! The native class. Most of its methods are the Rust interface's of the same name.

use std::sync::Arc;
use std::time::{Duration, Instant};

use kg3::{Bin, Error, ProfileId, Stop, TermId, Warning};
use numpy::{
    PyReadonlyArray1, PyReadonlyArrayDyn, PyReadwriteArray1, PyReadwriteArray2, PyReadwriteArrayDyn,
};
use pyo3::prelude::*;
use pyo3::pyclass::{PyTraverseError, PyVisit};
use pyo3::types::{PyBytes, PyDict, PyTuple};

use super::Scalar;
use super::engine::{Callbacks, Engine, Solver, Work};
use crate::bridge::{Bridge, to_exception};
use crate::interpreter::call;
use crate::options::{Options, Room, simd_name};

/// How often a run takes the GIL to see Ctrl-C. Another thread may keep it waiting 5 ms each time.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);

type Input<'py> = PyReadonlyArrayDyn<'py, Scalar>;
type Output<'py> = PyReadwriteArrayDyn<'py, Scalar>;

#[pyclass(frozen, module = "kg3._native")]
pub struct Kernel {
    engine: Engine,
    bridge: Arc<Bridge>,
}

#[pymethods]
impl Kernel {
    #[new]
    fn new(py: Python, options: Options, room: Room) -> PyResult<Self> {
        let bridge = Arc::new(Bridge::new(py));
        Ok(Self { engine: py.detach(|| Engine::new(&options, &room, &bridge))?, bridge })
    }

    /// A cycle through a callable passes through a dict, which knows how to break it.
    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        visit.call(&self.bridge.record)?;
        visit.call(&self.bridge.laws)
    }

    #[getter]
    fn record<'py>(&self, py: Python<'py>) -> &Bound<'py, PyDict> {
        self.bridge.record.bind(py)
    }

    #[getter]
    fn laws<'py>(&self, py: Python<'py>) -> &Bound<'py, PyDict> {
        self.bridge.laws.bind(py)
    }

    /// Calls a method and, if it succeeds, records `entry`. Ctrl-C cannot come between the two.
    fn change(
        this: &Bound<Self>,
        key: &Bound<PyAny>,
        entry: &Bound<PyAny>,
        method: &str,
        arguments: &Bound<PyTuple>,
    ) -> PyResult<()> {
        this.call_method1(method, arguments)?;
        this.get().record(this.py()).set_item(key, entry)
    }

    fn time(&self, py: Python) -> PyResult<f64> {
        self.call(py, |solver, _| Ok(solver.time()))
    }

    fn simd(&self, py: Python) -> PyResult<&'static str> {
        self.call(py, |solver, _| Ok(simd_name(solver.simd())))
    }

    fn statistics(&self, py: Python) -> PyResult<[u64; 3]> {
        let work = self.call(py, |solver, _| Ok(solver.statistics()))?;
        Ok([work.steps, work.rejections, work.transforms])
    }

    fn coordinates(
        &self,
        py: Python,
        axis: usize,
        mut out: PyReadwriteArray1<f64>,
    ) -> PyResult<()> {
        let out = out.as_slice_mut()?;
        self.call(py, |solver, _| {
            let axis = solver.config().axes().get(axis).ok_or(Error::UnknownAxis)?;
            out.iter_mut().zip(axis.coordinates()).for_each(|(out, x)| *out = x);
            Ok(())
        })
    }

    fn add_profile(&self, py: Python, values: Input) -> PyResult<()> {
        let values = values.as_slice()?;
        self.call(py, |solver, _| solver.add_profile(values).map(drop))
    }

    fn set_profile(&self, py: Python, profile: u32, values: Input) -> PyResult<()> {
        let values = values.as_slice()?;
        self.call(py, |solver, _| solver.set_profile(ProfileId(profile), values))
    }

    fn add_uniform_profile(&self, py: Python, value: f64) -> PyResult<()> {
        self.call(py, |solver, _| solver.add_uniform_profile(value).map(drop))
    }

    fn set_uniform_profile(&self, py: Python, profile: u32, value: f64) -> PyResult<()> {
        self.call(py, |solver, _| solver.set_uniform_profile(ProfileId(profile), value))
    }

    fn add_term(&self, py: Python, profile: u32, omega: f64, cos: f64, sin: f64) -> PyResult<()> {
        self.call(py, |solver, _| solver.add_term(ProfileId(profile), omega, cos, sin).map(drop))
    }

    fn add_envelope_term(
        &self,
        py: Python,
        profile: u32,
        omega: f64,
        cos: f64,
        sin: f64,
    ) -> PyResult<()> {
        self.call(py, |solver, callbacks| {
            let envelope = callbacks.envelopes.get(solver.terms()).ok_or(Error::TermsFull)?;
            solver.add_envelope_term(ProfileId(profile), omega, cos, sin, &**envelope).map(drop)
        })
    }

    fn add_field_term(&self, py: Python, omega: f64) -> PyResult<()> {
        self.call(py, |solver, callbacks| {
            let field = callbacks.fields.get(solver.terms()).ok_or(Error::TermsFull)?;
            solver.add_field_term(omega, &**field).map(drop)
        })
    }

    fn set_coefficients(&self, py: Python, term: u32, cos: f64, sin: f64) -> PyResult<()> {
        self.call(py, |solver, _| solver.set_coefficients(TermId(term), cos, sin))
    }

    fn set_power_law(&self, py: Python, profile: u32, power: u32) -> PyResult<()> {
        self.call(py, |solver, _| solver.set_power_law(ProfileId(profile), power))
    }

    fn set_sine_law(&self, py: Python, profile: u32, scale: f64) -> PyResult<()> {
        self.call(py, |solver, _| solver.set_sine_law(ProfileId(profile), scale))
    }

    fn set_callback_law(&self, py: Python, profile: u32, slot: usize) -> PyResult<()> {
        self.call(py, |solver, callbacks| {
            let law = callbacks.laws.get(slot).ok_or(Error::LawsFull)?;
            solver.set_callback_law(ProfileId(profile), &**law)
        })
    }

    fn set_field_power_law(&self, py: Python, term: u32, power: u32) -> PyResult<()> {
        self.call(py, |solver, _| solver.set_field_power_law(TermId(term), power))
    }

    fn set_field_sine_law(&self, py: Python, term: u32, scale: f64) -> PyResult<()> {
        self.call(py, |solver, _| solver.set_field_sine_law(TermId(term), scale))
    }

    fn set_field_callback_law(&self, py: Python, term: u32, slot: usize) -> PyResult<()> {
        self.call(py, |solver, callbacks| {
            let law = callbacks.laws.get(slot).ok_or(Error::LawsFull)?;
            solver.set_field_callback_law(TermId(term), &**law)
        })
    }

    fn set_polynomial_law(
        &self,
        py: Python,
        profile: u32,
        coefficients: Vec<f64>,
        powers: Vec<u32>,
    ) -> PyResult<()> {
        self.call(py, |solver, _| {
            solver.set_polynomial_law(ProfileId(profile), &coefficients, &powers)
        })
    }

    fn set_coupled_law(&self, py: Python, profile: u32, slot: usize) -> PyResult<()> {
        self.call(py, |solver, callbacks| {
            let law = callbacks.coupled_laws.get(slot).ok_or(Error::LawsFull)?;
            solver.set_coupled_law(ProfileId(profile), &**law)
        })
    }

    fn set_direction(&self, py: Python, profile: u32, direction: Vec<f64>) -> PyResult<()> {
        self.call(py, |solver, _| solver.set_direction(ProfileId(profile), &direction))
    }

    fn set_field_polynomial_law(
        &self,
        py: Python,
        term: u32,
        coefficients: Vec<f64>,
        powers: Vec<u32>,
    ) -> PyResult<()> {
        self.call(py, |solver, _| {
            solver.set_field_polynomial_law(TermId(term), &coefficients, &powers)
        })
    }

    fn set_field_coupled_law(&self, py: Python, term: u32, slot: usize) -> PyResult<()> {
        self.call(py, |solver, callbacks| {
            let law = callbacks.coupled_laws.get(slot).ok_or(Error::LawsFull)?;
            solver.set_field_coupled_law(TermId(term), &**law)
        })
    }

    fn set_field_direction(&self, py: Python, term: u32, direction: Vec<f64>) -> PyResult<()> {
        self.call(py, |solver, _| solver.set_field_direction(TermId(term), &direction))
    }

    fn set_dispersion(&self, py: Python, component: usize, mass: f64, speed: f64) -> PyResult<()> {
        self.call(py, |solver, _| solver.set_dispersion(component, mass, speed))
    }

    fn set_background(&self, py: Python, values: Input, laplacian: Input) -> PyResult<()> {
        let (values, laplacian) = (values.as_slice()?, laplacian.as_slice()?);
        self.call(py, |solver, _| solver.set_background(values, Some(laplacian)))
    }

    fn set_absorber(&self, py: Python, widths: Vec<[f64; 2]>) -> PyResult<()> {
        self.call(py, |solver, _| solver.set_absorber(&widths))
    }

    fn set_absorber_rates(&self, py: Python, rates: Input) -> PyResult<()> {
        let rates = rates.as_slice()?;
        self.call(py, |solver, _| solver.set_absorber_rates(rates))
    }

    fn set_state(&self, py: Python, t: f64, psi: Input, dpsi: Input) -> PyResult<()> {
        let (psi, dpsi) = (psi.as_slice()?, dpsi.as_slice()?);
        self.call(py, |solver, _| solver.set_state(t, psi, dpsi))
    }

    fn get_state(
        &self,
        py: Python,
        mut psi: Option<Output>,
        mut dpsi: Option<Output>,
    ) -> PyResult<()> {
        let psi = psi.as_mut().map(Output::as_slice_mut).transpose()?;
        let dpsi = dpsi.as_mut().map(Output::as_slice_mut).transpose()?;
        self.call(py, |solver, _| solver.get_state(psi, dpsi))
    }

    fn step(&self, py: Python, h: f64) -> PyResult<Option<String>> {
        self.call(py, |solver, _| solver.step(h).map(describe))
    }

    fn advance(
        &self,
        py: Python,
        t_end: f64,
        steps: u64,
        observer: Option<Py<PyAny>>,
    ) -> PyResult<Option<String>> {
        self.call(py, |solver, callbacks| {
            let (mut watch, start) = (self.watch(callbacks, observer.as_ref()), solver.time());
            let warning = allow_stop(solver.advance_observed(t_end, steps, &mut watch).map(Some))?;
            // The kernel observes between steps only. After the last there is nothing to stop.
            if warning.is_some() && start != t_end {
                watch(solver).ok();
            }
            Ok(describe(warning.flatten()))
        })
    }

    fn integrate(
        &self,
        py: Python,
        t_end: f64,
        rtol: f64,
        atol: f64,
        observer: Option<Py<PyAny>>,
    ) -> PyResult<()> {
        self.call(py, |solver, callbacks| {
            let watch = self.watch(callbacks, observer.as_ref());
            allow_stop(solver.integrate_observed(t_end, rtol, atol, watch))
        })
    }

    fn set_step_limit(&self, py: Python, limit: u64) -> PyResult<()> {
        self.call(py, |solver, _| solver.set_step_limit(limit))
    }

    fn set_max_step(&self, py: Python, h: f64) -> PyResult<()> {
        self.call(py, |solver, _| solver.set_max_step(h))
    }

    fn set_first_step(&self, py: Python, h: f64) -> PyResult<()> {
        self.call(py, |solver, _| solver.set_first_step(h))
    }

    fn energy(&self, py: Python) -> PyResult<[f64; 5]> {
        let energy = self.call(py, |solver, _| solver.energy())?;
        Ok([energy.total, energy.kinetic, energy.gradient, energy.rest, energy.potential])
    }

    fn moments(&self, py: Python, component: usize) -> PyResult<[f64; 4]> {
        let moments = self.call(py, |solver, _| solver.component_moments(component))?;
        Ok([moments.mean, moments.variance, moments.dpsi_mean, moments.dpsi_variance])
    }

    fn spectrum(
        &self,
        py: Python,
        component: usize,
        width: f64,
        out: PyReadwriteArray2<f64>,
    ) -> PyResult<()> {
        with_bins(out, |bins| {
            self.call(py, |solver, _| solver.component_spectrum(component, width, bins))
        })
    }

    fn spectrum_between(
        &self,
        py: Python,
        component: usize,
        edges: PyReadonlyArray1<f64>,
        out: PyReadwriteArray2<f64>,
    ) -> PyResult<()> {
        let edges = edges.as_slice()?;
        with_bins(out, |bins| {
            self.call(py, |solver, _| solver.component_spectrum_between(component, edges, bins))
        })
    }

    fn check_step(&self, py: Python, h: f64, rtol: f64) -> PyResult<([f64; 3], Option<String>)> {
        let (found, warning) = self.call(py, |solver, _| solver.check_step(h, rtol))?;
        Ok(([found.max_step, found.unresolved, found.tail], describe(warning)))
    }

    fn save<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let len = self.call(py, |solver, _| Ok(solver.checkpoint_size()))?;
        PyBytes::new_with(py, len, |bytes| self.call(py, |solver, _| solver.save(bytes).map(drop)))
    }

    fn restore(&self, py: Python, checkpoint: &[u8]) -> PyResult<()> {
        self.call(py, |solver, _| solver.restore(checkpoint))
    }
}

impl Kernel {
    /// Releases the GIL however short the work is, since a worker may need it for a callable.
    fn call<R: Send>(&self, py: Python, work: impl Work<R> + Send) -> PyResult<R> {
        // A refused intruder never gets here, and so cannot take the running call's exception.
        let outcome = py.detach(|| {
            self.engine
                .with(|solver, callbacks| Ok((work(solver, callbacks), self.bridge.take_failure())))
        });
        match outcome {
            Ok((_, Some(failure))) => Err(failure),
            Ok((Err(error), None)) | Err(error) => Err(to_exception(error)),
            Ok((Ok(result), None)) => Ok(result),
        }
    }

    /// What follows each step: Python's signal handlers now and then, and the user's observer.
    fn watch<'a>(
        &self,
        callbacks: &'a Callbacks,
        observer: Option<&Py<PyAny>>,
    ) -> impl FnMut(&mut Solver<'a>) -> Result<(), Stop> {
        let mut last_look = Instant::now();
        move |solver| {
            if observer.is_none() && last_look.elapsed() < SIGNAL_INTERVAL {
                return Ok(());
            }
            let asks_to_stop = |py: Python| {
                py.check_signals()?;
                observer.map_or(Ok(false), |observer| call(observer.bind(py), ())?.is_truthy())
            };
            let stops =
                self.engine.lend(solver, callbacks, || self.bridge.attempt(asks_to_stop))?;
            last_look = Instant::now();
            if stops { Err(Stop) } else { Ok(()) }
        }
    }
}

fn describe(warning: Option<Warning>) -> Option<String> {
    warning.map(|warning| warning.to_string())
}

/// An observer that ends a run has had what it asked for.
fn allow_stop<R: Default>(outcome: kg3::Result<R>) -> kg3::Result<R> {
    outcome.or_else(|error| if error == Error::Stopped { Ok(R::default()) } else { Err(error) })
}

/// Lets `fill` write a bin for each column of `out`. Memory that is refused raises `MemoryError`.
fn with_bins(
    mut out: PyReadwriteArray2<f64>,
    fill: impl FnOnce(&mut [Bin]) -> PyResult<()>,
) -> PyResult<()> {
    let (mut out, mut bins) = (out.as_array_mut(), Vec::new());
    let count = out.ncols();
    bins.try_reserve_exact(count).map_err(|_| {
        pyo3::exceptions::PyMemoryError::new_err(format!("There is no memory for {count} bins."))
    })?;
    bins.resize(count, Bin::default());
    fill(&mut bins)?;
    for (column, bin) in out.columns_mut().into_iter().zip(bins) {
        let values = [bin.modes, bin.wavenumber, bin.power, bin.oscillating, bin.occupation];
        column.into_iter().zip(values).for_each(|(out, value)| *out = value);
    }
    Ok(())
}
