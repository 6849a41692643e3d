//! The free flow with damping. With g = γs/2, w² = G² − γ²/4, c = e^(−g) cos ws and
//! σ = e^(−g) sinc ws, it is
//!
//! (u, v) → (A u + sσ v,  −sG²σ u + D v),   A = c + gσ,   D = c − gσ.
//!
//! A factor near 1 is held as its distance from 1, and one that is far from it as itself, so that
//! neither a short step nor a long one cancels. The tables hold (A − k, σ) and (k, D − k′), where
//! k and k′ are 1 or 0, and k′ is the same for all modes. Where g is large σ is about 1/2g, so it
//! is held times a power of two near g, and s is divided by that.

use core::f64::consts::TAU;

use crate::features;
use crate::simd::{Pair, Vector};
use crate::units::Scale;

/// Up to this exponent a factor counts as near 1.
const MILD: f64 = 0.5;

/// The default is no damping. An `Option` would leave the numbers undefined, and the compiler
/// hoists comparisons of them out of loops, which Valgrind reports.
#[derive(Clone, Copy, Default)]
pub struct Damping {
    acts: bool,
    g: f64,
    /// (g / 2π)².
    turns_squared: f64,
    /// e^(−g), and that less k′.
    decay: f64,
    excess: f64,
    boost: f64,
}

impl Damping {
    /// For the product γs.
    pub fn new(product: f64) -> Self {
        let g = 0.5 * product;
        let excess = exp_less(-g, Self::kept(product));
        let (turns_squared, boost) = ((g / TAU) * (g / TAU), Self::boost(product));
        Self { acts: true, g, turns_squared, decay: libm::exp(-g), excess, boost }
    }

    /// The power of two by which σ is held, for the product γs.
    pub fn boost(product: f64) -> f64 {
        Scale::of(0.5 * product).max(Scale::ONE).value()
    }

    #[inline(always)]
    pub fn acts(self) -> bool {
        features::FORCES && self.acts
    }

    /// k′, for the product γs.
    pub fn kept(product: f64) -> f64 {
        f64::from(product.abs() < 2.0 * MILD)
    }

    /// Whether a mode with this (sG / 2π)² is overdamped.
    pub fn prevails(self, turns_squared: f64) -> bool {
        turns_squared < self.turns_squared
    }

    /// (sw / 2π)², or zero for an overdamped mode.
    #[inline(always)]
    pub fn slowed<V: Vector>(self, turns_squared: V) -> V {
        (turns_squared - V::constant(self.turns_squared)).max(V::default())
    }

    /// The entries of a mode that oscillates, from cos ws − 1 and sinc ws.
    #[inline(always)]
    pub fn ring<V: Vector>(self, free: Pair<V>) -> [Pair<V>; 2] {
        let (g, Pair { re: dip, im: sigma }) =
            (V::constant(self.g), free.scaled(V::constant(self.decay)));
        let (c, kept) = (V::constant(self.excess) + dip, V::constant(Self::kept(2.0 * self.g)));
        let held = sigma * V::constant(self.boost);
        [Pair::new(c.add_product(g, sigma), held), Pair::new(kept, c.sub_product(g, sigma))]
    }

    /// The entries of an overdamped mode, from its two exponents −g ± √(g² − s²G²).
    pub fn creep(self, turns_squared: f64) -> [Pair<f64>; 2] {
        let spread = TAU * libm::sqrt(self.turns_squared - turns_squared);
        let fast = -(self.g + spread.copysign(self.g));
        // The product of the two is s²G².
        let slow = TAU * TAU * turns_squared / fast;
        let sigma = libm::exp(slow.max(fast)) * -libm::expm1(-2.0 * spread) / (2.0 * spread);
        let kept = f64::from(slow.abs() < MILD);
        [
            Pair::new(exp_less(slow, kept) - slow * sigma, sigma * self.boost),
            Pair::new(kept, exp_less(fast, Self::kept(2.0 * self.g)) + slow * sigma),
        ]
    }
}

/// e^x − `kept`, which is 1 or 0.
fn exp_less(x: f64, kept: f64) -> f64 {
    if kept > 0.0 { libm::expm1(x) } else { libm::exp(x) }
}
