"""Pickles that releases saved, which every later one must open and continue.

The files in fixtures/ and the problems here must never change. To add those of a release, run this
file on that release with its commit as the argument.
"""

import copy
import math
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from support import Array, assert_same_bits, cubic, driven

import kg3

FIXTURES = Path(__file__).parent / "fixtures"
RELEASES = ["7b2d7be"]
MAX_STEP = 0.02


def forced() -> kg3.Solver:
    solver = driven(damping=0.1, rest_mass=0.5)
    solver.set_callback_law(0, cubic)
    pendulum = solver.add_uniform_profile(-1)
    solver.set_sine_law(pendulum, 2)
    solver.add_envelope_term(pendulum, 5, envelope=math.cos)
    solver.set_field_power_law(solver.add_field_term(3, sin=math.sin), 0)
    solver.set_max_step(MAX_STEP)
    solver.set_step_limit(10_000)
    solver.integrate(0.5, 1e-8)
    solver.set_first_step(1e-4)
    return solver


def single() -> kg3.Solver:
    solver = driven(method="split6", dtype=np.float32, boundary="neumann")
    solver.integrate(0.5, 1e-5)
    return solver


def xi3() -> kg3.Solver:
    solver = driven(method="xi3")
    solver.advance(0.5, 50)
    return solver


def opened(release: str, name: str) -> kg3.Solver:
    solver: kg3.Solver = pickle.loads((FIXTURES / f"{release}-{name}.pickle").read_bytes())
    assert solver.t == 0.5
    return solver


@pytest.mark.parametrize("release", RELEASES)
def test_error_control_continues_with_its_limits(release: str) -> None:
    solver, today, times = opened(release, "forced"), forced(), [0.5]
    solver.integrate(1, 1e-8, observer=lambda solver: times.append(solver.t))
    today.integrate(1, 1e-8)
    assert np.abs(solver.psi - today.psi).max() < 1e-7
    assert np.diff(times)[0] == pytest.approx(1e-4)
    assert np.diff(times).max() < MAX_STEP + 1e-12


@pytest.mark.parametrize("release", RELEASES)
def test_other_schemes_continue(release: str) -> None:
    solver, today = opened(release, "single"), single()
    for each in (solver, today):
        each.integrate(1, 1e-5)
    assert solver.dtype == np.float32
    assert np.abs(solver.psi - today.psi).max() < 1e-4

    solver, today = opened(release, "xi3"), xi3()
    for each in (solver, today):
        each.advance(1, 50)
    assert np.abs(solver.psi - today.psi).max() < 1e-12


class Model:
    """It owns a solver whose law is one of its own methods."""

    def __init__(self) -> None:
        """Gives the solver its law."""
        self.solver, self.strength = driven(), 0.5
        self.solver.set_callback_law(0, self.law)

    def law(self, psi: Array) -> tuple[Array, Array, Array]:
        """Fails on an object that has no attributes yet."""
        f, slope, bend = (self.strength * values for values in cubic(psi))
        return f, slope, bend


class Labelled(kg3.Solver):
    """It has attributes of both kinds."""

    __slots__ = ("label",)
    label: str
    notes: list[object]


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_owners_and_subclasses(clone: Callable[[Any], Any]) -> None:
    model = Model()
    model.solver.step(0.1)
    twin = clone(model)
    for each in (model, twin):
        each.solver.step(0.1)
    assert_same_bits(twin.solver, model.solver)

    solver = Labelled(4, 1)
    solver.label, solver.notes = "mine", [solver]
    twin = clone(solver)
    assert (type(twin), twin.label, twin.notes) == (Labelled, "mine", [twin])


def test_a_suggested_step_is_saved_until_it_is_used() -> None:
    def first_step(solver: kg3.Solver) -> float:
        start = solver.t
        solver.integrate(1, observer=lambda _: True)
        return solver.t - start

    solver = driven()
    solver.set_first_step(1e-7)
    solver = pickle.loads(pickle.dumps(solver))
    assert first_step(solver) == pytest.approx(1e-7)
    assert first_step(pickle.loads(pickle.dumps(solver))) == first_step(solver) > 1.5e-7


if __name__ == "__main__":
    for problem in (forced, single, xi3):
        with (FIXTURES / f"{sys.argv[1]}-{problem.__name__}.pickle").open("xb") as file:
            pickle.dump(problem(), file)
