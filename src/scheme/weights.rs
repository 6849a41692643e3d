//! The weights of Split4's impulses, which depend only on h and the frequencies.

use core::mem::swap;

use crate::config::Config;
use crate::filon::{NodeWeights, Oscillation, PairWeights, Response};
use crate::force::Term;
use crate::slices::{item, part, part_mut};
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
    /// Row m holds the weights of every term against the response to term m.
    pairs: &'a mut [PairWeights],
}

impl<'a> Weights<'a> {
    pub fn new(arena: &mut Arena<'a>, config: &Config) -> Self {
        let terms = config.max_terms;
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

    #[inline]
    pub fn nodes(&self, term: usize) -> NodeWeights {
        item(self.current.nodes, term)
    }

    /// The weights of every term against the response to `term`.
    #[inline]
    pub fn pairs(&self, term: usize) -> &[PairWeights] {
        part(self.current.pairs, term * self.current.terms, self.current.terms)
    }

    pub fn prepare<T>(&mut self, terms: &[Term<T>], h: f64) {
        let (set, count) = (&mut self.current, terms.len());
        let is_stale = |set: &Set| (set.h, set.terms) != (h, count);
        if cfg!(feature = "error-control")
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
            for (pair, outer) in
                part_mut(set.pairs, m * count, count).iter_mut().zip(&*oscillations)
            {
                *pair = response.pair(outer);
            }
        }
    }
}
