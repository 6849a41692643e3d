//! The fine train: Split4's impulses on eight substeps, as polynomials in the [variables](Variables).
//!
//! Time is in units of the step. The arrays here hold one number for each substep.

use core::array::from_fn;

use num_complex::Complex64;

use super::series::Impulse;
use super::variables::{Variables, pair};
use crate::clock::Wide;
use crate::config::Config;
use crate::features;
use crate::filon::{LOBATTO_NODES, LOBATTO_WEIGHTS};
use crate::force::{Strand, Term};
use crate::scheme::weights::{Wave, Weights};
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
    /// For each term, the cosine and the sine of its phase in the middle of each substep, from the
    /// middle of the step.
    turns: &'a mut [[Each; 2]],
    waves: &'a mut [Wave<SUBSTEPS>],
    /// Each term's envelope at the times t_j.
    pub envelopes: &'a mut [[f64; IMPULSES]],
    /// For each variable, its part of μ_0 to μ_3; and for each pair of them, of d0 and d1.
    linear: &'a mut [[Each; 4]],
    quadratic: &'a mut [[Each; 2]],
}

impl<'a> Train<'a> {
    pub fn new(arena: &mut Arena<'a>, config: &Config, variables: usize) -> Self {
        let envelopes = if features::CALLBACKS { config.max_terms } else { 0 };
        Self {
            weights: Weights::new(arena, config),
            turns: arena.zeros(config.max_terms),
            waves: arena.table(config.max_terms, |_| {
                Wave::new(0, 0, Default::default(), &Default::default())
            }),
            envelopes: arena.table(envelopes, |_| [1.0; IMPULSES]),
            linear: arena.zeros(variables),
            quadratic: arena.zeros(pair(variables, 0)),
        }
    }

    /// Makes what depends only on h and the frequencies.
    pub fn tabulate<T>(&mut self, terms: &[Term<T>], h: f64) {
        self.weights.prepare(terms, h * SUBSTEP);
        for ([cos, sin], term) in self.turns.iter_mut().zip(terms) {
            let mut turn = term.frequency.phase(Wide::new(0.5 * SUBSTEP * h));
            let whole = turn * turn;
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
        let terms = strands.iter().zip(&*self.turns).zip(&mut *self.waves);
        for (n, ((strand, [re, im]), wave)) in terms.enumerate() {
            let (cos, sin) = (SUBSTEP * factor * strand.cos, SUBSTEP * factor * strand.sin);
            let turned =
                [from_fn(|s| cos * re[s] + sin * im[s]), from_fn(|s| sin * re[s] - cos * im[s])];
            let envelope = match self.envelopes.get(n) {
                Some(samples) => from_fn(|i| from_fn(|s| samples[3 * s + i])),
                None => [[1.0; SUBSTEPS]; 4],
            };
            *wave = Wave::new(n, variables.number(strand.shape), turned, &envelope);
            if let Some(sums) = self.linear.get_mut(wave.group) {
                self.weights.add_impulses(wave, &envelope, sums);
            }
        }
        self.weights.add_pairs(
            self.waves.iter().take(strands.len()).copied(),
            #[inline(always)]
            |p, q, parts| {
                let sums = self.quadratic.get_mut(pair(p.max(q), p.min(q)));
                for (sum, part) in sums.into_iter().flatten().zip(parts) {
                    *sum = from_fn(|s| sum[s] + SUBSTEP * part[s]);
                }
            },
        );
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
