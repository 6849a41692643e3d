//! Split4's weights: four impulses with a wave's first four moments, and what they miss.
//!
//! What they miss is quadratic in the mass. For waves f and g it is
//!
//! ∬ |u − v| uᵃ f(u) g(v) du dv − Σ_ij |u_i − u_j| u_iᵃ W_i[f] W_j[g],   a = 0, 1.
//!
//! The inner integral r(u) = ∫ |u − v| g(v) dv solves r″ = 2g. So it is g itself times −2/θ², plus
//! a straight line; or, where that would cancel, a Taylor polynomial. Either way the outer
//! integral is a sum of moments. Nothing is divided by a sum or a difference of frequencies, so
//! no clustering of them costs accuracy: the error is a few ε / (max(1, θ_f) max(1, θ_g)).

use num_complex::Complex64;

use super::Oscillation;

/// 1/√20.
const INNER_NODE: f64 = 0.223_606_797_749_978_96;
pub const LOBATTO_NODES: [f64; 4] = [-0.5, -INNER_NODE, INNER_NODE, 0.5];
pub const LOBATTO_WEIGHTS: [f64; 4] = [1.0 / 12.0, 5.0 / 12.0, 5.0 / 12.0, 1.0 / 12.0];

/// Below this θ a response is a polynomial with this many coefficients.
const TAYLOR_BELOW: f64 = 2.0;
const TAYLOR_TERMS: usize = 20;

/// W_i = ∫ ℓ_i(u) cos θu du, and the same with the sine, for the Lagrange polynomials ℓ_i.
#[derive(Clone, Copy, Default)]
pub struct NodeWeights {
    pub cos: [f64; 4],
    pub sin: [f64; 4],
}

impl NodeWeights {
    pub fn new(oscillation: &Oscillation<{ Response::MOMENTS }>) -> Self {
        let [m0, m1, m2, m3, ..] = oscillation.moments;
        let (cos_outer, cos_inner) = (2.5 * (m2 - 0.05 * m0), 2.5 * (0.25 * m0 - m2));
        let (sin_outer, sin_inner) = (5.0 * (m3 - 0.05 * m1), 2.5 / INNER_NODE * (0.25 * m1 - m3));
        Self {
            cos: [cos_outer, cos_inner, cos_inner, cos_outer],
            sin: [-sin_outer, -sin_inner, sin_inner, sin_outer],
        }
    }
}

/// The missed part for (f, g) = (cos, cos) and (sin, sin) with a = 0, then for (sin, cos) and
/// (cos, sin) with a = 1. The other four vanish.
pub type PairWeights = [f64; 4];

/// The inner integrals of cos θv and sin θv.
pub struct Response<'a> {
    source: &'a Oscillation<{ Response::MOMENTS }>,
    /// The multiple of the wave itself.
    wave: f64,
    /// The rest: even powers of u for the cosine, odd ones for the sine.
    polynomial: [f64; TAYLOR_TERMS],
    /// The impulses' counterpart, Σ_j |u_i − u_j| W_j, for the cosine and the sine. It is held at
    /// the first two nodes, which the others mirror.
    at_nodes: [[f64; 2]; 2],
}

impl<'a> Response<'a> {
    /// How many moments the outer integral needs.
    pub const MOMENTS: usize = TAYLOR_TERMS + 1;

    pub fn new(source: &'a Oscillation<{ Response::MOMENTS }>) -> Self {
        let (theta, cos) = (source.theta, source.half_phase.re);
        let (mut wave, mut polynomial) = (0.0, [0.0; TAYLOR_TERMS]);
        // At u = ½ the cosine's response is m_0/2, and the sine's is flat. That fixes the line.
        polynomial[0] = 0.5 * source.moments[0];
        if theta.abs() < TAYLOR_BELOW {
            let (mut coefficient, mut half_power) = (1.0, 0.25);
            for k in 2..TAYLOR_TERMS {
                polynomial[k] = coefficient;
                let slope = if k % 2 == 0 { 1.0 } else { 2.0 * k as f64 };
                polynomial[k % 2] -= slope * coefficient * half_power;
                coefficient *= if k % 2 == 0 { theta } else { -theta } / (k + 1) as f64;
                half_power *= 0.5;
            }
        } else {
            wave = -2.0 / theta / theta;
            polynomial[0] -= wave * cos;
            polynomial[1] = 2.0 * cos / theta;
        }

        let NodeWeights { cos, sin } = NodeWeights::new(source);
        let spread =
            |weights| [dot(const { distances(0) }, weights), dot(const { distances(1) }, weights)];
        let at_nodes = [spread(cos), spread(sin)];
        Self { source, wave, polynomial, at_nodes }
    }

    /// The weights with `outer` as f, and this response's source as g.
    pub fn pair(&self, outer: &Oscillation<{ Response::MOMENTS }>) -> PairWeights {
        let mut exact = [0.0; 4];
        let degrees = if self.wave == 0.0 { TAYLOR_TERMS } else { 2 };
        for k in (0..degrees).rev() {
            exact[k % 2] += self.polynomial[k] * outer.moments[k];
            exact[2 + k % 2] += self.polynomial[k] * outer.moments[k + 1];
        }
        if self.wave != 0.0 {
            let (sum, difference) = (self.beat(outer, 1.0), self.beat(outer, -1.0));
            let products = [
                difference[0] + sum[0],
                difference[0] - sum[0],
                sum[1] + difference[1],
                sum[1] - difference[1],
            ];
            exact
                .iter_mut()
                .zip(products)
                .for_each(|(exact, product)| *exact += 0.5 * self.wave * product);
        }

        // Each sum over the nodes is even in u, and so twice that over the first two.
        let NodeWeights { cos, sin } = NodeWeights::new(outer);
        let [u0, u1, ..] = LOBATTO_NODES;
        let outer = [
            [cos[0], cos[1]],
            [sin[0], sin[1]],
            [u0 * sin[0], u1 * sin[1]],
            [u0 * cos[0], u1 * cos[1]],
        ];
        for (k, (exact, f)) in exact.iter_mut().zip(&outer).enumerate() {
            let g = &self.at_nodes[k % 2];
            *exact -= 2.0 * (f[0] * g[0] + f[1] * g[1]);
        }
        exact
    }

    /// The first two moments at the sum of the two frequencies, or with `sign` = −1 their difference.
    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    fn beat(&self, outer: &Oscillation<{ Response::MOMENTS }>, sign: f64) -> [f64; 2] {
        let Oscillation { theta, half_phase, .. } = self.source;
        let phase = outer.half_phase * Complex64::new(half_phase.re, sign * half_phase.im);
        Oscillation::with_phase(outer.theta + sign * theta, phase).moments
    }
}

/// From one node to each.
const fn distances(node: usize) -> [f64; 4] {
    let ([u0, u1, u2, u3], u) = (LOBATTO_NODES, LOBATTO_NODES[node]);
    [(u - u0).abs(), (u - u1).abs(), (u - u2).abs(), (u - u3).abs()]
}

fn dot(a: [f64; 4], b: [f64; 4]) -> f64 {
    (a[0] * b[0] + a[3] * b[3]) + (a[1] * b[1] + a[2] * b[2])
}
