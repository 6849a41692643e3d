//! Which way the data go.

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
    /// Among the modes: all arrays arrive, and only the first leaves again.
    Narrow,
    /// Among the modes: only the first array arrives, and all leave.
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
        arrays.first(if self == narrow { 1 } else { usize::MAX })
    }
}
