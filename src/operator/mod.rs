//! The equation without its forces, ψ_tt + γψ_t = −G²ψ with G² = −c²Δ + m₀², mode by mode, and
//! the layers that absorb its waves.

mod damping;
mod dispersion;
mod drift;
mod flow;
mod layers;
mod survey;

pub use dispersion::{Branch, Dispersion};
pub use drift::Drift;
pub use flow::{Flow, Map};
pub use layers::Layers;
pub use survey::{Survey, Surveyed};
