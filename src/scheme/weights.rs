//! The weights of Split4's impulses, which depend only on h and the frequencies, and the sums that
//! they weigh. Split6 takes the same sums over several substeps at once.
//!
//! An envelope's mean over the step is A, and its rise B. With the [pair weights](crate::filon) D_0
//! and D_1, where n is the later wave of a pair and m the earlier, the impulses miss
//!
//! d0 = h Σ (D_0\[A_n, A_m\]/2 + D_1\[B_n, A_m\]),   d1 = h Σ D_1\[A_n, A_m\]/2.

use core::array::from_fn;
use core::mem::swap;

use crate::config::Config;
use crate::features;
use crate::filon::{LOBATTO_WEIGHTS, NodeWeights, Oscillation, PairWeights, Response};
use crate::force::{Capacity, Term};
use crate::slices::{item, part, part_mut, set_item};
use crate::workspace::Arena;

pub struct Weights<'a> {
    current: Set<'a>,
    /// Those of the step size before, for error control, which alternates between two.
    other: Option<Set<'a>>,
    oscillations: &'a mut [Oscillation<{ Response::MOMENTS }>],
}

struct Set<'a> {
    h: f64,
    terms: usize,
    nodes: &'a mut [NodeWeights],
    /// Row n holds the weights of term n against the response to every term.
    pairs: &'a mut [PairWeights],
}

/// A term about the middle of each of `S` steps.
#[derive(Clone, Copy)]
pub struct Wave<const S: usize> {
    pub term: usize,
    /// Waves of one group have the same shape.
    pub group: usize,
    /// Its amplitudes of cos θu and of sin θu.
    pub cos: [f64; S],
    pub sin: [f64; S],
    /// Of its envelope.
    pub mean: [f64; S],
    pub rise: [f64; S],
}

impl<const S: usize> Wave<S> {
    #[inline(always)]
    pub fn new(
        term: usize,
        group: usize,
        [cos, sin]: [[f64; S]; 2],
        envelope: &AtNodes<S>,
    ) -> Self {
        let ([first, second, third, last], [outer, inner, ..]) = (envelope, LOBATTO_WEIGHTS);
        let mean = from_fn(|s| outer * (first[s] + last[s]) + inner * (second[s] + third[s]));
        Self { term, group, cos, sin, mean, rise: from_fn(|s| last[s] - first[s]) }
    }
}

/// A number at each of the four nodes of each of `S` steps.
pub type AtNodes<const S: usize> = [[f64; S]; 4];

impl<'a> Weights<'a> {
    pub fn new(arena: &mut Arena<'a>, config: &Config) -> Self {
        let terms = Capacity::new(config).terms;
        let mut set = || Set {
            h: 0.0,
            terms: 0,
            nodes: arena.zeros(terms),
            pairs: arena.zeros(terms * terms),
        };
        Self {
            current: set(),
            other: config.is_controlled().then(set),
            oscillations: arena.zeros(terms),
        }
    }

    pub fn nodes(&self, term: usize) -> NodeWeights {
        item(self.current.nodes, term)
    }

    /// Adds the impulses μ_i of a `wave` with this `envelope` to `sums`.
    #[inline(always)]
    pub fn add_impulses<const S: usize>(
        &self,
        wave: &Wave<S>,
        envelope: &AtNodes<S>,
        sums: &mut AtNodes<S>,
    ) {
        let NodeWeights { cos, sin } = self.nodes(wave.term);
        for i in 0..4 {
            let own = |s: usize| envelope[i][s] * (wave.cos[s] * cos[i] + wave.sin[s] * sin[i]);
            sums[i] = from_fn(|s| sums[i][s] + own(s));
        }
    }

    /// Calls `add(later group, earlier group, [d0, d1])` with parts of those sums, without their h,
    /// until every pair of the `waves` is in one.
    #[inline(always)]
    pub fn add_pairs<const S: usize>(
        &self,
        waves: impl Iterator<Item = Wave<S>> + Clone,
        mut add: impl FnMut(usize, usize, [[f64; S]; 2]),
    ) {
        let Set { terms, ref pairs, .. } = self.current;
        for later in waves.clone() {
            let row = part(pairs, later.term * terms, terms);
            let mut add_response =
                |group, [even_cos, even_sin, odd_cos, odd_sin]: [[f64; S]; 4]| {
                    let level = |s: usize| later.cos[s] * even_cos[s] + later.sin[s] * even_sin[s];
                    let tilt = |s: usize| later.sin[s] * odd_cos[s] + later.cos[s] * odd_sin[s];
                    let d0 = from_fn(|s| 0.5 * later.mean[s] * level(s) + later.rise[s] * tilt(s));
                    add(later.group, group, [d0, from_fn(|s| 0.5 * later.mean[s] * tilt(s))]);
                };
            // Neighbours of one group are summed first.
            let (mut group, mut response) = (None, [[0.0; S]; 4]);
            for earlier in waves.clone() {
                if let Some(last) =
                    group.replace(earlier.group).filter(|&last| last != earlier.group)
                {
                    add_response(last, core::mem::replace(&mut response, [[0.0; S]; 4]));
                }
                for (k, weight) in item(row, earlier.term).into_iter().enumerate() {
                    let amplitude = if k % 2 == 0 { earlier.cos } else { earlier.sin };
                    response[k] =
                        from_fn(|s| response[k][s] + weight * (earlier.mean[s] * amplitude[s]));
                }
            }
            add_response(group.unwrap_or_default(), response);
        }
    }

    /// Tables are known by their number of terms, which says enough only while none is taken away.
    pub fn forget(&mut self) {
        self.other.iter_mut().chain([&mut self.current]).for_each(|set| set.terms = usize::MAX);
    }

    pub fn prepare<T>(&mut self, terms: &[Term<T>], h: f64) {
        let (set, count) = (&mut self.current, terms.len());
        let is_stale = |set: &Set| (set.h, set.terms) != (h, count);
        if features::ERROR_CONTROL
            && is_stale(set)
            && let Some(other) = &mut self.other
        {
            swap(set, other);
        }
        if !is_stale(set) {
            return;
        }
        (set.h, set.terms) = (h, count);
        let oscillations = part_mut(self.oscillations, 0, count);
        for ((oscillation, nodes), term) in oscillations.iter_mut().zip(&mut *set.nodes).zip(terms)
        {
            *oscillation = Oscillation::new(term.frequency.omega * h);
            *nodes = NodeWeights::new(oscillation);
        }
        for (m, source) in oscillations.iter().enumerate() {
            let response = Response::new(source);
            for (n, outer) in oscillations.iter().enumerate() {
                set_item(set.pairs, n * count + m, response.pair(outer));
            }
        }
    }
}
