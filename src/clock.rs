//! Time and phase in twice the precision of `f64`.
//!
//! At ω = 1e6 and t = 1e6, one rounding of t moves the phase by 1e-4, and a running sum of steps
//! would commit one at every step.

use num_complex::Complex64;

use crate::simd::{Vector, quarter_turns};

/// The unevaluated sum `high + low`, where `high` is one of the two doubles beside that sum.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Wide {
    pub high: f64,
    pub low: f64,
}

const TURNS_PER_RADIAN: Wide =
    Wide { high: 0.159_154_943_091_895_35, low: -9.839_338_337_591_243e-18 };

impl Wide {
    pub fn new(value: f64) -> Self {
        Self { high: value, low: 0.0 }
    }

    /// Knuth's exact sum.
    fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let b_part = high - a;
        Self { high, low: (a - (high - b_part)) + (b - b_part) }
    }

    pub fn plus(self, step: f64) -> Self {
        let sum = Self::sum(self.high, step);
        Self::sum(sum.high, sum.low + self.low)
    }

    /// The same sum, with `high` rounded down.
    pub fn floored(self) -> Self {
        let high = if self.low < 0.0 { self.high.next_down() } else { self.high };
        Self { high, low: self.low + (self.high - high) }
    }

    /// `later − self`, rounded.
    pub fn until(self, later: f64) -> f64 {
        (later - self.high) - self.low
    }

    /// Dekker's product. It splits by masking, which cannot overflow and needs no FMA.
    fn times(self, other: Self) -> Self {
        let split = |x: f64| {
            let top = f64::from_bits(x.to_bits() & (u64::MAX << 27));
            (top, x - top)
        };
        let ((a, a_rest), (b, b_rest)) = (split(self.high), split(other.high));
        let high = self.high * other.high;
        let error = (a * b - high) + a * b_rest + a_rest * b + a_rest * b_rest;
        Self { high, low: error + (self.high * other.low + self.low * other.high) }
    }
}

/// An angular frequency, with its rate in turns so that whole turns drop out exactly.
#[derive(Clone, Copy, Debug)]
pub struct Frequency {
    pub omega: f64,
    turns: Wide,
}

impl Frequency {
    pub fn new(omega: f64) -> Self {
        Self { omega, turns: Wide::new(omega).times(TURNS_PER_RADIAN) }
    }

    /// ω/2π.
    pub fn turns(self) -> Wide {
        self.turns
    }

    /// `exp(iωt)`, to a few ε while ωt is below 1e16.
    pub fn phase(self, time: Wide) -> Complex64 {
        if self.omega == 0.0 {
            return Complex64::ONE;
        }
        let turns = self.turns.times(time);
        let fraction = |x: f64| x - round(x);
        let (high, low) = (4.0 * fraction(turns.high), 4.0 * fraction(turns.low));
        let quarters = round(high + low);
        quarter_turns(quarters as i32, (high - quarters) + low)
    }
}

#[cfg_attr(not(target_pointer_width = "64"), inline(never))]
fn round(x: f64) -> f64 {
    Vector::round(x)
}
