//! The one way in which the problem is changed between steps.

use core::mem::swap;

use super::Solver;
use crate::features;
use crate::real::Real;
use crate::scheme::{Change, Equation, Form};
use crate::status::Result;

impl<'a, T: Real> Solver<'a, T> {
    /// Makes a `change` by calling `edit`, which is lent a grid array as scratch space. If that
    /// fails, it must have changed nothing.
    #[inline(always)]
    pub(super) fn change<R>(
        &mut self,
        change: Change,
        edit: impl FnOnce(&mut Equation<'a, T>, &mut [T]) -> Result<R>,
    ) -> Result<R> {
        self.pay_owed_kick(change)?;
        edit(&mut self.equation, self.spare.psi).inspect(|_| self.note(change))
    }

    /// That kick is a table over the shapes and laws as they are.
    fn pay_owed_kick(&mut self, change: Change) -> Result {
        if self.state.form == Form::OwingKick && change != Change::Terms {
            self.equation.transformer.transforms = 0;
            self.read_points(self.state.units)?;
            swap(&mut self.state, &mut self.spare);
            self.count_transforms();
        }
        Ok(())
    }

    fn note(&mut self, change: Change) {
        self.equation.force.revise();
        self.scheme.forget(change);
        if features::EDGES && change == Change::Operator {
            self.equation.layers.iter_mut().for_each(|layers| layers.forget());
        }
        if features::ERROR_CONTROL {
            self.control.memory.doubt();
        }
    }
}
