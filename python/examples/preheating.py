"""Preheating under λφ⁴/4 + g²φ²χ²/2 with g²/λ = 2, from vacuum noise into saturation.

In conformal variables the expansion drops out. Fields are in units of the first amplitude of φ, and
times and lengths in units of 1/(√λ times that).
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import kg3

POINTS, LENGTH, LAMBDA = 32, 16.0, 9e-14
# Of φ, and the Floquet exponent of long waves of χ (Greene, Kofman, Linde and Starobinsky, 1997).
PERIOD, RATE = 7.416298709, 0.2359


def vacuum(mass_squared: float, rng: np.random.Generator) -> list[NDArray[Any]]:
    """A field and its rate with half a quantum in each mode, up to half the grid's wavenumber."""
    k = 2 * np.pi * np.fft.fftfreq(POINTS, LENGTH / POINTS)
    squares = k[:, None, None] ** 2 + k[:, None] ** 2 + k**2
    omega, is_kept = np.sqrt(squares + mass_squared), squares < (k.max() / 2) ** 2
    size = is_kept * np.sqrt(LAMBDA / (2 * omega) * (POINTS / LENGTH) ** 3)
    noise = [np.fft.fftn(rng.normal(size=squares.shape)) for _ in range(2)]
    return [np.fft.ifftn(size * noise[0]).real, np.fft.ifftn(size * omega * noise[1]).real]


def history(times: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """At each time, the moments of both fields, and the energy."""
    solver = kg3.Solver((POINTS,) * 3, LENGTH, components=2)
    potential = solver.add_uniform_profile(-1)
    solver.set_polynomial_law(potential, {(4, 0): 0.25, (2, 2): 1.0})
    solver.add_term(potential)
    rng = np.random.default_rng(1)
    (phi, dphi), (chi, dchi) = vacuum(3, rng), vacuum(2, rng)
    solver.set_state([1 + phi, chi], [dphi, dchi])

    moments, energies = [], []
    for t in times:
        solver.integrate(t, rtol=1e-4)
        moments.append([solver.moments(0), solver.moments(1)])
        energies.append(solver.energy().total)
    return np.array(moments), np.array(energies)


def draw(path: str) -> None:
    """Shows how χ grows, and takes over the energy of φ."""
    import matplotlib.pyplot as plt

    t = np.linspace(0, 200, 801)
    moments, _ = history(t)
    mean, variance = moments[..., :2].T
    growth = np.exp(RATE * t)
    plt.semilogy(t, np.abs(mean[0]), color="lightgrey", label="|mean of φ|")
    plt.semilogy(t, np.abs(mean[1]), color="tab:green", label="|mean of χ|, its longest wave")
    plt.semilogy(t, np.sqrt(variance[0]), label="spread of φ")
    plt.semilogy(t, np.sqrt(variance[1]), label="spread of χ")
    plt.semilogy(t, np.max(np.abs(mean[1]) / growth) * growth, "k--", label=f"exp({RATE} t)")
    plt.gca().set(xlabel="conformal time", xlim=(0, 200), ylim=(1e-10, 10))
    plt.legend(loc="lower right")
    plt.savefig(path)


if __name__ == "__main__":
    draw("two-fields.png")
