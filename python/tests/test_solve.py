"""The one-call form, the manual's examples, and the docstrings."""

import inspect
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import BUMP, TAU, Array, X, cubic, with_scipy

import kg3

WELL = -2 - np.cos(X)
TERMS = [kg3.Term(WELL), kg3.Term(WELL.tolist(), 100, sin=2, envelope=np.cos)]


def test_against_scipy_at_the_output_times() -> None:
    times = np.array([0, 0.3, 0.7, 2])
    solution = kg3.solve(TERMS, (0, 2), BUMP, length=TAU, t_eval=times, rtol=1e-9)
    expected = with_scipy(lambda t, psi: WELL * (1 + 2 * np.cos(t) * np.sin(100 * t)) * psi, times)
    assert np.array_equal(solution.t, times)
    assert_allclose(solution.psi, expected, atol=1e-8)


@pytest.mark.parametrize("end", [3, -3])
@pytest.mark.parametrize("options", [{}, {"steps": 100}, {"dtype": np.float32}])
def test_every_step_is_kept_by_default(end: float, options: dict[str, Any]) -> None:
    t, psi, dpsi, statistics = kg3.solve(kg3.Term(-3), (0, end), np.cos(X), length=TAU, **options)
    assert (t[0], t[-1], len(t)) == (0, end, statistics.steps + 1)
    error = 1e-3 if "dtype" in options else 1e-5
    assert_allclose(psi, np.outer(np.cos(2 * t), np.cos(X)), atol=error)
    assert_allclose(dpsi, np.outer(-2 * np.sin(2 * t), np.cos(X)), atol=2 * error)


def test_terms_share_their_profile() -> None:
    solver = kg3.Solver(16, TAU)
    well = solver.add_profile(WELL)
    solver.add_term(well)
    solver.add_envelope_term(well, 100, sin=2, envelope=np.cos)
    solver.set_state(BUMP, X, 1)
    solver.advance(2, 10)
    solution = kg3.solve(TERMS, (1, 2), BUMP, X, length=TAU, t_eval=[2], steps=10)
    assert np.array_equal(solution.psi[0], solver.psi)


def test_max_step_finds_a_late_pulse() -> None:
    pulse = kg3.Term(-1, envelope=lambda t: np.exp(-(((t - 78) / 0.3) ** 2) / 2))
    solution = kg3.solve(pulse, (0, 100), [1, 0, -1, 0], length=TAU, rtol=1e-8, max_step=0.5)
    assert solution.psi[-1, 0] == pytest.approx(0.873634, abs=1e-6)


def test_the_progress_bar_changes_nothing_else(capsys: pytest.CaptureFixture[str]) -> None:
    quiet = kg3.solve(TERMS, (1, 0), BUMP, length=TAU, t_eval=[0.5, 0])
    assert capsys.readouterr().err == ""
    shown = kg3.solve(TERMS, (1, 0), BUMP, length=TAU, t_eval=[0.5, 0], progress=True)
    assert "100%" in capsys.readouterr().err
    assert np.array_equal(quiet.psi, shown.psi)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"t_span": (0, 1, 2)}, "two times"),
        ({"t_eval": [0.5, 0.2]}, "order"),
        ({"t_eval": [2]}, "within t_span"),
        ({"t_eval": []}, "empty"),
        ({"t_eval": [np.nan]}, "NaN"),
        ({"steps": 5, "rtol": 1e-3}, "excludes"),
        ({"terms": [WELL]}, "Term and FieldTerm"),
        ({"terms": kg3.Term(WELL[1:])}, "shape"),
        ({"method": "xi3"}, 'no error control: use method="split4"'),
        ({"max_step": -1}, "^max_step must not be negative"),
        ({"max_step": np.nan}, "^max_step is not finite"),
        ({"first_step": "1"}, "^first_step must be real"),
        ({"step_limit": 0}, "^step_limit"),
        ({"dpsi0": BUMP[1:]}, "^dpsi0 has the shape"),
        ({"psi0": np.nan * BUMP}, "^psi0"),
        ({"terms": kg3.Term(WELL[:, None])}, "^profile has the shape"),
        ({"terms": [], "psi0": 1}, "must be an array"),
        ({"terms": [kg3.Term(1)] * 1025}, "^At most 1024 terms"),
        ({"events": [1]}, r"^events\[0\] must be callable"),
        ({"events": lambda *_: np.nan}, r"^events\[0\] is not finite"),
        ({"keep": 1}, "^keep must be callable"),
    ],
)
def test_refusals(options: dict[str, Any], cause: str) -> None:
    with pytest.raises((kg3.InputError, TypeError), match=cause):
        kg3.solve(**{"terms": TERMS, "t_span": (0, 1), "psi0": BUMP, "length": TAU, **options})


@pytest.mark.parametrize(
    ("name", "pictures"),
    [("README", []), ("docs/python", ["python.png"]), ("docs/components", []), ("docs/edges", [])],
)
def test_the_manuals_examples_run(
    name: str, pictures: list[str], tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    page = (Path(__file__).parents[2] / f"{name}.md").read_text()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    examples = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert examples
    exec("\n".join(examples), {})
    for picture in pictures:
        assert (tmp_path / picture).read_bytes().startswith(b"\x89PNG")


def test_everything_public_has_a_docstring() -> None:
    members = [getattr(kg3, name) for name in kg3.__all__ if not name.startswith("_")]
    members += [member for name, member in vars(kg3.Solver).items() if not name.startswith("_")]
    assert [member for member in members if not inspect.getdoc(member)] == []


@pytest.mark.parametrize("rtol", [1e-6, 1e-9])
def test_a_field_starts_from_the_rounding_noise_of_its_source(rtol: float) -> None:
    def rise(t: float) -> float:
        return (1 + math.erf(t - 8)) / 2

    # The wave's own frequency is 1, so its size is far below the source's over a long run.
    source, wave = kg3.PowerLaw(0), np.cos(X)
    options: dict[str, Any] = {"length": TAU, "t_eval": [3, 200], "rtol": rtol}
    exact = (1 - math.exp(-0.25) * math.cos(192)) * wave
    for term in (
        kg3.Term(wave, envelope=rise, law=source),
        kg3.FieldTerm(cos=lambda t: rise(t) * wave, law=source),
    ):
        assert_allclose(kg3.solve(term, (0, 200), 0 * X, **options).psi[-1], exact, atol=rtol)
    with pytest.raises(kg3.RunError, match="give an atol"):
        kg3.solve(kg3.Term(wave, envelope=rise, law=source), (0, 200), 0 * X, length=TAU, atol=0)


def test_a_generator_may_fill_one_array_again() -> None:
    def terms() -> Iterator[kg3.Term]:
        profile = np.empty(16)
        for value in (-0.25, -0.75):
            profile[:] = value
            yield kg3.Term(profile)

    run = kg3.solve(terms(), (0, 1), np.ones(16), length=TAU, rtol=1e-9, max_step=None)
    assert_allclose(run.psi[-1], np.cos(1), atol=1e-9)


def test_arrays_broadcast() -> None:
    column, row = -1 - BUMP[:, None], np.cos(X[::2])
    full = [np.broadcast_to(array, (16, 8)) for array in (column, 0, row)]
    expected = kg3.solve(kg3.Term(full[0]), (0, 1), *full[1:], length=TAU)
    for psi0, dpsi0 in [(np.zeros(()), full[2]), (0 * column, row), (np.zeros(()), row[None])]:
        run = kg3.solve(kg3.Term(column), (0, 1), psi0, dpsi0, length=TAU)
        assert np.array_equal(run.psi, expected.psi)
    assert_allclose(np.concatenate(run.coordinates), np.concatenate([X, X[::2]]))

    run = kg3.solve(kg3.Term(np.cos(X), law=kg3.PowerLaw(0)), (0, 1), 0, length=TAU, rtol=1e-9)
    assert_allclose(run.psi[-1], (1 - np.cos(1)) * np.cos(X), atol=1e-9)


def sine_gordon(points: int, shape: str, **options: Any) -> kg3.Solution:
    x = 80 * (np.arange(points) / points - 0.5)
    state = (4 * np.arctan(np.exp(x)), 0) if shape == "kink" else (0, 3.2 / np.cosh(0.8 * x))
    return kg3.solve(kg3.Term(-1, law=kg3.SineLaw()), (0, 10), *state, length=80, **options)


@pytest.mark.parametrize("options", [{}, {"t_eval": np.arange(11)}, {"steps": 200}])
@pytest.mark.parametrize(
    ("points", "shape", "boundary", "cause"),
    [
        (4096, "kink", "periodic", "periodic boundary"),
        (256, "kink", "dirichlet", "wall"),
        (64, "breather", "periodic", "more points"),
    ],
)
def test_one_warning_of_the_grid(
    points: int, shape: str, boundary: str, cause: str, options: dict[str, Any]
) -> None:
    with pytest.warns(kg3.SolverWarning, match=cause) as caught:
        sine_gordon(points, shape, boundary=boundary, **options)
    assert [warning.filename for warning in caught] == [__file__]


def test_no_warning_of_a_grid_that_is_fine() -> None:
    kink = sine_gordon(256, "kink", boundary="neumann")
    assert_allclose(kink.psi[-1], kink.psi[0], atol=1e-3)
    breather = sine_gordon(256, "breather")
    exact = 4 * np.arctan(0.8 / 0.6 * np.sin(6) / np.cosh(0.8 * (breather.coordinates[0] - 40)))
    assert_allclose(breather.psi[-1], exact, atol=1e-3)


def test_one_callback_law_on_many_profiles() -> None:
    def run(law: Any) -> Array:
        terms = [kg3.Term(-0.01 * (j + np.cos(X)), law=law) for j in range(40)]
        return kg3.solve(terms, (0, 0.1), BUMP, length=TAU, steps=4).psi

    assert_allclose(run(kg3.CallbackLaw(cubic)), run(kg3.PowerLaw(3)), atol=1e-14)
