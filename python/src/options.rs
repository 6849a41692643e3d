//! A configuration, from the attributes of a `kg3._options.Options`.

use kg3::{Axis, Boundary, Config, Method, Simd, Transform};
use pyo3::prelude::*;

pyo3::import_exception!(kg3._errors, InputError);

const METHODS: &[(&str, Method)] =
    &[("split4", Method::Split4), ("split6", Method::Split6), ("xi3", Method::Xi3)];
const BOUNDARIES: &[(&str, Boundary)] = &[
    ("periodic", Boundary::Periodic),
    ("dirichlet", Boundary::Dirichlet),
    ("neumann", Boundary::Neumann),
];
const TRANSFORMS: &[(&str, Transform)] =
    &[("builtin", Transform::Builtin), ("microfft", Transform::Microfft)];
const VECTOR_PATHS: &[(&str, Simd)] = &[
    ("auto", Simd::Auto),
    ("portable", Simd::Portable),
    ("avx2", Simd::Avx2),
    ("avx512", Simd::Avx512),
    ("neon", Simd::Neon),
];

#[derive(FromPyObject)]
pub struct Options {
    shape: Vec<usize>,
    length: Vec<f64>,
    boundary: Vec<String>,
    method: String,
    rest_mass: f64,
    wave_speed: f64,
    damping: f64,
    error_control: bool,
    simd: String,
    transform: String,
    pub threads: usize,
    components: Option<usize>,
    stencil: u32,
}

#[derive(FromPyObject)]
pub struct Room {
    pub profiles: usize,
    pub uniform_profiles: usize,
    pub terms: usize,
    pub fields: usize,
    monomials: usize,
    backgrounds: usize,
    absorbers: usize,
}

impl Options {
    pub fn config(&self, room: &Room) -> PyResult<Config> {
        let axes = (self.shape.iter().zip(&self.length).zip(&self.boundary))
            .map(|((&points, &length), boundary)| {
                Ok(Axis::new(points, length, choose("boundary", boundary, BOUNDARIES)?))
            })
            .collect::<PyResult<Vec<_>>>()?;
        Ok(Config::new(choose("method", &self.method, METHODS)?, &axes)
            .rest_mass(self.rest_mass)
            .wave_speed(self.wave_speed)
            .damping(self.damping)
            .error_control(self.error_control)
            .simd(choose("simd", &self.simd, VECTOR_PATHS)?)
            .transform(choose("transform", &self.transform, TRANSFORMS)?)
            .threads(self.threads)
            .components(self.components.unwrap_or(1))
            .stencil(self.stencil)
            .max_monomials(room.monomials)
            .background(room.backgrounds > 0)
            .absorber(room.absorbers > 0)
            .max_profiles(room.profiles)
            .max_uniform_profiles(room.uniform_profiles)
            .max_terms(room.terms)
            .max_fields(room.fields))
    }
}

fn choose<X: Copy>(option: &str, name: &str, choices: &[(&str, X)]) -> PyResult<X> {
    let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(name));
    found.map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| choice.0).collect();
        InputError::new_err(format!("{option} must be one of {names:?}, not {name:?}."))
    })
}

pub fn simd_name(simd: Simd) -> &'static str {
    VECTOR_PATHS.iter().find(|path| path.1 == simd).map_or("unknown", |path| path.0)
}
