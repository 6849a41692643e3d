//! Saving and restoring a run. docs/checkpoints.md gives the format.
//!
//! A checkpoint holds the state at the points, in the caller's order, which any platform and any
//! release can read. A scheme's own state may be a set of modes in an order that depends on the vector
//! path, and transforming it back would change its last bits. So that is saved too, and it is used
//! when it reproduces the points bit for bit, which is when it is in this solver's order.

mod frame;
mod problem;
mod restore;

use self::frame::Writer;
use super::{Solver, Statistics};
use crate::control::Controller;
use crate::real::Real;
use crate::scheme::{table_len, table_room};
use crate::status::{Error, Result, require};
use crate::units::{Factor, Units};

/// The eight-byte fields between the problem and the controller's words.
const RUN_FIELDS: usize = 18;
/// Names the meaning of the controller's words. A release that gives them another takes the next
/// number, and drops the blocks of others.
const CONTROLLER: u64 = 1;

impl<T: Real> Solver<'_, T> {
    /// The bytes that [`Self::save`] writes. It changes only when the problem does.
    pub fn checkpoint_size(&self) -> usize {
        let [history, modes, owed] = self.saved_lens();
        let values = 2 * self.state_len() + history + 2 * modes + owed;
        let fields = self.fact_count() + RUN_FIELDS + Controller::word_count(self.components());
        frame::framed_len(8 * fields + values * size_of::<T>())
    }

    /// The lengths of the history, of an array of the working state, and of the owed kick.
    fn saved_lens(&self) -> [usize; 3] {
        let (sizes, force) = (self.equation.transformer.sizes, &self.equation.force);
        let (count, components) = (force.shapes.count(), sizes.components());
        let table =
            if force.shapes.has_coupled_callback() { table_room(count) } else { table_len(count) };
        match self.scheme.history() {
            Some(_) => [sizes.caller, 0, 0],
            _ if force.has_field_terms() => {
                [0, components * sizes.either(), components * sizes.points]
            }
            _ => [0, components * sizes.either(), table.min(self.state.owed_table.len())],
        }
    }

    /// Writes a checkpoint to the start of `buffer`, and returns its length.
    /// With a host operator, each process saves its own share.
    ///
    /// ```
    /// # use kg3::{Axis, Config, Method, Solver};
    /// # let config = Config::new(Method::Split4, &[Axis::periodic(8, 1.0)]);
    /// # let mut workspace = Box::new_uninit_slice(config.workspace_size::<f64>()?);
    /// # let mut solver = Solver::<f64>::new(&config, &mut workspace)?;
    /// let mut checkpoint = vec![0; solver.checkpoint_size()];
    /// solver.save(&mut checkpoint)?;
    /// solver.advance(1.0, 10)?;
    /// solver.restore(&checkpoint)?;
    /// assert_eq!(solver.time(), 0.0);
    /// # Ok::<(), kg3::Error>(())
    /// ```
    pub fn save(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let len = self.checkpoint_size();
        self.agree(require(buffer.len() >= len, Error::BufferTooSmall))?;
        self.read_points(Units::default())?;
        frame::seal(buffer.get_mut(..len).unwrap_or_default(), |writer| self.write(writer));
        Ok(len)
    }

    fn write(&self, writer: &mut Writer) {
        let _ = self.describe(frame::VERSION, &mut |fact| {
            writer.integer(fact.bits());
            Ok(())
        });
        let (previous_rate, previous_step, amplification) = match self.scheme.history() {
            Some(history) => (&*history.dpsi, history.step, history.amplification),
            _ => (&[][..], 0.0, 1.0),
        };
        for number in [self.time.high, self.time.low, previous_step, amplification] {
            writer.number(number);
        }
        let Statistics { steps, rejections, transforms } = self.statistics;
        let (state, [history, working, owed]) = (&self.state, self.saved_lens());
        let counts =
            [steps, rejections, transforms, state.form as u64, working as u64, owed as u64];
        counts.into_iter().for_each(|count| writer.integer(count));
        for scale in [state.units.psi, state.units.dpsi, state.sizes.psi, state.sizes.dpsi] {
            writer.number(if working > 0 { scale.exponent().into() } else { 0.0 });
        }
        writer.number(self.control.max_step.h);
        writer.number(self.control.first_step.h);
        writer.integer(CONTROLLER);
        let (mut controller, words) =
            (self.control.memory.load(), Controller::word_count(self.components()));
        writer.integer(words as u64);
        controller.words().take(words).for_each(|word| writer.number(*word));

        let transformer = &self.equation.transformer;
        for points in [&*self.spare.psi, &*self.spare.dpsi] {
            transformer.export_field(points, writer.array(self.state_len()));
        }
        // What is not in use is written as zeros, so that equal runs give equal bytes.
        let (sizes, used) = (transformer.sizes, state.form.len(transformer.sizes));
        let mut write = |values: &[T], len: usize| {
            let mut set = writer.array(len);
            (0..len).for_each(|index| set(index, values.get(index).copied().unwrap_or_default()));
        };
        for slab in [&*state.psi, state.dpsi].into_iter().filter(|_| working > 0) {
            (0..sizes.components()).for_each(|j| write(sizes.of(slab, j, used), sizes.either()));
        }
        if state.form.owes_impulse() {
            let impulse = |j| sizes.of(state.owed_impulse, j, sizes.points);
            (0..sizes.components()).for_each(|j| write(impulse(j), sizes.points));
        } else {
            write(state.owed().table, owed);
        }
        let (mut set, factor) = (writer.array(history), Factor::<T>::new(state.units.dpsi));
        if history > 0 {
            let take = |index, value| {
                set(index, if previous_step == 0.0 { T::ZERO } else { factor.times(value) })
            };
            transformer.export_field(previous_rate, take);
        }
    }
}
