//! All that equal steps under fixed terms have in common. Each then only finds its phases.

use super::{Equation, State};
use crate::config::Config;
use crate::features;
use crate::force::Force;
use crate::method::Traits;
use crate::operator::{Dispersion, Drift, Flow};
use crate::simd::Float;
use crate::transform::Sizes;
use crate::units::Units;
use crate::workspace::{Arena, Each};

pub struct Prepared<'a, T> {
    pub scheme: &'static Traits,
    /// `None` while it is being made.
    key: Option<Key>,
    pub h: f64,
    /// Those of the new state, and h in them. The force's strands are impulses in them too.
    pub units: Units,
    pub reach: f64,
    is_uniform: bool,
    drifts: Each<'a, [Drift<'a, T>; 2]>,
}

/// All that it follows from. So a step has the same bits whether or not it is made anew.
#[derive(Clone, Copy, PartialEq)]
struct Key {
    h: f64,
    terms: usize,
    revision: u64,
    /// Of the state that the step starts from.
    units: Units,
    sizes: Units,
}

impl Key {
    fn new<T: Float>(force: &Force<T>, h: f64, &State { units, sizes, .. }: &State<T>) -> Self {
        Self { h, terms: force.terms.len(), revision: force.revision(), units, sizes }
    }
}

impl<'a, T: Float> Prepared<'a, T> {
    pub fn new(arena: &mut Arena<'a>, config: &Config, sizes: Sizes) -> Self {
        let scheme = config.method.traits();
        let len = |index| if index < scheme.drifts.len() { sizes.eigenvalues } else { 0 };
        Self {
            scheme,
            key: None,
            h: 0.0,
            units: Units::default(),
            reach: 0.0,
            is_uniform: false,
            drifts: Each::new(arena, sizes.components(), |arena| {
                [0, 1].map(|index| Drift::new(arena, len(index), config.is_damped()))
            }),
        }
    }

    /// Whether it serves a step of `h` from `state`. Callbacks are sampled anew for each.
    pub fn suits(&self, force: &Force<T>, h: f64, state: &State<T>) -> bool {
        self.key == Some(Key::new(force, h, state)) && !force.has_callbacks()
    }

    /// Drops its tables too.
    pub fn forget(&mut self) {
        self.key = None;
    }

    /// Makes it so, for a force that has just been sampled. Tells whether h or the frequencies are
    /// new, and so need new tables.
    pub fn renew(&mut self, equation: &mut Equation<T>, h: f64, state: &State<T>) -> bool {
        let key = Key::new(&equation.force, h, state);
        let is_new = self.key.take().is_none_or(|old| (old.h, old.terms) != (h, key.terms));
        let units = equation.units_for(state, h);
        let is_uniform = equation.is_uniform();
        let Equation { transformer, dispersion, force, .. } = equation;
        force.express(units, h);
        for j in (0..transformer.sizes.components()).filter(|&j| dispersion.first_alike(j) == j) {
            let branch = dispersion.branches.get(j);
            for (drift, share) in self.drifts.get_mut(j).iter_mut().zip(self.scheme.drifts) {
                if is_new {
                    drift.tabulate(dispersion, branch, &mut transformer.pool, h * share);
                }
                drift.express(dispersion, branch, units);
            }
        }
        (self.h, self.units, self.reach) = (h, units, h / units.time());
        (self.is_uniform, self.key) = (is_uniform, Some(key));
        is_new
    }

    /// Whether each mode goes its own way.
    #[inline(always)]
    pub fn is_uniform(&self) -> bool {
        features::UNIFORM_MASS && self.is_uniform
    }

    /// Its first or its second drift, for one `component`.
    #[inline(always)]
    pub fn flow<'f>(
        &'f self,
        index: usize,
        dispersion: &'f Dispersion<T>,
        component: usize,
    ) -> Flow<'f, T> {
        let drifts = self.drifts.get(dispersion.first_alike(component));
        Flow { drift: &drifts[index.min(1)], dispersion }
    }
}
