//! Giving terms a law other than f = ψ. All of it may be done between steps, and none with Ξ\[3\].

use core::ops::Range;

use super::Solver;
use crate::features;
use crate::force::{AnyLaw, Law, ProfileId, TermId};
use crate::real::Real;
use crate::scheme::Change;
use crate::status::{Error, Result, require};

impl<'a, T: Real> Solver<'a, T> {
    /// Multiplies a profile's terms by ψ^`power` in place of ψ. Powers go up to 15, and 0 makes a
    /// source.
    ///
    /// ```
    /// # use kg3::{Axis, Config, Method, Solver};
    /// # let config = Config::new(Method::Split4, &[Axis::periodic(8, 1.0)]);
    /// # let mut workspace = Box::new_uninit_slice(config.workspace_size::<f64>()?);
    /// # let mut solver = Solver::<f64>::new(&config, &mut workspace)?;
    /// let uniform = solver.add_uniform_profile(1.0)?;
    /// solver.set_power_law(uniform, 3)?;
    /// solver.add_term(uniform, 0.0, -0.5, 0.0)?; // ψ_tt = Δψ − ψ³/2
    /// # Ok::<(), kg3::Error>(())
    /// ```
    pub fn set_power_law(&mut self, profile: ProfileId, power: u32) -> Result {
        self.set_law(self.shapes_of(profile), AnyLaw::Power(power as usize))
    }

    /// Multiplies a profile's terms by sin(`scale` · ψ) in place of ψ.
    pub fn set_sine_law(&mut self, profile: ProfileId, scale: f64) -> Result {
        self.set_law(self.shapes_of(profile), AnyLaw::Sine(scale))
    }

    /// Multiplies a profile's terms by the caller's f(ψ) in place of ψ. Call it again before the
    /// function changes, since the last step's last kick may yet need the old one.
    ///
    /// ```
    /// # use kg3::{Axis, Config, Method, Solver};
    /// fn saturating(psi: &[f64], [f, df, d2f]: [&mut [f64]; 3], potential: Option<&mut [f64]>)
    ///     -> Result<(), kg3::Stop>
    /// {
    ///     for (j, u) in psi.iter().enumerate() {
    ///         f[j] = u.tanh();
    ///         df[j] = 1.0 - f[j] * f[j];
    ///         d2f[j] = -2.0 * f[j] * df[j];
    ///     }
    ///     potential.into_iter().flatten().zip(psi).for_each(|(v, u)| *v = u.cosh().ln());
    ///     Ok(())
    /// }
    /// # let config = Config::new(Method::Split4, &[Axis::periodic(8, 1.0)]);
    /// # let mut workspace = Box::new_uninit_slice(config.workspace_size::<f64>()?);
    /// # let mut solver = Solver::<f64>::new(&config, &mut workspace)?;
    /// let uniform = solver.add_uniform_profile(-1.0)?;
    /// solver.set_callback_law(uniform, &saturating)?;
    /// # Ok::<(), kg3::Error>(())
    /// ```
    pub fn set_callback_law(&mut self, profile: ProfileId, law: Law<'a, T>) -> Result {
        self.set_law(self.shapes_of(profile), AnyLaw::Callback(law))
    }

    /// [`Self::set_power_law`] for a field term.
    pub fn set_field_power_law(&mut self, term: TermId, power: u32) -> Result {
        self.set_law(self.equation.force.shapes_of_field_term(term), AnyLaw::Power(power as usize))
    }

    /// [`Self::set_sine_law`] for a field term.
    pub fn set_field_sine_law(&mut self, term: TermId, scale: f64) -> Result {
        self.set_law(self.equation.force.shapes_of_field_term(term), AnyLaw::Sine(scale))
    }

    /// [`Self::set_callback_law`] for a field term.
    pub fn set_field_callback_law(&mut self, term: TermId, law: Law<'a, T>) -> Result {
        self.set_law(self.equation.force.shapes_of_field_term(term), AnyLaw::Callback(law))
    }

    fn shapes_of(&self, profile: ProfileId) -> Result<Range<usize>> {
        self.equation.force.shape_of(profile).map(|shape| shape..shape + 1)
    }

    fn set_law(&mut self, shapes: Result<Range<usize>>, law: AnyLaw<'a, T>) -> Result {
        let checked = shapes.and_then(|shapes| {
            let is_linear = law == AnyLaw::LINEAR;
            require(is_linear || features::FORCES, Error::FeatureDisabled)?;
            require(is_linear || self.config.method.traits().laws, Error::MethodWithoutLaws)?;
            law.validate()?;
            require(self.equation.force.shapes.admits(shapes.clone(), law), Error::LawsFull)?;
            Ok(shapes)
        });
        let shapes = self.agree_on(checked)?;
        self.change(Change::Shapes, |equation, _| {
            equation.force.shapes.set_law(&equation.transformer, shapes, law);
            Ok(())
        })
    }
}
