//! Each mode's frequency, G² = c²λ + m₀².

use crate::config::Config;
use crate::features;
use crate::simd::{Float, Pair, Path, Vector};
use crate::slices::part;
use crate::status::{Error, Result, require};
use crate::transform::{Modes, Reduction, Transformer};
use crate::units::{Scale, Scaled};
use crate::workspace::{Arena, Each};

pub struct Dispersion<'a, T> {
    pub path: Path,
    /// Their eigenvalues λ are of order one, in the square of `wavenumber_unit`.
    pub modes: Modes<'a, T>,
    pub wavenumber_unit: Scale,
    /// On any process.
    pub largest_eigenvalue: f64,
    /// γ.
    pub damping: f64,
    pub branches: Each<'a, Branch>,
}

/// The dispersion of one component.
#[derive(Clone, Copy, PartialEq)]
pub struct Branch {
    pub wave_speed: f64,
    /// c times the unit of wavenumbers, and m₀. Both are rates.
    pub speed: f64,
    pub rest: f64,
    /// The largest G of any process.
    pub highest: f64,
}

impl Branch {
    /// With the rest mass and the wave speed of `config`.
    pub fn new(config: &Config, wavenumber_unit: Scale, largest_eigenvalue: f64) -> Result<Self> {
        let Config { wave_speed, rest_mass: rest, .. } = *config;
        let speed = if largest_eigenvalue > 0.0 { wave_speed * wavenumber_unit } else { 0.0 };
        let larger = Scale::of(speed.max(rest));
        require(larger <= Config::LARGEST, Error::BadDispersion)?;
        let [a, b] = [speed, rest].map(|rate| rate / larger);
        let highest = libm::sqrt(a * a * largest_eigenvalue + b * b) * larger;
        Ok(Self { wave_speed, speed, rest, highest })
    }

    /// \[a, b\] with aλ + b = G² · `time`².
    pub fn squared(&self, time: Scaled) -> [f64; 2] {
        self.times(time * time).map(Scaled::value)
    }

    /// \[a, b\] such that the force −G²ψ gives the impulse (aλ + b) ψ in `time`.
    pub fn pull(&self, time: f64) -> [Scaled; 2] {
        self.times(Scaled::new(-time))
    }

    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    fn times(&self, factor: Scaled) -> [Scaled; 2] {
        [self.speed, self.rest].map(|rate| Scaled::new(rate) * rate * factor)
    }
}

impl<'a, T: Float> Dispersion<'a, T> {
    pub fn new(
        arena: &mut Arena<'a>,
        config: &Config,
        transformer: &mut Transformer<'a, T>,
    ) -> Result<Self> {
        let mut largest = [transformer.path.peak(transformer.modes.eigenvalues)];
        transformer.reduce(Reduction::Max, &mut largest);
        let unit = config.wavenumber_unit() * transformer.wavenumber_unit();
        let branch = Branch::new(config, unit, largest[0]);
        let branch = transformer.agree(branch.map(drop)).and(branch)?;
        Ok(Self {
            path: transformer.path,
            modes: transformer.modes,
            wavenumber_unit: unit,
            largest_eigenvalue: largest[0],
            damping: if features::FORCES { config.damping } else { 0.0 },
            branches: Each::new(arena, config.component_count(), |_| branch),
        })
    }

    /// The largest G of any component.
    pub fn highest(&self) -> f64 {
        self.branches.reduce(|branch| branch.highest, f64::max)
    }

    /// The first component with the same branch as this one. They share their tables.
    #[inline(always)]
    pub fn first_alike(&self, component: usize) -> usize {
        let is_alike = |&other: &usize| self.branches.get(other) == self.branches.get(component);
        (0..component).find(is_alike).unwrap_or(component)
    }

    /// A constant in builds that have no other kind, so that they carry one set of kernels.
    #[inline(always)]
    pub(super) fn is_paired(&self) -> bool {
        self.modes.is_paired || !(features::WALLS || features::HOST_OPERATOR)
    }

    #[inline(always)]
    pub fn is_damped(&self) -> bool {
        features::FORCES && self.damping > 0.0
    }

    /// The eigenvalues of `len` modes from that `place` in the tables, `K` vectors to a pair.
    #[inline(always)]
    pub(super) fn eigenvalues<V: Vector<Scalar = T>, const K: usize>(
        &self,
        place: usize,
        len: usize,
    ) -> &'a [[V; K]] {
        V::view(part(self.modes.eigenvalues, place / 2 * K, len / 2 * K)).as_chunks().0
    }
}

/// Runs a kernel with the number of vectors of eigenvalues that a pair of modes has.
macro_rules! per_pairing {
    ($dispersion:expr, $kernel:ident($($argument:expr),*)) => {
        if $dispersion.is_paired() {
            dispatch!($dispersion.path, $kernel::<T, 1>($($argument),*))
        } else {
            dispatch!($dispersion.path, $kernel::<T, 2>($($argument),*))
        }
    };
}
pub(super) use per_pairing;

/// aλ + b for a pair of vectors of modes.
#[inline(always)]
pub(super) fn linear<V: Vector, const K: usize>([a, b]: [V; 2], eigenvalues: &[V; K]) -> Pair<V> {
    Pair::new(b.add_product(a, eigenvalues[0]), b.add_product(a, eigenvalues[K - 1]))
}
