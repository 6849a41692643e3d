//! The force Σ a_n(x, t) cos(ω_n t + φ_n) f_n(ψ), which with f = ψ is a mass: its terms, and what
//! they amount to over one step.
//!
//! Whatever its kind, a term is reduced to [`Strand`]s: a fixed array with its law, times a scalar
//! known at a few times of the step, times a wave. The schemes know strands only, and sum them as
//! scalars before they touch the grid.

mod background;
mod couplings;
mod envelopes;
mod gauge;
mod interval;
mod law;
mod laws;
mod pointwise;
mod potential;
mod shapes;
mod sine;
mod site;
mod strands;
mod sum;
mod term;

pub use background::Measures;
pub use couplings::{Monomial, Polynomial};
pub use gauge::{Felt, Gauge, UNRESOLVED, difference_width};
pub use interval::Interval;
pub use law::{AnyLaw, CoupledLaw, Evaluator, Jet, Law};
pub use laws::Setting;
pub use pointwise::{ANY, Formula};
pub use potential::Quantity;
pub use shapes::{Extent, Shapes, largest};
pub use site::Site;
pub use strands::Strand;
pub use sum::Sum;
pub use term::{Amplitude, Envelope, Field, ProfileId, Term, TermId};

use core::ops::Range;

use crate::clock::Frequency;
use crate::config::Config;
use crate::features;
use crate::simd::Float;
use crate::status::{Error, Result, require};
use crate::transform::Sizes;
use crate::units::Scaled;
use crate::workspace::{Arena, List};

pub struct Force<'a, T> {
    /// The user's, and then that of the background's source.
    pub terms: List<'a, Term<'a, T>>,
    pub shapes: Shapes<'a, T>,
    /// The shape of each profile.
    pub profiles: List<'a, u16>,
    /// The result of the latest [`Self::sample`].
    pub strands: List<'a, Strand>,
    /// Changes whenever the strands do, or no longer follow from the terms.
    revision: u64,
    /// The highest frequency of any term.
    pub fastest: f64,
    /// Where a field term's callback writes.
    scratch: &'a mut [T],
    shapes_per_field_term: u16,
    has_field_terms: bool,
    has_callbacks: bool,
    /// The room that is left for field terms, and for profiles without and with an array.
    field_terms_left: u16,
    profiles_left: [u16; 2],
}

/// The most terms, strands and shapes that a solver can come to have.
#[derive(Clone, Copy)]
pub struct Capacity {
    pub terms: usize,
    pub strands: usize,
    pub shapes: usize,
}

impl Capacity {
    pub fn new(config: &Config) -> Self {
        let of_field_terms = 2 * config.method.traits().nodes.len() * config.max_fields;
        let source = usize::from(config.takes_background());
        Self {
            terms: config.max_terms + source,
            strands: config.max_terms + source + of_field_terms.saturating_sub(config.max_fields),
            shapes: config.max_profiles + config.max_uniform_profiles + source + of_field_terms,
        }
    }
}

impl<'a, T: Float> Force<'a, T> {
    pub fn new(arena: &mut Arena<'a>, config: &Config, sizes: Sizes) -> Self {
        let capacity = Capacity::new(config);
        Self {
            terms: arena.list(capacity.terms),
            shapes: Shapes::new(arena, config, capacity.shapes, sizes),
            profiles: arena.list(config.max_profiles + config.max_uniform_profiles),
            strands: arena.list(capacity.strands),
            scratch: arena.array(if config.max_fields > 0 { sizes.caller } else { 0 }),
            shapes_per_field_term: 2 * config.method.traits().nodes.len() as u16,
            has_field_terms: false,
            has_callbacks: false,
            revision: 0,
            fastest: 0.0,
            field_terms_left: config.max_fields as u16,
            profiles_left: [config.max_uniform_profiles as u16, config.max_profiles as u16],
        }
    }

    /// Those that the user added, whose places are their ids.
    pub fn own_terms(&self) -> &[Term<'a, T>] {
        let source = usize::from(self.shapes.background_source().is_some());
        self.terms.get(..self.terms.len().wrapping_sub(source)).unwrap_or_default()
    }

    pub fn has_field_terms(&self) -> bool {
        features::CALLBACKS && self.has_field_terms
    }

    /// Whether it has an envelope or a field term.
    pub fn has_callbacks(&self) -> bool {
        features::CALLBACKS && self.has_callbacks
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn revise(&mut self) {
        self.revision = self.revision.wrapping_add(1);
    }

    /// Whether each mode goes its own way.
    pub fn is_uniform(&self) -> bool {
        features::UNIFORM_MASS
            && self.shapes.is_linear()
            && !self.has_field_terms()
            && self.shapes.background().is_none()
            && self.shapes.all().iter().all(|shape| shape.extent.is_uniform)
    }

    /// A bound on |m| at the latest samples.
    pub fn bound(&self) -> Scaled {
        self.terms.iter().fold(Scaled::ZERO, |sum, term| sum + term.bound)
    }

    /// The size of a `component` of this `frequency` that the sources would sustain, if they stayed
    /// as they are at the strands' first node.
    pub fn response(&self, component: usize, frequency: f64) -> Scaled {
        self.strands.iter().fold(Scaled::ZERO, |sum, strand| {
            let term = self.terms.get(usize::from(strand.term));
            let omega = term.map_or(0.0, |term| term.frequency.omega.abs());
            let (force, rate) = (strand.amplitude(), omega.max(frequency));
            let gain = self.shapes.source(strand.shape.into(), component);
            if gain.is_zero() { sum } else { sum + force * gain / rate / rate }
        })
    }

    pub fn shape_of(&self, profile: ProfileId) -> Result<usize> {
        self.profiles
            .get(profile.0 as usize)
            .map(|&shape| shape.into())
            .ok_or(Error::UnknownProfile)
    }

    pub fn shapes_of_field_term(&self, id: TermId) -> Result<Range<usize>> {
        let term = self.terms.get(id.0 as usize).filter(|term| term.is_field_term());
        let first = usize::from(term.ok_or(Error::UnknownFieldTerm)?.shape);
        Ok(first..first + usize::from(self.shapes_per_field_term))
    }

    /// Whether a new profile would get an array, if there is room for it.
    pub fn room_for_profile(&self, needs_array: bool) -> Result<bool> {
        let has_array = needs_array || self.profiles_left[0] == 0;
        require(self.profiles_left[usize::from(has_array)] > 0, Error::ProfilesFull)?;
        self.shapes.admit_new().map(|()| has_array)
    }

    /// Adds a profile of zeros, after [`Self::room_for_profile`]. Returns its id and its shape.
    pub fn add_profile(&mut self, has_array: bool) -> (ProfileId, usize) {
        self.profiles_left[usize::from(has_array)] -= 1;
        let (id, shape) = (self.profiles.len() as u32, self.add_shape(has_array));
        self.profiles.push(shape as u16);
        (ProfileId(id), shape)
    }

    fn add_shape(&mut self, has_array: bool) -> usize {
        let shape = self.shapes.add(has_array);
        if let (Some(source), Some(term)) = (self.shapes.background_source(), self.terms.last_mut())
        {
            term.shape = source as u16;
        }
        shape
    }

    /// Checks that a term can be added; `profile` is ignored for a field term.
    pub fn room_for_term(&self, profile: ProfileId, amplitude: Amplitude<T>) -> Result {
        let is_built = features::CALLBACKS || matches!(amplitude, Amplitude::Fixed);
        require(is_built, Error::FeatureDisabled)?;
        if amplitude.field_term().is_some() {
            require(self.field_terms_left > 0, Error::FieldsFull)?;
            self.shapes.admit_new()?;
        } else {
            self.shape_of(profile)?;
        }
        let reserved = usize::from(features::EDGES && self.shapes.background.is_some());
        require(self.own_terms().len() + reserved < self.terms.capacity(), Error::TermsFull)
    }

    /// Adds a term, after [`Self::room_for_term`].
    pub fn add_term(
        &mut self,
        profile: ProfileId,
        omega: f64,
        coefficients: [f64; 2],
        amplitude: Amplitude<'a, T>,
    ) -> TermId {
        let mut shape = self.shape_of(profile).unwrap_or_default();
        self.fastest = self.fastest.max(omega.abs());
        self.has_callbacks |= !matches!(amplitude, Amplitude::Fixed);
        if amplitude.field_term().is_some() {
            (self.has_field_terms, self.field_terms_left) = (true, self.field_terms_left - 1);
            shape = self.add_shape(true);
            (1..self.shapes_per_field_term).for_each(|_| _ = self.add_shape(true));
        }
        let (id, frequency) = (self.own_terms().len(), Frequency::new(omega));
        let (shape, bound) = (shape as u16, Scaled::ZERO);
        self.terms.push(Term { frequency, coefficients, amplitude, shape, bound });
        if let Some([source, added]) = self.terms.get_mut(id..).filter(|_| features::EDGES) {
            core::mem::swap(source, added);
        }
        TermId(id as u32)
    }
}
