"""Untidy input gives the result of clean input, and bad input an exception that names the cause."""

import pickle
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
import pytest
from support import TAU, Array, X, assert_same_bits, driven

import kg3

CLEAN = np.arange(24.0).reshape(4, 6) % 5 - 2

FORMS: dict[str, Callable[[Array], Any]] = {
    "lists": lambda a: a.tolist(),
    "integers": lambda a: a.astype(np.int8),
    "float32": lambda a: a.astype(np.float32),
    "long double": lambda a: a.astype(np.longdouble),
    "fractions": lambda a: [[Fraction(int(x)) for x in row] for row in a],
    "strided": lambda a: np.repeat(a, 2, axis=1)[:, ::2],
    "reversed": lambda a: a[::-1].copy()[::-1],
    "read-only": lambda a: np.broadcast_to(a, a.shape),
    "Fortran order": np.asfortranarray,
    "byte-swapped": lambda a: a.astype(a.dtype.newbyteorder()),
    "unaligned": lambda a: np.frombuffer(b"." + a.tobytes(), offset=1).reshape(a.shape),
}


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("form", FORMS)
def test_any_form_of_array(form: str, dtype: type) -> None:
    def run(values: Any) -> kg3.Solver:
        solver = kg3.Solver((4, 6), (1, 2), dtype=dtype)
        solver.add_term(solver.add_profile(values), 10)
        solver.add_field_term(5, sin=lambda _: values)
        solver.set_state(values, values)
        solver.advance(0.1, 3)
        return solver

    assert_same_bits(run(FORMS[form](CLEAN)), run(CLEAN))


def test_arrays_are_copied_both_ways() -> None:
    solver, values = kg3.Solver(np.array([4, 6]).tolist(), 1), CLEAN.copy()
    solver.add_term(solver.add_profile(values))
    solver.set_state(values)
    values[:] = 9
    solver.psi[:] = 9
    assert np.array_equal(pickle.loads(pickle.dumps(solver)).psi, CLEAN)


@pytest.mark.parametrize(
    ("values", "kind", "cause"),
    [
        (X[:15], ValueError, r"shape \(15,\), but must have \(16,\)"),
        (X.reshape(4, 4), ValueError, "shape"),
        (X[:, None], ValueError, "shape"),
        ([[1, 2], [3]], ValueError, "shape"),
        (X + 0j, TypeError, "complex"),
        (np.array([np.complex128(1j)] * 16, object), TypeError, "complex"),
        (np.where(X == X[3], np.nan, X), ValueError, r"\[3\] is not finite: it is NaN"),
        (-np.inf, ValueError, "infinite"),
        (X * 1e300, ValueError, "too large for float32"),
        (np.ma.MaskedArray(X, X > 3), ValueError, "masked"),
        ([np.ma.MaskedArray(X, X > 3)], ValueError, "masked"),
        ((*X[1:], np.ma.masked), ValueError, "masked"),
        (["1"] * 16, TypeError, "must be real"),
        (None, TypeError, "must be real, not None"),
    ],
)
def test_a_bad_array_changes_nothing(values: Any, kind: type[Exception], cause: str) -> None:
    solver = driven(dtype=np.float32)
    calls: dict[str, Callable[[], object]] = {
        "psi": lambda: solver.set_state(values),
        "dpsi": lambda: solver.set_state(0, values),
        "profile": lambda: solver.set_profile(0, values),
    }
    for name, call in calls.items():
        with pytest.raises(kind, match=f"^{name}.*{cause}"):
            call()
    with pytest.raises(kind, match=cause):
        solver.add_profile(values)
    assert solver.save() == driven(dtype=np.float32).save()

    solver.add_field_term(cos=lambda _: values)
    with pytest.raises(kind, match=rf"^cos\(t\).*{cause}"):
        solver.step(0.1)


@pytest.mark.parametrize(
    ("method", "arguments", "kind", "cause"),
    [
        ("add_term", (0, np.nan), kg3.InputError, "omega is not finite"),
        ("add_term", (0, 1, np.complex128(1j)), TypeError, "cos is complex"),
        ("add_term", (0, [1, 2]), kg3.InputError, "omega must be one number"),
        ("add_term", (5,), kg3.InputError, "profile id is unknown"),
        ("add_term", (-1,), kg3.InputError, "profile is negative"),
        ("add_term", (X,), TypeError, "profile must be an integer"),
        ("add_field_term", (1, X), TypeError, "cos must be callable"),
        ("add_field_term", (1,), TypeError, "needs cos, sin or both"),
        ("set_coefficients", (9, 1), kg3.InputError, "term id 9 is unknown"),
        ("set_callback_law", (900, abs), kg3.InputError, "profile id is unknown"),
        ("set_callback_law", (0, None), TypeError, "law must be callable"),
        ("advance", (1, 0), kg3.InputError, "steps is zero"),
        ("advance", (1, 2.5), TypeError, "steps must be an integer"),
        ("advance", (1, 2**64), kg3.InputError, "steps is too large"),
        ("advance", (10**400, 1), kg3.InputError, "t_end is too large"),
        ("integrate", (1, -1), kg3.InputError, "negative"),
        ("integrate", (1, 1e-30), kg3.RunError, "tolerance"),
        ("coordinates", (1,), kg3.InputError, "no such axis"),
        ("restore", (b"not a checkpoint, but long enough",), kg3.InputError, "not a kg3"),
    ],
)
def test_a_bad_argument(
    method: str, arguments: tuple[Any, ...], kind: type[Exception], cause: str
) -> None:
    solver = driven()
    with pytest.raises(kind, match=cause):
        getattr(solver, method)(*arguments)
    assert_same_bits(pickle.loads(pickle.dumps(solver)), driven())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"shape": ()}, "dimensions"),
        ({"shape": (2, 2, 2, 2)}, "dimensions"),
        ({"shape": 0}, "empty"),
        ({"shape": -4}, "shape is negative"),
        ({"shape": (2**30, 2**30)}, "too large"),
        ({"length": (1, 2)}, "length has 2 entries"),
        ({"length": -1}, "length"),
        ({"method": "euler"}, "method must be one of"),
        ({"boundary": "open"}, "boundary must be one of"),
        ({"dtype": complex}, "dtype must be"),
        ({"method": "xi3", "damping": 1}, "damping"),
        ({"max_terms": 2**31}, "1024"),
    ],
)
def test_a_bad_option(options: dict[str, Any], cause: str) -> None:
    with pytest.raises(kg3.InputError, match=cause):
        kg3.Solver(**{"shape": 8, "length": 1, **options})


def test_warnings_come_from_the_callers_line() -> None:
    solver = driven()
    with pytest.warns(kg3.SolverWarning, match="does not resolve") as caught:
        resolution = solver.check_step(2, 1e-9)
    assert caught[0].filename == __file__
    assert resolution.max_step < 2 and resolution.unresolved > 0.1
    assert solver.check_step(resolution.max_step / 2, 1e-9).tail < 1e-3

    x = np.linspace(0, TAU, 512, endpoint=False)
    term = kg3.Term(-50 - 50 * np.cos(x))
    with pytest.warns(kg3.SolverWarning, match="unstable") as caught:
        kg3.solve(term, (0, 10), np.cos(x), length=TAU, method="xi3", steps=100)
    assert caught[0].filename == __file__
