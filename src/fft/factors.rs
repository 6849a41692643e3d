//! How a length splits into passes, what they cost, and the order in which they leave the modes.

use heapless::Vec;

use crate::features;
use crate::slices::divide;

/// A transform's length as a product of radices and a rough part.
pub struct Factors {
    len: usize,
    /// In the order of the forward passes. 3²⁴ exceeds every length.
    radices: Vec<u8, 24>,
    /// The product of the prime factors above 7, which Bluestein's algorithm takes in a last pass.
    rough: usize,
}

impl Factors {
    pub fn new(len: usize) -> Self {
        if len <= 1 {
            return Self { len: 1, radices: Vec::new(), rough: 1 };
        }
        let twos = len.trailing_zeros();
        let (two, fours, eights) = match (twos % 3, twos / 3) {
            (1, 0) => (1, 0, 0),
            (1, eights) => (0, 2, eights - 1),
            (rest, eights) => (0, rest / 2, eights),
        };
        let mut rough = len >> twos;
        let mut count = |prime| {
            let mut count = 0;
            while features::MIXED_RADIX && rough.is_multiple_of(prime) {
                (rough, count) = (rough / prime, count + 1);
            }
            count
        };
        // The largest radix goes last, because the last pass has no twiddles.
        let counts =
            [(2, two), (3, count(3)), (4, fours), (5, count(5)), (7, count(7)), (8, eights)];
        let mut radices = Vec::new();
        for (radix, count) in counts {
            for _ in 0..count {
                let _ = radices.push(radix);
            }
        }
        Self { len, radices, rough }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn radices(&self) -> impl Iterator<Item = usize> {
        self.radices.iter().map(|&radix| usize::from(radix))
    }

    /// The rough part, if there is one.
    pub fn rough(&self) -> Option<usize> {
        (self.rough > 1).then_some(self.rough)
    }

    pub fn passes(&self) -> usize {
        self.radices.len() + usize::from(self.rough > 1)
    }

    /// Where the forward transform leaves mode `k`.
    pub fn position(&self, mut k: usize) -> usize {
        let mut position = 0;
        for radix in self.radices() {
            let (rest, digit) = divide(k, radix);
            (k, position) = (rest, position * radix + digit);
        }
        position * self.rough + k
    }

    /// The mode that the forward transform leaves at `position`.
    pub fn mode(&self, position: usize) -> usize {
        let (mut position, mut k) = divide(position, self.rough);
        for &radix in self.radices.iter().rev() {
            let (rest, digit) = divide(position, radix.into());
            (position, k) = (rest, k * usize::from(radix) + digit);
        }
        k
    }

    /// The time for each element, in tenths of a cycle. It only has to rank plans.
    pub fn cost(&self) -> u64 {
        let bluestein = self.rough().filter(|_| features::BLUESTEIN).map_or(0, |rough| {
            let padded = Self::new(fast_length(2 * rough - 1));
            50 + (2 * padded.radix_cost() + 30) * padded.len as u64 / (rough as u64).max(1)
        });
        self.radix_cost() + bluestein
    }

    fn radix_cost(&self) -> u64 {
        let cost = |radix| match radix {
            2 => 20,
            3 => 23,
            4 => 28,
            5 => 37,
            7 => 56,
            _ => 39,
        };
        self.radices().map(cost).sum()
    }
}

/// The length of at least `minimum` whose transform is cheapest.
pub fn fast_length(minimum: usize) -> usize {
    let candidates = [1, 3, 5, 7, 9, 15, 25, 45]
        .map(|odd: usize| odd * crate::slices::groups(minimum, odd).next_power_of_two());
    let cost = |&len: &usize| len as u64 * (Factors::new(len).radix_cost() + 15);
    candidates.into_iter().min_by_key(cost).unwrap_or(minimum)
}
