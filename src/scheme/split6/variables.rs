//! The variables of the step's polynomials, and the order of their monomials.
//!
//! Variable 0 is the number 1, and stands for all uniform profiles. So every monomial of degree 3
//! or less is one product b_p b_q b_r with p ≥ q ≥ r.

use crate::force::Force;
use crate::method::SPLIT6_PROFILES;
use crate::simd::Float;

/// The shapes that vary in space and have a term, which are the variables from 1 on.
#[derive(Clone, Copy, Default)]
pub struct Variables {
    shapes: [u16; SPLIT6_PROFILES],
    count: usize,
    /// The first variable that has a term.
    pub first: usize,
}

impl Variables {
    pub fn of<T: Float>(force: &Force<T>) -> Self {
        let mut found = Self { first: 1, ..Self::default() };
        for term in force.terms.iter() {
            if force.shapes.shape(term.shape.into()).extent.is_uniform {
                found.first = 0;
            } else if found.number(term.shape) == 0
                && let Some(slot) = found.shapes.get_mut(found.count)
            {
                (*slot, found.count) = (term.shape, found.count + 1);
            }
        }
        found
    }

    pub fn shapes(&self) -> &[u16] {
        self.shapes.get(..self.count).unwrap_or_default()
    }

    /// The last variable, which is also how many vary.
    pub fn last(&self) -> usize {
        self.count.min(SPLIT6_PROFILES)
    }

    /// The variable that stands for `shape`.
    pub fn number(&self, shape: u16) -> usize {
        self.shapes().iter().position(|&known| known == shape).map_or(0, |index| index + 1)
    }
}

/// The place of b_p b_q among such products, for p ≥ q. There are `pair(n, 0)` of n variables.
pub const fn pair(p: usize, q: usize) -> usize {
    p * (p + 1) / 2 + q
}

/// The same for b_p b_q b_r.
pub const fn triple(p: usize, q: usize, r: usize) -> usize {
    p * (p + 1) * (p + 2) / 6 + pair(q, r)
}
