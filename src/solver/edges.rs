//! Wall values, twists and open ends. All may be set between steps, and only with Split4.

use core::mem::swap;

use super::Solver;
use crate::features;
use crate::force::{Extent, Measures, largest};
use crate::number::{Number, power, ratio};
use crate::operator::Layers;
use crate::real::Real;
use crate::scheme::{Change, Equation};
use crate::slices::part;
use crate::status::{Error, Result, require};
use crate::transform::Reduction;
use crate::units::{Scale, Units};

impl<T: Real> Solver<'_, T> {
    /// Makes the boundary conditions hold for ψ minus a background ℓ, given as its `values` and its
    /// `laplacian`, which is zero if there is none. Both are as long as ψ, which stays as it is. It
    /// needs [`Config::background`](crate::Config::background).
    ///
    /// ```
    /// # use kg3::{Axis, Boundary, Config, Method, Solver};
    /// // ψ is held at 1 and 3 by the walls of [0, 2].
    /// let axis = Axis::new(16, 2.0, Boundary::Dirichlet);
    /// let config = Config::new(Method::Split4, &[axis]).background(true).damping(3.0);
    /// # let mut workspace = Box::new_uninit_slice(config.workspace_size::<f64>()?);
    /// # let mut solver = Solver::new(&config, &mut workspace)?;
    /// let line: Vec<f64> = axis.coordinates().map(|x| 1.0 + x).collect();
    /// solver.set_background(&line, None)?;
    /// solver.step(30.0)?;
    /// assert!((solver.moments()?.mean - 2.0).abs() < 1e-12);
    /// # Ok::<(), kg3::Error>(())
    /// ```
    pub fn set_background(&mut self, values: &[T], laplacian: Option<&[T]>) -> Result {
        let fits = [Some(values), laplacian]
            .into_iter()
            .flatten()
            .all(|array| array.len() == self.state_len());
        self.agree(
            self.require_edges(self.config.takes_background())
                .and(require(fits, Error::WrongLength)),
        )?;
        let measures = self.measure_background(values, laplacian)?;

        self.equation.transformer.transforms = 0;
        self.read_field(Units::default())?;
        let Self { equation, spare, .. } = self;
        equation.measure(spare)?;
        let size = spare.sizes.psi.max(Scale::of(measures.peaks[0]));
        require(size < Scale::of(T::MAX / 2.0), Error::NonFiniteResult)?;

        equation.force.set_background(&mut equation.transformer, values, laplacian, measures);
        equation.force.renew_source(&equation.transformer, &equation.dispersion);
        equation.lift(Scale::ONE, true, spare.psi);
        spare.sizes.psi = size;
        swap(&mut self.state, &mut self.spare);
        self.count_transforms();
        self.change(Change::Operator, |equation, _| equation.transformer.agree(Ok(())))
    }

    fn measure_background(&mut self, values: &[T], laplacian: Option<&[T]>) -> Result<Measures> {
        let (len, components) = (self.array_len(), self.components());
        let Equation { transformer, points, .. } = &mut self.equation;
        let mut peaks =
            [values, laplacian.unwrap_or_default()].map(|array| largest(transformer, array));
        transformer.reduce(Reduction::Max, &mut peaks);
        transformer
            .agree(require(peaks.into_iter().all(Number::is_finite), Error::NonFiniteInput))?;

        let mut measures = Measures { peaks, ..Measures::default() };
        for (j, sum) in measures.sizes.iter_mut().enumerate().take(components) {
            let shares =
                part(values, j * len, len).iter().map(|value| ratio(value.to_f64(), peaks[0]));
            *sum = shares.map(|share| power(share, 2)).sum();
        }
        transformer.reduce(Reduction::Sum, &mut measures.sizes);
        measures.sizes = measures.sizes.map(|sum| libm::sqrt(sum / *points).min(1.0) * peaks[0]);
        transformer.agree(Ok(())).map(|()| measures)
    }

    /// Puts absorbing layers of these `widths` inside the start and the end of each axis; a width of
    /// zero is no layer. They absorb what departs from the background, also in a backward run. It
    /// needs [`Config::absorber`](crate::Config::absorber).
    ///
    /// A layer that holds four wavelengths sends back about 1e-4 of a wave. The field within it has
    /// no meaning, and error control leaves it out.
    pub fn set_absorber(&mut self, widths: &[[f64; 2]]) -> Result {
        let (config, is_hosted) = (self.config, self.equation.transformer.is_hosted());
        let checks =
            self.require_edges(config.takes_layers()).and(require(!is_hosted, Error::LayersOnHost));
        self.agree(checks.and_then(|()| Layers::<T>::admit(config.axes(), widths)))?;
        self.change(Change::Operator, |Equation { transformer, layers, .. }, _| {
            layers
                .iter_mut()
                .for_each(|layers| layers.set_widths(transformer, config.axes(), widths));
            Ok(())
        })
    }

    /// The same with the rate of decay at each point, for all components. It must be exactly zero
    /// outside the layers. For a layer of width W, 24cξ³/W at the depth ξ from 0 to 1 does well.
    pub fn set_absorber_rates(&mut self, rates: &[T]) -> Result {
        self.agree(self.require_edges(self.config.takes_layers()))?;
        let Extent { peak, .. } = Extent::of(&mut self.equation.transformer, rates)?;
        self.agree(require(rates.iter().all(|&rate| rate >= T::ZERO), Error::BadLayer))?;
        let [outside] = self.total([f64::from(rates.contains(&T::ZERO))])?;
        require(outside > 0.0, Error::LayersOverlap)?;
        self.change(Change::Operator, |Equation { transformer, layers, .. }, _| {
            layers.iter_mut().for_each(|layers| layers.set_rates(transformer, rates, peak));
            transformer.agree(Ok(()))
        })
    }

    fn require_edges(&self, has_room: bool) -> Result {
        require(features::EDGES, Error::FeatureDisabled)?;
        require(self.config.method.traits().edges, Error::MethodWithoutEdges)?;
        require(has_room, Error::EdgesDisabled)
    }
}
