//! The schemes that users choose among, and what each takes.

use crate::control::Accuracy;
use crate::features;
use crate::filon::LOBATTO_NODES;

/// The time-stepping scheme.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(C)]
pub enum Method {
    /// The exponential integrator of Kropielnicka and Lademann. Four transforms a step; order 3,
    /// falling to 2 where a frequency is near 2/h; unstable if the step is long for the grid.
    Xi3 = 1,
    /// Filon splitting. Six transforms a step; order 4 at every frequency; symplectic.
    Split4 = 2,
    /// Filon splitting with eight transforms a step; order 6 at every frequency; symplectic. It is
    /// for a linear mass on profiles: no field terms, laws, damping or host operator.
    Split6 = 3,
}

/// The most profiles that vary in space for Split6. Its work at a point grows as their cube.
pub const SPLIT6_PROFILES: usize = 8;

/// In ε, the round-off that adds up in each step of a state that is transformed whole.
pub const ROUNDING_AT_POINTS: f64 = 2.0;

/// What a scheme takes, and what it needs.
pub struct Traits {
    pub is_built: bool,
    /// Whether it takes laws other than a mass, several components, a background and absorbing
    /// layers, damping, field terms and a host operator.
    pub laws: bool,
    pub components: bool,
    pub edges: bool,
    pub damping: bool,
    pub field_terms: bool,
    pub host: bool,
    /// The most that it takes, if there is a limit.
    pub varying_profiles: Option<usize>,
    /// `None` if it has no error control.
    pub accuracy: Option<Accuracy>,
    /// The times, from the middle of a step and in its units, at which it samples a field term.
    pub nodes: &'static [f64],
    /// The lengths of its drifts, in the same units.
    pub drifts: &'static [f64],
    /// The arrays of each component that it transforms at once.
    pub arrays: usize,
    /// Whether it leaves a step's last kick for the next.
    pub owes_kick: bool,
}

const XI3: Traits = Traits {
    is_built: true,
    laws: false,
    components: false,
    edges: false,
    damping: false,
    field_terms: true,
    host: true,
    varying_profiles: None,
    accuracy: None,
    nodes: &[-0.5, 0.0, 0.5],
    drifts: &[1.0],
    arrays: 2,
    owes_kick: false,
};

const SPLIT4: Traits = Traits {
    is_built: true,
    laws: true,
    components: true,
    edges: true,
    damping: true,
    field_terms: true,
    host: true,
    varying_profiles: None,
    accuracy: Some(Accuracy { order: 4, constant: 2e-3, rounding: 0.0, lacks_drive_term: false }),
    nodes: &LOBATTO_NODES,
    drifts: &[LOBATTO_NODES[1] - LOBATTO_NODES[0], LOBATTO_NODES[2] - LOBATTO_NODES[1]],
    arrays: 1,
    owes_kick: true,
};

const SPLIT6: Traits = Traits {
    is_built: true,
    laws: false,
    components: false,
    edges: false,
    damping: false,
    field_terms: false,
    host: false,
    varying_profiles: Some(SPLIT6_PROFILES),
    accuracy: Some(Accuracy {
        order: 6,
        constant: 1e-6,
        rounding: ROUNDING_AT_POINTS,
        lacks_drive_term: true,
    }),
    nodes: &[],
    drifts: &[1.0 / 3.0],
    arrays: 2,
    owes_kick: false,
};

impl Method {
    pub(crate) fn traits(self) -> &'static Traits {
        match self {
            Self::Xi3 => &XI3,
            Self::Split4 => &SPLIT4,
            Self::Split6 if features::SPLIT6 => &SPLIT6,
            // It is refused, and what only it needs drops out.
            Self::Split6 => &Traits { is_built: false, ..SPLIT4 },
        }
    }
}
