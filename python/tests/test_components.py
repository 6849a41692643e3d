"""Several components, and complex fields."""

import pickle
from collections.abc import Callable
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from support import BUMP, TAU, Array, X, assert_same_bits

import kg3

K = np.fft.fftfreq(16, 1 / 16)
PAIR = np.array([BUMP, 0.3 * np.sin(X)])
WAVE = 0.5 * np.exp(1j * X) + 0.2
QUARTIC = {(4, 0): 0.25, (2, 2): 1.0}


def reference(
    force: Callable[[float, Array], Array], start: Array, squares: Array = K * K
) -> Array:
    """ψ at t = 1 from rest, for ψ_tt = −G²ψ + force with these `squares` of G."""

    def rate(t: float, state: Array) -> Array:
        psi, dpsi = state.reshape(2, *start.shape)
        return np.ravel([dpsi, force(t, psi) - np.fft.ifft(squares * np.fft.fft(psi))])

    both = np.ravel([start, 0j * start])
    run = solve_ivp(rate, (0, 1), both, "DOP853", rtol=1e-12, atol=1e-13)
    return np.asarray(run.y[: start.size, -1]).reshape(start.shape)


def solved(terms: Any, start: Any, **options: Any) -> Array:
    return np.asarray(kg3.solve(terms, (0, 1), start, length=TAU, rtol=1e-9, **options).psi[-1])


def gradient(psi: Array) -> Array:
    phi, chi = psi
    return np.array([phi**3 + 2 * phi * chi**2, 2 * phi**2 * chi])


def potential(psi: Array) -> Array:
    return np.asarray(psi[0] ** 4 / 4 + psi[0] ** 2 * psi[1] ** 2)


@pytest.mark.parametrize("law", [kg3.PolynomialLaw(QUARTIC), kg3.CoupledLaw(gradient)])
def test_coupled_laws_and_directions(law: Any) -> None:
    def force(t: float, psi: Array) -> Array:
        junction = np.cos(X) * np.cos(40 * t) * np.sin(psi[0] - psi[1])
        return np.asarray(np.outer([1, -1], junction) + [[0], [t]] - gradient(psi))

    terms = [
        kg3.Term(-1, law=law),
        kg3.Term(np.cos(X), 40, law=kg3.SineLaw(), direction=(1, -1)),
        kg3.FieldTerm(cos=lambda t: t, law=kg3.PowerLaw(0), direction=(0, 1)),
    ]
    options = {"components": 2, "rest_mass": (1, 0.5), "wave_speed": (1, 0.7), "stencil": 2}
    lattice = (16 / np.pi * np.sin(np.pi * K / 16)) ** 2
    expected = reference(force, PAIR, np.array([1 + lattice, 0.25 + 0.49 * lattice]))
    assert_allclose(solved(terms, PAIR, **options), expected, atol=1e-8)


def test_the_component_is_an_axis_only_with_the_keyword() -> None:
    cubic = kg3.Term(-1, law=kg3.PolynomialLaw({4: 0.25}))
    plain, single = solved(cubic, BUMP), solved(cubic, [BUMP], components=1)
    assert plain.shape == (16,) and np.array_equal([plain], single)
    assert_allclose(plain, solved(kg3.Term(-1, law=kg3.ModulusLaw(1)), BUMP), atol=1e-9)
    assert solved(kg3.Term(-BUMP), [[1], [2]], components=2).shape == (2, 16)


def test_a_solver_grows_pickles_and_reports_each_component() -> None:
    solver = kg3.Solver(16, TAU, components=2, rest_mass=(0, 2))
    solver.set_state(PAIR)
    solver.step(0.1)
    first, second = solver.add_uniform_profile(-1), solver.add_uniform_profile(-1)
    solver.set_polynomial_law(first, QUARTIC)
    solver.set_coupled_law(second, gradient, potential)
    solver.add_term(first), solver.add_term(second)
    energy = solver.energy().total
    solver.advance(0.5, 50)
    assert solver.energy().total == pytest.approx(energy, rel=1e-8)
    assert solver.moments(1).variance == pytest.approx(solver.psi[1].var())
    assert solver.spectrum(1, 1, component=1).power == pytest.approx(np.mean(solver.psi[1] ** 2))
    assert solver.spectrum_between([0, 99], 1).power == pytest.approx(np.mean(solver.psi[1] ** 2))
    twin = pickle.loads(pickle.dumps(solver))
    for each in solver, twin:
        each.integrate(1)
    assert_same_bits(solver, twin)


@pytest.mark.parametrize(
    ("term", "options", "cause"),
    [
        (kg3.Term(1, law=kg3.PolynomialLaw({(1, 1, 1): 1})), {}, "each of 2 components"),
        (kg3.Term(1, law=kg3.PolynomialLaw({(9, 8): 1})), {}, "power is too high"),
        (kg3.Term(1, law=kg3.PolynomialLaw({(1, -1): 1})), {}, "power is negative"),
        (kg3.Term(1, law=kg3.PolynomialLaw({(1, 1): np.nan})), {}, "coefficient of"),
        (kg3.Term(1, law=kg3.ModulusLaw(8)), {}, "too high"),
        (kg3.Term(1, law=kg3.CoupledLaw(lambda psi: psi[0])), {}, "has the shape"),
        (kg3.Term(1, direction=(1, np.nan)), {}, r"direction\[1\] is not finite"),
        (kg3.Term(1, direction=(1,)), {}, "direction has 1"),
        (kg3.Term(1, law=kg3.PolynomialLaw(QUARTIC), direction=(1, 0)), {}, "no direction"),
        (kg3.Term(1), {"rest_mass": (1, 2, 3)}, "rest_mass has 3"),
        (kg3.Term(1), {"wave_speed": (1, -1)}, "wave speed is negative"),
        (kg3.Term(1), {"components": 3}, "3 components"),
        (kg3.Term(1), {"method": "split6"}, "one component"),
        (kg3.Term(1), {"stencil": 4}, "stencil must be"),
    ],
)
def test_bad_input_is_named(term: kg3.Term, options: dict[str, Any], cause: str) -> None:
    with pytest.raises(kg3.InputError, match=cause):
        solved(term, PAIR, **{"components": 2} | options)


def test_a_complex_run_is_as_on_paper() -> None:
    def force(t: float, psi: Array) -> Array:
        mass = (0.3j * np.sin(X) - 1) * (np.cos(30 * t) + 0.5j * np.sin(30 * t)) * psi
        source = np.exp(2j * X) * (np.cos(5 * t) - 1j * np.sin(5 * t)) * np.exp(1j * t * t)
        return np.asarray(mass + source + 1j * t * BUMP - (2 + abs(psi) ** 2) * abs(psi) ** 2 * psi)

    source = kg3.PowerLaw(0)
    terms = [
        kg3.Term(0.3j * np.sin(X) - 1, 30, 1, 0.5j),
        kg3.Term(np.exp(2j * X), 5, 1, -1j, lambda t: np.exp(1j * t * t), source),
        kg3.FieldTerm(cos=lambda t: 1j * t * BUMP, law=source),
        kg3.Term(-2, law=kg3.ModulusLaw(1)),
        kg3.Term(-1, law=kg3.ModulusLaw(2)),
    ]
    found = solved(terms, 2 * WAVE, rest_mass=1)
    assert_allclose(found, reference(force, 2 * WAVE, 1 + K * K), atol=1e-8)


def test_complex_components_share_their_modulus() -> None:
    def force(t: float, psi: Array) -> Array:
        return np.asarray(np.outer([-1, 1], psi[0] - psi[1]) - (abs(psi) ** 2).sum(axis=0) * psi)

    start = np.array([WAVE, 0.5j * BUMP])
    terms = [kg3.Term(-1, direction=(1, -1)), kg3.Term(-1, law=kg3.ModulusLaw(1))]
    expected = reference(force, start, np.array([K * K, 4 + K * K]))
    assert_allclose(solved(terms, start, components=2, rest_mass=(0, 2)), expected, atol=1e-8)


def test_events_and_keep_see_the_complex_field() -> None:
    def imaginary(t: float, psi: Array, dpsi: Array) -> float:
        return float(psi[0].imag)

    options: dict[str, Any] = {"length": 1, "rest_mass": 1, "events": imaginary}
    run = kg3.solve([], (0, 4), [1j], -1, dtype=np.complex64, **options)
    assert run.psi.dtype == np.complex64
    assert_allclose([*run.t_events[0], *run.psi_events[0][0]], [np.pi / 2, -1], atol=1e-5)
    run = kg3.solve([], (0, 4), [1j], -1, keep=lambda t, u, v: v[0] / u[0], **options)
    assert_allclose(run.kept, 1j)


@pytest.mark.parametrize("law", [kg3.PowerLaw(3), kg3.SineLaw(), kg3.PolynomialLaw(QUARTIC)])
def test_a_law_without_a_complex_meaning_is_refused(law: Any) -> None:
    with pytest.raises(kg3.InputError, match="no clear meaning for a complex field"):
        solved(kg3.Term(1, law=law), WAVE)
