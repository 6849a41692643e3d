//! The arrays in transit between the points and the modes, and who has a claim on them.

use crate::parallel::Arrays;

/// Says that a field was left on its way to the points. It lapses by itself as soon as the arrays
/// are used again, also by a use that never finishes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Ticket(u64);

pub struct Work<'a, T> {
    modes: Arrays<'a, T>,
    /// The points of the engines that transform whole arrays.
    points: Arrays<'a, T>,
    uses: u64,
    /// The use that left the field waiting in `points`.
    arrival: u64,
}

/// One use of the first few arrays.
pub struct Claim<'w, T> {
    pub modes: Arrays<'w, T>,
    pub points: Arrays<'w, T>,
    /// Whether the use before it left the field in `points` already.
    pub has_arrived: bool,
}

impl<'a, T> Work<'a, T> {
    pub fn new(modes: Arrays<'a, T>, points: Arrays<'a, T>) -> Self {
        Self { modes, points, uses: 1, arrival: 0 }
    }

    #[inline(always)]
    pub fn claim(&mut self, count: usize) -> Claim<'_, T> {
        let has_arrived = self.arrival == self.uses;
        self.uses = self.uses.wrapping_add(1);
        Claim { modes: self.modes.first(count), points: self.points.first(count), has_arrived }
    }

    pub fn note_arrival(&mut self) {
        self.arrival = self.uses;
    }

    /// For what the latest use left.
    pub fn ticket(&self) -> Ticket {
        Ticket(self.uses)
    }
}
