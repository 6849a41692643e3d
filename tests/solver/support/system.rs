//! A problem with several components, from which both kg3 and the reference are set up.

use std::f64::consts::PI;

use kg3::{Config, Method, ProfileId, Solver};

use super::{Grid, Laplacian, Law, Precision, State, integrated, leak, phase, rounded, workspace};

#[derive(Clone, Debug)]
pub enum Coupling {
    Each(Law),
    Along(Law, Vec<f64>),
    Polynomial(Vec<(f64, Vec<u32>)>),
    /// Another, which kg3 is given as a callback.
    Hidden(Box<Coupling>),
}

impl Coupling {
    pub fn polynomial<const N: usize>(monomials: &[(f64, [u32; N])]) -> Self {
        Self::Polynomial(monomials.iter().map(|(c, powers)| (*c, powers.to_vec())).collect())
    }

    /// The potential and the force at one point.
    pub fn at(&self, psi: &[f64]) -> (f64, Vec<f64>) {
        match self {
            Self::Each(law) => (
                psi.iter().map(|&u| law.at(u)[0]).sum(),
                psi.iter().map(|&u| law.at(u)[1]).collect(),
            ),
            Self::Along(law, direction) => {
                let [potential, f, ..] =
                    law.at(direction.iter().zip(psi).map(|(d, u)| d * u).sum());
                (potential, direction.iter().map(|d| d * f).collect())
            }
            Self::Polynomial(monomials) => {
                let sum = |by: Option<usize>| -> f64 {
                    let monomial = |(c, powers): &(f64, Vec<u32>)| {
                        let factor = |j: usize| match (by == Some(j), powers[j] as i32) {
                            (true, p) => f64::from(p) * psi[j].powi((p - 1).max(0)),
                            (false, p) => psi[j].powi(p),
                        };
                        c * (0..psi.len()).map(factor).product::<f64>()
                    };
                    monomials.iter().map(monomial).sum()
                };
                (sum(None), (0..psi.len()).map(|j| sum(Some(j))).collect())
            }
            Self::Hidden(inner) => inner.at(psi),
        }
    }

    pub fn callback<T: Precision>(&self) -> kg3::CoupledLaw<'static, T> {
        let law = self.clone();
        leak(move |points: usize, psi: &[T], force: &mut [T], mut potential: Option<&mut [T]>| {
            for i in 0..points {
                let values: Vec<f64> = psi[i..].iter().step_by(points).map(|&u| u.into()).collect();
                let (own, forces) = law.at(&values);
                force[i..]
                    .iter_mut()
                    .step_by(points)
                    .zip(forces)
                    .for_each(|(f, v)| *f = T::nearest(v));
                potential.iter_mut().for_each(|potential| potential[i] = T::nearest(own));
            }
            Ok(())
        })
    }

    pub fn give_to<T: Precision>(&self, solver: &mut Solver<T>, profile: ProfileId) {
        match self {
            Self::Each(law) => law.give_to_profile(solver, profile),
            Self::Along(law, direction) => {
                law.give_to_profile(solver, profile);
                solver.set_direction(profile, direction).unwrap();
            }
            Self::Polynomial(monomials) => {
                let (coefficients, powers): (Vec<_>, Vec<_>) = monomials.iter().cloned().unzip();
                solver.set_polynomial_law(profile, &coefficients, &powers.concat()).unwrap();
            }
            Self::Hidden(_) => solver.set_coupled_law(profile, self.callback()).unwrap(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Force {
    pub profile: Vec<f64>,
    pub law: Coupling,
    /// Of each term: ω, and the coefficient of cos ωt.
    pub waves: Vec<(f64, f64)>,
    pub envelope: Option<fn(f64) -> f64>,
}

#[derive(Clone, Debug)]
pub struct System {
    pub grid: Grid,
    /// The rest mass and the wave speed of each component.
    pub branches: Vec<[f64; 2]>,
    pub damping: f64,
    pub forces: Vec<Force>,
    pub start: State,
}

impl System {
    /// No component yet.
    pub fn on(grid: Grid) -> Self {
        let start = State { time: 0.0, psi: vec![], dpsi: vec![] };
        Self { grid, branches: vec![], damping: 0.0, forces: vec![], start }
    }

    pub fn component(mut self, branch: [f64; 2], start: impl FnMut([f64; 3]) -> [f64; 2]) -> Self {
        self.branches.push(branch);
        for [u, v] in self.grid.points().map(start) {
            self.start.psi.push(u);
            self.start.dpsi.push(v);
        }
        self
    }

    pub fn force(
        mut self,
        profile: impl FnMut([f64; 3]) -> f64,
        law: Coupling,
        waves: &[(f64, f64)],
    ) -> Self {
        let profile = self.grid.points().map(profile).collect();
        self.forces.push(Force { profile, law, waves: waves.to_vec(), envelope: None });
        self
    }

    /// Adds minus the gradient of `law`'s potential.
    pub fn potential(self, law: Coupling) -> Self {
        self.force(|_| 1.0, law, &[(0.0, -1.0)])
    }

    /// Gives the last force an envelope.
    pub fn envelope(mut self, envelope: fn(f64) -> f64) -> Self {
        self.forces.last_mut().unwrap().envelope = Some(envelope);
        self
    }

    pub fn damped(self, damping: f64) -> Self {
        Self { damping, ..self }
    }

    /// The same, with every law as a coupled callback.
    pub fn hidden(mut self) -> Self {
        self.forces.iter_mut().for_each(|f| f.law = Coupling::Hidden(Box::new(f.law.clone())));
        self
    }

    pub fn config(&self) -> Config {
        Config::new(Method::Split4, &self.grid.axes())
            .components(self.branches.len())
            .damping(self.damping)
            .max_profiles(self.forces.len())
            .max_terms(self.forces.iter().map(|force| force.waves.len()).sum())
            .max_monomials(64)
    }

    pub fn solver<T: Precision>(&self) -> Solver<'static, T> {
        self.solver_with(&self.config())
    }

    pub fn solver_with<T: Precision>(&self, config: &Config) -> Solver<'static, T> {
        self.install(Solver::new(config, workspace::<T>(config)).unwrap())
    }

    pub fn install<'a, T: Precision>(&self, mut solver: Solver<'a, T>) -> Solver<'a, T> {
        for (j, &[rest_mass, wave_speed]) in self.branches.iter().enumerate() {
            solver.set_dispersion(j, rest_mass, wave_speed).unwrap();
        }
        for force in &self.forces {
            let profile = solver.add_profile(&rounded(&force.profile)).unwrap();
            force.law.give_to(&mut solver, profile);
            for &(omega, cos) in &force.waves {
                let added = match force.envelope {
                    Some(f) => {
                        solver.add_envelope_term(profile, omega, cos, 0.0, leak(move |t| Ok(f(t))))
                    }
                    None => solver.add_term(profile, omega, cos, 0.0),
                };
                added.unwrap();
            }
        }
        self.start.load(&mut solver);
        solver
    }

    pub fn advanced<T: Precision>(&self, config: &Config, end: f64, steps: u64) -> State {
        let mut solver = self.solver_with::<T>(config);
        solver.advance(end, steps).unwrap();
        State::of(&mut solver)
    }

    pub fn solved(&self, end: f64, steps: u64) -> State {
        self.advanced::<f64>(&self.config(), end, steps)
    }

    /// One component of a `state`.
    pub fn part(&self, state: &State, component: usize) -> State {
        let range = component * self.grid.size()..(component + 1) * self.grid.size();
        State {
            time: state.time,
            psi: state.psi[range.clone()].into(),
            dpsi: state.dpsi[range].into(),
        }
    }

    /// The sum over the points of the force's antiderivative, and the force.
    pub fn evaluate(&self, t: f64, psi: &[f64]) -> (f64, Vec<f64>) {
        let (points, mut total, mut sums) = (self.grid.size(), 0.0, vec![0.0; psi.len()]);
        for force in &self.forces {
            let waves = force.waves.iter().map(|&(omega, cos)| cos * phase(omega, t).re);
            let amplitude = waves.sum::<f64>() * force.envelope.map_or(1.0, |f| f(t));
            for (i, b) in force.profile.iter().enumerate() {
                let values: Vec<f64> = psi[i..].iter().step_by(points).copied().collect();
                let (potential, own) = force.law.at(&values);
                total += amplitude * b * potential;
                sums[i..]
                    .iter_mut()
                    .step_by(points)
                    .zip(own)
                    .for_each(|(s, f)| *s += amplitude * b * f);
            }
        }
        (total, sums)
    }

    /// By steps that resolve every frequency, for forces of a moderate slope.
    pub fn reference(&self, end: f64) -> State {
        let waves = self.forces.iter().flat_map(|force| &force.waves);
        let wavenumber =
            self.grid.0.iter().map(|&(n, length, _)| PI * n as f64 / length).fold(0.0, f64::hypot);
        let free = self.branches.iter().map(|[m, c]| m + c * wavenumber).fold(0.0, f64::max);
        let rate = waves.map(|wave| wave.0.abs()).fold(12.0, f64::max) + free;
        let mut laplacian = Laplacian::new(&self.grid);
        let mut acceleration = |t, psi: &[f64]| {
            let mut sums = self.evaluate(t, psi).1;
            let parts = sums.chunks_mut(self.grid.size()).zip(psi.chunks(self.grid.size()));
            for ((sums, psi), [m, c]) in parts.zip(&self.branches) {
                for ((sum, u), bend) in sums.iter_mut().zip(psi).zip(laplacian.of(psi)) {
                    *sum += c * c * bend - m * m * u;
                }
            }
            sums
        };
        let steps = ((end - self.start.time).abs() * rate).ceil() as u32;
        integrated(&self.start, end, steps, self.damping, &mut acceleration)
    }
}
