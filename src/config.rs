//! What a solver is built for: the grid, the operator, the scheme and the capacities.

use core::f64::consts::PI;

use crate::features;
use crate::method::Method;
use crate::number::ratio;
use crate::simd::{Simd, sin_cos_half_turns};
use crate::status::{Error, Result, require};
use crate::units::{Scale, Scaled};

/// What happens at both ends of an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(C)]
pub enum Boundary {
    /// The field repeats. Point j lies at j L/n.
    Periodic = 0,
    /// The field vanishes at 0 and L. Point j lies at (j + 1/2) L/n.
    Dirichlet = 1,
    /// The field's slope vanishes at 0 and L. Point j lies at (j + 1/2) L/n.
    Neumann = 2,
}

/// Who transforms between points and modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(C)]
pub enum Transform {
    /// The built-in FFT, for every grid.
    Builtin = 0,
    /// The microfft crate, for the least RAM: f32 on one periodic axis of 4, 8, ... 4096 points.
    Microfft = 1,
    /// The caller's own transforms.
    Host = 2,
}

/// One axis of the grid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    pub(crate) points: usize,
    pub(crate) length: f64,
    pub(crate) boundary: Boundary,
}

impl Axis {
    /// Stands in for the axes that a grid lacks.
    pub(crate) const UNIT: Self = Self::periodic(1, 1.0);

    /// `points` points on an interval of `length`.
    pub const fn new(points: usize, length: f64, boundary: Boundary) -> Self {
        Self { points, length, boundary }
    }

    /// The same with [`Boundary::Periodic`].
    pub const fn periodic(points: usize, length: f64) -> Self {
        Self::new(points, length, Boundary::Periodic)
    }

    /// The number of points.
    pub const fn points(self) -> usize {
        self.points
    }

    /// The length of the interval.
    pub const fn length(self) -> f64 {
        self.length
    }

    /// What happens at its ends.
    pub const fn boundary(self) -> Boundary {
        self.boundary
    }

    /// Where the points lie, measured from the start of the axis.
    ///
    /// ```
    /// use kg3::{Axis, Boundary};
    ///
    /// assert!(Axis::periodic(2, 4.0).coordinates().eq([0.0, 2.0]));
    /// assert!(Axis::new(2, 4.0, Boundary::Dirichlet).coordinates().eq([1.0, 3.0]));
    /// ```
    pub fn coordinates(self) -> impl ExactSizeIterator<Item = f64> + Clone {
        (0..self.points).map(move |j| self.coordinate(j))
    }

    pub(crate) fn coordinate(self, j: usize) -> f64 {
        let offset = if self.has_walls() { 0.5 } else { 0.0 };
        (j as f64 + offset) * self.length / self.points as f64
    }

    pub(crate) fn has_walls(self) -> bool {
        features::WALLS && self.boundary != Boundary::Periodic
    }

    /// Whether it has a mode that is not uniform.
    fn has_waves(self) -> bool {
        self.points > 1 || self.boundary == Boundary::Dirichlet
    }

    fn highest_wavenumber(self) -> Scale {
        Scale::of(PI * self.points as f64) / Scale::of(self.length)
    }

    /// How many of its modes have eigenvalues that differ.
    pub(crate) fn distinct_modes(self) -> usize {
        if self.has_walls() { self.points } else { self.points / 2 + 1 }
    }

    /// The other mode with the eigenvalue of mode `k`, or else `k`.
    pub(crate) fn twin(self, k: usize) -> usize {
        if self.has_walls() || k == 0 { k } else { self.points - k }
    }

    /// The eigenvalue of −∂², or of its central difference on a lattice, for mode `k` of this
    /// axis's transform.
    pub(crate) fn eigenvalue(self, k: usize, is_lattice: bool) -> f64 {
        let half_waves = match self.boundary {
            Boundary::Periodic => 2 * k.min(self.points - k),
            Boundary::Neumann => k,
            // The sine transform is the cosine transform of alternating signs, read backwards.
            Boundary::Dirichlet => self.points - k,
        };
        let wavenumber = if features::STENCIL && is_lattice {
            let twice = 2.0 * self.points as f64;
            sin_cos_half_turns(half_waves as f64 / twice).0 * (twice / self.length)
        } else {
            half_waves as f64 * (PI / self.length)
        };
        wavenumber * wavenumber
    }
}

/// The problem's shape and the solver's capacities, which together fix the workspace's size.
///
/// ```
/// use kg3::{Axis, Boundary, Config, Method};
///
/// let axes = [Axis::new(48, 1.0, Boundary::Dirichlet), Axis::periodic(100, 2.0)];
/// let config = Config::new(Method::Split4, &axes).rest_mass(3.0).max_profiles(2).max_terms(5);
/// assert!(config.workspace_size::<f64>()? > 48 * 100 * 8);
/// # Ok::<(), kg3::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Config {
    pub(crate) method: Method,
    pub(crate) ndim: usize,
    /// Those past `ndim` are `Axis::UNIT`.
    pub(crate) axes: [Axis; 3],
    pub(crate) rest_mass: f64,
    pub(crate) wave_speed: f64,
    pub(crate) damping: f64,
    pub(crate) max_profiles: usize,
    pub(crate) max_uniform_profiles: usize,
    pub(crate) max_terms: usize,
    pub(crate) max_fields: usize,
    pub(crate) error_control: bool,
    pub(crate) threads: u16,
    stencil: u8,
    components: u8,
    max_monomials: u16,
    background: bool,
    absorber: bool,
    pub(crate) simd: Simd,
    pub(crate) transform: Transform,
    pub(crate) host_points: usize,
    pub(crate) host_modes: usize,
}

/// Sizes below these cannot overflow an index, whatever the layout pads them by.
const MAX_POINTS: u64 = if usize::BITS < 64 { 1 << 24 } else { 1 << 40 };
const MAX_AXIS_POINTS: u64 = 1 << 31;
const MAX_CAPACITY: usize = 1024;
const MAX_THREADS: usize = 1024;
const MAX_MONOMIALS: usize = 4096;
pub const MAX_COMPONENTS: usize = if features::COMPONENTS { 16 } else { 1 };

impl Config {
    /// A grid of one to three axes, the last of which varies fastest in arrays.
    /// There is room for one profile and eight terms, and for error control.
    pub const fn new(method: Method, axes: &[Axis]) -> Self {
        const UNIT: Axis = Axis::UNIT;
        Self {
            method,
            ndim: axes.len(),
            axes: match *axes {
                [x] => [x, UNIT, UNIT],
                [x, y] => [x, y, UNIT],
                [x, y, z] => [x, y, z],
                _ => [UNIT; 3],
            },
            rest_mass: 0.0,
            wave_speed: 1.0,
            damping: 0.0,
            max_profiles: 1,
            max_uniform_profiles: 0,
            max_terms: 8,
            max_fields: 0,
            error_control: true,
            threads: 1,
            stencil: 0,
            components: 1,
            max_monomials: 0,
            background: false,
            absorber: false,
            simd: Simd::Auto,
            transform: Transform::Builtin,
            host_points: 0,
            host_modes: 0,
        }
    }

    /// The field's real components, from 1 (the default) to 16; 0 counts as 1. Several need Split4.
    /// Arrays of the state hold one after another.
    pub const fn components(self, count: usize) -> Self {
        let components = if count > u8::MAX as usize { u8::MAX } else { count as u8 };
        Self { components: if count == 0 { 1 } else { components }, ..self }
    }

    /// m₀ in G² = −c²Δ + m₀², which is integrated exactly at any step. The default is 0.
    pub const fn rest_mass(self, rest_mass: f64) -> Self {
        Self { rest_mass, ..self }
    }

    /// c in G² = −c²Δ + m₀². The default is 1.
    pub const fn wave_speed(self, wave_speed: f64) -> Self {
        Self { wave_speed, ..self }
    }

    /// γ in ψ_tt + γψ_t, which is integrated exactly at any step. The default is 0. Split4 only.
    pub const fn damping(self, damping: f64) -> Self {
        Self { damping, ..self }
    }

    /// 2 replaces Δ by central differences of order 2, as on a chain of pendula. The default, 0, is
    /// spectral. On such a lattice Split6 has order 4.
    pub const fn stencil(self, order: u32) -> Self {
        Self { stencil: if order > 2 { u8::MAX } else { order as u8 }, ..self }
    }

    /// Room for profiles that are constant in space, and take no grid array. The default is 0.
    pub const fn max_uniform_profiles(self, max_uniform_profiles: usize) -> Self {
        Self { max_uniform_profiles, ..self }
    }

    /// Room for profiles, at one grid array each.
    pub const fn max_profiles(self, max_profiles: usize) -> Self {
        Self { max_profiles, ..self }
    }

    /// Room for terms of all kinds.
    pub const fn max_terms(self, max_terms: usize) -> Self {
        Self { max_terms, ..self }
    }

    /// How many of the terms may be field terms, at up to eleven grid arrays each.
    pub const fn max_fields(self, max_fields: usize) -> Self {
        Self { max_fields, ..self }
    }

    /// Room for the monomials of all polynomial laws together. The default is 0.
    pub const fn max_monomials(self, count: usize) -> Self {
        Self { max_monomials: if count > MAX_MONOMIALS { u16::MAX } else { count as u16 }, ..self }
    }

    /// Whether [`Solver::integrate`](crate::Solver::integrate) gets its two grid arrays.
    pub const fn error_control(self, error_control: bool) -> Self {
        Self { error_control, ..self }
    }

    /// Whether [`Solver::set_background`](crate::Solver::set_background) gets its three grid arrays
    /// for each component. The default is false. Split4 only.
    pub const fn background(self, background: bool) -> Self {
        Self { background, ..self }
    }

    /// Whether [`Solver::set_absorber`](crate::Solver::set_absorber) gets its memory, about three
    /// grid arrays for each component. The default is false. Split4 only.
    pub const fn absorber(self, absorber: bool) -> Self {
        Self { absorber, ..self }
    }

    /// The most tasks at once, from 1 (the default) to 1024. They run on the threads that are lent
    /// by [`Solver::set_parallel_for`](crate::Solver::set_parallel_for).
    pub const fn threads(self, threads: usize) -> Self {
        Self { threads: if threads > MAX_THREADS { u16::MAX } else { threads as u16 }, ..self }
    }

    /// Forces a vector path.
    pub const fn simd(self, simd: Simd) -> Self {
        Self { simd, ..self }
    }

    /// Chooses the transform. [`Config::host`] chooses the host's.
    pub const fn transform(self, transform: Transform) -> Self {
        Self { transform, ..self }
    }

    /// Prepares for a [`HostOperator`](crate::HostOperator) that holds this many of the grid's
    /// points and this many real coefficients of its modes. The axes describe the whole grid.
    pub const fn host(self, points: usize, modes: usize) -> Self {
        Self { transform: Transform::Host, host_points: points, host_modes: modes, ..self }
    }

    /// The grid's axes.
    pub fn axes(&self) -> &[Axis] {
        self.axes.get(..self.ndim).unwrap_or_default()
    }

    pub(crate) const fn component_count(&self) -> usize {
        if features::COMPONENTS { self.components as usize } else { 1 }
    }

    pub(crate) const fn monomial_count(&self) -> usize {
        if features::COMPONENTS { self.max_monomials as usize } else { 0 }
    }

    pub(crate) const fn takes_background(&self) -> bool {
        features::EDGES && self.background
    }

    pub(crate) const fn takes_layers(&self) -> bool {
        features::EDGES && self.absorber
    }

    pub(crate) fn is_controlled(&self) -> bool {
        features::ERROR_CONTROL && self.error_control && self.method.traits().accuracy.is_some()
    }

    pub(crate) fn is_lattice(&self) -> bool {
        features::STENCIL && self.stencil != 0
    }

    /// Whether the transform holds a field with some of its signs flipped.
    pub(crate) fn has_flips(&self) -> bool {
        self.transform != Transform::Host
            && self.axes.iter().any(|axis| axis.boundary == Boundary::Dirichlet)
    }

    pub(crate) fn is_damped(&self) -> bool {
        features::FORCES && self.damping > 0.0
    }

    pub(crate) fn total_points(&self) -> usize {
        self.axes.iter().map(|axis| axis.points).product()
    }

    pub(crate) fn volume(&self) -> Scaled {
        self.axes.iter().fold(Scaled::new(1.0), |volume, axis| volume * axis.length)
    }

    /// A unit in which the highest wavenumber is about 1. A host has its own.
    pub(crate) fn wavenumber_unit(&self) -> Scale {
        let waves =
            self.axes.iter().filter(|axis| axis.has_waves() && self.transform != Transform::Host);
        waves.map(|axis| axis.highest_wavenumber()).max().unwrap_or_default()
    }

    /// The same grid, measured in that unit.
    pub(crate) fn with_unit_wavenumbers(&self) -> Self {
        let unit = self.wavenumber_unit();
        let axes = self.axes.map(|axis| Axis {
            length: if axis.has_waves() { axis.length * unit } else { 1.0 },
            ..axis
        });
        Self { axes, ..*self }
    }

    /// The eigenvalue at two thirds of the coarsest axis's highest wavenumber, over the highest of
    /// the grid.
    pub(crate) fn tail_share(&self) -> f64 {
        let axes = Self { transform: Transform::Builtin, ..*self }.with_unit_wavenumbers().axes;
        let highest = |axis: &Axis| {
            let k = match axis.boundary {
                Boundary::Periodic => axis.points / 2,
                Boundary::Neumann => axis.points - 1,
                Boundary::Dirichlet => 0,
            };
            axis.eigenvalue(k, self.is_lattice())
        };
        let total: f64 = axes.iter().map(highest).sum();
        let coarsest =
            axes.iter().filter(|axis| axis.points > 1).map(highest).fold(2.0 * total, f64::min);
        ratio(coarsest, total) * if self.is_lattice() { 3.0 / 4.0 } else { 4.0 / 9.0 }
    }

    /// The largest length, wavenumber or rate.
    pub(crate) const LARGEST: Scale = Scale::two_to(990);

    pub(crate) fn validate(&self) -> Result {
        require((1..=3).contains(&self.ndim), Error::BadDimensions)?;
        require(features::MULTIDIM || self.ndim == 1, Error::FeatureDisabled)?;
        require(self.axes.iter().all(|axis| axis.points > 0), Error::EmptyGrid)?;

        // On the bits, so that a NaN fires no trap.
        let is_usable = |x: f64| {
            Scale::of(x) <= Self::LARGEST && (x.is_sign_positive() || Scale::of(x).is_zero())
        };
        let mut total = 1u64;
        for axis in self.axes {
            total = total.saturating_mul(axis.points as u64);
            let addressable = axis.points as u64 <= MAX_AXIS_POINTS && total <= MAX_POINTS;
            require(addressable, Error::GridTooLarge)?;
            require(
                is_usable(axis.length) && axis.highest_wavenumber() <= Self::LARGEST,
                Error::BadAxisLength,
            )?;
            require(
                axis.has_walls() || axis.boundary == Boundary::Periodic,
                Error::FeatureDisabled,
            )?;
        }
        require(self.host_points as u64 <= total, Error::GridTooLarge)?;
        require(self.host_modes as u64 <= MAX_POINTS, Error::GridTooLarge)?;
        require(is_usable(self.rest_mass) && is_usable(self.wave_speed), Error::BadDispersion)?;
        let speed = Scale::of(self.wave_speed) * self.wavenumber_unit();
        require(
            speed < Self::LARGEST || !self.axes.iter().any(|axis| axis.has_waves()),
            Error::BadDispersion,
        )?;
        require(is_usable(self.damping), Error::BadDamping)?;
        let is_damped = !Scale::of(self.damping).is_zero();
        require(!is_damped || features::FORCES, Error::FeatureDisabled)?;
        let scheme = self.method.traits();
        require(scheme.damping || !is_damped, Error::MethodWithoutDamping)?;
        require(scheme.is_built, Error::FeatureDisabled)?;
        require(scheme.host || self.transform != Transform::Host, Error::MethodWithoutHost)?;
        require(self.components == 1 || features::COMPONENTS, Error::FeatureDisabled)?;
        require(self.component_count() <= MAX_COMPONENTS, Error::BadComponents)?;
        require(scheme.components || self.component_count() == 1, Error::MethodWithoutComponents)?;
        let has_edges = self.background || self.absorber;
        require(!has_edges || features::EDGES, Error::FeatureDisabled)?;
        require(!has_edges || scheme.edges, Error::MethodWithoutEdges)?;
        let takes_stencil = self.stencil == 2 && self.transform != Transform::Host;
        require(self.stencil == 0 || features::STENCIL, Error::FeatureDisabled)?;
        require(!self.is_lattice() || takes_stencil, Error::BadStencil)?;
        require((1..=MAX_THREADS).contains(&self.threads.into()), Error::BadThreads)?;
        require(features::THREADS || self.threads == 1, Error::FeatureDisabled)?;
        let fits = self.max_profiles.max(self.max_uniform_profiles).max(self.max_terms)
            <= MAX_CAPACITY
            && self.monomial_count() <= MAX_MONOMIALS;
        require(fits && self.max_fields <= self.max_terms, Error::BadCapacity)
    }
}
