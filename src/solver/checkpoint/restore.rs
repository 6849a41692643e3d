//! Opening a checkpoint of any version.

use core::mem::swap;

use super::CONTROLLER;
use super::frame::{self, Array, Reader};
use crate::clock::Wide;
use crate::control::Controller;
use crate::real::Real;
use crate::scheme::{Form, State};
use crate::solver::{Solver, Statistics};
use crate::status::{Error, Result, require};
use crate::transform::Reduction;
use crate::units::{Scale, Units};

/// A checkpoint that has been found sound and to be of this problem.
struct Saved<'d> {
    time: Wide,
    statistics: Statistics,
    controller: Controller,
    max_step: f64,
    first_step: f64,
    previous_step: f64,
    amplification: f64,
    points: [Array<'d>; 2],
    previous_rate: Array<'d>,
    /// The working state, if it could be one of this solver's.
    form: Option<Form>,
    units: Units,
    sizes: Units,
    working: [Array<'d>; 2],
    owed: Array<'d>,
}

impl<T: Real> Solver<'_, T> {
    /// Continues the run in `checkpoint`. This solver must have been set up for the same problem:
    /// precision, method, grid, components, operator, damping, background, layers,
    /// profiles, laws and terms. Callbacks cannot be
    /// compared.
    ///
    /// On the vector path that saved it, later steps have the same bits as if the run had never
    /// stopped. On another they agree to round-off.
    pub fn restore(&mut self, checkpoint: &[u8]) -> Result {
        let saved =
            frame::open(checkpoint).and_then(|(version, reader)| self.read(version, reader));
        let saved = self.agree_on(saved)?;
        self.require_equal([saved.time.high], Error::CheckpointWrongProblem)?;

        if !self.load_working_state(&saved)? {
            let Self { equation, spare, .. } = self;
            spare.reset();
            equation.transformer.import_field(spare.psi, |index| saved.points[0].get(index));
            equation.transformer.import_field(spare.dpsi, |index| saved.points[1].get(index));
            equation.measure(spare)?;
        }
        swap(&mut self.state, &mut self.spare);
        if let Some(history) = self.scheme.history_mut() {
            let transformer = &self.equation.transformer;
            transformer.import_field(history.dpsi, |index| saved.previous_rate.get(index));
            (history.step, history.amplification) = (saved.previous_step, saved.amplification);
        }
        (self.time, self.statistics) = (saved.time, saved.statistics);
        self.control.memory.store(saved.controller);
        self.control.max_step.adopt(saved.max_step);
        self.control.first_step.adopt(saved.first_step);
        Ok(())
    }

    fn read<'d>(&self, version: u32, mut reader: Reader<'d>) -> Result<Saved<'d>> {
        self.describe(version, &mut |fact| fact.check(&mut reader))?;
        let time = Wide { high: reader.number()?, low: reader.number()? };
        // Earlier versions hold the memory of another controller, in two parts.
        reader.take(if version < 3 { 8 * 3 } else { 0 })?;
        let (previous_step, amplification) = (reader.number()?, reader.number()?);
        let statistics = Statistics {
            steps: reader.integer()?,
            rejections: reader.integer()?,
            transforms: reader.integer()?,
        };
        let (has_working_state, owes_kick) =
            (self.scheme.history().is_none(), self.config.method.traits().owes_kick);
        let form = match reader.integer()? {
            0 => Form::Points,
            1 if has_working_state => Form::Modes,
            2 if owes_kick => Form::OwingKick,
            3 if owes_kick && self.equation.force.has_field_terms() => Form::OwingImpulse,
            _ => return Err(Error::CheckpointDamaged),
        };
        let (points, working, owed) =
            (self.state_len() as u64, reader.integer()?, reader.integer()?);
        let mut exponents = [0.0; 4];
        for exponent in exponents.iter_mut().filter(|_| version > 1) {
            *exponent = reader.number()?;
        }
        reader.take(if version == 2 { 8 * 15 } else { 0 })?;
        let max_step = if version > 1 { reader.number()? } else { 0.0 };
        let (first_step, controller) = match version {
            ..3 => Default::default(),
            _ => (reader.number()?, read_controller(&mut reader, self.components())?),
        };
        let is_exponent =
            |&exponent: &f64| (Scale::ZERO.exponent().into()..=1e5).contains(&exponent);
        let sound = time.low.abs() <= f64::EPSILON * time.high.abs()
            && controller.is_sound()
            && max_step.min(first_step) >= 0.0
            && exponents.iter().all(is_exponent)
            && (1.0..=1e100).contains(&amplification);
        require(sound, Error::CheckpointDamaged)?;

        let lens = self.saved_lens().map(|len| len as u64);
        let scales = exponents.map(|exponent| Scale::two_to(exponent as i32));
        let is_usable = version > 1 && [working, owed] == [lens[1], lens[2]] && has_working_state;
        let saved = Saved {
            time,
            statistics,
            controller,
            max_step,
            first_step,
            previous_step,
            amplification,
            form: is_usable.then_some(form),
            units: Units { psi: scales[0], dpsi: scales[1] },
            sizes: Units { psi: scales[2], dpsi: scales[3] },
            points: [reader.array::<T>(points)?, reader.array::<T>(points)?],
            working: [reader.array::<T>(working)?, reader.array::<T>(working)?],
            owed: reader.array::<T>(owed)?,
            previous_rate: reader.array::<T>(lens[0])?,
        };
        reader.finish().map(|()| saved)
    }

    /// Loads the saved working state into `spare`, and tells whether it gives the saved points.
    fn load_working_state(&mut self, saved: &Saved) -> Result<bool> {
        let kind = saved.form.map_or(-1.0, |form| form as i32 as f64);
        let form = match self.require_equal([kind], Error::CheckpointDamaged).map(|()| saved.form) {
            Ok(Some(form)) => form,
            Ok(None) | Err(Error::CheckpointDamaged) => return Ok(false),
            Err(error) => return Err(error),
        };
        let Self { equation, spare, .. } = self;
        let sizes = equation.transformer.sizes;
        let load = |from: Array, start: usize, to: &mut [T]| {
            to.iter_mut().zip(start..).for_each(|(value, index)| *value = from.get(index));
        };
        let load_slab = |from: Array, slab: &mut [T], len: usize| {
            (0..sizes.components()).for_each(|j| load(from, j * len, sizes.of_mut(slab, j, len)));
        };
        let load_all = |spare: &mut State<T>| {
            spare.reset();
            (spare.form, spare.units, spare.sizes) = (form, saved.units, saved.sizes);
            load_slab(saved.working[0], spare.psi, sizes.either());
            load_slab(saved.working[1], spare.dpsi, sizes.either());
            match form.owes_impulse() {
                true => load_slab(saved.owed, spare.owed_impulse, sizes.points),
                false => load(saved.owed, 0, spare.owed_table),
            }
        };
        // Modes in another order make another field, which no law may see. So ψ is compared first,
        // without the owed kick, and then ψ′ with it.
        for (which, form) in
            [if form.is_owed() { Form::Modes } else { form }, form].into_iter().enumerate()
        {
            load_all(spare);
            spare.form = form;
            spare.settle_as_points(equation, Units::default())?;
            let (mut differs, saved) = (false, saved.points[which % 2]);
            let compare =
                |index, value: T| differs |= value.to_raw() != saved.get::<T>(index).to_raw();
            equation.transformer.export_field([&*spare.psi, &*spare.dpsi][which % 2], compare);
            let mut differs = [f64::from(differs)];
            equation.transformer.reduce(Reduction::Max, &mut differs);
            equation.transformer.agree(Ok(()))?;
            if differs[0] != 0.0 {
                return Ok(false);
            }
        }
        load_all(spare);
        Ok(true)
    }
}

/// The memory of another release's controller is dropped, and error control starts afresh.
fn read_controller(reader: &mut Reader, components: usize) -> Result<Controller> {
    let (kind, len, mut controller) = (reader.integer()?, reader.integer()?, Controller::default());
    let words = reader.array::<f64>(len)?;
    if kind == CONTROLLER {
        require(
            words.len::<f64>() == Controller::word_count(components),
            Error::CheckpointDamaged,
        )?;
        for (index, word) in controller.words().enumerate() {
            *word = words.get(index);
        }
    }
    Ok(controller)
}
