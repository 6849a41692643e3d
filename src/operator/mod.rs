//! The equation without its forces, ψ_tt + γψ_t = −G²ψ with G² = −c²Δ + m₀², mode by mode.

mod damping;
mod dispersion;
mod drift;
mod flow;
mod survey;

pub use dispersion::{Branch, Dispersion};
pub use drift::Drift;
pub use flow::{Flow, Map};
pub use survey::{Survey, Surveyed};
