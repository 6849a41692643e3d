//! The fine train: Split4's impulses on eight substeps, as polynomials in the [variables](Variables).
//!
//! Time is in units of the step. The arrays here hold one number for each substep.

use num_complex::Complex64;

use super::compress::Impulse;
use super::variables::{Variables, pair};
use crate::clock::Wide;
use crate::config::Config;
use crate::filon::{LOBATTO_NODES, LOBATTO_WEIGHTS, NodeWeights};
use crate::force::{Amplitude, Strand, Term};
use crate::scheme::weights::Weights;
use crate::simd::Vector;
use crate::slices::{item, part_mut, set_item};
use crate::workspace::Arena;

pub const SUBSTEPS: usize = 8;
/// Neighbouring substeps share their ends.
pub const IMPULSES: usize = 3 * SUBSTEPS + 1;
const SUBSTEP: f64 = 1.0 / SUBSTEPS as f64;

/// The times t_j of the impulses, from the middle of the step.
pub const TIMES: [f64; IMPULSES] = {
    let (mut times, mut j) = ([0.0; IMPULSES], 0);
    while j < IMPULSES {
        times[j] = ((j / 3) as f64 - 3.5 + LOBATTO_NODES[j % 3]) * SUBSTEP;
        j += 1;
    }
    times
};

type Each = [f64; SUBSTEPS];

pub struct Train<'a> {
    weights: Weights<'a>,
    waves: &'a mut [Wave],
    /// The step, and the number of terms, that the waves' turns are for.
    turned: (f64, usize),
    /// Each term's envelope at the times t_j, if it has one.
    pub envelopes: &'a mut [[f64; IMPULSES]],
    /// For each variable, its part of μ_0 to μ_3; and for each pair of them, of d0 and d1.
    linear: &'a mut [[Each; 4]],
    quadratic: &'a mut [[Each; 2]],
}

/// A term about the middle of each substep.
#[derive(Clone, Copy, Default)]
struct Wave {
    /// The cosine and the sine of its phase there, from the middle of the step.
    turn: [Each; 2],
    /// Its amplitudes of cos θu and of sin θu.
    amplitudes: [Each; 2],
    /// Of its envelope.
    mean: Each,
    rise: Each,
    has_envelope: bool,
    variable: usize,
}

impl<'a> Train<'a> {
    pub fn new(arena: &mut Arena<'a>, config: &Config, variables: usize) -> Self {
        Self {
            weights: Weights::new(arena, config),
            waves: arena.zeros(config.max_terms),
            turned: (0.0, 0),
            envelopes: arena.zeros(if cfg!(feature = "callbacks") { config.max_terms } else { 0 }),
            linear: arena.zeros(variables),
            quadratic: arena.zeros(pair(variables, 0)),
        }
    }

    /// Renews what depends only on h and the frequencies.
    #[inline]
    pub fn prepare<T>(&mut self, terms: &[Term<T>], h: f64) {
        if self.turned == (h, terms.len()) {
            return;
        }
        self.turned = (h, terms.len());
        self.weights.prepare(terms, h * SUBSTEP);
        for (wave, term) in self.waves.iter_mut().zip(terms) {
            wave.has_envelope = matches!(term.amplitude, Amplitude::Envelope(_));
            let mut turn = term.frequency.phase(Wide::new(0.5 * SUBSTEP * h));
            let (whole, [cos, sin]) = (turn * turn, &mut wave.turn);
            for s in SUBSTEPS / 2..SUBSTEPS {
                Complex64 { re: cos[s], im: sin[s] } = turn;
                Complex64 { re: cos[SUBSTEPS - 1 - s], im: sin[SUBSTEPS - 1 - s] } = turn.conj();
                turn *= whole;
            }
        }
    }

    /// Sums `strands`, one for each term, times `factor`.
    #[inline(always)]
    pub fn sum(&mut self, strands: &[Strand], factor: f64, variables: &Variables) {
        part_mut(self.linear, 0, variables.last() + 1).fill(Default::default());
        part_mut(self.quadratic, 0, pair(variables.last() + 1, 0)).fill(Default::default());
        for (n, (wave, strand)) in self.waves.iter_mut().zip(strands).enumerate() {
            wave.variable = variables.number(strand.shape);
            let (cos, sin) = (SUBSTEP * factor * strand.cos, SUBSTEP * factor * strand.sin);
            let Some(sums) = self.linear.get_mut(wave.variable) else { continue };
            let mut envelope = [[1.0; SUBSTEPS]; 4];
            if let Some(samples) = self.envelopes.get(n).filter(|_| wave.has_envelope) {
                for (i, envelope) in envelope.iter_mut().enumerate() {
                    (0..SUBSTEPS).for_each(|s| envelope[s] = samples[3 * s + i]);
                }
            }
            wave.set([cos, sin], &envelope, self.weights.nodes(n), sums);
        }
        for q in variables.first..variables.last() + 1 {
            self.sum_pairs(strands.len(), q);
        }
    }

    /// Adds to d0 and d1 the pairs of terms whose earlier one has the variable `q`.
    #[inline(always)]
    fn sum_pairs(&mut self, terms: usize, q: usize) {
        let waves = self.waves.get(..terms).unwrap_or_default();
        for (n, later) in waves.iter().enumerate() {
            let mut response = [[0.0; SUBSTEPS]; 4];
            for (m, earlier) in waves.iter().enumerate() {
                if earlier.variable != q {
                    continue;
                }
                for (k, weight) in item(self.weights.pairs(m), n).into_iter().enumerate() {
                    for (s, response) in response[k].iter_mut().enumerate() {
                        *response += weight * (earlier.mean[s] * earlier.amplitudes[k % 2][s]);
                    }
                }
            }
            let (p, [cos, sin]) = (later.variable, later.amplitudes);
            let Some(sums) = self.quadratic.get_mut(pair(p.max(q), p.min(q))) else { continue };
            let ([mut d0, mut d1], Wave { mean, rise, .. }) = (*sums, *later);
            for s in 0..SUBSTEPS {
                let level = cos[s] * response[0][s] + sin[s] * response[1][s];
                let tilt = sin[s] * response[2][s] + cos[s] * response[3][s];
                d0[s] += SUBSTEP * (0.5 * mean[s] * level + rise[s] * tilt);
                d1[s] += SUBSTEP * (0.5 * mean[s] * tilt);
            }
            *sums = [d0, d1];
        }
    }

    /// The impulses k_j where variable p has the value `b[p]`, for p from `first` on.
    #[inline(always)]
    pub fn at<V: Vector<Scalar = f64>>(&self, b: &[V], first: usize) -> [Impulse<V>; IMPULSES] {
        let (mut mu, mut missed) = ([V::default(); IMPULSES], [[V::default(); 2]; SUBSTEPS]);
        for (p, (&b_p, linear)) in b.iter().zip(&*self.linear).enumerate().skip(first) {
            for s in 0..SUBSTEPS {
                for i in 0..4 {
                    mu[3 * s + i] = mu[3 * s + i].add_product(b_p, V::splat(linear[i][s]));
                }
            }
            for (q, &b_q) in b.iter().enumerate().take(p + 1).skip(first) {
                let Some(quadratic) = self.quadratic.get(pair(p, q)) else { continue };
                for (s, [d0, d1]) in missed.iter_mut().enumerate() {
                    *d0 = d0.add_product(b_p * b_q, V::splat(quadratic[0][s]));
                    *d1 = d1.add_product(b_p * b_q, V::splat(quadratic[1][s]));
                }
            }
        }
        let mut train = [Impulse::default(); IMPULSES];
        for (s, [d0, d1]) in missed.into_iter().enumerate() {
            for (i, (w, u)) in LOBATTO_WEIGHTS.into_iter().zip(LOBATTO_NODES).enumerate() {
                let added = (V::splat(w) * d0).add_product(V::splat(12.0 * u * w), d1);
                let quadratic = if i == 0 { item(&train, 3 * s).term(2) + added } else { added };
                set_item(&mut train, 3 * s + i, Impulse::new(item(&mu, 3 * s + i), quadratic));
            }
        }
        train
    }
}

impl Wave {
    /// Takes the amplitudes about the middle of the step, and adds the term to the `sums` of μ_i.
    #[inline(always)]
    fn set(
        &mut self,
        [c, s]: [f64; 2],
        envelope: &[Each; 4],
        weights: NodeWeights,
        sums: &mut [Each; 4],
    ) {
        let (Self { turn, mut amplitudes, mut mean, mut rise, .. }, mut mu) = (*self, *sums);
        for substep in 0..SUBSTEPS {
            let cos = c * turn[0][substep] + s * turn[1][substep];
            let sin = s * turn[0][substep] - c * turn[1][substep];
            [amplitudes[0][substep], amplitudes[1][substep]] = [cos, sin];
            let a = [
                envelope[0][substep],
                envelope[1][substep],
                envelope[2][substep],
                envelope[3][substep],
            ];
            mean[substep] = LOBATTO_WEIGHTS[0] * (a[0] + a[3]) + LOBATTO_WEIGHTS[1] * (a[1] + a[2]);
            rise[substep] = a[3] - a[0];
            for i in 0..4 {
                mu[i][substep] += a[i] * (cos * weights.cos[i] + sin * weights.sin[i]);
            }
        }
        (self.amplitudes, self.mean, self.rise, *sums) = (amplitudes, mean, rise, mu);
    }
}
