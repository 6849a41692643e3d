//! Building and changing the force. All of it may be done between steps.

use super::Solver;
use crate::force::{Amplitude, Envelope, Extent, Field, ProfileId, TermId};
use crate::real::Real;
use crate::scheme::{Change, Equation};
use crate::status::{Error, Result, require, require_finite};

impl<'a, T: Real> Solver<'a, T> {
    /// Copies in a function of space for terms to share.
    pub fn add_profile(&mut self, values: &[T]) -> Result<ProfileId> {
        self.agree_on(self.equation.force.room_for_profile(true))?;
        let extent = Extent::of(&mut self.equation.transformer, values)?;
        self.add_shape(true, values, extent)
    }

    /// Adds a profile that is `value` everywhere. It takes no grid array if there is room from
    /// [`Config::max_uniform_profiles`](crate::Config::max_uniform_profiles), and otherwise the
    /// room of an ordinary profile.
    ///
    /// Where all profiles are constant in space, however they were given, and all laws are linear,
    /// a step takes no transform.
    pub fn add_uniform_profile(&mut self, value: f64) -> Result<ProfileId> {
        let room = require_finite(&[value]).and(self.equation.force.room_for_profile(false));
        let has_array = self.agree_on(room)?;
        self.add_shape(has_array, &[], Extent::uniform(value))
    }

    /// Replaces a profile's values.
    pub fn set_profile(&mut self, profile: ProfileId, values: &[T]) -> Result {
        let shape = self.agree_on(self.equation.force.shape_of(profile))?;
        let extent = Extent::of(&mut self.equation.transformer, values)?;
        let has_room = extent.is_uniform || self.equation.force.shapes.shape(shape).has_array();
        self.agree(require(has_room, Error::ProfileWithoutArray))?;
        self.replace_shape(shape, values, extent)
    }

    /// Makes any profile `value` everywhere.
    pub fn set_uniform_profile(&mut self, profile: ProfileId, value: f64) -> Result {
        let shape =
            self.agree_on(require_finite(&[value]).and(self.equation.force.shape_of(profile)))?;
        self.replace_shape(shape, &[], Extent::uniform(value))
    }

    /// Adds profile(x) · (`cos` · cos ωt + `sin` · sin ωt) to m. A physical mass has m < 0.
    pub fn add_term(
        &mut self,
        profile: ProfileId,
        omega: f64,
        cos: f64,
        sin: f64,
    ) -> Result<TermId> {
        self.add(profile, omega, [cos, sin], Amplitude::Fixed)
    }

    /// Adds envelope(t) · profile(x) · (`cos` · cos ωt + `sin` · sin ωt) to m.
    ///
    /// The envelope is sampled three or four times a step, or 25 times by Split6, and must be
    /// smooth on that scale.
    /// Error control finds its jumps and kinks.
    ///
    /// ```
    /// # use kg3::{Axis, Config, Method, Solver};
    /// # let config = Config::new(Method::Split4, &[Axis::periodic(8, 1.0)]);
    /// # let mut workspace = Box::new_uninit_slice(config.workspace_size::<f64>()?);
    /// # let mut solver = Solver::new(&config, &mut workspace)?;
    /// let uniform = solver.add_profile(&[1.0; 8])?;
    /// solver.add_envelope_term(uniform, 1e4, -50.0, 0.0, &|t| Ok(1.0 / (1.0 + t * t)))?;
    /// # Ok::<(), kg3::Error>(())
    /// ```
    pub fn add_envelope_term(
        &mut self,
        profile: ProfileId,
        omega: f64,
        cos: f64,
        sin: f64,
        envelope: Envelope<'a>,
    ) -> Result<TermId> {
        self.add(profile, omega, [cos, sin], Amplitude::Envelope(envelope))
    }

    /// Adds c(x, t) cos ωt + s(x, t) sin ωt to m, with c and s from a callback.
    /// It needs room from [`Config::max_fields`](crate::Config::max_fields).
    ///
    /// ```
    /// # use kg3::{Axis, Config, Method, Solver};
    /// let axis = Axis::periodic(32, std::f64::consts::TAU);
    /// let travelling = |t: f64, cos: &mut [f64], _sin: &mut [f64]| {
    ///     for (cos, x) in cos.iter_mut().zip(axis.coordinates()) {
    ///         *cos = (x - t).sin();
    ///     }
    ///     Ok(())
    /// };
    /// let config = Config::new(Method::Split4, &[axis]).max_fields(1);
    /// let mut workspace = Box::new_uninit_slice(config.workspace_size::<f64>()?);
    /// let mut solver = Solver::new(&config, &mut workspace)?;
    /// solver.add_field_term(1e6, &travelling)?;
    /// solver.advance(1.0, 10)?;
    /// # Ok::<(), kg3::Error>(())
    /// ```
    pub fn add_field_term(&mut self, omega: f64, field: Field<'a, T>) -> Result<TermId> {
        self.add(ProfileId(0), omega, [0.0; 2], Amplitude::FieldTerm(field))
    }

    /// Replaces the coefficients of a term that has a profile.
    pub fn set_coefficients(&mut self, term: TermId, cos: f64, sin: f64) -> Result {
        let index = term.0 as usize;
        let is_known =
            self.equation.force.own_terms().get(index).is_some_and(|term| !term.is_field_term());
        self.agree(require_finite(&[cos, sin]).and(require(is_known, Error::UnknownTerm)))?;
        self.change(Change::Terms, |equation, _| {
            equation.force.terms.get_mut(index).ok_or(Error::UnknownTerm)?.coefficients =
                [cos, sin];
            Ok(())
        })
    }

    /// The number of terms, which is also the id of the next.
    pub fn terms(&self) -> usize {
        self.equation.force.own_terms().len()
    }

    fn add(
        &mut self,
        profile: ProfileId,
        omega: f64,
        coefficients: [f64; 2],
        amplitude: Amplitude<'a, T>,
    ) -> Result<TermId> {
        let finite = require_finite(&[omega, coefficients[0], coefficients[1]]);
        let is_field_term = matches!(amplitude, Amplitude::FieldTerm(_));
        let is_taken = self.config.method.traits().field_terms || !is_field_term;
        let checks = finite.and(require(is_taken, Error::MethodWithoutFields));
        self.agree(checks.and(self.equation.force.room_for_term(profile, amplitude)))?;
        self.change(if is_field_term { Change::Shapes } else { Change::Terms }, |equation, _| {
            Ok(equation.force.add_term(profile, omega, coefficients, amplitude))
        })
    }

    fn add_shape(&mut self, has_array: bool, values: &[T], extent: Extent) -> Result<ProfileId> {
        self.admit(self.equation.force.shapes.count(), extent)?;
        self.change(Change::NewProfile, |Equation { transformer, force, .. }, staged| {
            force.shapes.stage(transformer, values, extent, staged)?;
            let (id, shape) = force.add_profile(has_array);
            force.shapes.store(shape, extent, staged);
            Ok(id)
        })
    }

    fn replace_shape(&mut self, shape: usize, values: &[T], extent: Extent) -> Result {
        self.admit(shape, extent)?;
        self.change(Change::Profile(shape), |Equation { transformer, force, .. }, staged| {
            force.shapes.stage(transformer, values, extent, staged)?;
            force.shapes.store(shape, extent, staged);
            Ok(())
        })
    }

    /// Checks that the scheme can take a profile of this `extent` as `shape`.
    fn admit(&self, shape: usize, extent: Extent) -> Result {
        let shapes = self.equation.force.shapes.all().iter().enumerate();
        let others = shapes.filter(|&(index, other)| index != shape && !other.extent.is_uniform);
        let most = self.config.method.traits().varying_profiles.filter(|_| !extent.is_uniform);
        let fits = most.is_none_or(|most| others.count() < most);
        require(fits, Error::TooManyProfiles)
    }
}
