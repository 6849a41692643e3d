//! What identifies a problem in a checkpoint.
//!
//! Another platform's compiler or libm may round a profile or a coefficient differently, and that
//! must not make it a different problem. So numbers are compared to a few ε, and a profile is
//! known by two projections of it, not by a hash of its bits.

use super::frame::Reader;
use crate::force::{Amplitude, AnyLaw, Monomial};
use crate::number::{peak, ratio, scatter};
use crate::real::Real;
use crate::scheme::Equation;
use crate::simd::Float;
use crate::slices::item;
use crate::solver::Solver;
use crate::status::{Error, Result, require};
use crate::units::Scaled;

const ROUNDINGS: f64 = 16.0;

pub enum Fact {
    Integer(u64),
    Number { value: f64, tolerance: f64 },
}

fn integer(value: usize) -> Fact {
    Fact::Integer(value as u64)
}

fn number(value: f64) -> Fact {
    Fact::Number { value, tolerance: ROUNDINGS * f64::EPSILON * value.abs() }
}

impl Fact {
    pub fn bits(&self) -> u64 {
        match *self {
            Self::Integer(value) => value,
            Self::Number { value, .. } => value.to_bits(),
        }
    }

    /// Compares it with the next field of a checkpoint.
    pub fn check(&self, reader: &mut Reader) -> Result {
        let agrees = match *self {
            Self::Integer(value) => reader.integer()? == value,
            Self::Number { value, tolerance } => {
                (0.5 * reader.number()? - 0.5 * value).abs() <= 0.5 * tolerance
            }
        };
        require(agrees, Error::CheckpointWrongProblem)
    }
}

impl<T: Real> Solver<'_, T> {
    /// The number of facts that [`Self::describe`] gives.
    pub(super) fn fact_count(&self) -> usize {
        let force = &self.equation.force;
        let host = if self.equation.transformer.is_hosted() { 3 } else { 0 };
        let background = force.shapes.background().map_or(0, |_| 2 * self.components());
        let edges = 3 * background + 5 * usize::from(self.equation.absorbs());
        let mut count = 19 + host + edges + 5 * force.profiles.len() + 7 * force.own_terms().len();
        let _ = self.describe_components(&mut |_| {
            count += 1;
            Ok(())
        });
        count
    }

    /// Gives each fact to `take`, until it fails. Counts come before what they count.
    pub(super) fn describe(&self, version: u32, take: &mut dyn FnMut(Fact) -> Result) -> Result {
        let (config, transformer, force) =
            (&self.config, &self.equation.transformer, &self.equation.force);

        let flags = usize::from(transformer.is_hosted())
            | usize::from(config.is_lattice()) << 1
            | usize::from(force.shapes.background().is_some()) << 2
            | usize::from(self.equation.absorbs()) << 3
            | (self.components() - 1) << 8;
        let kind = [size_of::<T>(), config.method as usize, config.ndim, flags];
        let counts = [self.array_len(), force.profiles.len(), force.own_terms().len()];
        kind.into_iter().chain(counts).try_for_each(|value| take(integer(value)))?;
        for axis in config.axes {
            take(integer(axis.points))?;
            take(integer(axis.boundary as usize))?;
            take(number(axis.length))?;
        }
        let first = self.equation.dispersion.branches.get(0);
        take(number(first.rest))?;
        take(number(first.wave_speed))?;

        if transformer.is_hosted() {
            let eigenvalues = transformer.modes.eigenvalues;
            let mut print = Fingerprint::new(peak(eigenvalues));
            (0..).zip(eigenvalues).for_each(|(index, value)| print.add(index, value.to_f64()));
            print.peak = print.peak * transformer.wavenumber_unit().pow(2);
            print.describe::<T>(version, take)?;
        }
        for shape in force.profiles.iter().map(|&shape| usize::from(shape)) {
            let (values, peak) =
                (force.shapes.values(shape, 0), force.shapes.shape(shape).extent.peak);
            let digits = Scaled::new(peak).digits;
            let mut print = Fingerprint::new(digits.abs());
            transformer.for_each_point(|slot, index, _| {
                print.add(index, values.get(slot).map_or(digits, |value| value.to_f64()));
            });
            print.peak = peak.abs();
            print.describe::<T>(version, take)?;
        }
        for term in force.own_terms().iter() {
            let profile = force.profiles.iter().position(|&shape| shape == term.shape);
            take(integer(match term.amplitude {
                Amplitude::Fixed => 0,
                Amplitude::Envelope(_) => 1,
                Amplitude::FieldTerm(_) => 2,
            }))?;
            take(integer(profile.unwrap_or(0)))?;
            take(number(term.frequency.omega))?;
            take(number(term.coefficients[0]))?;
            take(number(term.coefficients[1]))?;
        }

        // Version 1 knew only the linear equation.
        if version == 1 {
            let is_linear = force.shapes.is_linear() && !config.is_damped();
            return require(is_linear, Error::CheckpointWrongProblem);
        }
        take(number(config.damping))?;
        for &shape in force.profiles.iter().chain(force.own_terms().iter().map(|term| &term.shape))
        {
            let (kind, parameter) = match force.shapes.shape(shape.into()).law {
                AnyLaw::Power(power) => (0, power as f64),
                AnyLaw::Sine(scale) => (1, scale),
                AnyLaw::Callback(_) => (2, 0.0),
                AnyLaw::Polynomial(span) => (3, span.len() as f64),
                AnyLaw::Coupled(_) => (4, 0.0),
            };
            take(integer(
                kind | usize::from(!force.shapes.direction(shape.into()).is_empty()) << 8,
            ))?;
            take(number(parameter))?;
        }
        self.describe_components(take)?;
        self.describe_edges(version, take)
    }

    fn describe_edges(&self, version: u32, take: &mut dyn FnMut(Fact) -> Result) -> Result {
        let Equation { transformer, force, layers, .. } = &self.equation;
        let sizes = transformer.sizes;
        let print = |values: &[T], peak: f64, is_field: bool| {
            let mut print = Fingerprint::new(peak);
            transformer.for_each_point(|slot, index, flip| {
                let value = item(values, slot).to_f64();
                print.add(index, if flip && is_field { -value } else { value });
            });
            print
        };
        if let Some(background) = force.shapes.background() {
            let slabs = [&*background.level, background.laplacian].into_iter();
            for (slab, peak) in slabs.zip(background.measures.peaks) {
                for j in 0..sizes.components() {
                    print(sizes.of(slab, j, sizes.points), peak, true)
                        .describe::<T>(version, take)?;
                }
            }
        }
        if let Some(layers) = layers.as_deref().filter(|_| self.equation.absorbs()) {
            take(integer(layers.follows_speed.into()))?;
            take(Fact::Number {
                value: layers.peak,
                tolerance: ROUNDINGS * T::EPSILON * layers.peak,
            })?;
            print(layers.rates, peak(layers.rates), false).describe::<T>(version, take)?;
        }
        Ok(())
    }

    /// The facts of the components after the first, and the numbers of the laws that couple them.
    fn describe_components(&self, take: &mut dyn FnMut(Fact) -> Result) -> Result {
        let Equation { dispersion, force, .. } = &self.equation;
        for branch in (1..self.components()).map(|j| dispersion.branches.get(j)) {
            take(number(branch.rest))?;
            take(number(branch.wave_speed))?;
        }
        let field_terms = force.own_terms().iter().filter(|term| term.is_field_term());
        let shapes = force.profiles.iter().chain(field_terms.map(|term| &term.shape));
        for shape in shapes.map(|&shape| usize::from(shape)).filter(|_| force.shapes.is_coupled()) {
            force.shapes.direction(shape).iter().try_for_each(|&d| take(number(d)))?;
            for Monomial { coefficient, powers } in force.shapes.monomials(shape) {
                take(number(*coefficient))?;
                let mut powers = powers.iter().take(self.components());
                powers.try_for_each(|&power| take(integer(power.into())))?;
            }
        }
        Ok(())
    }
}

/// An array's peak, and the inner products of array / peak with two fixed pseudo-random arrays.
struct Fingerprint {
    peak: f64,
    /// In fixed point, so that the order of the points cannot change the sums.
    projections: [i128; 2],
    power: f64,
}

impl Fingerprint {
    const UNIT: f64 = (1u64 << 62) as f64;

    fn new(peak: f64) -> Self {
        Self { peak, projections: [0; 2], power: 0.0 }
    }

    fn add(&mut self, index: usize, value: f64) {
        let value = ratio(value, self.peak);
        for (which, projection) in self.projections.iter_mut().enumerate() {
            *projection += i128::from((value * scatter(2 * index + which) * Self::UNIT) as i64);
        }
        self.power += value * value;
    }

    fn describe<T: Float>(self, version: u32, take: &mut dyn FnMut(Fact) -> Result) -> Result {
        let slack = ROUNDINGS * T::EPSILON;
        take(Fact::Number { value: self.peak, tolerance: slack * self.peak })?;
        // The random signs make independent roundings add in quadrature.
        let tolerance = slack * libm::sqrt(self.power).max(1.0);
        // Version 1 divided by the smallest normal number where the peak was below that.
        let shrink = if version == 1 { ratio(self.peak, self.peak) } else { 1.0 };
        let facts = self.projections.map(|sum| {
            // In two parts, because 32-bit C runtimes cannot convert 128 bits.
            let (whole, fraction) = ((sum >> 62) as i64, (sum & ((1 << 62) - 1)) as i64);
            Fact::Number {
                value: shrink * (whole as f64 + fraction as f64 / Self::UNIT),
                tolerance,
            }
        });
        facts.into_iter().try_for_each(take)
    }
}
