//! Backgrounds and absorbing layers.

mod background;
mod layers;
