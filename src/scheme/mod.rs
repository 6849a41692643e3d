//! The time-stepping schemes. They know neither the grid's shape nor the width of a vector.

mod equation;
mod kick;
mod prepared;
mod range;
mod split4;
mod split6;
mod state;
mod transit;
mod weights;
mod xi3;

pub use equation::Equation;
pub use kick::{table_len, table_room};
use prepared::Prepared;
use split4::Split4;
use split6::Split6;
pub use state::{Form, State};
pub use transit::Transit;
pub use xi3::History;
use xi3::Xi3;

use crate::config::Config;
use crate::features;
use crate::force::Interval;
use crate::method::Method;
use crate::simd::Float;
use crate::status::{Error, Result};
use crate::transform::Sizes;
use crate::workspace::Arena;

pub struct Scheme<'a, T> {
    prepared: Prepared<'a, T>,
    stepper: Stepper<'a, T>,
}

enum Stepper<'a, T> {
    Xi3(Xi3<'a, T>),
    Split4(Split4<'a, T>),
    /// In the workspace, so that other solvers need no room for it; `None` while that is measured.
    Split6(Option<&'a mut Split6<'a, T>>),
}

impl<'a, T> Stepper<'a, T> {
    #[inline(always)]
    fn split6(&mut self) -> Option<&mut Split6<'a, T>> {
        match self {
            Self::Split6(split6) if features::SPLIT6 => split6.as_deref_mut(),
            _ => None,
        }
    }
}

/// What a call changes in the equation.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    /// The terms on the profiles that there are.
    Terms,
    /// The values of the profile that is this shape.
    Profile(usize),
    /// The laws, or the field terms.
    Shapes,
    /// Nothing yet: the profile has no term.
    NewProfile,
    /// A rest mass, a wave speed, the background or the layers.
    Operator,
}

impl<'a, T: Float> Scheme<'a, T> {
    pub fn new(arena: &mut Arena<'a>, config: &Config, sizes: Sizes) -> Self {
        let stepper = match config.method {
            Method::Xi3 => Stepper::Xi3(Xi3::new(arena, config, sizes)),
            Method::Split4 => Stepper::Split4(Split4::new(arena, config)),
            Method::Split6 if features::SPLIT6 => {
                let split6 = Split6::new(arena, config, sizes);
                Stepper::Split6(arena.place(split6))
            }
            Method::Split6 => Stepper::Split6(None),
        };
        Self { prepared: Prepared::new(arena, config, sizes), stepper }
    }

    /// Any absorbing layers act only `with_layers`.
    pub fn step(
        &mut self,
        equation: &mut Equation<T>,
        interval: Interval,
        with_layers: bool,
        states: Transit<'_, 'a, T>,
    ) -> Result {
        if !self.prepared.suits(&equation.force, interval.h, states.source()) {
            self.prepare(equation, interval, states.source())?;
        }
        equation.force.turn(interval.middle());
        let step = &self.prepared;
        match &mut self.stepper {
            Stepper::Xi3(xi3) => xi3.step(equation, step, states),
            Stepper::Split4(split4) => split4.step(equation, step, with_layers, states),
            other => other.split6().ok_or(Error::FeatureDisabled)?.step(equation, step, states),
        }
    }

    fn prepare(
        &mut self,
        equation: &mut Equation<T>,
        interval: Interval,
        state: &State<T>,
    ) -> Result {
        let Equation { transformer, force, .. } = equation;
        match self.stepper.split6() {
            Some(split6) => split6.sample(transformer, force, interval)?,
            None => force.sample(transformer, interval, self.prepared.scheme.nodes)?,
        }
        if self.prepared.renew(equation, interval.h, state) {
            let (terms, h) = (&equation.force.terms, interval.h);
            match &mut self.stepper {
                Stepper::Xi3(xi3) => xi3.tabulate(terms, h),
                Stepper::Split4(split4) => split4.weights.prepare(terms, h),
                other => other.split6().into_iter().for_each(|split6| split6.tabulate(terms, h)),
            }
        }
        Ok(())
    }

    /// Drops what it kept of the equation before a `change`.
    pub fn forget(&mut self, change: Change) {
        if change == Change::Operator {
            self.prepared.forget();
            // A background's source may have gone.
            if let (true, Stepper::Split4(split4)) = (features::EDGES, &mut self.stepper) {
                split4.weights.forget();
            }
        }
        // ψ″ jumps with the force.
        if let Some(history) = self.history_mut().filter(|_| change != Change::NewProfile) {
            history.step = 0.0;
        }
        if let (Some(split6), Change::Profile(shape)) = (self.stepper.split6(), change) {
            split6.gradients.forget(shape);
        }
    }

    /// Only Ξ\[3\] has one.
    pub fn history(&self) -> Option<&History<'a, T>> {
        if let Stepper::Xi3(xi3) = &self.stepper { Some(&xi3.history) } else { None }
    }

    pub fn history_mut(&mut self) -> Option<&mut History<'a, T>> {
        if let Stepper::Xi3(xi3) = &mut self.stepper { Some(&mut xi3.history) } else { None }
    }
}
