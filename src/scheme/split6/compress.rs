//! Compressing the fine train of 25 impulses into four pointwise maps, at one point of the grid.
//!
//! Time is in units of the step, from its middle. Each lane of a vector is a point of its own.

use super::series::{Impulse, Series};
use super::train::{IMPULSES, TIMES};
use crate::simd::Vector;

/// Of two impulses.
type Product<V> = Series<V, 2, 3>;

/// The times T_i of the coarse train.
const NODES: [f64; 4] = [-0.5, -1.0 / 6.0, 1.0 / 6.0, 0.5];

/// t_j⁰ to t_j⁵.
const POWERS: [[f64; 6]; IMPULSES] = {
    let (mut table, mut j) = ([[0.0; 6]; IMPULSES], 0);
    while j < IMPULSES {
        table[j] = powers(TIMES[j]);
        j += 1;
    }
    table
};

const fn powers(t: f64) -> [f64; 6] {
    let square = t * t;
    [1.0, t, square, square * t, square * square, square * square * t]
}

/// What a step needs. The pairs are for its start and its end.
pub struct Coefficients<V> {
    pub kappa: [Series<V>; 4],
    pub q: [Series<V>; 2],
    pub rho: [Series<V>; 2],
}

#[inline(always)]
pub fn compress<V: Vector>(fine: &[Impulse<V>; IMPULSES]) -> Coefficients<V> {
    let mut moments = [Impulse::default(); 6];
    for (&k, powers) in fine.iter().zip(&POWERS) {
        for (moment, &power) in moments.iter_mut().zip(powers) {
            *moment = moment.add_scaled(power, k);
        }
    }
    let (mu, q) = coarse_train(moments);

    let [nu10, nu11, nu12, nu13, nu30, nu31] = pair_defects(fine, mu, q, moments);
    let missed = impulses_with([nu10, nu11, nu12 + (5.0 / 12.0) * nu30, nu13 + (5.0 / 4.0) * nu31]);
    let [end, start] = either_side((-1.0 / 3.0) * nu30, (2.0 / 3.0) * nu31);
    let mut step = Coefficients {
        kappa: [Series::default(); 4],
        q: [q[0].whole(), q[1].whole()],
        rho: [start.whole(), end.whole()],
    };
    for i in 0..4 {
        step.kappa[i] = mu[i].whole() + missed[i].whole();
    }

    // The inner impulses take up what is left at G = 0, with the moments Δv and Δv/2 − Δu.
    let (fine, coarse) = (Mode::after_train(fine), Mode::after_step(&step));
    let (du, dv) = (fine.excess - coarse.excess, fine.v - coarse.v);
    let [first, second] = either_side(0.5 * dv, 3.0 * (0.5 * dv - du));
    step.kappa[1] = step.kappa[1] + first;
    step.kappa[2] = step.kappa[2] + second;
    step
}

#[inline(always)]
fn either_side<V: Vector, const LOW: usize, const HIGH: usize>(
    even: Series<V, LOW, HIGH>,
    odd: Series<V, LOW, HIGH>,
) -> [Series<V, LOW, HIGH>; 2] {
    [even - odd, even + odd]
}

/// The values μ_i and end slopes q with these moments: Hermite's polynomials, summed over the train.
#[inline(always)]
fn coarse_train<V: Vector>(m: [Impulse<V>; 6]) -> ([Impulse<V>; 4], [Impulse<V>; 2]) {
    let (mut inner, mut slope) = ([Impulse::default(); 2], [Impulse::default(); 2]);
    for odd in 0..2 {
        // (81/4) (t² − 1/4)² and (9/2) (t² − 1/4) (t² − 1/36), then t times each.
        inner[odd] = (81.0 / 64.0) * m[odd] - (81.0 / 8.0) * m[odd + 2] + (81.0 / 4.0) * m[odd + 4];
        slope[odd] = (1.0 / 32.0) * m[odd] - (5.0 / 4.0) * m[odd + 2] + (9.0 / 2.0) * m[odd + 4];
    }
    let [mu1, mu2] = either_side(0.5 * inner[0], 3.0 * inner[1]);
    let [mu0, mu3] = either_side(0.5 * (m[0] - inner[0]), m[1] - inner[1] - 2.0 * slope[1]);
    ([mu0, mu1, mu2, mu3], either_side(slope[1], 0.5 * slope[0]))
}

/// The four impulses at the nodes with these moments: the same with Lagrange's polynomials.
#[inline(always)]
fn impulses_with<V: Vector>(m: [Product<V>; 4]) -> [Product<V>; 4] {
    // (9/2) (1/4 − t²), then t times that.
    let inner = [(9.0 / 2.0) * (0.25 * m[0] - m[2]), (9.0 / 2.0) * (0.25 * m[1] - m[3])];
    let [k1, k2] = either_side(0.5 * inner[0], 3.0 * inner[1]);
    let [k0, k3] = either_side(0.5 * (m[0] - inner[0]), m[1] - inner[1]);
    [k0, k1, k2, k3]
}

/// ν(1, 0) to ν(1, 3), ν(3, 0) and ν(3, 1), where ν(d, c) is the sum over pairs t > s of
/// k(t) k(s) (t − s)^d ((t + s)/2)^c for the fine train, less that for the coarse one.
#[inline(always)]
fn pair_defects<V: Vector>(
    fine: &[Impulse<V>; IMPULSES],
    mu: [Impulse<V>; 4],
    q: [Impulse<V>; 2],
    moments: [Impulse<V>; 6],
) -> [Product<V>; 6] {
    let [a10, a20, a30, a40] = PairSums::<V, 0, 4>::defects(fine, mu, q, moments[0]);
    let [a21, a31] = PairSums::<V, 1, 2>::defects(fine, mu, q, moments[1]);
    [a10, 0.5 * a20, 0.25 * (a30 + a21), 0.125 * a40 + 0.25 * a31, a30 - 3.0 * a21, 0.5 * a40 - a31]
}

/// The sums over pairs t > s of k(t) k(s) (tᵃ sᵇ − tᵇ sᵃ), for b = `B` and the next `N` values of a.
/// They take one pass over a train, as Σ k(t) tᵃ S(t).
struct PairSums<V, const B: usize, const N: usize> {
    /// S: moment b of the impulses that have been passed, less that of those to come.
    balance: Impulse<V>,
    sums: [Product<V>; N],
}

impl<V: Vector, const B: usize, const N: usize> PairSums<V, B, N> {
    /// Those of the fine train less those of the coarse one. Both have this `moment` b.
    #[inline(always)]
    fn defects(
        fine: &[Impulse<V>; IMPULSES],
        mu: [Impulse<V>; 4],
        q: [Impulse<V>; 2],
        moment: Impulse<V>,
    ) -> [Product<V>; N] {
        let mut of_fine = Self { balance: -1.0 * moment, sums: [Product::default(); N] };
        let mut of_coarse = Self { ..of_fine };
        for (&k, powers) in fine.iter().zip(&POWERS) {
            of_fine.pass(powers, k, None);
        }
        of_coarse.pass(&powers(NODES[0]), mu[0], Some(q[0]));
        of_coarse.pass(&powers(NODES[1]), mu[1], None);
        of_coarse.pass(&powers(NODES[2]), mu[2], None);
        of_coarse.pass(&powers(NODES[3]), mu[3], Some(q[1]));
        for (sum, coarse) in of_fine.sums.iter_mut().zip(of_coarse.sums) {
            *sum = *sum - coarse;
        }
        of_fine.sums
    }

    /// Takes in the next impulse. A `slope` beside it weighs the derivatives of the powers.
    #[inline(always)]
    fn pass(&mut self, powers: &[f64; 6], k: Impulse<V>, slope: Option<Impulse<V>>) {
        let own = match slope {
            Some(q) if B == 1 => q.add_scaled(powers[B], k),
            _ if B == 1 => powers[B] * k,
            _ => k,
        };
        let here = self.balance + own;
        self.balance = here + own;
        for (sum, a) in self.sums.iter_mut().zip(B + 1..) {
            *sum = sum.add_scaled(powers[a], Product::default().add_product(k, here));
            if let Some(q) = slope {
                let derivative = a as f64 * powers[a - 1];
                *sum = sum.add_scaled(derivative, Product::default().add_product(q, here));
            }
        }
    }
}

/// The mode with G = 0 that starts from (u, v) = (1, 0).
#[derive(Default)]
struct Mode<V> {
    /// u − 1.
    excess: Series<V>,
    v: Series<V>,
}

impl<V: Vector> Mode<V> {
    #[inline(always)]
    fn after_train(fine: &[Impulse<V>; IMPULSES]) -> Self {
        let mut mode = Self::default();
        mode.kick(fine[0]);
        for j in 1..IMPULSES {
            mode.drift(TIMES[j] - TIMES[j - 1]);
            mode.kick(fine[j]);
        }
        mode
    }

    #[inline(always)]
    fn after_step(Coefficients { kappa, q, rho }: &Coefficients<V>) -> Self {
        let mut mode = Self::default();
        mode.squeeze(q[0], kappa[0]);
        mode.drift(1.0 / 3.0);
        mode.kick(kappa[1]);
        mode.drift(1.0 / 3.0);
        mode.kick(kappa[2]);
        mode.drift(1.0 / 3.0);
        mode.squeeze(q[1], kappa[3]);
        mode.excess = mode.excess.add_product(-1.0 * rho[1], mode.v);
        mode
    }

    #[inline(always)]
    fn drift(&mut self, time: f64) {
        self.excess = self.excess.add_scaled(time, self.v);
    }

    #[inline(always)]
    fn kick<const HIGH: usize>(&mut self, k: Series<V, 1, HIGH>) {
        self.v = self.v + k.whole().add_product(k, self.excess);
    }

    /// (u, v) ← (u / s, s v + κ u), where s = (2 + q) / (2 − q) = 1 + q + q²/2 + q³/4.
    #[inline(always)]
    fn squeeze(&mut self, q: Series<V>, kappa: Series<V>) {
        let even = Series::<V>::default().add_product(q, 0.5 * q);
        let [shrink, swell] = either_side(even, q.add_product(even, 0.5 * q));
        self.v = self.v.add_product(swell, self.v);
        self.kick(kappa);
        self.excess = (self.excess + shrink).add_product(shrink, self.excess);
    }
}
