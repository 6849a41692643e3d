//! How much the envelopes change over a step, found before the step is taken.
//!
//! Eight equally spaced samples have two sixth differences. An eighth of the larger bounds the error
//! of a step's mean across a jump or a kink, wherever that lies, and is close to that error for a
//! smooth function.

use super::Force;
use super::Interval;
use super::term::sample_envelope;
use crate::number::ratio;
use crate::simd::Float;
use crate::status::Result;
use crate::transform::{Reduction, Transformer};
use crate::units::split;

const SAMPLES: usize = 8;
const SIXTH_DIFFERENCE: [f64; 7] = [1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0];

/// Relative to an envelope's least magnitude, and the largest among the envelopes.
pub struct Change {
    pub whole: f64,
    /// The part that a step would get wrong for want of smoothness.
    pub irregular: f64,
}

impl<T: Float> Force<'_, T> {
    pub fn envelope_change(
        &self,
        transformer: &mut Transformer<T>,
        interval: Interval,
    ) -> Result<Change> {
        let times = || (0..SAMPLES).map(|i| interval.time(i as f64 / (SAMPLES - 1) as f64 - 0.5));
        let mut largest = [0.0; 2];
        for term in self.terms.iter() {
            if let Some(envelope) = term.amplitude.envelope() {
                let mut samples = [0.0; SAMPLES];
                transformer.agree(sample_envelope(envelope, times(), &mut samples))?;
                let [whole, irregular] = change_of(split(samples).0);
                largest = [whole.max(largest[0]), irregular.max(largest[1])];
            }
        }
        // Processes may be given envelopes that differ in their last bits.
        transformer.reduce(Reduction::Max, &mut largest);
        transformer.agree(Ok(())).map(|()| Change { whole: largest[0], irregular: largest[1] })
    }
}

fn change_of(samples: [f64; SAMPLES]) -> [f64; 2] {
    let low = samples.into_iter().fold(f64::MAX, f64::min);
    let high = samples.into_iter().fold(f64::MIN, f64::max);
    let difference =
        |run: &[f64]| run.iter().zip(SIXTH_DIFFERENCE).map(|(x, c)| c * x).sum::<f64>().abs();
    let sixth = samples.windows(SAMPLES - 1).map(difference).fold(0.0, f64::max);
    [high - low, sixth / 8.0].map(|change| ratio(change, low.max(-high)))
}
