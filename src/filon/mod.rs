//! Integrals of oscillations over one step, in closed form.
//!
//! Time is scaled to u ∈ [−½, ½], and a frequency to θ = ωh. About the middle of a step every
//! term of the mass is a real wave C cos θu + S sin θu. Half of all integrals then vanish by
//! parity, and the rest are real.

mod lobatto;
mod moments;
#[cfg(test)]
mod tests;

pub use lobatto::{LOBATTO_NODES, LOBATTO_WEIGHTS, NodeWeights, PairWeights, Response};
pub use moments::Oscillation;
