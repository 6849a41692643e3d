//! Power spectra and occupation numbers. With a host operator they are those of the whole grid.

use super::Solver;
use super::diagnostics::values;
use crate::force::Quantity;
use crate::number::ratio;
use crate::real::Real;
use crate::slices::item;
use crate::status::{Error, Result, require, require_finite};
use crate::units::{Scale, Scaled};

/// A wavenumber within this many ε below an edge is taken to lie on it.
const TIE: f64 = 4.0;

/// The modes in one shell of wavenumbers. An empty shell is all zeros.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Bin {
    /// The number of modes; k and -k count as two.
    pub modes: f64,
    /// Their mean |k|.
    pub wavenumber: f64,
    /// Their share of the mean of psi^2.
    pub power: f64,
    /// How many of them have a positive squared frequency.
    pub oscillating: f64,
    /// The mean occupation number of those; zero if there are none.
    pub occupation: f64,
}

/// Where the bins end.
#[derive(Clone, Copy)]
enum Shells<'e> {
    Even { width: f64, count: usize },
    Between(&'e [f64]),
}

impl Shells<'_> {
    /// The lower edge of `bin`, in this `unit`.
    fn edge(self, bin: usize, unit: Scale) -> f64 {
        let edge = match self {
            Self::Even { count, .. } if bin == count => return f64::MAX,
            Self::Even { width, .. } => Scaled::new(width) * (bin as f64 - 0.5),
            Self::Between(edges) => Scaled::new(item(edges, bin)),
        };
        (edge / unit).value()
    }

    /// The bin of a wavenumber that is within the edges.
    fn locate(self, wavenumber: f64, unit: Scale) -> usize {
        match self {
            Self::Even { width, count } => {
                let guess = (wavenumber / (width / unit).max(1e-300) + 0.5) as usize;
                // The quotient may round across an edge, and the edges decide.
                let guess = guess.min(count - 1);
                guess + usize::from(wavenumber >= self.edge(guess + 1, unit))
                    - usize::from(wavenumber < self.edge(guess, unit))
            }
            Self::Between(edges) => {
                edges.partition_point(|&edge| edge / unit <= wavenumber).wrapping_sub(1)
            }
        }
    }
}

impl<T: Real> Solver<'_, T> {
    /// The power spectrum and the occupation numbers, in shells of |k|, for the first component. It
    /// calls the terms' callbacks.
    ///
    /// Bin j holds the modes whose |k| is nearest to j·`width`, and the last also holds all beyond
    /// it, so the powers add up to the mean of ψ². A mode on an edge belongs to the bin above.
    ///
    /// The occupation number of a mode is ½ (ω |ψ_k|² + |ψ′_k|² / ω), with
    /// ψ_k = V^(−½) ∫ ψ exp(−ik·x) dx and ω² = G² − ⟨m⟩, where ⟨m⟩ is the mean of m(x, t) now, or
    /// with laws that of ∂F/∂ψ. The vacuum has ½. Modes with ω² ≤ 0 have none.
    /// With a background, ψ_k is that of ψ minus the background.
    /// If a sum overflows, the bins are left as zeros.
    pub fn spectrum(&mut self, width: f64, bins: &mut [Bin]) -> Result {
        self.component_spectrum(0, width, bins)
    }

    /// The same for any `component`, counted from 0.
    pub fn component_spectrum(&mut self, component: usize, width: f64, bins: &mut [Bin]) -> Result {
        let checks =
            require_finite(&[width]).and_then(|()| require(width > 0.0, Error::BadBinWidth));
        self.fill_bins(checks, component, Shells::Even { width, count: bins.len() }, bins)
    }

    /// [`Self::spectrum`] in shells of the caller's own: bin j holds `edges[j]` ≤ |k| < `edges[j + 1]`.
    /// Modes outside all of them are left out.
    ///
    /// ```
    /// # use kg3::{Axis, Bin, Config, Method, Solver};
    /// let config = Config::new(Method::Split4, &[Axis::periodic(64, std::f64::consts::TAU)]);
    /// # let mut workspace = Box::new_uninit_slice(config.workspace_size::<f64>()?);
    /// # let mut solver = Solver::<f64>::new(&config, &mut workspace)?;
    /// let mut octaves = [Bin::default(); 3];
    /// solver.spectrum_between(&[1.0, 2.0, 4.0, 8.0], &mut octaves)?;
    /// assert_eq!(octaves.map(|bin| bin.modes), [2.0, 4.0, 8.0]);
    /// # Ok::<(), kg3::Error>(())
    /// ```
    pub fn spectrum_between(&mut self, edges: &[f64], bins: &mut [Bin]) -> Result {
        self.component_spectrum_between(0, edges, bins)
    }

    /// The same for any `component`, counted from 0.
    pub fn component_spectrum_between(
        &mut self,
        component: usize,
        edges: &[f64],
        bins: &mut [Bin],
    ) -> Result {
        let rises = || edges.first() >= Some(&0.0) && edges.is_sorted_by(|a, b| a < b);
        let checks = require(edges.len() == bins.len() + 1, Error::WrongLength)
            .and(require_finite(edges))
            .and_then(|()| require(rises(), Error::BadBinEdges));
        self.fill_bins(checks, component, Shells::Between(edges), bins)
    }

    fn fill_bins(
        &mut self,
        checks: Result,
        component: usize,
        shells: Shells,
        bins: &mut [Bin],
    ) -> Result {
        let checks = checks
            .and(require(!bins.is_empty(), Error::WrongLength))
            .and(self.require_component(component));
        self.agree(checks.and(self.equation.check_step(self.time, 0.0)))?;
        self.require_equal([bins.len() as f64], Error::WrongLength)?;
        let mean_mass = self.total_of_force(Quantity::Slope(component))? / self.equation.points;
        self.read_modes(self.snug_units())?;

        // Frequencies are in units of `rate`, and occupation numbers of `action`.
        let (dispersion, units) = (&self.equation.dispersion, self.spare.units);
        let branch = dispersion.branches.get(component);
        let rate =
            Scale::of(branch.highest).max(mean_mass.magnitude().sqrt()).max(Scale::two_to(-1100));
        let [speed, rest] = branch.squared(Scaled::new(1.0) / rate);
        let rest = rest - (mean_mass / rate.pow(2)).value();
        let actions = [units.psi.pow(2) * rate, units.dpsi.pow(2) / rate];
        let (action, unit) = (actions[0].max(actions[1]), dispersion.wavenumber_unit);
        let factors = actions.map(|own| 0.5 * (own / action));

        bins.fill(Bin::default());
        let transformer = &mut self.equation.transformer;
        let (census, sizes) = (transformer.census(), transformer.sizes);
        let arrays =
            [&*self.spare.psi, self.spare.dpsi].map(|slab| sizes.of(slab, component, sizes.modes));
        // Each task picks out the modes of its own bins, so that every sum has one order.
        transformer.pool.share(bins, transformer.sizes.modes, &|first, bins| {
            let range = shells.edge(first, unit)..shells.edge(first + bins.len(), unit);
            census.for_each_mode(0..usize::MAX, |mode| {
                let wavenumber = libm::sqrt(mode.eigenvalue);
                let raised = wavenumber * (1.0 + TIE * T::EPSILON);
                if !range.contains(&raised) {
                    return;
                }
                let Some(bin) = bins.get_mut(shells.locate(raised, unit).wrapping_sub(first))
                else {
                    return;
                };
                let [u, v] = arrays.map(|array| item(array, mode.slot).to_f64());
                bin.modes += mode.count;
                bin.wavenumber += mode.count * wavenumber;
                bin.power += mode.weight * u * u;
                let omega_squared = speed * mode.eigenvalue + rest;
                if omega_squared > 0.0 {
                    let omega = libm::sqrt(omega_squared.max(f64::MIN_POSITIVE));
                    bin.oscillating += mode.count;
                    bin.occupation +=
                        mode.weight * (factors[0] * omega * u * u + factors[1] * v * v / omega);
                }
            });
        });

        let volume = self.config.volume();
        let averaged = bins.iter_mut().try_for_each(|bin| {
            let sums = [bin.modes, bin.wavenumber, bin.power, bin.oscillating, bin.occupation];
            let [modes, wavenumbers, power, oscillating, occupations] = self.total(sums)?;
            let mean = |sum, count: f64| {
                Scaled::new(if count > 0.0 { ratio(sum, count.max(0.25)) } else { 0.0 })
            };
            let [wavenumber, power, occupation] = values([
                mean(wavenumbers, modes) * unit,
                Scaled::new(power) * units.psi.pow(2),
                mean(occupations, oscillating) * action * volume,
            ])?;
            *bin = Bin { modes, wavenumber, power, oscillating, occupation };
            Ok(())
        });
        averaged.inspect_err(|_| bins.fill(Bin::default()))
    }
}
