//! Which way the data go.

use crate::features;
use crate::parallel::Arrays;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Inverse,
}

/// Which halves of a round trip surround a visit to the points or to the modes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leg {
    /// The visit makes the data, which then leave for the other domain.
    Depart,
    /// The data arrive, are changed, and leave again.
    Return,
    /// The data arrive and stay.
    Arrive,
    /// Among the modes: all arrays arrive, and only the first half of them leave again.
    Narrow,
    /// Among the modes: only the first half of the arrays arrive, and all leave.
    Widen,
}

impl Leg {
    pub fn arrives(self) -> bool {
        self != Self::Depart
    }

    pub fn departs(self) -> bool {
        self != Self::Arrive
    }

    /// Those of `arrays` that go in `direction`, if any do.
    #[inline(always)]
    pub fn travellers<'s, T>(
        self,
        direction: Direction,
        arrays: &'s mut Arrays<T>,
    ) -> Arrays<'s, T> {
        let narrow = if direction == Direction::Forward { Self::Widen } else { Self::Narrow };
        let is_half = self == narrow && (features::SPLIT6 || features::EDGES);
        arrays.first(arrays.number() >> u32::from(is_half))
    }
}
