//! The configuration as a C struct.

use core::mem::offset_of;

use super::pointers::{Extensible, Output, read_sized, valid};
use super::{kg3_status, status};
use crate::{Axis, Boundary, Config, Error, Method, Result, Simd, Transform};

/// What a solver is built for. Start with kg3_config_init, then set at least method, shape and
/// length.
#[repr(C)]
pub struct kg3_config {
    /// Set by kg3_config_init.
    pub struct_size: usize,
    /// A kg3_method. There is no default.
    pub method: i32,
    /// 1 (the default), 2 or 3.
    pub ndim: u32,
    /// The points on each axis, the last of them fastest in memory.
    pub shape: [usize; 3],
    /// The length of each axis.
    pub length: [f64; 3],
    /// m0 in G^2 = -c^2 Laplacian + m0^2, which is exact at any step. The default is 0.
    pub rest_mass: f64,
    /// c in the same. The default is 1.
    pub wave_speed: f64,
    /// A kg3_boundary for each axis. The default is periodic.
    pub boundary: [i32; 3],
    /// Room for profiles, at one grid array each. The default is 1.
    pub max_profiles: u32,
    /// Room for terms of all kinds. The default is 8.
    pub max_terms: u32,
    /// How many terms may be field terms, at up to 11 grid arrays each. The default is 0.
    pub max_fields: u32,
    /// Nonzero (the default) gives kg3_integrate its two grid arrays.
    pub error_control: i32,
    /// A kg3_simd, to force a vector path. The default is KG3_SIMD_AUTO.
    pub simd: i32,
    /// A kg3_transform. The default is KG3_TRANSFORM_BUILTIN.
    pub transform: i32,
    /// With KG3_TRANSFORM_HOST, this process's points; shape and length are the whole grid's.
    pub host_points: usize,
    /// With KG3_TRANSFORM_HOST, this process's modes, each one real coefficient.
    pub host_modes: usize,
    /// gamma in the term -gamma dpsi, which is exact at any step. The default is 0.
    pub damping: f64,
    /// The most tasks at once, for kg3_set_parallel_for. The default is 1, and 0 counts as 1.
    pub threads: u32,
    /// Room for profiles from kg3_add_uniform_profile, which take no grid array. The default is 0.
    pub max_uniform_profiles: u32,
    /// 2 for central differences of order 2 in place of the spectral Laplacian. The default is 0.
    pub stencil: u32,
    /// The field's real components, up to 16. The default is 1, and 0 counts as 1. psi and dpsi
    /// hold one after another.
    pub components: u32,
    /// Room for the monomials of all polynomial laws together. The default is 0.
    pub max_monomials: u32,
    /// Nonzero gives kg3_set_background its three grid arrays for each component. The default is 0.
    pub background: i32,
    /// Nonzero gives kg3_set_absorber its memory, about as much. The default is 0.
    pub absorber: i32,
}

impl Extensible for kg3_config {
    const EARLIER_SIZES: &[usize] = &[offset_of!(Self, damping), offset_of!(Self, stencil)];
}

/// Both precisions have the same configuration.
pub type kg3f_config = kg3_config;

impl kg3_config {
    const DEFAULT: Self = {
        let config = Config::new(Method::Split4, &[]);
        Self {
            struct_size: size_of::<Self>(),
            method: 0,
            ndim: 1,
            shape: [0; 3],
            length: [0.0; 3],
            rest_mass: config.rest_mass,
            wave_speed: config.wave_speed,
            boundary: [Boundary::Periodic as i32; 3],
            max_profiles: config.max_profiles as u32,
            max_terms: config.max_terms as u32,
            max_fields: config.max_fields as u32,
            error_control: config.error_control as i32,
            simd: config.simd as i32,
            transform: config.transform as i32,
            host_points: 0,
            host_modes: 0,
            damping: config.damping,
            threads: config.threads as u32,
            max_uniform_profiles: config.max_uniform_profiles as u32,
            stencil: 0,
            components: 1,
            max_monomials: 0,
            background: 0,
            absorber: 0,
        }
    };
}

/// Fills in the defaults. Pass sizeof *config as size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3_config_init(config: *mut kg3_config, size: usize) -> kg3_status {
    let defaults = kg3_config { struct_size: size, ..kg3_config::DEFAULT };
    status(Output::new(config, size).map(|config| config.write(defaults)))
}

/// The same as kg3_config_init.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kg3f_config_init(config: *mut kg3f_config, size: usize) -> kg3_status {
    kg3_config_init(config, size)
}

macro_rules! decode {
    ($code:expr, $($variant:path),*) => {
        [$($variant),*].into_iter().find(|&variant| variant as i32 == $code)
    };
}

pub fn simd(code: i32) -> Result<Simd> {
    decode!(code, Simd::Auto, Simd::Portable, Simd::Avx2, Simd::Avx512, Simd::Neon)
        .ok_or(Error::UnknownOption)
}

pub unsafe fn read(config: *const kg3_config) -> Result<Config> {
    let size = valid(config)?.cast::<usize>().read();
    let raw = read_sized(config, size, kg3_config::DEFAULT)?;
    let method = decode!(raw.method, Method::Xi3, Method::Split4, Method::Split6)
        .ok_or(Error::UnknownMethod)?;
    let mut axes = [Axis::UNIT; 3];
    let axes = axes.get_mut(..raw.ndim as usize).ok_or(Error::BadDimensions)?;
    for (((axis, points), length), code) in
        axes.iter_mut().zip(raw.shape).zip(raw.length).zip(raw.boundary)
    {
        let boundary = decode!(code, Boundary::Periodic, Boundary::Dirichlet, Boundary::Neumann);
        *axis = Axis::new(points, length, boundary.ok_or(Error::UnknownOption)?);
    }
    let transform =
        decode!(raw.transform, Transform::Builtin, Transform::Microfft, Transform::Host);
    let config = Config::new(method, axes)
        .rest_mass(raw.rest_mass)
        .wave_speed(raw.wave_speed)
        .max_profiles(raw.max_profiles as usize)
        .max_terms(raw.max_terms as usize)
        .max_fields(raw.max_fields as usize)
        .error_control(raw.error_control != 0)
        .damping(raw.damping)
        .max_uniform_profiles(raw.max_uniform_profiles as usize)
        .stencil(raw.stencil)
        .background(raw.background != 0)
        .absorber(raw.absorber != 0)
        .components(raw.components as usize)
        .max_monomials(raw.max_monomials as usize)
        .threads(raw.threads.max(1) as usize)
        .simd(simd(raw.simd)?);
    Ok(match transform.ok_or(Error::UnknownOption)? {
        Transform::Host => config.host(raw.host_points, raw.host_modes),
        transform => config.transform(transform),
    })
}
