//! One term of the force, as the user gave it.

use crate::clock::Frequency;
use crate::features;
use crate::number::Number;
use crate::status::{Error, Result, Stop, require};
use crate::units::Scaled;

/// A slowly varying factor f(t) of a term.
pub type Envelope<'a> = &'a (dyn Fn(f64) -> Result<f64, Stop> + Sync);

/// Given t, fills in a term's amplitudes of cos ωt and of sin ωt at every grid point.
/// Both arrays hold zeros beforehand.
pub type Field<'a, T> = &'a (dyn Fn(f64, &mut [T], &mut [T]) -> Result<(), Stop> + Sync);

/// Names a profile. Profiles are numbered from 0 in the order in which they were added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ProfileId(pub u32);

/// Names a term. Terms of all kinds are numbered from 0 in the order in which they were added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TermId(pub u32);

#[derive(Clone, Copy)]
pub enum Amplitude<'a, T> {
    Fixed,
    Envelope(Envelope<'a>),
    /// It owns two shapes for each node, the cosine's and the sine's.
    FieldTerm(Field<'a, T>),
}

impl<'a, T> Amplitude<'a, T> {
    pub fn envelope(self) -> Option<Envelope<'a>> {
        match self {
            Self::Envelope(envelope) if features::CALLBACKS => Some(envelope),
            _ => None,
        }
    }

    pub fn field_term(self) -> Option<Field<'a, T>> {
        match self {
            Self::FieldTerm(callback) if features::CALLBACKS => Some(callback),
            _ => None,
        }
    }
}

pub struct Term<'a, T> {
    pub frequency: Frequency,
    /// Of cos ωt and sin ωt; zero for a field term.
    pub coefficients: [f64; 2],
    pub amplitude: Amplitude<'a, T>,
    /// Its profile, or the first of its own shapes.
    pub shape: u16,
    /// A bound on its amplitude at the latest samples.
    pub bound: Scaled,
}

impl<T> Term<'_, T> {
    pub fn is_field_term(&self) -> bool {
        matches!(self.amplitude, Amplitude::FieldTerm(_))
    }
}

/// Fills `samples` with the envelope at `times`.
pub fn sample_envelope(
    envelope: Envelope,
    times: impl Iterator<Item = f64>,
    samples: &mut [f64],
) -> Result {
    samples.iter_mut().zip(times).try_for_each(|(sample, t)| {
        *sample = envelope(t).map_err(|Stop| Error::CallbackFailed)?;
        require(Number::is_finite(*sample), Error::CallbackNonFinite)
    })
}
