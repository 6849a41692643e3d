//! The time that a step covers, and the times within it at which callbacks are asked.

use crate::clock::Wide;
use crate::features;

#[derive(Clone, Copy)]
pub struct Interval {
    pub start: Wide,
    pub h: f64,
    /// The earliest and the latest time for which a callback may be asked.
    limits: [f64; 2],
    is_open: bool,
}

impl Interval {
    pub fn new(start: Wide, h: f64) -> Self {
        Self::within(start, h, start.plus(h).high)
    }

    /// A step that rounding must not take past `end`.
    pub fn within(start: Wide, h: f64, end: f64) -> Self {
        let limits = if h < 0.0 { [end, start.high] } else { [start.high, end] };
        Self { start, h, limits, is_open: false }
    }

    /// A step that is sampled without its ends, so that a jump at either belongs to its neighbour.
    /// Its times are rounded down, so that a jump at t ≥ a lies at a exactly, however late that is.
    pub fn open(start: Wide, h: f64, end: Wide) -> Self {
        let [first, last] = if h < 0.0 { [end, start] } else { [start, end] };
        let earliest = if first.low == 0.0 { first.high.next_up() } else { first.high };
        let latest = if last.low == 0.0 { last.high.next_down() } else { last.high };
        let latest = latest.max(first.high);
        Self { start, h, limits: [earliest.min(latest), latest], is_open: true }
    }

    pub fn middle(self) -> Wide {
        self.start.plus(0.5 * self.h)
    }

    /// Its first instant.
    pub fn at_start(self) -> Self {
        Self { h: 0.0, ..self }
    }

    /// From its end back to its start.
    pub fn reversed(self) -> Self {
        Self { start: self.start.plus(self.h), h: -self.h, ..self }
    }

    /// Piece `index` of `count` equal ones.
    pub fn piece(self, index: usize, count: usize) -> Self {
        let h = self.h / count as f64;
        Self { start: self.start.plus(index as f64 * h), h, ..self }
    }

    /// The time at u ∈ [−½, ½].
    pub fn time(self, u: f64) -> f64 {
        let t = self.start.plus((0.5 + u) * self.h);
        let t = if features::ERROR_CONTROL && self.is_open { t.floored() } else { t };
        t.high.max(self.limits[0]).min(self.limits[1])
    }
}
