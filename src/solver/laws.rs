//! Giving terms a law other than f = ψ. All of it may be done between steps, and only with Split4.

use core::ops::Range;

use super::Solver;
use crate::features;
use crate::force::{AnyLaw, CoupledLaw, Law, Polynomial, ProfileId, Setting, TermId};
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

    /// Multiplies a profile's terms by the gradient of a polynomial U in place of ψ, so a physical
    /// potential is a term with the coefficient −1. Each of the `coefficients` has a row of
    /// `powers`, one for each component, that add up to at most 16. It needs room from
    /// [`Config::max_monomials`](crate::Config::max_monomials).
    ///
    /// ```
    /// # use kg3::{Axis, Config, Method, Solver};
    /// let config = Config::new(Method::Split4, &[Axis::periodic(8, 1.0)]);
    /// let config = config.components(2).max_monomials(2);
    /// # let mut workspace = Box::new_uninit_slice(config.workspace_size::<f64>()?);
    /// # let mut solver = Solver::<f64>::new(&config, &mut workspace)?;
    /// let uniform = solver.add_uniform_profile(1.0)?;
    /// solver.set_polynomial_law(uniform, &[0.25, 1.0], &[4, 0, 2, 2])?; // U = φ⁴/4 + φ²χ²
    /// solver.add_term(uniform, 0.0, -1.0, 0.0)?;
    /// # Ok::<(), kg3::Error>(())
    /// ```
    pub fn set_polynomial_law(
        &mut self,
        profile: ProfileId,
        coefficients: &[f64],
        powers: &[u32],
    ) -> Result {
        let polynomial = Polynomial { coefficients, powers, components: self.components() };
        self.set(self.shapes_of(profile), Setting::Polynomial(polynomial))
    }

    /// Multiplies a profile's terms by the caller's forces on all components, in place of ψ. As for
    /// [`Self::set_callback_law`], call it again before the function changes.
    pub fn set_coupled_law(&mut self, profile: ProfileId, law: CoupledLaw<'a, T>) -> Result {
        self.set_law(self.shapes_of(profile), AnyLaw::Coupled(law))
    }

    /// Makes a profile's law of one value act along a `direction` d, as d f(d·ψ). With an empty
    /// one it acts on each component by itself, as it does at first.
    pub fn set_direction(&mut self, profile: ProfileId, direction: &[f64]) -> Result {
        self.set(self.shapes_of(profile), Setting::Direction(direction))
    }

    /// [`Self::set_polynomial_law`] for a field term.
    pub fn set_field_polynomial_law(
        &mut self,
        term: TermId,
        coefficients: &[f64],
        powers: &[u32],
    ) -> Result {
        let polynomial = Polynomial { coefficients, powers, components: self.components() };
        self.set(self.equation.force.shapes_of_field_term(term), Setting::Polynomial(polynomial))
    }

    /// [`Self::set_coupled_law`] for a field term.
    pub fn set_field_coupled_law(&mut self, term: TermId, law: CoupledLaw<'a, T>) -> Result {
        self.set_law(self.equation.force.shapes_of_field_term(term), AnyLaw::Coupled(law))
    }

    /// [`Self::set_direction`] for a field term.
    pub fn set_field_direction(&mut self, term: TermId, direction: &[f64]) -> Result {
        self.set(self.equation.force.shapes_of_field_term(term), Setting::Direction(direction))
    }

    fn shapes_of(&self, profile: ProfileId) -> Result<Range<usize>> {
        self.equation.force.shape_of(profile).map(|shape| shape..shape + 1)
    }

    fn set_law(&mut self, shapes: Result<Range<usize>>, law: AnyLaw<'a, T>) -> Result {
        self.set(shapes, Setting::Law(law))
    }

    fn set(&mut self, shapes: Result<Range<usize>>, setting: Setting<'_, 'a, T>) -> Result {
        let checked = shapes.and_then(|shapes| {
            let is_linear =
                matches!(setting, Setting::Law(AnyLaw::Power(1)) | Setting::Direction([]));
            let is_coupled = matches!(setting, Setting::Law(AnyLaw::Coupled(_)));
            let is_built = if is_coupled { features::COMPONENTS } else { features::FORCES };
            require(is_linear || is_built, Error::FeatureDisabled)?;
            require(is_linear || self.config.method.traits().laws, Error::MethodWithoutLaws)?;
            self.equation.force.shapes.admit(shapes.clone(), setting).map(|()| shapes)
        });
        let shapes = self.agree_on(checked)?;
        self.change(Change::Shapes, |equation, _| {
            equation.force.shapes.set(&equation.transformer, shapes, setting);
            Ok(())
        })
    }
}
