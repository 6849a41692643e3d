"""Backgrounds and absorbing layers."""

import pickle
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import Array, assert_same_bits

import kg3

LENGTH = 64
X = np.arange(256) / 4
PACKET = np.exp(-((X - 32) ** 2) / 32) * np.cos(3 * X)
PENDULA = kg3.Term(-1, law=kg3.SineLaw())


def kink(t: float) -> Array:
    return np.asarray(4 * np.arctan(np.exp(1.25 * (X - 28 - 0.6 * t))))


def test_a_kink_runs_on_a_ring_without_a_warning() -> None:
    rate = -1.5 / np.cosh(1.25 * (X - 28))
    twist: dict[str, Any] = {"background": 2 * np.pi * X / LENGTH, "background_laplacian": 0}
    run = kg3.solve(PENDULA, (0, 10), kink(0), rate, length=LENGTH, **twist)
    assert_allclose(run.psi[[0, -1]], [kink(0), kink(10)], atol=1e-5)
    with pytest.warns(kg3.SolverWarning, match="needs a background"):
        kg3.solve(PENDULA, (0, 1), kink(0), rate, length=LENGTH)


@pytest.mark.parametrize("level", [0, 1 + 2j])
def test_a_packet_leaves_and_the_background_stays(level: complex) -> None:
    terms = [] if level else [PENDULA]
    start = level + 0.1 * PACKET
    run = kg3.solve(terms, (0, 90), start, length=LENGTH, absorber=12, background=level)
    assert abs(run.psi[-1] - level).max() < 1e-4


@pytest.mark.parametrize(
    ("widths", "is_open"),
    [(6, [1, 1, 1, 1]), ((0, 6), [0, 0, 1, 1]), ([(0, 6), 0], [0, 1, 0, 0]), (0, [0, 0, 0, 0])],
)
def test_each_end_has_its_own_width(widths: Any, is_open: list[int]) -> None:
    solver = kg3.Solver((24, 20), (24, 20), boundary="neumann", absorber=widths)
    solver.set_state(1)
    solver.step(0.1)
    assert list(solver.psi[[0, -1, 12, 12], [10, 10, 0, -1]] < 0.9) == is_open


def test_a_solver_gains_edges_and_pickles() -> None:
    solver = kg3.Solver(256, LENGTH, rest_mass=1, boundary="neumann")
    solver.set_state(PACKET)
    solver.step(0.1)
    psi = solver.psi
    solver.set_background(0.01 * X)
    solver.set_absorber_rates(np.maximum(X - 50, 0) / 10)
    solver.set_absorber((0, 12))
    assert_allclose(solver.psi, psi, atol=1e-15)
    solver.integrate(1)
    twin = pickle.loads(pickle.dumps(solver))
    for each in solver, twin:
        each.integrate(2)
    assert_same_bits(solver, twin)
    with pytest.warns(kg3.SolverWarning, match="absorbing layer"):
        solver.step(3)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"absorber": 32}, "overlap"),
        ({"absorber": 0.5}, "does not resolve"),
        ({"absorber": -1}, "negative"),
        ({"absorber": (1, 2, 3)}, "absorber has 3"),
        ({"absorber": 12, "method": "xi3"}, "no absorbing layers"),
        ({"background": X, "method": "split6"}, "no background"),
        ({"background": X[1:]}, "background has the shape"),
        ({"background": X, "background_laplacian": np.nan}, "background_laplacian is not finite"),
        ({"background_laplacian": 1}, "needs a background"),
    ],
)
def test_bad_edges_are_named(options: dict[str, Any], cause: str) -> None:
    with pytest.raises(kg3.InputError, match=cause):
        kg3.solve([], (0, 1), PACKET, length=LENGTH, **options)
