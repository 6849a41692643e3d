//! Sampling the terms for one step.

use super::Force;
use super::term::{Amplitude, Envelope, sample_envelope};
use crate::clock::Wide;
use crate::number::peak;
use crate::simd::Float;
use crate::slices::set_item;
use crate::status::Result;
use crate::transform::Transformer;
use crate::units::{Scale, Scaled, Units, split};

/// The most times at which a scheme samples the amplitudes at once.
pub const MAX_NODES: usize = 4;

/// The envelope of a term that has none.
const FLAT: [f64; MAX_NODES] = [1.0; MAX_NODES];

/// The time that a step covers.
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
    #[inline]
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
        let t = if cfg!(feature = "error-control") && self.is_open { t.floored() } else { t };
        t.high.max(self.limits[0]).min(self.limits[1])
    }
}

/// scale · shape(x) · envelope(u) · (cos · cos θu + sin · sin θu), with u the time from the
/// middle of the step in units of h, and θ = ωh.
#[derive(Clone, Copy)]
pub struct Strand {
    pub term: u16,
    pub shape: u16,
    pub scale: Scale,
    pub cos: f64,
    pub sin: f64,
    /// At the nodes.
    pub envelope: [f64; MAX_NODES],
}

impl Strand {
    /// Its factor in the middle of the step, with the envelope of the first node.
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
        if cfg!(feature = "callbacks") { self.envelope } else { FLAT }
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
        self.sample_with(transformer, interval, nodes, |_, envelope| {
            let mut samples = [0.0; MAX_NODES];
            sample_envelope(envelope, nodes.iter().map(|&u| interval.time(u)), &mut samples)?;
            Ok(split(samples))
        })
    }

    /// The same without field terms, for more nodes than a strand holds. A term's envelope goes to
    /// its row of `envelopes`, and its strand has only the peak of that.
    pub fn sample_densely<const N: usize>(
        &mut self,
        transformer: &mut Transformer<T>,
        interval: Interval,
        nodes: &[f64; N],
        envelopes: &mut [[f64; N]],
    ) -> Result {
        self.sample_with(transformer, interval, &[], |term, envelope| {
            let mut samples = [0.0; N];
            sample_envelope(envelope, nodes.iter().map(|&u| interval.time(u)), &mut samples)?;
            let (digits, scale) = split(samples);
            set_item(envelopes, term, digits);
            Ok(([peak(&digits); MAX_NODES], scale))
        })
    }

    /// `sampler` gives the [split] envelope of the term with that index.
    #[inline(always)]
    fn sample_with(
        &mut self,
        transformer: &mut Transformer<T>,
        interval: Interval,
        nodes: &[f64],
        mut sampler: impl FnMut(usize, Envelope) -> Result<([f64; MAX_NODES], Scale)>,
    ) -> Result {
        let middle = interval.start.plus(0.5 * interval.h);
        let times = || nodes.iter().map(|&u| interval.time(u));
        self.strands.clear();
        for (index, term) in self.terms.iter_mut().enumerate() {
            let phase = term.frequency.phase(middle);
            let strand = |shape, scale: Scaled, [cos, sin]: [f64; 2], envelope| Strand {
                term: index as u16,
                shape,
                scale: scale.scale,
                cos: scale.digits * (cos * phase.re + sin * phase.im),
                sin: scale.digits * (sin * phase.re - cos * phase.im),
                envelope,
            };

            // Each sample of a field is a shape whose envelope is 1 at its own node, and else 0.
            if let (Amplitude::FieldTerm(field), true) =
                (term.amplitude, cfg!(feature = "callbacks"))
            {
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
            if let (Amplitude::Envelope(f), true) = (term.amplitude, cfg!(feature = "callbacks")) {
                let sampled = sampler(index, f);
                let (digits, own) = transformer.agree(sampled.map(drop)).and(sampled)?;
                (envelope, scale, size) = (digits, scale * own, size * peak(&digits));
            }
            let shape = self.shapes.shape(term.shape.into());
            term.bound = Scaled::new(shape.extent.peak.abs()) * Scaled { digits: size, scale };
            self.strands.push(strand(term.shape, shape.scale() * scale, [cos, sin], envelope));
        }
        Ok(())
    }

    /// Makes strands such that the amplitude at t is Σ scale · shape(x) · envelope\[0\] · cos.
    pub fn sample_instant(&mut self, transformer: &mut Transformer<T>, t: Wide) -> Result {
        self.sample(transformer, Interval::new(t, 0.0), &[0.0])
    }

    /// Turns the strands into impulses over a time `h`, for a state in `units`, with no scale.
    pub fn express(&mut self, units: Units, h: f64) {
        let h = Scaled::new(h) / units.dpsi;
        for strand in self.strands.iter_mut() {
            let gain = self.shapes.shape(strand.shape.into()).law.gain(units.psi);
            // The cap keeps the products of two strands finite.
            let factor = h.digits * (h.scale * strand.scale * gain).min(Scale::two_to(480));
            (strand.cos, strand.sin, strand.scale) =
                (factor * strand.cos, factor * strand.sin, Scale::ONE);
        }
    }
}
