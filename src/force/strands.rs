//! Sampling the terms for one step.

use super::term::sample_envelope;
use super::{Force, Interval};
use crate::clock::Wide;
use crate::features;
use crate::number::peak;
use crate::simd::Float;
use crate::slices::{item, set_item};
use crate::status::Result;
use crate::transform::Transformer;
use crate::units::{Scale, Scaled, Units, split};

/// The most times at which a scheme samples the amplitudes at once.
pub const MAX_NODES: usize = 4;

/// The envelope of a term that has none.
const FLAT: [f64; MAX_NODES] = [1.0; MAX_NODES];

/// scale · shape(x) · envelope(u) · (cos · cos θu + sin · sin θu), with u the time from the
/// middle of the step in units of h, and θ = ωh.
#[derive(Clone, Copy)]
pub struct Strand {
    pub term: u16,
    pub shape: u16,
    pub scale: Scale,
    /// Of cos ωt and sin ωt. [`Force::turn`] makes the next two from them.
    coefficients: [f64; 2],
    pub cos: f64,
    pub sin: f64,
    /// At the nodes.
    pub envelope: [f64; MAX_NODES],
}

impl Strand {
    /// Its factor at the first node, if it was turned to that time.
    pub fn value(&self) -> Scaled {
        Scaled::new(self.envelope[0] * self.cos) * self.scale
    }

    /// The most that this comes to as the wave turns.
    pub fn amplitude(&self) -> Scaled {
        let wave = libm::sqrt(self.cos * self.cos + self.sin * self.sin);
        Scaled::new(self.envelope[0].abs() * wave) * self.scale
    }

    /// A constant in builds without callbacks, whose arithmetic then drops out.
    #[inline(always)]
    pub fn envelope(&self) -> [f64; MAX_NODES] {
        if features::CALLBACKS { self.envelope } else { FLAT }
    }
}

impl<T: Float> Force<'_, T> {
    /// Makes the strands for `interval`, with amplitudes at `nodes`.
    pub fn sample(
        &mut self,
        transformer: &mut Transformer<T>,
        interval: Interval,
        nodes: &[f64],
    ) -> Result {
        self.sample_densely::<MAX_NODES>(transformer, interval, nodes, &mut [])
    }

    /// The same for up to `N` nodes. If that is more than a strand holds, there are no field terms,
    /// a term's envelope goes to its row of `envelopes`, and its strand has only the peak of that.
    pub fn sample_densely<const N: usize>(
        &mut self,
        transformer: &mut Transformer<T>,
        interval: Interval,
        nodes: &[f64],
        envelopes: &mut [[f64; N]],
    ) -> Result {
        let times = || nodes.iter().map(|&u| interval.time(u));
        self.revise();
        self.strands.clear();
        for (index, term) in self.terms.iter_mut().enumerate() {
            let strand = |shape, scale: Scaled, coefficients: [f64; 2], envelope| Strand {
                term: index as u16,
                shape,
                scale: scale.scale,
                coefficients: coefficients.map(|coefficient| scale.digits * coefficient),
                cos: 0.0,
                sin: 0.0,
                envelope,
            };

            // Each sample of a field term is a shape whose envelope is 1 at its own node, and else 0.
            if let Some(field) = term.amplitude.field_term().filter(|_| N == MAX_NODES) {
                let mut half_bound = 0f64;
                for (node, t) in times().enumerate() {
                    let first = term.shape + 2 * node as u16;
                    self.shapes
                        .fill(transformer, first.into(), self.scratch, |c, s| field(t, c, s))?;
                    let [cos, sin] =
                        [first, first + 1].map(|shape| self.shapes.shape(shape.into()));
                    half_bound =
                        half_bound.max(0.5 * cos.extent.peak.abs() + 0.5 * sin.extent.peak.abs());
                    let envelope = core::array::from_fn(|other| f64::from(other == node));
                    self.strands.push(strand(first, cos.scale(), [1.0, 0.0], envelope));
                    self.strands.push(strand(first + 1, sin.scale(), [0.0, 1.0], envelope));
                }
                term.bound = Scaled::new(half_bound) * 2.0;
                continue;
            }

            let ([cos, sin], mut scale) = split(term.coefficients);
            let (mut envelope, mut size) = (FLAT, cos.abs() + sin.abs());
            if let Some(f) = term.amplitude.envelope() {
                let mut samples = [0.0; N];
                transformer.agree(sample_envelope(f, times(), &mut samples))?;
                let (digits, own) = split(samples);
                (scale, size) = (scale * own, size * peak(&digits));
                envelope = digits[..].try_into().unwrap_or([peak(&digits); MAX_NODES]);
                envelopes.get_mut(index).into_iter().for_each(|row| *row = digits);
            }
            let shape = self.shapes.shape(term.shape.into());
            term.bound = Scaled::new(shape.extent.peak.abs()) * Scaled { digits: size, scale };
            self.strands.push(strand(term.shape, shape.scale() * scale, [cos, sin], envelope));
        }
        Ok(())
    }

    /// Finds the strands' phases for a step that has this `middle`.
    pub fn turn(&mut self, middle: Wide) {
        for strand in self.strands.iter_mut() {
            let Some(term) = self.terms.get(usize::from(strand.term)) else { continue };
            let (phase, [cos, sin]) = (term.frequency.phase(middle), strand.coefficients);
            (strand.cos, strand.sin) =
                (cos * phase.re + sin * phase.im, sin * phase.re - cos * phase.im);
        }
    }

    /// Makes strands whose [values](Strand::value) are those at the start of `interval`, and bounds
    /// the terms over all of it.
    pub fn sample_start(&mut self, transformer: &mut Transformer<T>, interval: Interval) -> Result {
        let nodes: &[f64] = if interval.h == 0.0 { &[0.0] } else { &[-0.5, 0.0, 0.5] };
        self.sample(transformer, interval, nodes)?;
        self.turn(interval.start);
        Ok(())
    }

    /// Adds the size of each strand to that of its shape, once they are impulses. The slope of a
    /// coupled callback is a difference over the distance that such an impulse moves the field.
    pub fn add_strengths(&self, strengths: &mut [T]) {
        for strand in self.strands.iter() {
            let ([cos, sin], shape) = (strand.coefficients, strand.shape.into());
            let own = libm::hypot(cos, sin) * peak(&strand.envelope());
            set_item(strengths, shape, item(strengths, shape) + T::from_f64(own));
        }
    }

    /// Turns the strands into impulses over a time `h`, for a state in `units`, with no scale.
    pub fn express(&mut self, units: Units, h: f64) {
        let h = Scaled::new(h) / units.dpsi;
        for strand in self.strands.iter_mut() {
            let gain = self.shapes.gain(strand.shape.into(), units.psi);
            // The cap keeps the products of two strands finite.
            let factor = h.digits * (h.scale * strand.scale * gain).min(Scale::two_to(480));
            strand.coefficients = strand.coefficients.map(|coefficient| factor * coefficient);
            strand.scale = Scale::ONE;
        }
    }
}
