//! Keeping numbers within the range of their precision, whatever the user's units.
//!
//! A product such as h² · coefficient · envelope · profile is of order one, but its factors and
//! partial products need not be. So their magnitudes are split off as a [`Scale`], a power of two
//! that changes no digit, multiplied apart, and put back last.
//!
//! The functions here are used in many places, so small targets keep them out of line.

mod scale;
mod scaled;

pub use scale::{Factor, Scale};
pub use scaled::Scaled;

/// A scale for ψ and one for ψ′: the units in which a state holds them, or their sizes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Units {
    pub psi: Scale,
    pub dpsi: Scale,
}

impl Units {
    pub const ZERO: Self = Self { psi: Scale::ZERO, dpsi: Scale::ZERO };

    /// The time that they imply.
    pub fn time(self) -> Scale {
        self.psi / self.dpsi
    }

    /// The sizes of a ψ and a ψ′ that are `held` with these sizes in these units.
    pub fn sizes(self, held: [Scale; 2]) -> Self {
        let size = |held: Scale, unit| if held.is_zero() { Scale::ZERO } else { held * unit };
        Self { psi: size(held[0], self.psi), dpsi: size(held[1], self.dpsi) }
    }

    /// What brings ψ and ψ′ from these units to `other` ones.
    pub fn to(self, other: Self) -> [Scale; 2] {
        [self.psi / other.psi, self.dpsi / other.dpsi]
    }
}

/// Numbers below 2, and their common scale.
pub fn split<const N: usize>(values: [f64; N]) -> ([f64; N], Scale) {
    let (common, mut digits) = (Scale::of(crate::number::peak(&values)), values);
    digits.iter_mut().for_each(|value| *value = *value / common);
    (digits, common)
}
